"""Pieces of HTML for the document tree."""

from collections.abc import Sequence

from docutils import nodes


def html(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def fold(block: nodes.Element, attributes: str, summary: str, body: Sequence[nodes.Node]) -> None:
    """Replace a block with a drop-down, which opens without JavaScript."""
    opening = html(f"<details {attributes}><summary>{summary}</summary>")
    block.parent.replace(block, [opening, *body, html("</details>")])
