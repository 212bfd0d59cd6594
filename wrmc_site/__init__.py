"""The Sphinx extension that turns the book's notebooks into its site. See README.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx.application import Sphinx
    from sphinx.util.typing import ExtensionMetadata

# The modules of build/ that hook into Sphinx. They are imported only when it asks, since the page's
# Python and the grader import this package too, and have no Sphinx.
PARTS = (
    "assets",
    "assignments",
    "blocks",
    "cells",
    "execution",
    "figures",
    "finishing",
    "formulas",
    "links",
    "mathjax",
    "moved",
    "my_work",
    "numbering",
    "plain",
    "predictions",
    "runtime",
    "search",
)


def setup(app: "Sphinx") -> "ExtensionMetadata":
    for part in PARTS:
        import_module(f"{__name__}.build.{part}").setup(app)
    return {"parallel_read_safe": False}
