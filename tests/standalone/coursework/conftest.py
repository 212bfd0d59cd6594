from contextlib import nullcontext

import pytest

from tests.standalone.coursework.desk import Desk, quiz
from tests.standalone.coursework.page import Tab
from wrmc._work.outcome import Outcome


@pytest.fixture
def quick_desk(tmp_path, monkeypatch):
    """An empty desk at which every test passes with no kernel, for tests of what goes round it."""

    def passed(work, assignment, *_):
        points = {name: question.points for name, question in assignment.questions.items()}
        return [Outcome(mark=points[p.name] if p.kind == "test" else None) for p in work.pieces]

    monkeypatch.setattr("wrmc._kernel.run.run", passed)
    monkeypatch.setattr("wrmc._kernel.run.fork_server", nullcontext)
    return Desk(tmp_path)


@pytest.fixture
def tab(quick_desk):
    """The marking page, open on a class of a, b and c."""
    quick_desk.download(
        {f"{x}_{n}_1{n}_quiz.ipynb": quiz(x).bytes() for n, x in enumerate("abc", 1)}
    )
    return Tab(quick_desk)
