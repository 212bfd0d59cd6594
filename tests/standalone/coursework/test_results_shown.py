"""A written answer's mark is flagged when new work changes the results that stand beside it."""

import json
import shutil

import pytest

from tests.standalone.coursework.notebooks import FROZEN, Notebook
from wrmc._work.outcome import Outcome
from wrmc_grader.marks import matching, stamps

FLAGGED = "marked before the work changed: q2-why"


@pytest.fixture
def printed():
    """What the given cell prints, to which the student's id is added."""
    return ["2.5"]


@pytest.fixture
def desk(quick_desk, printed, monkeypatch):
    """The quiz has a given cell before its written question."""

    def run(work, *_):
        shown = [("text/plain", f"{printed[0]} {work.student_id}")]
        return [
            Outcome(shown * (piece.name == "numbers"), mark=6 if piece.kind == "test" else None)
            for piece in work.pieces
        ]

    monkeypatch.setattr("wrmc._kernel.run.run", run)
    quick_desk.course = shutil.copytree(FROZEN / "course", quick_desk.folder / "course")
    path = quick_desk.course / "source/quiz/quiz.ipynb"
    master = json.loads(path.read_bytes())
    setup = next(cell for cell in master["cells"] if cell["id"] == "setup")
    given = {"nbgrader": setup["metadata"]["nbgrader"] | {"grade_id": "numbers"}}
    master["cells"].insert(-1, setup | {"id": "numbers", "metadata": given, "source": "double(1)"})
    path.write_text(json.dumps(master))
    return quick_desk


def hand_in(desk, serial, student="a"):
    """Each notebook has other code, and the same written answer."""
    notebook = Notebook(student, "quiz", desk.course).set("q2-why", "It is even.")
    desk.download({f"a_1_{serial}_quiz.ipynb": notebook.add("title", f"x = {serial}").bytes()})
    return desk.grades("status")[student]


@pytest.mark.parametrize(
    ("student", "result", "is_flagged"), [("a", "2.5", False), ("a", "9", True), ("z", "2.5", True)]
)
def test_only_other_results_flag_the_mark(desk, printed, student, result, is_flagged):
    hand_in(desk, 11)
    desk.mark("a", 3)
    printed[0] = result
    assert (FLAGGED in hand_in(desk, 12, student)) == is_flagged
    assert f"{result} {student}" in desk.shown(student).get_text()


def test_the_same_files_flag_nothing_though_they_print_something_else(desk, printed):
    hand_in(desk, 11)
    desk.mark("a", 3)
    shutil.rmtree(desk.out / "cache")
    printed[0] = "9"
    assert hand_in(desk, 11) == "ok"
    assert "9 a" in desk.shown("a").get_text()


def test_an_upgrade_flags_nothing_and_later_results_do(desk, printed, monkeypatch):
    def earlier_stamps(*of):
        return {name: stamp.partition("-")[0] for name, stamp in stamps.stamps_of(*of).items()}

    with monkeypatch.context() as patch:
        patch.setattr(matching, "stamps_of", earlier_stamps)
        hand_in(desk, 11)
    desk.mark("a", 3)
    assert FLAGGED not in hand_in(desk, 12)
    printed[0] = "9"
    assert FLAGGED in hand_in(desk, 13)
