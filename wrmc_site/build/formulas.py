"""Keep punctuation on a formula's line, and give each formula a MathML copy for no JavaScript."""

import re
from html import unescape
from typing import Any

from latex2mathml.converter import convert
from sphinx.application import Sphinx

INLINE = re.compile(
    r"(?P<before>[(\[“‘]*)"
    r'(?P<formula><span class="math [^"]*">\\\((?P<tex>[^<]*)\\\)</span>)'
    r"(?P<after>(?:’s|th)?[-–.,;:!?%)\]’”]*)"
)
DISPLAYED = re.compile(
    r'<div class="math [^>]*>\s*(?:<span class="eqno">.*?</span>)?\\\[(?P<tex>[^<]*)\\\]</div>'
)
# latex2mathml cannot read the split that Sphinx adds, or a size before a named delimiter.
UNREADABLE = re.compile(r"\\(?:begin|end)\{split\}|\\[Bb]igg?[lrm]?(?=\\[A-Za-z])")


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", dress_formulas)


def dress_formulas(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _doctree: object
) -> None:
    if "body" in context:
        context["body"] = DISPLAYED.sub(_displayed, INLINE.sub(_inline, context["body"]))


def _inline(match: re.Match[str]) -> str:
    html = match["before"] + match["formula"] + _mathml(match["tex"], "inline") + match["after"]
    return f'<span class="unbroken">{html}</span>' if match["before"] or match["after"] else html


def _displayed(match: re.Match[str]) -> str:
    return f"{match[0].removesuffix('</div>')}{_mathml(match['tex'], 'block')}</div>"


def _mathml(escaped_tex: str, display: str) -> str:
    tex = UNREADABLE.sub("", unescape(escaped_tex)).replace("{aligned}", "{align*}")
    markup = convert(tex, display=display)
    short = re.sub(r' xmlns="[^"]*"| display="inline"', "", markup)
    return f"<noscript>{short}</noscript>"
