"""Typeset TeX as MathML, wherever Jupyter or LaTeX would take it for mathematics."""

import html
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import tostring

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from wrmc_site.mathml import to_mathml

# In Jupyter, \( and \[ are written with two backslashes.
BARE = re.compile(
    r"\\begin\{([a-z]+\*?)\}.*?\\end\{\1\}|\\\\?\[(.+?)\\\\?\]|\\\\?\((.+?)\\\\?\)", re.DOTALL
)
# A macro's body, with braces four deep.
BODY = r"\{(?:\\.|[^{}\\]|" * 4 + r"(?!)" + r")*+\}" * 4
MACRO = re.compile(
    r"\\(?P<how>(?:re)?newcommand|providecommand|DeclareMathOperator|def)\*?\s*"
    rf"(?P<rest>(?:\{{\s*\\[a-zA-Z]+\s*\}}|\\[a-zA-Z]+)\s*(?:\[\d\]|(?:#\d)*)\s*{BODY})"
)
MOST_MACROS = 100
FORMULAS = {"math_inline", "math_inline_double", "math_block", "amsmath", "bare_maths"}


def add_maths(parser: MarkdownIt, blocks: bool) -> MarkdownIt:
    """To render with a notebook's macros, put what `macros_in` returns into the env as "macros"."""
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False)
    if blocks:
        parser.use(amsmath_plugin)
    parser.inline.ruler.before("escape", "bare_maths", _find_bare)
    for kind in FORMULAS:
        parser.add_render_rule(kind, _show)
    return parser


def macros_in(texts: Iterable[str]) -> str:
    """Return the definitions in some Markdown cells. In Jupyter, each holds for all the others."""
    found = [macro for text in texts for macro in MACRO.finditer(text)][:MOST_MACROS]
    # The converter knows only one of LaTeX's three ways to make a command.
    return "".join(f"\\{re.sub('.*command', 'newcommand', x['how'])}{x['rest']}" for x in found)


def is_display(token: Token) -> bool:
    return token.block or token.type == "math_inline_double"


@lru_cache(maxsize=4096)
def typeset(tex: str, display: bool, macros: str = "") -> str:
    try:
        # Its own definitions come last, in case the notebook gives one name two meanings.
        definitions = macros + macros_in([tex])
        root = to_mathml(_braced(MACRO.sub("", tex)), display, _braced(definitions))
        if root is None:
            return ""
        for element in root.iter():
            # The converter's own output would let \text{<b>} through as markup.
            element.text = html.unescape(element.text or "")
            element.attrib = {k: v for k, v in element.items() if k not in {"href", "style"}}
        return tostring(root, encoding="unicode", short_empty_elements=False)
    except Exception:  # bad TeX raises errors with no common base
        return f"<code>{html.escape(tex)}</code>"


def _braced(tex: str) -> str:
    r"""Write \mathbb E as \mathbb{E}, which the converter makes a letter that every browser has."""
    return re.sub(r"(\\math[a-z]+) +([a-zA-Z0-9])", r"\1{\2}", tex)


def _find_bare(state: StateInline, silent: bool) -> bool:
    if found := BARE.match(state.src, state.pos, state.posMax):
        if not silent:
            token = state.push("bare_maths", "math", 0)
            token.content, token.block = found[2] or found[3] or found[0], not found[3]
        state.pos = found.end()
    return bool(found)


def _show(_self: object, tokens: Sequence[Token], at: int, _options: object, env: Any) -> str:  # noqa: ANN401
    token = tokens[at]
    shown = typeset(token.content.strip(), is_display(token), env.get("macros", ""))
    return f'<span class="math {"block" if is_display(token) else "inline"}">{shown}</span>'
