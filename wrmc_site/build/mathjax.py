"""Put MathJax in the site, for what the build does not typeset, so that it needs no network."""

import shutil
from importlib.metadata import distribution
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

# This one file has its fonts inside. The package's own extension would copy 24 MB.
SCRIPT = "tex-svg-full.js"


def setup(app: Sphinx) -> None:
    app.connect("config-inited", use_local_script)
    app.connect("builder-inited", copy_script)


def folder() -> Path:
    package = distribution("sphinx-mathjax-offline")
    return Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))


def use_local_script(_app: Sphinx, config: Config) -> None:
    config.mathjax_path = SCRIPT


def copy_script(app: Sphinx) -> None:
    if app.builder.format == "html":
        static = Path(app.outdir, "_static")
        static.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder() / SCRIPT, static / SCRIPT)
