"""Build a book as its reader would: a folder of content, and the installed engine."""

import os
import shutil
import subprocess
import sys
import tarfile

import yaml

from tests.support.paths import BOOK, ROOT


def add_settings(folder, **settings):
    """Give a folder the real book's logo and _config.yml, with these settings of Sphinx."""
    (folder / "book").mkdir(parents=True, exist_ok=True)
    shutil.copy(BOOK / "logo.svg", folder / "book")
    config = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    config["sphinx"]["config"] |= settings
    (folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def build(folder, *options):
    """Return the site, and what the build printed."""
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    done = subprocess.run(
        [*command, "build", folder, *options],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    assert done.returncode == 0, done.stdout
    assert "no Run buttons" not in done.stdout, done.stdout
    return folder / "_build" / "html", done.stdout


def unpack_copy(release, folder):
    """Write what `wrmc copy` wrote at a release, less most of its pages."""
    path = ROOT / "tests" / "released" / "copies" / f"copy_{release}.tar.xz"
    with tarfile.open(path) as archive:
        archive.extractall(folder, filter="data")
