"""List on the page "My work" all that a reader can do, and let them tick what has no check."""

import json
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any, NamedTuple

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import exercise_enumerable_node, exercise_subtitle, solution_node

from wrmc._handouts.masters import assignment_in
from wrmc._work.rebuild import awaited_names

from . import assignment_page, assignments, markup
from .cells import code_cells, is_runnable, source_of
from .figures import title_of
from .numbering import chapter_number

PLACE = '<div class="my-work"></div>'


class Task(NamedTuple):
    key: str  # of its item in the browser's store
    address: str
    words: str
    tick: str = ""  # the label of its box, if the reader ticks it off


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", add_ticks, priority=450)
    app.connect("html-page-context", fill_in, priority=400)


def add_ticks(_app: Sphinx, doctree: nodes.document) -> None:
    for exercise in doctree.findall(exercise_enumerable_node):
        if "starter" not in exercise:
            exercise[-1].append(markup.node("chapter", "tick", label=exercise["label"]))


def fill_in(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: object
) -> None:
    if PLACE not in context.get("body", ""):
        return
    docnames = sorted(app.env.found_docs)
    with_work = [x for x in docnames if PurePath(app.env.doc2path(x)).suffix == ".ipynb"]
    with_work += [x for x in docnames if PurePath(x).name == "workbench"]
    notebooks = assignments.released(app)
    addresses = {PurePath(name).name: f"../{name}.html" for name in with_work}
    addresses |= {name: f"../{assignments.FOLDER}/{name}.html" for name in notebooks}
    lists = markup.render(
        "my-work",
        "page",
        addresses=json.dumps(addresses),
        assignments=[_assignment(name, addresses[name], x) for name, x in notebooks.items()],
        chapters=[_chapter(app, name) for name in with_work],
    )
    context["body"] = context["body"].replace(PLACE, lists)


def _chapter(app: Sphinx, docname: str) -> dict[str, object]:
    doctree, page = app.env.get_doctree(docname), PurePath(docname).name
    tasks = [*_exercises(doctree, page), *_predictions(doctree, page)]
    title = app.env.titles[docname].astext()
    return {"page": page, "title": title, "tasks": tasks, "code": json.dumps(_code(doctree))}


def _code(doctree: nodes.document) -> list[dict[str, str]]:
    """Return what the exercises see, from which the page tells whether a verdict still holds."""
    starters = {each.get("starter") for each in doctree.findall(exercise_enumerable_node)}
    solutions = [cell for each in doctree.findall(solution_node) for cell in code_cells(each)]
    return [
        {"id": name, "kind": "exercise" if name in starters else "cell", "original": source_of(x)}
        for x in code_cells(doctree)
        if is_runnable(x) and x not in solutions and (name := x["cell_metadata"]["id"])
    ]


def _exercises(doctree: nodes.document, page: str) -> Iterator[Task]:
    for count, exercise in enumerate(doctree.findall(exercise_enumerable_node), start=1):
        name, label = f"Exercise {chapter_number(page)}.{count}", exercise["label"]
        title = "".join(each.astext() for each in exercise.findall(exercise_subtitle))
        address, words = f"{page}.html#{label}", f"{name}, {title}"
        if "starter" in exercise:
            yield Task(f"cell/{exercise['starter']}", address, words)
        else:
            yield Task(f"tick/{label}", address, words, tick=f"{name} is done")


def _predictions(doctree: nodes.document, page: str) -> Iterator[Task]:
    anchors = {anchor for node in doctree.findall(nodes.Element) for anchor in node["ids"]}
    for cell in code_cells(doctree):
        if f"predict-{(figure := cell['cell_metadata']['id'])}" in anchors:
            words = f"Prediction: {title_of(source_of(cell))}"
            yield Task(f"prediction/{figure}", f"{page}.html#predict-{figure}", words)


def _assignment(name: str, address: str, notebook: dict[str, Any]) -> dict[str, object]:
    assignment = assignment_in(json.dumps(notebook).encode())
    assert assignment
    questions = [
        {"id": cell.name, "blank": cell.source}
        | ({"asks": sorted(awaited_names(cell))} if cell.kind == "answer" else {})
        for cell in assignment.cells
        if cell.kind in ("answer", "written")
    ]
    task = Task(f"download/{name}", address, assignment_page.title(notebook))
    return {"page": name, "task": task, "questions": json.dumps(questions)}
