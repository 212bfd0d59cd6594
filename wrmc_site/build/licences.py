"""Gather the licences of the software that the site holds."""

from collections.abc import Mapping
from importlib.metadata import distribution
from pathlib import Path

TEXTS = Path(__file__).with_name("licence-texts")
THEME = (
    "sphinx",
    "sphinx-book-theme",
    "pydata-sphinx-theme",
    "myst-nb",
    "sphinx-copybutton",
    "sphinx-togglebutton",
    "sphinx-exercise",
    "sphinx-proof",
)
OPENING = """The software in this site

Each part is unchanged, apart from files that were left out. The notices of Bootstrap and Font
Awesome are beside their scripts, in the folder "scripts".
"""
RUNTIME = {
    "Pyodide, whose source is at https://github.com/pyodide/pyodide": "MPL-2.0.txt",
    "Python, in Pyodide; for its parts see https://docs.python.org/3/license.html": "Python.txt",
    "Emscripten, in Pyodide": "Emscripten.txt",
}


def collect(downloaded: Mapping[str, bytes]) -> str:
    """Return one text. `downloaded` is empty if the site has no runtime."""
    named = {"MathJax": "Apache-2.0.txt"} | (RUNTIME if downloaded else {})
    texts = {name: (TEXTS / file).read_bytes() for name, file in named.items()} | dict(downloaded)
    for name in THEME:
        for file in distribution(name).files or ():
            if file.parts[0].endswith(".dist-info") and file.name.startswith("LICENSE"):
                texts[name] = file.read_binary()
    rule = "=" * 80
    parts = [
        f"{rule}\n{name}\n{rule}\n{text.decode(errors='replace')}" for name, text in texts.items()
    ]
    # The mark tells a browser that the file is UTF-8.
    return "\ufeff" + "\n".join([OPENING, *parts])
