"""Right answers in odd places keep their marks, or get a status that says why they did not."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest
from jupyter_core.utils import ensure_event_loop

from tests.standalone.coursework.desk import Desk
from tests.standalone.coursework.notebooks import COURSE, FROZEN, Notebook
from tests.standalone.coursework.test_assignments import run
from wrmc._handouts.masters import read_master
from wrmc._kernel import run as kernels
from wrmc._work.rebuild import rebuild
from wrmc_grader.files import File
from wrmc_grader.intake.papers import open_paper
from wrmc_grader.status import status as status_of
from wrmc_grader.submission import Submission

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

QUIZ = read_master(FROZEN / "course", "quiz")
RIGHT, WRONG = "def double(x): return 2 * x", "def double(x): return x"


def quiz(student="a1"):
    return Notebook(student, "quiz", FROZEN / "course")


def opened(notebook, assignment):
    return Submission(open_paper(File("a.ipynb", notebook.bytes()), None, assignment))


def graded(notebook, assignment=QUIZ):
    each = opened(notebook, assignment)
    each = replace(each, outcomes=kernels.run(each.work, assignment, 120, threading.Event()))
    return each.student, each.total(assignment), status_of(each)


def taken_out(notebook, cell, name="ps1"):
    """Blank an answer cell, and return what it held."""
    answer = notebook[cell]["source"]
    notebook.set(cell, Notebook("", name, solved=False)[cell]["source"])
    return answer


def test_running_a_notebook_leaves_the_callers_event_loop_open():
    def caller():
        with closing(ensure_event_loop()) as loop:
            graded(quiz())
            return loop.is_closed()

    with ThreadPoolExecutor(1) as pool:
        assert not pool.submit(caller).result()


def test_a_missing_id_does_not_hide_that_nothing_was_answered():
    blank = Notebook("", "quiz", FROZEN / "course", solved=False)
    assert graded(blank)[1:] == (0, "no student id; no code question answered")


def test_two_answers_retyped_in_one_cell_both_count():
    notebook = Notebook("a1")
    both = "\n".join(taken_out(notebook, cell) for cell in ("q1-code", "q3-code"))
    assert not run(notebook.add("q8-advice", both), "ps1", ["q1-matrix", "q3-variance"])[0]


def test_an_answer_typed_into_its_test_cell_counts():
    notebook = Notebook("a1")
    answer = taken_out(notebook, "q3-code")
    notebook.set("q3-variance", f"{answer}\n{notebook['q3-variance']['source']}")
    assert not run(notebook, "ps1", ["q3-variance"])[0]


def test_values_retyped_as_a_tuple_count():
    notebook = Notebook("a1", "ps3")
    answer = taken_out(notebook, "q7-code", "ps3").replace("spectra", "both").partition("\n")[2]
    assert not run(notebook.add("q7-numbers", answer), "ps3", ["q7-numbers"])[0]


def ps1_code(notebook):
    work = rebuild(notebook.bytes(), read_master(COURSE, "ps1"))
    return {piece.name: piece.source for piece in work.pieces if piece.kind == "answer"}


@pytest.mark.parametrize("left", [None, "", "# See below"])
@pytest.mark.parametrize(("early", "late"), [("q3", "q4"), ("q1", "q7"), ("q4", "q6")])
def test_an_answer_in_a_later_answers_cell_counts(early, late, left):
    notebook = Notebook("a1")
    answer = taken_out(notebook, f"{early}-code")
    if left is not None:
        notebook.set(f"{early}-code", left)
    notebook.set(f"{late}-code", f"{answer}\n{notebook[f'{late}-code']['source']}")
    assert not run(notebook, "ps1", ["q1-matrix", "q3-variance", "q4-steps", "q6-links"])[0]


def test_a_function_is_brought_forward_with_its_helpers_and_nothing_else():
    notebook = Notebook("a1")
    taken_out(notebook, "q3-code")
    wanted = "import math\ndef asymptotic_variance(pi, P, f): return g(P)\ndef g(x): return math.e"
    late = f"%matplotlib inline\nP = print(1)\n{wanted}\ndef other(): pass\np_folded = g(P)"
    code = ps1_code(notebook.set("q4-code", late))
    assert (code["q3-code"], code["q4-code"]) == (f"# From q4-code\n{wanted}", late)


def test_a_variable_that_the_function_needs_is_worked_out_once():
    notebook = Notebook("a1")
    taken_out(notebook, "q3-code")
    function = "def asymptotic_variance(pi, P, f): return tiny"
    code = ps1_code(notebook.set("q4-code", f"tiny = print(1)\n{function}\np_folded = 1"))
    assert code["q3-code"] == f"# From q4-code\n{function}\ntiny = print(1)"
    assert code["q4-code"] == f"{function}\np_folded = 1"


@pytest.mark.parametrize(
    "late", ["p_folded = link_costs(1)", "folded = 0\np_folded = 1", "got = 1\np_folded = got"]
)
def test_no_statement_is_moved_past_a_cell_with_which_it_shares_a_name(late):
    notebook = Notebook("a1")
    taken_out(notebook, "q4-code")
    code = ps1_code(notebook.set("q7-code", late))
    assert (code["q4-code"], code["q7-code"]) == (notebook["q4-code"]["source"], late)


def test_a_wrong_answer_is_not_replaced_by_a_later_one():
    notebook = Notebook("a1")
    notebook.set("q4-code", notebook["q3-code"]["source"])
    wrong = "def asymptotic_variance(pi, P, f): return 1"
    assert ps1_code(notebook.set("q3-code", wrong))["q3-code"] == wrong


def test_a_retyped_answer_stays_after_the_cell_that_it_needs():
    notebook = quiz()
    notebook.set("q1-code", QUIZ.cells[3].source).add("q1-code", "double = twice")
    assert graded(notebook.add("q1-code", "twice = lambda x: 2 * x")) == ("a1", 6, "ok")


def test_a_variable_called_dict_costs_nothing():
    assert graded(quiz().add("q1-code", "dict = {}")) == ("a1", 6, "ok")


def test_a_second_attempt_below_the_test_is_flagged():
    status = graded(quiz().set("q1-code", WRONG).add("q1-double", RIGHT))[2]
    assert status.endswith("set in another cell: double")


def test_an_old_draft_that_looks_like_the_answer_cell_is_flagged():
    notebook = quiz().add("q1-double", "def double(x):\n    return x")
    assert graded(notebook)[2].endswith("set in another cell: double")


@pytest.mark.parametrize(
    ("answer", "outputs", "flagged"),
    [
        (WRONG, [], True),
        (WRONG, [{"output_type": "error"}], False),
        ("def double(x): return 2 * abs(x)", [], False),  # fails only the hidden test
    ],
)
def test_a_test_that_passed_only_for_the_student_is_flagged(answer, outputs, flagged):
    notebook = quiz().set("q1-code", answer)
    notebook["q1-double"].update(execution_count=4, outputs=outputs)
    assert ("passed when saved: q1-double" in graded(notebook)[2]) == flagged


def test_only_names_that_the_tests_rely_on_count_as_misplaced():
    notebook = Notebook("a1").add("q1-matrix", "weight, Q = 1, 2\nfig, ax = 3, 4\nrange = pi = 5")
    notebook.set("setup", "import math\n" + notebook["setup"]["source"])
    each = opened(notebook, read_master(COURSE, "ps1"))
    assert each.work.misplaced_names == ["Q", "range", "weight"]


def test_trying_another_id_further_down_changes_neither_the_name_nor_the_marks():
    notebook = Notebook("a1").add("q3-variance", "student_id = 'b2'")
    assert graded(notebook, read_master(COURSE, "ps1")) == ("a1", 26, "unclear student id")


@pytest.mark.parametrize(
    ("typed", "status"), [("str(12)", "unclear student id"), ("'12';", "ok"), ("12", "ok")]
)
def test_an_id_that_is_not_plain_text_is_flagged(typed, status):
    notebook = quiz().set("student-id", f"student_id = {typed}")
    each = opened(notebook, QUIZ)
    assert (each.student == "12", status_of(each)) == (status == "ok", status)


def test_a_line_that_tidies_the_id_is_not_taken_for_it():
    notebook = quiz().set("student-id", "student_id = 'a1'\nstudent_id = student_id.strip()")
    assert opened(notebook, QUIZ).student == "a1"


def test_kernels_share_no_variable_file_or_random_number(tmp_path):
    code = """import os, random, numpy, wrmc
assert not (hasattr(wrmc, "seen") or os.path.exists("seen"))
wrmc.seen = open("seen", "w")
print("drawn", random.random(), numpy.random.random())"""
    desk = Desk(tmp_path)
    desk.download({f"{x}.ipynb": quiz(x).add("setup", code).bytes() for x in "abc"}, "--jobs=1")
    assert desk.grades("status") == dict.fromkeys("abc", "ok")
    drawn = [re.search(r"drawn (\S+) (\S+)", desk.feedback(x)).groups() for x in "abc"]
    assert len({number for pair in drawn for number in pair}) == 6


@pytest.mark.parametrize("draws", [False, True])
def test_the_cells_of_an_earlier_edition_are_not_taken_for_the_students_own(draws):
    notebook, dropped = Notebook("a1"), "import matplotlib.pyplot as plt"
    for stamp in notebook.json["metadata"]["wrmc"]["cells"]:
        if stamp[0] in ("setup", "q8-figure", "q8-prompt"):
            stamp[3] += f"\n{dropped}\nplt.show()" if stamp[2] == "code" else "\nOlder words."
            notebook.set(stamp[0], stamp[3])
    if draws:
        notebook.add("q1-matrix", "plt.plot(energy)")
    work = rebuild(notebook.bytes(), read_master(COURSE, "ps1"))
    added = {piece.source for piece in work.pieces if piece.kind == "added"}
    assert added == ({dropped, "plt.plot(energy)"} if draws else set())
    assert "q8-advice" not in work.outside_answers or draws
