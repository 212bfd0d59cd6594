from contextlib import nullcontext

import pytest

from tests.coursework.desk import Desk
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
