"""Put the assignments in the site: each as a student's notebook, and as a page made from that."""

import json
import shutil
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from . import assignment_page, wheel
from .plain import write_script

FOLDER = "assignments"


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", release_notebooks)
    app.connect("html-collect-pages", pages)


def release_notebooks(app: Sphinx) -> None:
    course, folder = Path(app.srcdir, "coursework"), Path(app.outdir, FOLDER)
    if app.builder.format != "html":
        return
    shutil.rmtree(folder, ignore_errors=True)  # an assignment may have been withdrawn
    if (course / "source").is_dir():
        from wrmc._handouts.masters import release

        release(course, folder)
    elif Path(app.srcdir, FOLDER).is_dir():
        # A reader's copy of the book has no masters, only the notebooks made from them.
        shutil.copytree(Path(app.srcdir, FOLDER), folder)
    if folder.is_dir():
        wheel.write(folder)


def released(app: Sphinx) -> dict[str, dict[str, Any]]:
    """Return the students' notebooks by name. Pages made from these alone can leak no solution."""
    paths = sorted(Path(app.outdir, FOLDER).glob("*.ipynb"))
    notebooks = {path.stem: json.loads(path.read_bytes()) for path in paths}
    return {
        name: notebook
        for name, notebook in notebooks.items()
        if notebook["metadata"].get("wrmc", {}).get("assignment") == name
    }


def pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    for name, notebook in released(app).items():
        path = Path(app.outdir, FOLDER, f"{name}.ipynb")
        write_script(path, path.read_text(encoding="utf-8"))
        # Sphinx gives MathJax only to the pages that it knows to have mathematics.
        app.env.domains["math"].data["has_equations"][f"{FOLDER}/{name}"] = True
        body = assignment_page.body(notebook, app.config.wrmc_runs_in_page)
        yield (
            f"{FOLDER}/{name}",
            {"title": escape(assignment_page.title(notebook)), "body": body},
            "page.html",
        )
