"""Each solution passes, each starter fails, and each named mistake gets its own message."""

import pytest

from tests.support.pages import CHAPTERS, notebook_of, pages
from tools.tidy import read
from wrmc import coursework
from wrmc.coursework import check_answer
from wrmc_site.worker.names import names_in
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


@pytest.mark.parametrize("chapter", pages(CHAPTERS))
def test_no_cell_makes_the_page_run_all_below_it(chapter):
    for cell in read(notebook_of(chapter)).cells:
        if cell.cell_type == "code" and not tags(cell):
            why = f"This has a statement that seems to act outside the cell:\n{cell.source}"
            assert not names_in(cell.source).may_act, why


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
    count = len(found)
    assert count >= 3, f"A chapter needs 3 exercises that check themselves, and this has {count}."
    for number, (above, starter, check, help_text, solution) in enumerate(found, start=1):
        which = f"Of the exercises that check themselves, number {number}"
        has_hint = help_text.source.startswith(":::{admonition} Hint")
        assert has_hint, f"{which} needs a Hint, at the start of the cell after its check."
        for source, verdict in (starter.source, "wrong"), (solution.source, "right"):
            session.run([*above, described(starter, "exercise", source)], check.source)
            told = f"{which} should find this {verdict}:\n{source}\n\nIts check gave {heard}"
            assert (heard.get("verdict"), heard.get("error")) == (verdict, None), told
        right, options = calls[-1]
        for option in ["mistakes", "tries"] if callable(right) else ["mistakes"]:
            count = len(options.get(option, ()))
            assert count >= 2, f"{which} needs two or more `{option}`."
        for message, mistake in options["mistakes"].items():
            assert check_answer(mistake, right, **options).message == message, which
