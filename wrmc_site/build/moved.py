"""Keep readers' links working when a section, figure or exercise moves to another page."""

import json

from docutils import nodes
from sphinx.application import Sphinx

# For each old page: the anchors that have left it, under the page that now holds them.
MOVED = {
    "09-after-the-paper": {
        "04-general-theorem": ["multiple-tries-and-a-trap"],
        "07-other-controls": [
            "ex-gibbs-control",
            "ex-wild-weights",
            "fig-two-controls",
            "importance-weights",
            "prop-best-t",
            "three-neighbours-of-recycling",
            "where-p-psi-is-known",
        ],
        "10-physics": [
            "ex-weight-of-a-swap",
            "fig-free-energy",
            "fig-swaps",
            "summary-what-to-recycle-in-your-sampler",
            "the-rejected-swaps-of-tempering",
            "the-tails-of-a-free-energy",
            "what-physicists-recycle-for",
        ],
    },
}
RENAMED = {"three-neighbours-of-recycling": "two-neighbours-of-recycling"}


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", forward_old_links)


def forward_old_links(
    app: Sphinx, page: str, _template: str, _context: object, _doctree: nodes.document | None
) -> None:
    destinations = {
        anchor: [f"{new_page}.html", RENAMED.get(anchor, anchor)]
        for new_page, anchors in MOVED.get(page.removeprefix("book/"), {}).items()
        for anchor in anchors
    }
    if destinations:
        app.add_js_file("moved.js", 500, "defer", **{"data-moved": json.dumps(destinations)})
