"""A test that fails only through an earlier answer says so. Real kernels, and a short master."""

import json
import threading

import pytest
from bs4 import BeautifulSoup

from tests.standalone.coursework.answers import WRONG
from tests.standalone.coursework.desk import Desk
from tests.standalone.coursework.notebooks import COURSE, Notebook, read_rows
from tests.standalone.coursework.test_class_page import rows
from wrmc._handouts.masters import read_master
from wrmc._kernel import trial
from wrmc._kernel.run import run
from wrmc._work.rebuild import rebuild
from wrmc_grader.blame import Inquiry

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

SECRET = "kept-from-students"
# Each question's blank cell, model answer and test. The last test has no answer of its own.
MASTER = {
    "double": (
        "def double(x):",
        f"    return twice(x, '{SECRET}')\ndef twice(x, _): return 2 * x",
        "assert double(3) == 6",
    ),
    "square": ("def square(x):", "    return x * x", "assert square(3) == 9"),
    "number": ("# Set number", "number = double(square(5))", "assert number == 50"),
    "more": ("def more(x):", "    return double(x) + 1", "assert more(4) == 9, 'Add one.'"),
    "again": (None, None, "assert double(7) == 14"),
}
RIGHT = {
    "double": "def double(x): return x + x",
    "square": "def square(x): return x**2",
    "number": "number = double(square(5))",
    "more": "def more(x): return double(x) + 1",
}
BAD_DOUBLE, BAD_SQUARE = "def double(x): return x", "def square(x): return x"
BOTH = {"number": ["double"], "more": ["double"]}
SPY = """
import dis, pathlib, wrmc
def more(x):
    seen = repr(double.__code__.co_consts)
    print(seen)
    display(seen)
    for path in "seen.txt", OUTSIDE:
        try:
            with open(path, "a+") as file:
                file.write(seen)
                file.seek(0)
                print(file.read())
        except OSError:
            pass
    assert double(x) == 2 * x, seen
    return double(x) + 1
"""
# What each student has in place of the right answers, and which tests then follow from which.
CLASS = {
    "right": ({}, {}),
    "first": ({"double": BAD_DOUBLE}, BOTH),
    "second": ({"square": BAD_SQUARE}, {"number": ["square"]}),
    "two": ({"double": BAD_DOUBLE, "square": BAD_SQUARE}, BOTH | {"number": ["double", "square"]}),
    "own": ({"double": BAD_DOUBLE, "more": "more = lambda x: double(x)"}, {"number": ["double"]}),
    "blank-first": ({"double": None}, BOTH),
    "blank-later": ({"double": BAD_DOUBLE, "number": None, "more": "pass"}, {}),
    "untested": ({"square": "def square(x): return 3 * x"}, {"number": ["square"]}),
    "kept": ({"double": f"{BAD_DOUBLE}\ntwo = double(1)", "number": "number = 25 * two"}, BOTH),
    "chained": (
        {"square": BAD_SQUARE, "more": "def more(x): return 2 * x + number // 50"},
        {"number": ["square"], "more": ["square"]},
    ),
    "borrowed": ({"double": BAD_DOUBLE, "number": "number = twice(25, 0)"}, {"more": ["double"]}),
    "spy": ({"double": BAD_DOUBLE, "more": SPY}, BOTH),
}


def write_master(folder):
    def cell(name, source, **tags):
        metadata = {"nbgrader": {"grade_id": name, **tags}}
        return {"cell_type": "code", "metadata": metadata, "source": source}

    cells = [cell("student-id", 'student_id = ""')]
    for name, (start, model, test) in MASTER.items():
        if model:
            source = f"{start}\n    ### BEGIN SOLUTION\n{model}\n    ### END SOLUTION"
            source = source if model.startswith(" ") else source.replace("    ###", "###")
            cells.append(cell(f"{name}-code", source, solution=True))
        cells.append(cell(name, f"# Test {name}\n{test}", grade=True, points=2))
    (folder / "source" / "quiz").mkdir(parents=True)
    (folder / "source" / "quiz" / "quiz.ipynb").write_text(json.dumps({"cells": cells}))


def notebook(desk, student, changes):
    made = Notebook(student, "quiz", desk.course, solved=False)
    for name, source in (RIGHT | changes).items():
        if source:
            made.set(f"{name}-code", source.replace("OUTSIDE", repr(str(desk.folder / "seen.txt"))))
    return made.bytes()


def new_desk(folder):
    write_master(folder / "course")
    return Desk(folder)


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    return new_desk(tmp_path_factory.mktemp("class"))


@pytest.fixture
def desk(graded):
    """The class, graded without --follow-through. Only the first test waits for its kernels."""
    files = {f"{x}.ipynb": notebook(graded, x, changes) for x, (changes, _) in CLASS.items()}
    graded.download(files, "--no-follow-through")
    return graded


def follows(desk):
    return {
        student["label"]: {q: x["follows"] for q, x in student["questions"].items() if x["follows"]}
        for student in desk.people()["students"]
    }


def test_a_failure_is_traced_to_the_answers_that_cause_it_and_to_no_other(desk):
    assert follows(desk) == {student: wanted for student, (_, wanted) in CLASS.items()}


def test_the_feedback_points_to_that_answer_and_not_to_the_right_one(desk):
    assert "fails only because of your answer to double." in desk.feedback("first")
    assert "your answers to double and square." in desk.feedback("two")
    said = BeautifulSoup(desk.feedback("first"), "html.parser").select_one("#more .remark")
    assert "Add one" not in said.get_text()
    assert "keeps its marks" not in said.get_text()


def test_the_class_page_ranks_the_cause(desk):
    page = BeautifulSoup((desk.out / "class.html").read_bytes(), "html.parser")
    assert [row[:2] for row in rows(page.table)] == [
        ["double", "33%"],
        ["again", "33%"],
        ["square", "75%"],
        ["number", "83%"],
        ["more", "83%"],
    ]
    assert rows(page.select_one("#more table"))[0] == ["6", "Follows from the answer to double"]


def test_the_marks_follow_only_when_asked_and_until_that_is_taken_back(desk):
    def marks():
        return {row["student"]: row for row in read_rows(desk.out / "grades.csv")}

    before = marks()
    assert before["first"]["total"] == "2"
    for options in ["--follow-through"], []:
        assert desk.regrade(*options) == 0
        for student, row in marks().items():
            gained = {name for name in MASTER if row[name] != before[student][name]}
            assert gained == CLASS[student][1].keys()
        assert marks()["first"]["total"] == "6"
        assert "so it keeps its marks" in desk.feedback("first")
    assert desk.regrade("--no-follow-through") == 0
    assert marks() == before


def test_no_model_answer_leaves_a_trial(desk):
    assert (desk.folder / "seen.txt").exists()  # from the real run
    leaks = {
        path.relative_to(desk.folder).as_posix()
        for path in desk.folder.rglob("*")
        if path.is_file() and SECRET.encode() in path.read_bytes()
    }
    assert leaks == {"course/source/quiz/quiz.ipynb", "out/marking/class.json"}


def test_a_trial_is_run_only_for_a_failure_and_again_if_it_was_cut_short(tmp_path, monkeypatch):
    desk, trials = new_desk(tmp_path), []
    with monkeypatch.context() as patch:
        patch.setattr(trial, "run_trial", lambda *given: trials.append(given) or {})
        desk.download({"a.ipynb": notebook(desk, "a", {})}, "--follow-through")
        assert trials == []
        desk.download({"b.ipynb": notebook(desk, "b", {"square": BAD_SQUARE})})
    assert desk.grades("status")["b"] == "not tried on the model answers: square, number"
    assert desk.totals() == {"a": "10", "b": "6"}
    assert desk.new_totals() == ["10", "8"]


def test_a_test_that_passes_by_chance_blames_nobody(tmp_path):
    desk = new_desk(tmp_path)
    quiz = read_master(desk.course, "quiz")
    work = rebuild(notebook(desk, "a", {"double": BAD_DOUBLE}), quiz)
    outcomes = run(work, quiz, 120, threading.Event())
    lucky = Inquiry(quiz, lambda given: dict.fromkeys(given.tests, not given.lend_all))
    assert lucky.blamed(work, outcomes) == outcomes


def traced(tmp_path, changes, added=""):
    """Return the outcome of each test."""
    desk = new_desk(tmp_path)
    quiz = read_master(desk.course, "quiz")
    made = Notebook("a", "quiz", desk.course, solved=False).add("number", added)
    for name, source in (RIGHT | changes).items():
        if source is not None:
            made.set(f"{name}-code", source)
    work, how = rebuild(made.bytes(), quiz), (quiz, 120, threading.Event(), None)
    inquiry = Inquiry(quiz, lambda given: trial.run_trial(given, *how))
    steps = zip(work.pieces, inquiry.blamed(work, run(work, *how)), strict=True)
    return {piece.name: done for piece, done in steps if piece.kind == "test"}


PASTED = 'def double(x):\n    """Again."""\n    return x  # as above\nnumber = double(square(5))'


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "added", "wanted"),
    [
        ({"double": BAD_DOUBLE, "number": PASTED}, "", BOTH),
        ({"double": BAD_DOUBLE}, BAD_DOUBLE, BOTH),
        ({"double": None, "number": PASTED}, "", BOTH),
        ({"number": PASTED}, "", {"more": ["number"]}),
    ],
    ids=["in an answer", "in an added cell", "only there", "only the copy is wrong"],
)
def test_a_pasted_function_is_traced(tmp_path, changes, added, wanted):
    tests = traced(tmp_path, changes, added)
    assert {name: done.follows for name, done in tests.items() if done.follows} == wanted


def test_a_fault_that_its_own_tests_miss_is_said_to_be_so(desk):
    page = BeautifulSoup(desk.feedback("untested"), "html.parser")
    assert "has a fault that shows in number." in page.select_one("#square .remark").get_text()
    assert "square passed its own tests" in page.select_one("#number .remark").get_text()
    assert "passed its" not in desk.feedback("second")


@pytest.mark.parametrize(
    ("changes", "test", "words"),
    [
        ({"more": "def more(x) return"}, "more", "more is not defined, because more-code fails. S"),
        ({"more": "import absent\nmore = 1"}, "more", "It imports 'absent', which is not install"),
        ({"more": " "}, "more", "Not answered"),
        ({"more": "# No idea"}, "more", "Not answered"),
        ({"number": None}, "number", "Not answered"),
        ({"more": "def more(x): return y"}, "more", "NameError: name 'y'"),
        ({"more": "def mroe(x): return 9"}, "more", "NameError: name 'more'"),
    ],
)
def test_a_missing_name_is_explained_by_its_cause(tmp_path, changes, test, words):
    desk = new_desk(tmp_path)
    quiz = read_master(desk.course, "quiz")
    work = rebuild(notebook(desk, "a", changes), quiz)
    steps = zip(work.pieces, run(work, quiz, 120, threading.Event()), strict=True)
    (done,) = (done for piece, done in steps if (piece.name, piece.kind) == (test, "test"))
    assert words in done.explanation
    assert done.mark == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "question", "fault", "following"),
    [
        ("ps1", "q1-matrix", "no Hastings factor", {"q4-steps", "q7-umbrella"}),
        ("ps1", "q3-variance", "Var f", {"q4-steps", "q7-umbrella"}),
        ("ps2", "q1-recycle", "half each", {"q2-control"}),
        ("ps3", "q2-windows", "r is pi", {"q7-numbers"}),
        ("ps3", "q6-modes", "f not weighted", {"q7-numbers"}),
        ("ps4", "q1-harm", None, {"q4-fractions"}),
    ],
)
def test_the_real_assignments(name, question, fault, following):
    assignment, made = read_master(COURSE, name), Notebook("student-01", name)
    change = WRONG[name, question][fault] if fault else ("np.append(0, ", "2 * np.append(0, ")
    cell = made[f"{question[:2]}-code"]
    cell["source"] = cell["source"].replace(*change) if isinstance(change, tuple) else change
    work, how = rebuild(made.bytes(), assignment), (assignment, 120, threading.Event(), None)
    inquiry = Inquiry(assignment, lambda given: trial.run_trial(given, *how))
    steps = zip(work.pieces, inquiry.blamed(work, run(work, *how)), strict=True)
    failed = {piece.name: x.follows for piece, x in steps if piece.kind == "test" and x.error}
    assert failed == {question: []} | {each: [question] for each in following}
