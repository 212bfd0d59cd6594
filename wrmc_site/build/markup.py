"""Fill in the macros of `templates/parts`, as text or as nodes of the document tree."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from docutils import nodes
from jinja2 import Environment, FunctionLoader, StrictUndefined
from sphinx.errors import ExtensionError

TEMPLATES = Path(__file__).parents[1] / "templates"
KINDS_OF_BLOCK = {"code": ["cell", "exercise", "locked", "own"], "written": ["answer", "own"]}
Buttons = dict[str, dict[str, dict[str, object]]]  # by group, and then by name
BETWEEN_TAGS = re.compile(r"(?<=[>}])\n\s*(?=[<{])|(?<=%\})\n\s*")


def _source(name: str) -> str:
    """A page shows the space between two buttons, so a template's indentation is taken out.

    A line break between two tags, or after a statement, is dropped. Any other becomes a space.
    """
    text = (TEMPLATES / "parts" / name).read_text(encoding="utf-8")
    return re.sub(r"\n\s*", " ", BETWEEN_TAGS.sub("", text))


def checked(buttons: Buttons) -> Buttons:
    """Refuse a button on a kind of block that does not exist, where it would never be shown."""
    for group, kinds in KINDS_OF_BLOCK.items():
        choices = f"Choose from {json.dumps(kinds)}."
        for name, button in buttons[group].items():
            chosen = button.get("on")
            if not chosen or not isinstance(chosen, list):
                raise ExtensionError(f'In buttons.json, "{name}" needs a list "on". {choices}')
            if unknown := [kind for kind in chosen if kind not in kinds]:
                raise ExtensionError(
                    f'In buttons.json, "{name}" is on "{unknown[0]}", which is no kind of block. '
                    + choices
                )
    return buttons


_JINJA = Environment(loader=FunctionLoader(_source), autoescape=True, undefined=StrictUndefined)
_JINJA.globals["buttons"] = checked(json.loads((TEMPLATES / "buttons.json").read_bytes()))


def render(template: str, macro: str, **values: object) -> str:
    return str(getattr(_JINJA.get_template(f"{template}.html").module, macro)(**values))


def node(template: str, macro: str, **values: object) -> nodes.raw:
    return nodes.raw("", render(template, macro, **values), format="html")


def fold(
    block: nodes.Element, summary: str, body: Sequence[nodes.Node], attributes: dict[str, str]
) -> None:
    """Replace a block with a drop-down."""
    opening = node("chapter", "before_fold", summary=summary, attributes=attributes)
    block.parent.replace(block, [opening, *body, node("chapter", "after_fold")])
