"""Find the formulas in some text, and typeset them as MathML."""

import html
import re
from collections.abc import Sequence
from functools import lru_cache
from xml.etree.ElementTree import tostring

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from wrmc_grader.pages.tex import simplified
from wrmc_site.mathml import to_mathml

# In Jupyter, \( and \[ are written with two backslashes.
BARE = re.compile(
    r"(?P<whole>\\begin\{(?P<name>[a-z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|\\\\?\[(?P<bracket>.+?)\\\\?\]|\\\\?\((?P<round>.+?)\\\\?\)",
    re.DOTALL,
)
# As in the student's preview, web/assignment/answer-text.ts. But a stray dollar in a notebook from
# Jupyter reaches no further than its paragraph, as it does there.
FORMULA_OR_CODE = re.compile(
    rf"(?P<code>`+[^`]*`+|\\\$)|\$\$(?P<double>.+?)\$\$|{BARE.pattern}"
    r"|\$(?P<single>(?:\\.|(?!\n\s*\n)[^$\\])+)\$",
    re.DOTALL,
)
MARK = "\ue000"  # stands on both sides of a formula's number. Unicode leaves it to private use.
FORMULAS = {"math_inline", "math_inline_double", "bare_maths"}


def render_with_maths(parser: MarkdownIt, text: str, macros: str, env: dict[str, object]) -> str:
    """Render Markdown with its formulas taken out, since it would find lists and tables in them."""
    formulas: list[str] = []

    def take_out(found: re.Match[str]) -> str:
        if found["code"]:
            return found[0]
        displayed = found["double"] or found["bracket"] or found["whole"]
        tex = displayed or found["single"] or found["round"]
        formulas.append(_span(tex, bool(displayed), macros))
        return f"{MARK}{len(formulas) - 1}{MARK}"

    plain = FORMULA_OR_CODE.sub(take_out, text.replace(MARK, ""))
    # Markup must not be put into a tag, such as that of a link with a formula in its title.
    places = rf"<[^>]*>|{MARK}(\d{{1,9}}){MARK}"
    shown = dict(enumerate(formulas))
    return re.sub(places, lambda x: shown.get(int(x[1] or -1), x[0]), parser.render(plain, env))


def add_maths(parser: MarkdownIt) -> MarkdownIt:
    """Let a parser of single lines, such as a marker's comments, find and typeset formulas."""
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False)
    parser.inline.ruler.before("escape", "bare_maths", _find_bare)
    for kind in FORMULAS:
        parser.add_render_rule(kind, _show)
    return parser


def is_display(token: Token) -> bool:
    return token.block or token.type == "math_inline_double"


@lru_cache(maxsize=4096)
def typeset(tex: str, display: bool, macros: str = "") -> str:
    try:
        root = to_mathml(simplified(tex, macros), display)
        if root is None:
            return ""
        for element in root.iter():
            # The converter's own output would let \text{<b>} through as markup.
            element.text = html.unescape(element.text or "")
            element.attrib = {k: v for k, v in element.items() if k not in {"href", "style"}}
        return tostring(root, encoding="unicode", short_empty_elements=False)
    except Exception:  # bad TeX raises errors with no common base
        return f"<code>{html.escape(tex)}</code>"


def _find_bare(state: StateInline, silent: bool) -> bool:
    if found := BARE.match(state.src, state.pos, state.posMax):
        if not silent:
            token = state.push("bare_maths", "math", 0)
            token.content = found["bracket"] or found["round"] or found[0]
            token.block = not found["round"]
        state.pos = found.end()
    return bool(found)


def _show(_self: object, tokens: Sequence[Token], at: int, *_options_and_env: object) -> str:
    return _span(tokens[at].content, is_display(tokens[at]), "")


def _span(tex: str, display: bool, macros: str) -> str:
    shown = typeset(tex.strip(), display, macros)
    return f'<span class="math {"block" if display else "inline"}">{shown}</span>'
