"""Mark up the code that a reader can run, and put each exercise's starter into its box."""

import json
from pathlib import PurePath
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx_exercise.nodes import exercise_enumerable_node

from . import markup

logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> None:
    app.connect("source-read", carry_ids)
    app.connect("doctree-read", mark_cells, priority=400)
    app.connect("html-page-context", add_template_of_own_cell)


def carry_ids(app: Sphinx, docname: str, source: list[str]) -> None:
    """A reader's edits are stored under the cell's id, and only its metadata reaches the page."""
    if PurePath(app.env.doc2path(docname)).suffix == ".ipynb":
        notebook = json.loads(source[0])
        for place, cell in enumerate(notebook["cells"]):
            cell["metadata"]["id"] = cell.get("id", f"{PurePath(docname).name}-{place}")
        source[0] = json.dumps(notebook)


def code_cells(doctree: nodes.Element) -> list[nodes.container]:
    return [x for x in doctree.findall(nodes.container) if x.get("nb_element") == "cell_code"]


def source_of(cell: nodes.container) -> str:
    return str(next(cell.findall(nodes.literal_block)).astext())


def is_runnable(cell: nodes.container) -> bool:
    return not {"hide-input", "remove-input", "check"} & set(_tags(cell))


def _tags(cell: nodes.container) -> list[str]:
    return list(cell["cell_metadata"].get("tags", []))


def mark_cells(app: Sphinx, doctree: nodes.document) -> None:
    for cell in filter(is_runnable, code_cells(doctree)):
        check = _take_check(cell) if "starter" in _tags(cell) else ""
        if app.config.wrmc_runs_in_page:
            _make_runnable(cell, check)


def _take_check(starter: nodes.container) -> str:
    """Move a starter into its exercise, and return the source of the check that follows it."""
    parent = starter.parent
    place = parent.index(starter)
    exercise, check = parent[place - 1], parent[min(place + 1, len(parent) - 1)]
    if not (isinstance(exercise, exercise_enumerable_node) and "tag_check" in check["classes"]):
        logger.warning("a 'starter' goes between an exercise and its 'check'", location=starter)
        return ""
    parent.remove(starter)
    parent.remove(check)
    exercise[-1].append(starter)
    exercise["starter"] = starter["cell_metadata"]["id"]
    return source_of(check)


def _make_runnable(cell: nodes.container, check: str) -> None:
    code, *outputs = cell.children
    cell[:] = [
        markup.node("blocks", "before_code", id=cell["cell_metadata"]["id"], check=check),
        code,
        markup.node("blocks", "before_output", check=check),
        *outputs,
        markup.node("blocks", "after_output"),
    ]


def add_template_of_own_cell(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: object
) -> None:
    if "data-runnable=" in context.get("body", ""):
        context["body"] += markup.render("blocks", "own_cell")
