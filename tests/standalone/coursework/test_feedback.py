"""A student's feedback holds only what is theirs, and true."""

import json

import pytest
from bs4 import BeautifulSoup

from tests.standalone.coursework.desk import quiz
from tests.standalone.coursework.page import Tab
from tests.standalone.coursework.test_upload import CANVAS, FILES, MOODLE
from wrmc._work.outcome import Outcome

FAILURE = "Twice: got 1, expected 2."


def sent_back(desk, text):
    """Return the words of the one piece of feedback that is uploaded."""
    (desk.folder / "list.csv").write_text(text, encoding="utf-8")
    assert desk.regrade(f"--roster={desk.folder / 'list.csv'}") == 0
    (sent,) = desk.uploaded()[1].values()
    if text == CANVAS:
        return " ".join(cell["source"] for cell in json.loads(sent)["cells"])
    return BeautifulSoup(sent, "html.parser").main.get_text(" ")


@pytest.fixture
def failing(quick_desk, monkeypatch):
    failed = Outcome(error="AssertionError", message=FAILURE, mark=0)
    monkeypatch.setattr(
        "wrmc._kernel.run.run",
        lambda work, *_: [failed if piece.kind == "test" else Outcome() for piece in work.pieces],
    )
    return quick_desk


def test_it_has_their_own_name_and_none_of_the_instructors_status(quick_desk):
    files = {FILES[MOODLE].format(11): quiz("b").bytes()}
    quick_desk.download(files)
    quick_desk.mark("b", "1")
    words = sent_back(quick_desk, MOODLE)
    assert "another student's" in quick_desk.grades("status")["b"]
    assert words.startswith("quiz: feedback for A Été")
    assert "another student" not in words
    assert "assignsubmission" not in words


def test_it_names_no_file_that_may_be_a_classmates(quick_desk):
    quick_desk.download({"ann.ipynb": quiz("ann").bytes(), "scan.pdf": b"%PDF"})
    assert "scan.pdf" not in quick_desk.feedback("ann")


@pytest.mark.parametrize("text", [CANVAS, MOODLE], ids=["notebook", "page"])
@pytest.mark.parametrize(
    ("mark", "deduction", "stands"),
    [(None, None, True), (0, None, True), (6, None, False), (2, None, False), (None, "+6", False)],
)
def test_a_failure_is_shown_only_while_its_mark_stands(failing, text, mark, deduction, stands):
    failing.download({FILES[text].format(11): quiz("a").bytes()})
    tab = Tab(failing)
    remarks = [tab.remark("Only a slip", deduction, question="q1-double")] if deduction else []
    tab.save("a", mark, "Seen", remarks, question="q1-double")
    tab.save("a", 1)
    words = sent_back(failing, text)
    assert (FAILURE in words, "Your marker gave this mark" in words) == (stands, not stands)


def test_a_mark_for_earlier_work_is_called_that(quick_desk):
    quick_desk.download({"a_1_2_quiz.ipynb": quiz("a").bytes()})
    quick_desk.mark("a", "1")
    quick_desk.download({"a_1_3_q2.png": b"\x89PNG"})
    assert "7 out of 10 so far" in quick_desk.feedback("a")
    assert "q2-why was for an earlier version" in quick_desk.feedback("a")
