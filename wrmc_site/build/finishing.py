"""Go over the written pages once, for what no template or setting of the theme can do."""

import re
from pathlib import Path

from sphinx.application import Sphinx

from .typesetting import typeset

MENDS = {
    # Only a script turns "auto" into colours. Where scripts run, one sets this again at once.
    ' data-theme="auto">': ' data-theme="light">',
    # It hides the words on the screen, "Show the code", from a screen reader.
    '<summary aria-label="Toggle hidden content">': "<summary>",
}
NEEDLESS_SCRIPTS = re.compile(
    # 1.5 MB that redraws a dozen icons, which the theme's font shows as well.
    r"<script [^>]*scripts/fontawesome\.js[^>]*></script>"
    # Sphinx's search, which search.py replaces.
    r'|<script src="[^"]*(?:searchtools|language_data|searchindex)\.js"></script>'
)


def setup(app: Sphinx) -> None:
    app.connect("build-finished", finish_pages)


def finish_pages(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    paths = sorted(Path(app.outdir).rglob("*.html"))
    pages = typeset([_mended(path.read_text(encoding="utf-8")) for path in paths])
    for path, page in zip(paths, pages, strict=True):
        path.write_text(page, encoding="utf-8", newline="\n")


def _mended(page: str) -> str:
    for fault, mended in MENDS.items():
        page = page.replace(fault, mended)
    return NEEDLESS_SCRIPTS.sub("", page)
