"""The worker's Python, run here on CPython: what a cell depends on, and what it shows."""

import io

import pytest

from tests.standalone.worker.page import Page

CHECK = "from wrmc.coursework import check_answer\ncheck_answer(answer, sum([1, 2]))"


def test_only_what_is_needed_runs_and_in_silence_and_once():
    page = Page("a = 1; print('noise')", "1 / 0", "b = a + 1", "print(b)")
    assert (page.run(3), page.ran_first()) == ("2", [0, 2])
    assert (page.run(3), page.ran_first()) == ("2", [])


def test_a_slow_first_cell_is_not_run_for_its_imports():
    page = Page("import numpy as np\nimport wrmc\nx = 1", "np.ones(1), wrmc.plot")
    page.run(1)
    assert page.ran_first() == []
    page.sources[0] = "import math as np"
    assert "AttributeError" in page.run(1)


def test_the_order_of_clicks_does_not_matter():
    page = Page("x = 1", "print(x)", "x = 2", "print(x)")
    assert [page.run(place) for place in (3, 1, 2, 1, 3)] == ["2", "1", "", "1", "2"]


def test_an_edit_above_reaches_down_without_being_run():
    page = Page("x = 1", "y = 10 * x", "y")
    assert page.run(2) == "10"
    page.sources[0] = "x = 2"
    assert page.run(2) == "20"


def test_a_function_sees_the_names_of_its_caller():
    assert Page("k = 1\ndef g(): return [k for _ in 'a']", "k = 2", "g()").run(2) == "[2]"


def test_changes_in_place_flow_down_but_never_up():
    page = Page("x = np.zeros(2); seen = []", "pass", "pass", "print(x, seen)")
    page.sources[1:3] = "x[0] = 5", "seen.append(1)"
    page.run(3, "x += 1; seen += [9]")
    assert page.run(3, page.originals[3]) == "[5. 0.] [1]"
    page = Page("rng = np.random.default_rng(0)", "rng.random()")
    assert page.run(1) == page.run(1)


def test_a_name_that_an_edit_removed_is_missed_and_its_cell_is_linked():
    page = Page("x = 1\ny = 2", "print(x, y)")
    assert page.run(1) == "1 2"
    page.run(0, "y = 7")
    assert page.run(1).endswith(
        "removed x from [a cell above](0). Put it back, or Reset that cell."
    )


def test_star_imports_are_found_and_no_name_outlasts_its_code():
    page = Page("from math import *", "min(1, 2)")
    assert page.run(1, "mine = min = floor(2.5); mine") == "2"
    assert "NameError" in page.run(1, "mine")
    page.reset(1)
    assert page.run(1) == "1"


def test_an_exercise_gets_the_readers_earlier_answer_but_not_their_other_changes():
    page = Page(
        "scale = 1",
        ("exercise", "def first(): ..."),
        ("solution", "def first(): return 'ours'"),
        ("exercise", "answer = ..."),
        ("solution", "first(), sum([scale])"),
    )
    page.run(1, "sum, scale, helper = 0, 5, 7\ndef first(): return 'mine', scale")
    assert page.run(3, "first(), sum([scale]), helper") == "(('mine', 5), 1, 7)"
    assert page.run(3, "answer = sum([1, 2])", CHECK) == "Right.right"
    assert page.run(4) == "('ours', 1)"


def test_an_answer_is_not_right_by_a_deleted_helper_or_by_an_earlier_answer():
    page = Page(("exercise", "answer = ..."), ("exercise", "answer = ..."))
    assert page.run(0, "def g(): return 3\nanswer = g()", CHECK) == "Right.right"
    assert "Keep the name answer" in page.run(1, "print(answer)", CHECK)
    assert page.run(0, "answer = g()", CHECK).endswith("is not definedwrong")


def test_an_own_cell_sees_all_above_but_solutions_and_disturbs_none():
    page = Page(
        "x = [1]\ndef g(): return x",
        ("own", "x.append(2); y = x; x = 5; mine = 0"),
        "z = len(x); z",
        ("solution", "y = 'ours'"),
        ("own", "x, y, g()"),
    )
    assert page.run(4) == "(5, [1, 2], 5)"
    assert page.run(2) == "1"
    assert "is set in [a cell of your own](1)" in page.run(2, "mine")


def test_an_unfinished_cell_above_is_run_and_its_failure_is_its_own():
    page = Page("x = 1", ("own", "1 / 0"), ("own", "x"))
    assert (page.run(2), page.ran_first(), page.basis()["uses"]) == ("1", [0, 1], ["0", "2"])


def test_a_cell_that_was_stopped_is_left_out_with_a_note_unless_it_is_needed():
    page = Page(("own", "y = 2"), ("own", "z = y"), ("own", "1"))
    for source, shown in (
        ("1", "[A cell above](0) was stopped, so this Run leaves it out.1"),
        ("z", "2"),
    ):
        page.sources[2] = source
        first, *rest = page.cells(2)
        page.heard.clear()
        page.session.run([first | {"stopped": True}, *rest])
        assert (page.shown(), bool(page.ran_first())) == (shown, source == "z")


def test_an_exercise_says_which_names_an_earlier_answer_could_lend():
    page = Page("x = 1", ("exercise", "pass"), ("exercise", "pass"), ("exercise", "pass"))
    page.sources[1] = "k = 2"
    page.run(3, "mine = abs(k) + x; mine")
    assert page.basis() == {"uses": ["0", "1", "3"], "borrows": ["k"], "draws": []}
    page.run(3, "eval('k')")
    assert "uses" not in page.basis()


@pytest.mark.parametrize(
    ("source", "line"),
    [
        ("wrmc.plot([1, 2])\nx = 1", 1),
        ("for _ in range(3):\n    wrmc.plot([1, 2])", 2),
        ("def draw(): return wrmc.plot([1, 2])\ndraw();", 2),
        ("picture = wrmc.plot([1, 2])\nprint(1)\ndisplay(picture)\nwrmc.plot([1])", None),
    ],
)
def test_a_picture_that_is_dropped_is_said_once(source, line):
    page = Page("pass")
    page.run(0, source)
    notes = [text.partition(" is not shown")[0] for kind, text in page.heard if kind == "note"]
    assert notes == [f"The picture of line {line}"] * bool(line)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("%matplotlib inline", "draw with wrmc.plot"),
        ("!pip install scipy", "Nothing can be installed"),
        ("pip install scipy", "Nothing can be installed"),
        ("%timeit 1", "perf_counter"),
        ("!ls", "only in Jupyter"),
        ("np.sum?", "help(np.sum)"),
        ("x = 5 %", "SyntaxError"),
    ],
)
def test_jupyters_own_syntax_gets_advice(line, advice):
    assert advice in Page(f"x = 1\n{line}").run(0)


def test_running_out_of_memory_is_said_and_python_is_started_again():
    page = Page("raise MemoryError")
    assert page.run(0).startswith("Out of memory")
    assert page.heard[-1][0] == "restart"


def test_each_position_of_a_slider_starts_from_what_the_cell_left():
    source = "seen = []\ndef g(a, m):\n    seen.append(m); print(seen); return a\n"
    page = Page("pass", source + "wrmc.interact(g, a=(0.0, 1.0), m=(1, 5))")
    assert page.run(1) == "[3]\n0.5"
    assert page.slide(1, a=0.1 + 0.2, m=5.0) == "[5]\n0.3"
    page.reload()
    assert page.slide(1, a=1, m=1) == "[1]\n1.0"
    assert "ZeroDivisionError" in page.run(1, "wrmc.interact(lambda a: 1 / a, a=(-1, 1))")
    assert page.slide(1, a=1) == "1.0"
    assert "showed nothing" in page.run(1, "wrmc.interact(lambda a: None, a=(0, 1))")


@pytest.mark.parametrize(("edit", "error"), [("x = 1 / 0", "ZeroDivision"), ("x = (", "Syntax")])
def test_a_failure_above_is_located(edit, error):
    page = Page("x = 1", "print(x)")
    page.sources[0] = edit
    where, what = page.run(1).splitlines()
    assert where == f"Line 1 of [a cell above](0): {edit}"
    assert what.startswith(error)


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("", ""),
        ("1 + 1;", ""),
        ("import sys; sys.exit(3)", "Line 1: import sys; sys.exit(3)\nSystemExit: 3"),
        (
            "import warnings as w; w.simplefilter('always'); w.warn('hm')",
            "UserWarning: hm",
        ),
        ("print('a' * 10**6)", "a" * 20_000 + "The rest of the output is cut."),
        ("type(wrmc.plot([1]))", "<class 'wrmc._sketch.svg.Picture'>"),
    ],
    ids=range(6),
)
def test_what_is_shown(source, shown):
    assert Page(source).run(0) == shown


def test_input_is_refused_and_pictures_are_limited():
    assert "cannot ask for input" in Page("input()").run(0)
    page = Page("for _ in range(99): display(wrmc.plot([1, 2]))")
    page.run(0)
    assert [kind for kind, _ in page.heard[1:]] == ["picture"] * 12 + ["note"]


def test_a_check_needs_a_fresh_answer_and_ignores_the_readers_other_names():
    check = "from wrmc.coursework import check_answer\ncheck_answer(answer, abs(-3))"
    page = Page("answer = ...")
    assert page.run(0, "answer = 3; abs = None", check) == "Right.right"
    assert page.run(0, "other = 3", check) == "Not yet. Keep the name answer for your answer.wrong"
    assert page.run(0, "answer = 1 / 0", check).endswith("division by zerowrong")


def test_exit_leaves_stdin_open(monkeypatch):
    monkeypatch.setattr("sys.stdin", stdin := io.StringIO())
    assert "SystemExit" in Page("exit()").run(0)
    assert not stdin.closed
