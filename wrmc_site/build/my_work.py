"""List on the page "My work" all that a reader can do, and let them tick what has no check."""

import json
from collections.abc import Iterator
from html import escape
from pathlib import PurePath
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import exercise_enumerable_node, exercise_subtitle

from . import assignment_page, assignments, runnable
from .cells import code_cells, source_of
from .figures import title_of
from .markup import html
from .numbering import chapter_number

PLACE = '<div class="my-work"></div>'
SCRIPTS = "photos.js", "shelves.js", "work-file.js", "progress.js", "my-work.js"


def setup(app: Sphinx) -> None:
    app.add_js_file("ticks.js", loading_method="defer")
    app.connect("doctree-read", add_ticks, priority=450)
    app.connect("html-page-context", fill_in, priority=400)


def add_ticks(_app: Sphinx, doctree: nodes.document) -> None:
    for exercise in doctree.findall(exercise_enumerable_node):
        if "starter" not in exercise:
            box = f'<input type="checkbox" data-tick="{exercise["label"]}" disabled>'
            exercise[-1].append(
                html(f'<label class="exercise-tick">{box} I have done this</label>')
            )


def fill_in(
    app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: object
) -> None:
    if PLACE not in context.get("body", ""):
        return
    docnames = sorted(name for name in app.env.found_docs if PurePath(name).name != "my-work")
    keeping = [x for x in docnames if PurePath(app.env.doc2path(x)).suffix == ".ipynb"]
    keeping += [x for x in docnames if PurePath(x).name == "workbench"]
    notebooks = assignments.released(app)
    addresses = {PurePath(name).name: f"../{name}.html" for name in keeping}
    addresses |= {name: f"../{assignments.FOLDER}/{name}.html" for name in notebooks}

    chooser = runnable.file_chooser("Restore my work", 'name="restore" accept=".json,.txt"')
    actions = (
        '<div class="work-actions"><div class="run-bar">'
        f'<button class="book-button" name="save" disabled>Save my work</button>{chooser}'
        '<span class="run-status" role="status"></span></div><div class="work-clashes"></div></div>'
    )
    chapters = "".join(_chapter(app, name) for name in keeping)
    coursework = "".join(_assignment(name, each) for name, each in notebooks.items())
    context["body"] = context["body"].replace(
        PLACE,
        f'<div class="my-work" aria-busy="true" data-pages="{escape(json.dumps(addresses))}">'
        f"{actions}<h2>Assignments</h2>{coursework}<h2>Chapters</h2>{chapters}</div>",
    )
    for script in SCRIPTS:
        app.add_js_file(script, loading_method="defer")


def _chapter(app: Sphinx, docname: str) -> str:
    doctree, page = app.env.get_doctree(docname), PurePath(docname).name
    rows = "".join([*_exercises(doctree, page), *_predictions(doctree, page)])
    heading = f'{escape(app.env.titles[docname].astext())} <span class="work-tally"></span>'
    summary = f"<summary>{heading}</summary>"
    return rows and f'<details open data-page="{page}">{summary}<ul>{rows}</ul></details>'


def _exercises(doctree: nodes.document, page: str) -> Iterator[str]:
    for count, exercise in enumerate(doctree.findall(exercise_enumerable_node), start=1):
        name, label = f"Exercise {chapter_number(page)}.{count}", exercise["label"]
        title = "".join(each.astext() for each in exercise.findall(exercise_subtitle))
        address, words = f"{page}.html#{label}", f"{name}, {title}"
        if "starter" in exercise:
            yield _row(f"cell/{exercise['starter']}", address, words)
        else:
            box = f'<input type="checkbox" aria-label="{name} is done" disabled>'
            yield _row(f"tick/{label}", address, words, box)


def _predictions(doctree: nodes.document, page: str) -> Iterator[str]:
    anchors = {anchor for node in doctree.findall(nodes.Element) for anchor in node["ids"]}
    for cell in code_cells(doctree):
        if f"predict-{(figure := cell['cell_metadata']['id'])}" in anchors:
            words = f"Prediction: {title_of(source_of(cell))}"
            yield _row(f"prediction/{figure}", f"{page}.html#predict-{figure}", words)


def _assignment(name: str, notebook: dict[str, Any]) -> str:
    cells = notebook["metadata"]["wrmc"]["cells"]
    answers = [f"cell/{name}/{cell}" for cell, kind, *_ in cells if kind in ("answer", "written")]
    return (
        f'<ul data-page="{name}"><li data-key="download/{name}" '
        f'data-answers="{escape(json.dumps(answers))}">'
        f'<a href="../{assignments.FOLDER}/{name}.html">{assignment_page.title(notebook)}</a> '
        '<span class="work-state"></span></li></ul>'
    )


def _row(key: str, address: str, words: str, box: str = "") -> str:
    link = f'<a href="{address}">{escape(words)}</a>'
    return f'<li data-key="{key}">{box}{link} <span class="work-state"></span></li>'
