"""Keep readers' links working when a section, figure or exercise moves to another page.

The book lists these under `wrmc_moved` in its _config.yml.
"""

import json

from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    app.add_config_value("wrmc_moved", default={}, rebuild="html")
    app.connect("html-page-context", forward_old_links)


def forward_old_links(app: Sphinx, page: str, *_others: object) -> None:
    destinations = {}
    for anchor, destination in app.config.wrmc_moved.get(page.removeprefix("book/"), {}).items():
        new_page, _, new_anchor = destination.partition("#")
        destinations[anchor] = [f"{new_page}.html", new_anchor or anchor]
    if destinations:
        app.add_js_file("wrmc-moved.js", 500, "defer", **{"data-moved": json.dumps(destinations)})
