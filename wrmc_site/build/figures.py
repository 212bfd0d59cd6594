"""Give each live figure a number, a title and an anchor."""

import re

from docutils import nodes
from sphinx.application import Sphinx

from .cells import code_cells, source_of
from .markup import node
from .numbering import chapter_number

FIGURE = re.compile(r"^@live\.figure\(.*?^def (\w+)", re.MULTILINE | re.DOTALL)
TITLE = re.compile(r"# Figure: (.*)")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", label_figures, priority=350)


def title_of(source: str) -> str:
    return found[1][0].upper() + found[1][1:] if (found := TITLE.match(source)) else ""


def label_figures(app: Sphinx, doctree: nodes.document) -> None:
    chapter, count = chapter_number(app.env.docname), 0
    for cell in code_cells(doctree):
        source = source_of(cell)
        if figure := FIGURE.search(source):
            count += 1
            number = f"{chapter}.{count}" if chapter else str(count)
            # The function's name outlasts a change of number, and so do readers' links.
            anchor = f"fig-{figure[1].replace('_', '-').lower()}"
            title = title_of(source)
            opening = node("chapter", "before_figure", anchor=anchor, number=number, title=title)
            cell[-1:] = [opening, cell[-1], node("chapter", "after_figure")]
