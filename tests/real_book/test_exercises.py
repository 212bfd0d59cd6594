"""Each solution passes, each starter fails, and each named mistake gets its own message."""

import pytest

from tests.support.paths import BOOK
from tools.tidy import read
from wrmc import coursework
from wrmc.coursework import check_answer
from wrmc_site.worker.session import Session

CHAPTERS = sorted(BOOK.glob("[0-9]*.ipynb"))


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


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_the_exercises_of_a_chapter(path, monkeypatch):
    heard, calls = {}, []
    session = Session(heard.__setitem__)

    def spy(answer, right, **options):
        calls.append((right, options))
        return check_answer(answer, right, **options)

    monkeypatch.setattr(coursework, "check_answer", spy)
    found = list(exercises(path))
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


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda _: ..., "Replace each ..."),
        (lambda _: (1, ...), "Replace each ..."),
        (lambda _: None, "return missing"),
        (lambda _: "1", "made of numbers"),
        (lambda x: x, "must be a list of 2, but it is one number"),
        (lambda x: (x, 4), r"For (3) your function gives [3, 4], but the answer is [3, 9]"),
        (lambda x: (x, float("nan")), "gives [2, nan]"),
        (lambda x: (x, [x, x]), "a list of 2, but some of its items are not numbers"),
        (lambda x: (x, 1.01 * x**2), "Give more figures"),
        (4, "must be a function"),
    ],
)
def test_other_wrong_answers_are_described(answer, message):
    verdict = check_answer(answer, lambda x: (x, x**2), tries=[(2,), (3,)])
    assert not verdict.right
    assert message in verdict.message


def test_a_number_needs_three_figures_and_is_not_given_away():
    assert check_answer(0.333, 1 / 3).right
    assert repr(check_answer(0.3, 1 / 3)) == "Not yet. It is not 0.3."
    assert "Give more figures" in check_answer(0.33, 1 / 3).message
    assert check_answer(lambda x: 0.3333 * x, lambda x: x / 3, tries=[(1,)]).right


def test_an_answer_cannot_spoil_the_tries():
    assert not check_answer(lambda x: x.clear() or 0, len, tries=[([1],)]).right
