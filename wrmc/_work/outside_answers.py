"""Find what a student wrote outside the answer cells, and the question that it is about."""

import re
from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches

from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.work import Piece

NUMBERS = re.compile(
    r"(?i)(?<![a-z])(?:q|qn|question|answer|problem|exercise)s?[ _.#-]*"
    r"(\d+(?:(?:[ _,&+-]|and){1,5}\d+)*)"
)


def questions_named(text: str, assignment: Assignment) -> list[str]:
    """Return the written questions whose numbers a title or a file's name gives, in its order."""
    written = {_number(cell.name): cell.name for cell in assignment.cells if cell.kind == "written"}
    numbers = re.findall(r"0*(\d+)", " ".join(NUMBERS.findall(text[:200])))
    return [written[number] for number in numbers if number in written]


def outside_answers(theirs: list[Piece], assignment: Assignment) -> dict[str, list[Piece]]:
    master = {cell.name: cell for cell in assignment.cells}
    sections = _sections(assignment)
    found = defaultdict(list)
    for piece in theirs:
        if piece.kind in {"given", "test", "id"}:
            piece = _typed_into(piece, master[piece.name])  # noqa: PLW2901
        elif piece.kind != "added":
            continue
        if not (piece.source.strip() or piece.pictures):
            continue
        here = sections.get(piece.name, "")
        title = piece.source.strip().partition("\n")[0]
        for question in set(questions_named(title, assignment)) or [here]:
            in_its_answer = piece.name == here == question and piece.cell_type != "code"
            if not in_its_answer:
                found[question].append(replace(piece))
    return dict(found)


def _sections(assignment: Assignment) -> dict[str, str]:
    """Return the written question to which each cell of the master leads, before any other."""
    sections, ahead = {}, ""
    for cell in reversed(assignment.cells):
        if cell.kind != "given":
            ahead = cell.name if cell.kind == "written" else ""
        sections[cell.name] = ahead
    return sections


def _typed_into(piece: Piece, cell: Cell) -> Piece:
    """Keep the lines that were typed into a cell of ours: of code, only the comments."""
    ours = [line.strip() for line in cell.source.split("\n")]
    lines = [
        line
        for line in piece.source.split("\n")
        if line.strip() not in ours and (piece.cell_type != "code" or line.lstrip().startswith("#"))
    ]
    # A line that is nearly ours comes from an earlier wording of the question.
    lines = [
        line
        for line in lines
        if len(line) > 500 or not get_close_matches(line.strip(), ours, 1, cutoff=0.75)
    ]
    pasted = piece.pictures if piece.cell_type != "code" else {}
    given = cell.released.get("attachments", {})
    pictures = {name: kinds for name, kinds in pasted.items() if name not in given}
    return Piece(piece.name, "added", piece.cell_type, "\n".join(lines), pictures)


def _number(name: str) -> str:
    found = re.search(r"\d+", name)
    return str(int(found[0])) if found else ""
