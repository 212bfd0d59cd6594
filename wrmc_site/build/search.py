"""An index of the book's paragraphs, so that a search can quote one and open at it.

Sphinx's own search fetches each page for its excerpt, which browsers forbid on file://.
"""

import json
import re
from html import unescape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

BLOCK = re.compile(
    r'<(?P<tag>p|h[1-4]|dt|figcaption|div(?= class="highlight"))\b'
    r"(?P<rest>[^>]*)>(?P<inside>.*?)</(?P=tag)>",
    re.DOTALL,
)
EQUATION = re.compile(r'<div class="math [^>]*id="([^"]*)">\s*<span class="eqno">(\([^)]*\))')
NOT_TEXT = re.compile(r'<a class="headerlink".*?</a>|\\\([^<]*\\\)(?=</span>)|</?noscript>')

_index: dict[str, list[list[Any]]] = {}


def setup(app: Sphinx) -> None:
    # After formulas.py, whose MathML gives a formula's letters.
    app.connect("html-page-context", index_page, priority=700)
    app.connect("build-finished", write_index)


def index_page(
    _app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: object
) -> None:
    if "body" not in context or page.endswith("my-work"):
        return
    passages = _index[page] = []

    def anchored(block: re.Match[str]) -> str:
        tag, rest, inside = block.groups()
        text = " ".join(unescape(re.sub(r"<[^>]*>", "", NOT_TEXT.sub("", inside))).split())
        if not text or re.fullmatch("(Show|Hide) the code", text):
            return block[0]
        own = re.search(r' id="([^"]*)"', rest)
        anchor = own[1] if own else f"at-{len(passages)}"
        passages.append([anchor, text, tag.startswith("h")])
        return block[0] if own else f'<{tag}{rest} id="{anchor}">{inside}</{tag}>'

    context["body"] = BLOCK.sub(anchored, context["body"])
    for anchor, number in EQUATION.findall(context["body"]):
        passages.append([anchor, f"Equation {number}", True])


def write_index(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    script = f"wrmc.passages = {json.dumps(dict(sorted(_index.items())), ensure_ascii=False)};"
    Path(app.outdir, "_static", "passages.js").write_text(script, encoding="utf-8")
    _index.clear()
