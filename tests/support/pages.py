"""The pages of the real book, as parameters of a test."""

import pytest

from tests.support.paths import BOOK, ROOT
from wrmc._handouts.masters import assignment_names

NOTEBOOKS = sorted(path.stem for path in BOOK.glob("*.ipynb"))
CHAPTERS = [name for name in NOTEBOOKS if name[0].isdigit()]
ASSIGNMENTS = assignment_names(ROOT / "coursework")
EVERY_PAGE = sorted([*NOTEBOOKS, *(path.stem for path in BOOK.glob("*.md")), *ASSIGNMENTS])
SAMPLE = "01-sample"  # the small book's chapter


def pages(names):
    """Mark each with its name, by which `--page` and the tiers choose."""
    return [pytest.param(name, marks=pytest.mark.page(name)) for name in names]


def notebook_of(name):
    book = ROOT / "tests" / "small_book" / "source" / "book" if name == SAMPLE else BOOK
    return book / f"{name}.ipynb"


def built_page(site, name):
    return site / ("assignments" if name.startswith("ps") else "book") / f"{name}.html"


def file_of(request, name):
    """Return a built page of the real book, or the small book's SAMPLE."""
    return built_page(request.getfixturevalue("small_site" if name == SAMPLE else "site"), name)
