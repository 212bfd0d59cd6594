"""Each solution passes, each starter fails, and each named mistake gets its own message."""

import pytest

from tests.support.pages import CHAPTERS, notebook_of, pages
from tools.tidy import read
from wrmc import coursework
from wrmc.coursework import check_answer
from wrmc_site.worker.session import Session


def tags(cell):
    return set(cell.metadata.get("tags", []))


def exercises(path):
    """Yield the code above each starter, with earlier answers, and then its four cells."""
    cells, above = read(path).cells, []
    for place, cell in enumerate(cells):
        if "starter" in tags(cell):
            yield list(above), *cells[place : place + 4]
            above.append(described(cell, "exercise", cells[place + 3].source))
        elif cell.cell_type == "code" and not tags(cell):
            above.append(described(cell, "cell", cell.source))


def described(cell, kind, source):
    return {"id": cell.id, "kind": kind, "source": source, "original": cell.source}


@pytest.mark.sweep
@pytest.mark.parametrize("chapter", pages(CHAPTERS))
def test_the_exercises_of_a_chapter(chapter, monkeypatch):
    heard, calls = {}, []
    session = Session(heard.__setitem__)

    def spy(answer, right, **options):
        calls.append((right, options))
        return check_answer(answer, right, **options)

    monkeypatch.setattr(coursework, "check_answer", spy)
    found = list(exercises(notebook_of(chapter)))
    assert len(found) >= 3
    for above, starter, check, help_text, solution in found:
        assert help_text.source.startswith(":::{admonition} Hint")
        for source, verdict in (starter.source, "wrong"), (solution.source, "right"):
            session.run([*above, described(starter, "exercise", source)], check.source)
            assert (heard["verdict"], heard.get("error")) == (verdict, None), (source, heard)
        right, options = calls[-1]
        assert len(options["mistakes"]) >= 2
        assert not callable(right) or len(options["tries"]) >= 2
        for message, mistake in options["mistakes"].items():
            assert check_answer(mistake, right, **options).message == message
