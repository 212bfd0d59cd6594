"""Read an nbgrader master, and make the student's notebook from it.

This uses the standard library alone, so that the book builds without the grader.
"""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from wrmc._handouts.files import CourseError, write
from wrmc._handouts.ids import digest

Kind = Literal["id", "given", "answer", "test", "written", "added"]

ID_LINE = re.compile(r"""^student_id = (""|'')""", re.MULTILINE)
MARKER = re.compile(r"(?i)\b(BEGIN|END)\s+(SOLUTION|HIDDEN\s+TEST|MARK\s+SCHEME)")
STUBS = {"code": "# YOUR CODE HERE\nraise NotImplementedError()", "markdown": "YOUR ANSWER HERE"}
COLUMNS = ("student", "status", "total", "file")
METADATA = (
    "Some editors drop it when they save. docs/writing-an-assignment.md says what each cell needs"
)
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


@dataclass(frozen=True)
class Cell:
    """A cell of the master. `source` is what students get, and `secret` is what was cut out."""

    name: str
    kind: Kind
    cell_type: str
    source: str
    secret: str
    points: float
    released: dict[str, Any]
    rubric: str = ""
    revise: str = ""  # the part of the book to go over, if the class did badly on this question
    model: str = ""  # of a code answer: the whole cell, with its solution


@dataclass(frozen=True)
class Part:
    """Some code answers, and the tests that come between them and the next."""

    answers: list[Cell]
    tests: list[Cell]


@dataclass(frozen=True)
class Assignment:
    name: str
    cells: list[Cell]

    @property
    def questions(self) -> dict[str, Cell]:
        return {cell.name: cell for cell in self.cells if cell.kind in {"test", "written"}}

    @property
    def points(self) -> float:
        return sum(question.points for question in self.questions.values())

    @property
    def parts(self) -> list[Part]:
        parts: list[Part] = []
        for cell in self.cells:
            if cell.kind == "answer":
                if not parts or parts[-1].tests:
                    parts.append(Part([], []))
                parts[-1].answers.append(cell)
            elif cell.kind == "test" and parts:
                parts[-1].tests.append(cell)
        return parts


def assignment_names(course: Path) -> list[str]:
    folders = sorted((course / "source").glob("*"))
    names = [each.name for each in folders if (each / f"{each.name}.ipynb").is_file()]
    if not names and (course / "coursework" / "source").is_dir():
        raise CourseError(
            f"The masters are one folder further in. Give --course {course / 'coursework'}"
        )
    if not names:
        raise CourseError(
            f"There is no master such as {course / 'source' / 'ps1' / 'ps1.ipynb'}. Masters hold "
            "the solutions, so only a checkout of the repository has them. Run the command there, "
            "or give --course the path of its folder coursework. The student notebooks alone are "
            "in the folder assignments of any wrmc copy."
        )
    return names


def read_master(course: Path, name: str) -> Assignment:
    names = assignment_names(course)
    if name not in names:
        raise CourseError(f"There is no assignment {name!r}. Choose from: {', '.join(names)}.")
    path = course / "source" / name / f"{name}.ipynb"
    try:
        raw_cells = json.loads(path.read_bytes())["cells"]
    except (ValueError, KeyError, TypeError) as error:
        raise CourseError(f"{path} is not a readable notebook: {error}") from error
    cells: list[Cell] = []
    for number, raw in enumerate(raw_cells, start=1):
        try:
            cell = _cell(raw, f"{name}-{number}")
            if cell.name in {*COLUMNS, *(other.name for other in cells)}:
                raise CourseError(f"the name {cell.name!r} is taken; give it another grade_id")
        except CourseError as error:
            raise CourseError(f"{path}, cell {number}: {error}.") from None
        cells.append(cell)
    if [cell.kind for cell in cells if cell.cell_type == "code"][:1] != ["id"]:
        raise CourseError(f'{path}: the first code cell must have the line student_id = "".')
    return Assignment(name, cells)


def assignment_in(notebook: bytes) -> Assignment | None:
    """Return the assignment as a student's notebook remembers it, which is without its secrets."""
    try:
        stamp = json.loads(notebook)["metadata"]["wrmc"]
        cells = [
            Cell(name, kind, cell_type, source, "", points, {})
            for name, kind, cell_type, source, points in stamp["cells"]
        ]
        is_whole = all(isinstance(x, str) for cell in cells for x in (cell.name, cell.source))
        return Assignment(str(stamp["assignment"]), cells) if is_whole else None
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def release(course: Path, out: Path) -> list[Path]:
    """Write every student notebook into `out`, unless that would overwrite somebody's work."""
    names = assignment_names(course)
    notebooks = {out / f"{name}.ipynb": _released(read_master(course, name)) for name in names}
    for path in notebooks:
        if path.exists() and not _is_untouched(path):
            raise CourseError(f"{path} has been edited. Move it away, or choose another --out.")
    for path, notebook in notebooks.items():
        write(path, (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode())
    return list(notebooks)


def _released(assignment: Assignment) -> dict[str, Any]:
    cells = [cell.released for cell in assignment.cells]
    stamp: dict[str, Any] = {"assignment": assignment.name, "text": _text_digest(cells)}
    # With these, a student's own check can rebuild the notebook as the grader will.
    stamp["cells"] = [[c.name, c.kind, c.cell_type, c.source, c.points] for c in assignment.cells]
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}, "wrmc": stamp}
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def _text_digest(cells: list[dict[str, Any]]) -> str:
    return digest(json.dumps(["".join(cell["source"]) for cell in cells]))[:16]


def _is_untouched(path: Path) -> bool:
    try:
        notebook = json.loads(path.read_bytes())
        return bool(notebook["metadata"]["wrmc"]["text"] == _text_digest(notebook["cells"]))
    except (ValueError, KeyError, TypeError):
        return False


def _cell(raw: dict[str, Any], default_name: str) -> Cell:
    source, cell_type = "".join(raw["source"]), raw["cell_type"]
    tags = raw.get("metadata", {}).get("nbgrader", {})
    name = tags.get("grade_id") or raw.get("id") or default_name
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,64}", name):
        raise CourseError(f"the name {name!r} must be up to 64 letters, digits, - and _")
    kind = _kind(tags, cell_type, source)
    points = tags.get("points") if tags.get("grade") else 0
    if not isinstance(points, int | float) or not 0 <= points < math.inf:
        raise CourseError(f"its points must be a number, 0 or more, not {points!r}")

    secret, rubric, model = "", "", source if kind == "answer" else ""
    if kind == "written":
        source, rubric = _cut(source, "MARK SCHEME", "")
    if kind == "test":
        source, secret = _cut(source, "HIDDEN TESTS", "")
    elif kind in {"answer", "written"}:
        stub = STUBS.get(cell_type, STUBS["markdown"])
        shown, secret = _cut(source, "SOLUTION", stub)
        source, secret = (stub, source) if shown == source else (shown, secret)
    if (left := MARKER.search(source)) and not tags:
        raise CourseError(f"it has {left[0]!r}, but no nbgrader metadata. {METADATA}")
    if left:
        raise CourseError(f"{left[0]!r} is misspelt, unpaired or in the wrong kind of cell")

    metadata: dict[str, Any] = {"deletable": False, "editable": kind not in {"given", "test"}}
    if tags:
        metadata["nbgrader"] = tags
    released = {"cell_type": cell_type, "id": name, "metadata": metadata}
    released["source"] = source.splitlines(keepends=True)
    if cell_type == "code":
        released |= {"execution_count": None, "outputs": []}
    elif kind == "given" and raw.get("attachments"):
        released["attachments"] = raw["attachments"]
    ours = raw.get("metadata", {}).get("wrmc")
    revise = str(ours.get("revise", "")) if isinstance(ours, dict) else ""
    return Cell(
        name, kind, cell_type, source, secret, float(points), released, rubric, revise, model
    )


def _kind(tags: dict[str, Any], cell_type: str, source: str) -> Kind:
    if tags.get("solution") and tags.get("grade"):
        return "written"
    if tags.get("task") or (cell_type != "code" and (tags.get("solution") or tags.get("grade"))):
        raise CourseError('make it a "manually graded answer", with grade and solution both true')
    if tags.get("solution") or tags.get("grade"):
        return "test" if tags.get("grade") else "answer"
    return "id" if cell_type == "code" and ID_LINE.search(source) else "given"


def _cut(source: str, region: str, stub: str) -> tuple[str, str]:
    """Return the source with `stub` for each marked region, and the regions' text."""
    kept: list[str] = []
    removed: list[str] = []
    inside = False
    for line in source.split("\n"):
        if f"BEGIN {region}" in line:
            if inside:
                raise CourseError(f"BEGIN {region} comes twice with no END {region} between")
            inside = True
            indent = line[: len(line) - len(line.lstrip())]
            kept += [indent + each for each in stub.splitlines()]
        elif inside and f"END {region}" in line:
            inside = False
        else:
            (removed if inside else kept).append(line)
    if inside:
        raise CourseError(f"BEGIN {region} has no END {region}")
    return "\n".join(kept), "\n".join(removed)
