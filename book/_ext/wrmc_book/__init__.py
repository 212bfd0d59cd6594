"""The Sphinx glue that lets one notebook serve as a page of the book and in JupyterLab."""

from importlib import import_module

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

PARTS = (
    "access",
    "assignments",
    "blocks",
    "cells",
    "execution",
    "figures",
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
    "typesetting",
)


def setup(app: Sphinx) -> ExtensionMetadata:
    for part in PARTS:
        import_module(f".{part}", __name__).setup(app)
    return {"parallel_read_safe": False}
