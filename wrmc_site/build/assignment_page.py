"""The HTML of an assignment, from the notebook that students get."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, Literal, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from . import markup

Notebook = Mapping[str, Any]


class ShownCell(NamedTuple):
    id: str
    shape: Literal["code", "written", "prose"]
    role: str  # "id", "given", "answer" or "test"
    question: str
    source: str
    html: str


def title(notebook: Notebook) -> str:
    found = re.match(r"# (.*)", "".join(notebook["cells"][0]["source"]))
    return str(found[1] if found else notebook["metadata"]["wrmc"]["assignment"])


def body(notebook: Notebook, runs: bool) -> str:
    """Without Python in the site, the page can only be read."""
    stamp = notebook["metadata"]["wrmc"]
    kinds = {name: kind for name, kind, *_ in stamp["cells"]}
    cells = [_shown(cell, kinds[cell["id"]], runs) for cell in notebook["cells"]]
    return markup.render("assignment", "page", name=stamp["assignment"], cells=cells, runs=runs)


def _shown(cell: Mapping[str, Any], kind: str, runs: bool) -> ShownCell:
    from wrmc._work.findings import is_hand_in

    name, source = cell["id"], "".join(cell["source"])
    role = "answer" if kind == "written" else kind
    empty = ShownCell(name, "prose", role, _question(name), source, html="")
    if cell["cell_type"] == "code":
        if is_hand_in(source):  # the page has a button for that
            return empty
        code = highlight(source, PythonLexer(stripnl=False), HtmlFormatter())
        return empty._replace(shape="code", html=code)
    if kind == "written" and runs:
        return empty._replace(shape="written")
    return empty._replace(html=_prose(source, cell.get("attachments", {})))


def _question(name: str) -> str:
    return f"question {found[1]}" if (found := re.match(r"q(\d+)", name)) else name


def _prose(source: str, attachments: Mapping[str, Mapping[str, str]]) -> str:
    for name, versions in attachments.items():
        for kind, data in versions.items():
            source = source.replace(f"attachment:{name}", f"data:{kind};base64,{''.join(data)}")
    return str(MARKDOWN.render(source))


def _formula(_self: object, tokens: Sequence[Token], at: int, *_others: object) -> str:
    """Write it as Sphinx does, for MathJax and formulas.py."""
    tex, classes = escape(tokens[at].content.strip(), quote=False), "math notranslate nohighlight"
    if tokens[at].type == "math_inline":
        return rf'<span class="{classes}">\({tex}\)</span>'
    return rf'<div class="{classes}">\[{tex}\]</div>'


MARKDOWN = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
MARKDOWN.use(dollarmath_plugin, allow_labels=False)
for _rule in "math_inline", "math_block":
    MARKDOWN.add_render_rule(_rule, _formula)
