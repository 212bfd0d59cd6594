"""The Sphinx glue that lets one notebook serve as a page of the book and in JupyterLab."""

from importlib import import_module
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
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
    app.connect("config-inited", add_folders)
    for part in PARTS:
        import_module(f".{part}", __name__).setup(app)
    return {"parallel_read_safe": False}


def add_folders(_app: Sphinx, config: Config) -> None:
    package = Path(__file__).parents[1]
    config.html_static_path = [str(package / "static"), *config.html_static_path]
    config.templates_path = [*config.templates_path, str(package / "templates")]
