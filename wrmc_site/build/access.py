"""Mend what the theme does to readers who use a keyboard, a screen reader or no JavaScript."""

import re
from pathlib import Path

from sphinx.application import Sphinx

# The theme has no setting for either, so the written pages are edited.
MENDS = {
    # Only a script turns "auto" into colours. Where scripts run, one sets this again at once.
    b' data-theme="auto">': b' data-theme="light">',
    # The theme's scripts fail where the browser refuses storage, so ours must come before them.
    b'<script data-cfasync="false">': b"<script data-storage>%s</script><script>"
    % (Path(__file__).parents[1] / "static" / "storage.js").read_bytes(),
    # It hides the words on the screen, "Show the code", from a screen reader.
    b'<summary aria-label="Toggle hidden content">': b"<summary>",
}
# 1.5 MB of script that redraws a dozen icons, which the theme's font shows as well.
ICONS = re.compile(rb"<script [^>]*scripts/fontawesome\.js[^>]*></script>")


def setup(app: Sphinx) -> None:
    for script in "scrolling.js", "contents.js":
        app.add_js_file(script, loading_method="defer")
    app.connect("build-finished", mend_pages)


def mend_pages(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    for page in Path(app.outdir).rglob("*.html"):
        html = ICONS.sub(b"", page.read_bytes())
        for fault, mended in MENDS.items():
            html = html.replace(fault, mended)
        page.write_bytes(html)
