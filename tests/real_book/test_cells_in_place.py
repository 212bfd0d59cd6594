"""A chapter's visible cells change nothing that another cell made."""

import pickle
import warnings

import numpy as np
import pytest

import wrmc
from tests.support.pages import NOTEBOOKS, notebook_of, pages
from tools.tidy import read


@pytest.mark.sweep
@pytest.mark.parametrize("chapter", pages(NOTEBOOKS))
def test_no_cell_of_the_book_changes_in_place_what_another_made(chapter):
    """The page relies on this, to leave out the cells that a Run does not need."""
    names, kinds = {"wrmc": wrmc}, np.ndarray | list | dict | set | np.random.Generator
    for cell in read(notebook_of(chapter)).cells:
        if cell.cell_type == "code" and set(cell.metadata.get("tags", [])) <= {"solution"}:
            held = {k: v for k, v in names.items() if isinstance(v, kinds) and k[0] != "_"}
            before = {name: state_of(value) for name, value in held.items()}
            with warnings.catch_warnings(action="ignore"):
                exec(cell.source, names)
            assert [x for x in held if state_of(held[x]) != before[x]] == [], cell.source


def state_of(value):
    if isinstance(value, np.ndarray | np.random.Generator):
        return pickle.dumps(value)
    return list(map(id, value.values() if isinstance(value, dict) else value))
