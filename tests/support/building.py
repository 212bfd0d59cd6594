"""Build a book as its reader would: a folder of content, and the installed engine."""

import os
import shutil
import subprocess
import sys
import tarfile

import pytest
import yaml

from tests.support.paths import BOOK, ROOT


def add_settings(folder, **settings):
    """Give a folder the real book's logo and _config.yml, with these settings of Sphinx."""
    (folder / "book").mkdir(parents=True, exist_ok=True)
    shutil.copy(BOOK / "logo.svg", folder / "book")
    config = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    config["sphinx"]["config"] |= settings
    (folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def run_build(folder, *arguments):
    """Run Python in a folder, and return what it printed. It must succeed."""
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        pytest.fail(f"The book did not build:\n{done.stdout}", pytrace=False)
    return done.stdout


def build(folder, *options):
    """Return the site, and what the build printed."""
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    printed = run_build(folder, "-c", jupyter_book, "build", folder, *options)
    assert "no Run buttons" not in printed, printed
    return folder / "_build" / "html", printed


def unpack_copy(release, folder):
    """Write what `wrmc copy` wrote at a release, less most of its pages."""
    path = ROOT / "tests" / "released" / "copies" / f"copy_{release}.tar.xz"
    with tarfile.open(path) as archive:
        archive.extractall(folder, filter="data")
