"""Keep punctuation on a formula's line, and give each formula a MathML copy for no JavaScript."""

import re
from html import unescape
from typing import Any
from xml.etree.ElementTree import tostring
from xml.sax import saxutils

from sphinx.application import Sphinx

from wrmc_site.mathml import to_mathml

INLINE = re.compile(
    r"(?P<before>[(\[“‘]*)"
    r'(?P<formula><span class="math [^"]*">\\\((?P<tex>[^<]*)\\\)</span>)'
    r"(?P<after>(?:’s|th)?[-–.,;:!?%)\]’”]*)"
)
DISPLAYED = re.compile(
    r'<div class="math [^>]*>\s*(?:<span class="eqno">.*?</span>)?\\\[(?P<tex>[^<]*)\\\]</div>'
)
SPLIT = re.compile(r"\\(?:begin|end)\{split\}")  # Sphinx adds it


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", dress_formulas)


def dress_formulas(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _doctree: object
) -> None:
    if "body" in context:
        context["body"] = DISPLAYED.sub(_displayed, INLINE.sub(_inline, context["body"]))


def _inline(match: re.Match[str]) -> str:
    html = match["before"] + match["formula"] + _mathml(match["tex"], False) + match["after"]
    return f'<span class="unbroken">{html}</span>' if match["before"] or match["after"] else html


def _displayed(match: re.Match[str]) -> str:
    return f"{match[0].removesuffix('</div>')}{_mathml(match['tex'], True)}</div>"


def _mathml(escaped_tex: str, display: bool) -> str:
    root = to_mathml(SPLIT.sub("", unescape(escaped_tex)), display)
    # The converter writes a letter as its entity, which must not be escaped again.
    markup = "" if root is None else saxutils.unescape(tostring(root, encoding="unicode"))
    short = re.sub(r' xmlns="[^"]*"| display="inline"', "", markup)
    return f"<noscript>{short}</noscript>"
