"""Typeset the mathematics in the build, so that a reader's browser need not.

Each formula gets an empty SVG of its exact size, so nothing moves later. `formulas.js` draws in it
when it comes near the screen. Without Node, the pages keep MathJax and typeset themselves.
"""

import json
import re
import shutil
import subprocess
from collections.abc import Mapping
from html import unescape
from importlib.util import find_spec
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util import logging

from . import mathjax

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


def setup(app: Sphinx) -> None:
    app.add_js_file("formulas.js", loading_method="defer")
    app.connect("build-finished", typeset_pages)


def typeset_pages(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html" or not (node := _find_node()):
        return
    pages = {path: path.read_text(encoding="utf-8") for path in Path(app.outdir).rglob("*.html")}
    formulas = sorted({_formula(x) for page in pages.values() for x in FORMULA.finditer(page)})
    command = node, Path(__file__).with_name("typeset.cjs"), mathjax.folder()
    try:
        run = subprocess.run(
            command, input=json.dumps(formulas).encode(), capture_output=True, check=True
        )
        made = json.loads(run.stdout)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        logger.info("The pages will typeset themselves, slowly, because Node failed: %s", error)
        return
    drawn = dict(zip(formulas, made["drawn"], strict=True))
    for (tex, _), svg in drawn.items():
        if fault := re.search(r'data-mjx-error="([^"]*)"', svg):
            logger.warning("the formula %r cannot be typeset: %s", tex, unescape(fault[1]))
    glyphs = {found[1]: found[0] for found in GLYPH.finditer(made["glyphs"])}
    for path, page in pages.items():
        path.write_text(_typeset(page, drawn, glyphs), encoding="utf-8", newline="\n")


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


def _find_node() -> str | None:
    """Playwright brings a Node of its own, so a checkout always has one."""
    spec = find_spec("playwright")
    driver = spec and spec.origin and str(Path(spec.origin).with_name("driver"))
    return shutil.which("node") or (shutil.which("node", path=driver) if driver else None)
