"""Build the book, with warnings as errors: ``python -m tools.build``."""

import argparse
import os
import sys
from pathlib import Path

from jupyter_book.sphinx import build_sphinx
from sphinx.util.console import color_terminal, nocolor

ROOT = Path(__file__).parents[1]


def build_book() -> Path:
    """Build every page into ``_build/html``, and return that folder."""
    site = ROOT / "_build" / "html"
    sources = {path.stem for path in (ROOT / "book").iterdir()}
    for page in site.glob("book/*.html"):
        if page.stem not in sources:
            page.unlink()
    # The kernels must import this checkout's wrmc, whichever one is installed.
    search_path = filter(None, [str(ROOT), os.environ.get("PYTHONPATH")])
    os.environ["PYTHONPATH"] = os.pathsep.join(search_path)
    if not color_terminal():
        nocolor()
    failure = build_sphinx(
        ROOT,
        site,
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides={"latex_individualpages": False},
        freshenv=True,
        warningiserror=True,
        keep_going=True,
    )
    if failure:
        sys.exit("The build failed, for the reasons above.")
    return site


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    build_book()
