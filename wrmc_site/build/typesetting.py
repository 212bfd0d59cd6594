"""Typeset the mathematics in the build, so that a reader's browser need not.

Each formula gets an empty SVG of its exact size, so nothing moves later. The page draws in it when
it comes near the screen. Without Node, the pages keep MathJax and typeset themselves.
"""

import json
import re
from collections.abc import Mapping
from html import unescape

from sphinx.util import logging

from . import mathjax
from .node import NodeError, run_bundle

logger = logging.getLogger(__name__)

FORMULA = re.compile(
    r'(?P<opening><(?:span|div) class="math [^>]*>\s*(?:<span class="eqno">.*?</span>)?)'
    r"\\(?P<bracket>[(\[])(?P<tex>[^<]*)\\[)\]]"
)
MATHJAX = re.compile(
    rf"<script>window.MathJax = .*?</script>|<script [^>]*{mathjax.SCRIPT}.*?</script>"
)
SVG = re.compile(r"<svg ([^>]*)>(.*)</svg>", re.DOTALL)
# What only MathJax's own scripts would read. A table's kind is needed by the style sheet.
UNUSED = re.compile(r' data-c="\w*"| data-mml-node="(?!mtable)\w*"| data-mjx-texclass="\w*"|xlink:')
GLYPH = re.compile(r'<path id="([^"]*)"[^>]*></path>')

Formula = tuple[str, bool]  # its TeX, and whether it is displayed


def typeset(pages: list[str]) -> list[str]:
    """Return the pages with their formulas typeset, or as they are if there is no Node for it."""
    formulas = sorted({_formula(x) for page in pages for x in FORMULA.finditer(page)})
    try:
        asked = json.dumps(formulas).encode()
        made = json.loads(run_bundle("typeset.cjs", str(mathjax.folder()), given=asked))
    except (NodeError, ValueError) as error:
        logger.info("The pages will typeset themselves, slowly, because %s", error)
        return pages
    drawn = dict(zip(formulas, made["drawn"], strict=True))
    for (tex, _), svg in drawn.items():
        if fault := re.search(r'data-mjx-error="([^"]*)"', svg):
            logger.warning("the formula %r cannot be typeset: %s", tex, unescape(fault[1]))
    glyphs = {found[1]: found[0] for found in GLYPH.finditer(made["glyphs"])}
    return [_typeset(page, drawn, glyphs) for page in pages]


def _typeset(page: str, drawn: Mapping[Formula, str], glyphs: Mapping[str, str]) -> str:
    bodies: dict[str, int] = {}

    def placeholder(found: re.Match[str]) -> str:
        _, display = formula = _formula(found)
        parts = SVG.match(drawn[formula])
        assert parts
        size = " ".join(re.findall(r'\b(?:style|width|height|viewBox)="[^"]*"', parts[1]))
        number = bodies.setdefault(UNUSED.sub("", parts[2]), len(bodies))
        kind = ' display="true"' * display
        return (
            f'{found["opening"]}<mjx-container jax="SVG"{kind} data-formula="{number}">'
            f'<svg {size} aria-hidden="true"></svg></mjx-container>'
        )

    page = FORMULA.sub(placeholder, page)
    if "data-written" not in page:  # an answer's preview is typeset as it is written
        page = MATHJAX.sub("", page)
    if not bodies:
        return page
    used = sorted(set(re.findall(r'href="#([^"]*)"', "".join(bodies))))
    outlines = "".join(glyphs[name] for name in used)
    data = json.dumps(list(bodies)).replace("</", "<\\/")
    ending = (
        f'<svg id="glyphs" style="display:none"><defs>{outlines}</defs></svg>'
        f'<script type="application/json" id="formulas">{data}</script>'
    )
    before, _, after = page.rpartition("</body>")
    return f"{before}{ending}</body>{after}"


def _formula(found: re.Match[str]) -> Formula:
    return unescape(found["tex"]), found["bracket"] == "["
