"""Put notebooks in the form in which they are committed: ``python -m tools.tidy NOTEBOOK…``.

Outputs go, tagged cells start folded in JupyterLab, and a chapter's first cell gets its number.
"""

import copy
import re
import sys
from pathlib import Path
from typing import Any

import nbformat

from wrmc_site.build.numbering import FRONT_MATTER, chapter_number

FOLDED_TAGS = {"check", "hide-input", "remove-cell", "solution"}
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
# JupyterLab would head it "Proof 6.2", whichever result it proves.
BARE_PROOF = re.compile(r"^[:`]{3,}\{prf:proof\}\n(?!:nonumber:)", re.MULTILINE)
TITLE_START = re.compile(r"^# (?:(?:\d+|[A-Z])\. )?", re.MULTILINE)


def read(path: Path) -> Any:  # noqa: ANN401
    return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]


def tidied(notebook: Any, name: str) -> Any:  # noqa: ANN401
    """Return a tidy copy of the notebook whose file is called ``name``."""
    notebook = copy.deepcopy(notebook)
    notebook.metadata = METADATA
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if cell.cell_type == "markdown":
            cell.source = BARE_PROOF.sub(r"\g<0>:nonumber:\n", cell.source)
        elif cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            if FOLDED_TAGS.intersection(tags):
                cell.metadata["jupyter"] = {"source_hidden": True}
    number = chapter_number(name)
    if number and notebook.cells and notebook.cells[0].cell_type == "markdown":
        notebook.cells[0].source = _numbered(notebook.cells[0].source, number)
    return notebook


def _numbered(opening: str, number: str) -> str:
    text = TITLE_START.sub(f"# {number}. ", FRONT_MATTER.sub("", opening), count=1)
    return f"---\nnumbering:\n  enumerator: {number}.%s\n---\n{text}"


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        before = read(path)
        after = tidied(before, path.name)
        if after != before:
            text = nbformat.writes(after)  # type: ignore[no-untyped-call]
            path.write_text(text + "\n", encoding="utf-8", newline="\n")
            print(f"Tidied {path}")
