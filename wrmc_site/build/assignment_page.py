"""The HTML of an assignment, from the notebook that students get."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from . import runnable

Notebook = Mapping[str, Any]

HOW_TO_WRITE = (
    "Put mathematics between dollar signs: outside them, Markdown takes * for emphasis. You can "
    "paste a photograph here too; to take it out, delete its line."
)
HAND_IN = (
    '<h2 id="hand-in">Hand it in</h2><div class="hand-in">'
    "<p>This runs your work from the top, as the grader will, and says what would cost marks. "
    "It then saves the file that you hand in, finished or not.</p>"
    '<div class="run-bar"><button class="book-button" disabled>Download my notebook</button>'
    '<button class="book-button" hidden>Skip the check</button>'
    '<span class="run-status" role="status"></span></div>'
    '<div class="hand-in-report" aria-live="polite"></div></div>'
)


def title(notebook: Notebook) -> str:
    found = re.match(r"# (.*)", "".join(notebook["cells"][0]["source"]))
    return escape(found[1] if found else notebook["metadata"]["wrmc"]["assignment"])


def body(notebook: Notebook, runs: bool) -> str:
    """Without Python in the site, the page can only be read."""
    from wrmc._work.findings import is_hand_in

    stamp = notebook["metadata"]["wrmc"]
    kinds = {name: kind for name, kind, *_ in stamp["cells"]}
    parts = []
    for cell in notebook["cells"]:
        name, source = cell["id"], "".join(cell["source"])
        if kinds[name] == "id":
            parts.append(_opening(stamp["assignment"], runs))
        if cell["cell_type"] == "code" and not is_hand_in(source):
            parts.append(_code(name, source, kinds[name], runs))
        elif kinds[name] == "written" and runs:
            block = _written(runnable.attributes(name), f"Your answer to {_question(name)}", source)
            parts.append(f'<div class="cell">{block}</div>')
        else:
            shown = _prose(source, cell.get("attachments", {})) * (cell["cell_type"] != "code")
            parts.append(f'{shown}<div class="cell"><div data-anchor="{name}"></div></div>')
    note = _written("data-own", "Your own note", "", "delete")
    ending = f'{HAND_IN}<template id="own-note">{note}</template>' if runs else ""
    return (
        f'<section class="tex2jax_ignore mathjax_ignore" data-assignment="{stamp["assignment"]}">'
        f"{''.join(parts)}{ending}</section>"
    )


def _opening(name: str, runs: bool) -> str:
    blank = f'<a href="{name}.ipynb" download>the blank notebook</a>'
    if not runs:
        return f"<p>This copy of the book runs no code. Work in Jupyter, on {blank}.</p>"
    chooser = runnable.file_chooser("Open a notebook", 'accept=".ipynb,.json,.txt"')
    return (
        '<div class="open-notebook"><p>Your work is saved as you type, in this browser only. '
        '<a href="#hand-in">Download your notebook</a> to hand it in, to keep it safe, or to go on '
        f"elsewhere. If you prefer Jupyter, start from {blank}, and see "
        '<a href="../book/09-coursework.html">the coursework page</a>.</p>'
        f"{runnable.bar('undo', before=chooser).replace('>Undo<', '>Undo opening<')}</div>"
    )


def _code(name: str, source: str, kind: str, runs: bool) -> str:
    shown = highlight(source, PythonLexer(stripnl=False), HtmlFormatter())
    code = f'<div class="cell_input">{shown}</div>'
    if not runs:
        return f'<div class="cell">{code}</div>'
    role = "answer" if kind == "written" else kind
    label = "Your student id" if kind == "id" else f"Your code for {_question(name)}"
    edits = () if role in ("given", "test") else ("reset", "undo")
    return (
        f'<div class="cell">{runnable.opening(name, role=role, label=label)}{code}'
        f"{runnable.bar('run', 'stop', *edits, 'add')}<output></output></div></div>"
    )


def _written(attributes: str, label: str, source: str, clearing: str = "reset") -> str:
    chooser = runnable.file_chooser("Attach a photograph", 'accept="image/*" multiple')
    return (
        f'<div {attributes} data-written><textarea rows="9" aria-label="{label}" '
        f'autocomplete="off" disabled>\n{escape(source)}</textarea><small>{HOW_TO_WRITE}</small>'
        f"{runnable.bar(clearing, 'undo', 'add', before=chooser)}"
        '<div class="written-preview" hidden></div></div>'
    )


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
