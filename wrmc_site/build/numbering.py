"""Number theorems, exercises and equations as JupyterLab does: 6.1, 6.2, … in ``06-name``."""

import json
import re
from pathlib import PurePath

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform

FRONT_MATTER = re.compile(r"\A---\n.*?\n---\n*", re.DOTALL)


def setup(app: Sphinx) -> None:
    app.connect("source-read", drop_front_matter)
    app.add_transform(NumberEveryEquation)
    # After Sphinx has numbered through the whole book.
    app.connect("env-get-updated", number_by_chapter, priority=900)


def chapter_number(name: str) -> str | None:
    """Return "6" for ``06-counterexample``, "A" for ``a-facts``, and None for ``index``."""
    prefix = re.match(r"(\d\d|[a-z])-", PurePath(name).name)
    return prefix[1].lstrip("0").upper() if prefix else None


def drop_front_matter(app: Sphinx, docname: str, source: list[str]) -> None:
    """The first cell tells JupyterLab the chapter's number; Sphinx would print that as text."""
    if PurePath(app.env.doc2path(docname)).suffix == ".ipynb":
        notebook = json.loads(source[0])
        for cell in notebook["cells"][:1]:
            cell["source"] = FRONT_MATTER.sub("", "".join(cell["source"]))
        source[0] = json.dumps(notebook)


class NumberEveryEquation(SphinxTransform):
    """JupyterLab numbers every displayed equation, Sphinx only those with a label."""

    default_priority = 200

    def apply(self, **_kwargs: object) -> None:
        equations = self.env.domains["math"]
        for index, equation in enumerate(self.document.findall(nodes.math_block), start=1):
            if not equation.get("label"):
                label = f"{PurePath(self.env.docname).name}-{index}"
                equations.note_equation(self.env.docname, label, location=equation)
                equation["label"] = label
                equation["number"] = equations.get_equation_number_for(label)
                equation["ids"].append(nodes.make_id(f"equation-{label}"))


def number_by_chapter(_app: Sphinx, env: BuildEnvironment) -> list[str]:
    for docname, kinds in env.toc_fignumbers.items():
        chapter = chapter_number(docname)
        prefix = (chapter,) if chapter else ()
        for numbers in kinds.values():
            for count, anchor in enumerate(numbers, start=1):
                # Sphinx only joins the parts with dots, so an appendix's letter will do.
                numbers[anchor] = (*prefix, count)
    return []
