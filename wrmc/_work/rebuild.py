"""Rebuild a submission on the master: the student's answers and own cells, with our tests."""

import ast
import builtins
import json
import re
from itertools import takewhile
from typing import Any

from wrmc._handouts.ids import normalised
from wrmc._handouts.masters import Assignment, Cell, assignment_in
from wrmc._work.late_answers import bring_forward
from wrmc._work.outside_answers import outside_answers
from wrmc._work.pictures import links
from wrmc._work.work import Piece, UngradableError, Work

DEFINITION = re.compile(r"^(?:def (\w+)|(\w[\w, ]*)=(?!=))", re.MULTILINE)
IMPORT = re.compile(r"^(?:from [\w.]+ )?import [\w., ]+$", re.MULTILINE)
PLACEHOLDERS = {"", "pass", "...", "raise NotImplementedError()"}
WORD = re.compile(r"\w+")
ID_VALUE = re.compile(r"^[ \t]*student_id *(?:: *str *)?=(.{1,300})", re.MULTILINE)


def rebuild(data: bytes, assignment: Assignment) -> Work:
    master = {cell.name: cell for cell in assignment.cells}
    theirs = _read(data, assignment)
    student_id, id_problem = _student_id(theirs, assignment)
    misplaced = _misplaced_names(theirs, assignment)
    passed = [piece.name for piece in theirs if piece.kind == "test" and piece.ran]
    _find_answers(theirs, assignment)
    emptied = [p for p in theirs if p.kind == "answer" and is_blank(p, master[p.name])]
    _adopt_retyped_answers([piece for piece in theirs if piece not in emptied], assignment)

    pieces = [piece for piece in theirs if not piece.name]
    missing = []
    for name, cell in master.items():
        here = [piece for piece in theirs if piece.name == name]
        own = [piece for piece in here if piece.kind != "added"]
        added = [piece for piece in here if piece.kind == "added"]
        edited = [piece for piece in own if piece.source.strip() != cell.source.strip()]
        attempts = [piece for piece in edited if piece not in emptied]
        original = Piece(name, cell.kind, cell.cell_type, cell.source)
        if cell.kind == "written":
            is_answered = any(piece.adds_to(cell.source) for piece in edited)
            # Text in new cells belongs to the answer, so the marker must see it.
            edited += [piece for piece in added if piece.cell_type != "code" or not is_answered]
            added = [piece for piece in added if piece.cell_type == "code"]
            pieces += [_joined(cell, edited) if edited else original]
        elif cell.kind == "answer" and not attempts and _asked(cell) & defined_in(_code(pieces)):
            own = [original]  # answered in an earlier cell, which the blank one would undo
        elif cell.kind in {"answer", "id"}:
            pieces += attempts or edited or [original]
        else:
            if cell.kind == "given" and cell.cell_type == "code":
                # It may have gained an import. Ours runs after it, and so has the last word.
                pieces += [Piece(name, "added", "code", piece.source) for piece in edited]
            original.pictures = cell.released.get("attachments", {})
            pieces.append(original)
        pieces += added
        if cell.kind in {"answer", "written"} and not (own or edited):
            missing.append(name)
    _fill_from_later_cells(pieces, assignment)
    outside = outside_answers(theirs, assignment)
    read = [p for p in pieces if p.kind == "written"]
    read += [p for each in outside.values() for p in each]
    linked = list(dict.fromkeys(name for piece in read for name in links(piece)))
    return Work(student_id, pieces, missing, id_problem, misplaced, passed, outside, linked)


def cells_of(data: bytes, assignment: Assignment) -> list[Piece]:
    """Return the student's cells in their own order, each named as the grader takes it.

    A cell that was added in the assignment's page stays an added one, so as to go back there.
    """
    theirs = _read(data, assignment, keeps_added=True)
    _find_answers([piece for piece in theirs if not is_from_page(piece)], assignment)
    return theirs


def is_from_page(piece: Piece) -> bool:
    """Tell whether the cell was added in the assignment's page."""
    return piece.cell_id.startswith("own-")


def answered_in_added_cells(work: Work, assignment: Assignment) -> set[str]:
    """Return the questions for which a cell of the student's own defines what is asked."""
    added = [piece for piece in work.pieces if piece.kind == "added"]
    return {
        cell.name
        for cell in assignment.cells
        if cell.kind == "answer"
        and awaited_names(cell) & defined_in(_code([x for x in added if x.adds_to(cell.source)]))
    }


def awaited_names(cell: Cell) -> set[str]:
    """With no model answer at hand, an answer may define any name that its blank mentions."""
    return _asked(cell) or set(WORD.findall(cell.source))


def is_blank(piece: Piece, cell: Cell) -> bool:
    """Tell whether an answer cell has no code, or only the code that it was handed out with."""
    return _code_lines(piece.source) in ([], _code_lines(cell.source))


def builtins_hidden_by(assignment: Assignment) -> list[str]:
    """Return those of Python's own names to which the master itself may give another meaning."""
    models = "\n".join(cell.secret for cell in assignment.cells if cell.kind == "answer")
    code = f"{_code(assignment.cells)}\n{models}"
    names = defined_in(code) | set(WORD.findall(" ".join(IMPORT.findall(code))))
    return sorted(name for name in vars(builtins) if name in names or "import *" in code)


def _find_answers(theirs: list[Piece], assignment: Assignment) -> None:
    _adopt_retyped_answers(theirs, assignment)
    if not _belongs(theirs, assignment):
        raise UngradableError(f"not {assignment.name}: none of its questions is in this notebook")


def _read(data: bytes, assignment: Assignment, keeps_added: bool = False) -> list[Piece]:
    """Return the student's cells, each named after the cell of the master that it is or follows."""
    try:
        cells = [_plain(raw) for raw in json.loads(data)["cells"]]
    except UnicodeError:
        raise UngradableError("unreadable: not saved as UTF-8") from None
    except (ValueError, RecursionError):
        raise UngradableError("unreadable: cut short, or not a notebook") from None
    except (KeyError, TypeError, AttributeError):
        raise UngradableError("unreadable: not laid out as a notebook") from None

    master = assignment.cells
    by_name = {cell.name: index for index, cell in enumerate(master)}
    openings = [_opening(cell.source) for cell in master]
    by_opening = {line: i for i, line in enumerate(openings) if line and openings.count(line) == 1}
    last = -1
    for piece, labels in cells:
        if keeps_added and is_from_page(piece):
            piece.name = master[last].name if last >= 0 else ""
            continue
        index = next((by_name[label] for label in labels if label in by_name), None)
        if index is None:
            index = by_opening.get(_opening(piece.source))
        if index is not None and (
            master[index].cell_type == piece.cell_type or master[index].kind == "written"
        ):
            last = index
            piece.name, piece.kind = master[index].name, master[index].kind
        elif last >= 0:
            piece.name = master[last].name
        if piece.cell_type != "code" and 0 <= last < len(master) - 1:
            _claim_for_answer(piece, master[last], master[last + 1])
    theirs = [
        piece
        for piece, _ in cells
        if piece.source.strip() or piece.kind != "added" or (keeps_added and is_from_page(piece))
    ]
    if handed_out := assignment_in(data):
        _renew(theirs, handed_out, assignment)
    return theirs


def _renew(theirs: list[Piece], handed_out: Assignment, assignment: Assignment) -> None:
    """Take no untouched cell of an earlier edition for the student's work."""
    then, now = ({c.name: c.source.strip() for c in x.cells} for x in (handed_out, assignment))
    ours = [
        p for p in theirs if p.kind in {"given", "test"} and p.source.strip() == then.get(p.name)
    ]
    used = set(WORD.findall(_code([piece for piece in theirs if piece not in ours])))
    for piece in ours:
        # Their answers may rely on an import that this edition has dropped.
        dropped = [x for x in IMPORT.findall(_code([piece])) if x not in now[piece.name]]
        needed = [line for line in dropped if used.intersection(WORD.findall(line))]
        piece.source = "\n".join(needed) or now[piece.name]


def _claim_for_answer(piece: Piece, question: Cell, answer: Cell) -> None:
    """Count text that was typed below a written question, or into it, as part of its answer."""
    if (question.kind, answer.kind) == ("given", "written"):
        asked = {line.strip() for line in question.source.split("\n") if line.strip()}
        lines = [line for line in piece.source.split("\n") if line.strip() not in asked]
        # If lines of the question are missing, it was reworded after release. That is no answer.
        if piece.kind == "added" or asked <= {line.strip() for line in piece.source.split("\n")}:
            piece.name, piece.kind, piece.source = answer.name, "added", "\n".join(lines)


def _plain(raw: dict[str, Any]) -> tuple[Piece, list[str]]:
    source = "".join(raw["source"]).replace("\r\n", "\n").encode("utf-8", "replace").decode()
    metadata = raw.get("metadata") or {}
    # Colab keeps a cell's id in its metadata.
    labels = [(metadata.get("nbgrader") or {}).get("grade_id"), raw.get("id"), metadata.get("id")]
    cell_type = "code" if raw["cell_type"] == "code" else "markdown"
    pictures = {name: dict(kinds) for name, kinds in (raw.get("attachments") or {}).items()}
    for number, output in enumerate(raw.get("outputs") or []):
        # Image("proof.png") will find no file when it is run again, but its output was saved.
        if shown := {k: v for k, v in (output.get("data") or {}).items() if k.startswith("image/")}:
            pictures[f"output {number}"] = shown
    failed = any(output.get("output_type") == "error" for output in raw.get("outputs") or [])
    ran = bool(raw.get("execution_count")) and not failed
    ids = [str(label) for label in labels[1:] if label]
    cell_id = next((each for each in ids if each.startswith("own-")), ids[0] if ids else "")
    piece = Piece("", "added", cell_type, source, pictures, ran, cell_id)
    return piece, [str(label) for label in labels]


def _opening(source: str) -> str:
    return source.strip().partition("\n")[0].strip()


def defined_in(source: str) -> set[str]:
    return {name for found in DEFINITION.findall(source) for name in WORD.findall("".join(found))}


def _code(cells: list[Piece] | list[Cell]) -> str:
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def _asked(cell: Cell) -> set[str]:
    """Return the names that an answer must define: the model's, less any that are not shown."""
    names = defined_in(cell.source) or defined_in(cell.secret)
    return names & set(WORD.findall(cell.source)) or names


def _newly_defined(piece: Piece, assignment: Assignment) -> set[str]:
    """Return the names that a cell defines, leaving out our lines of a given cell or a test."""
    ours = [c for c in assignment.cells if c.name == piece.name and piece.kind in {"given", "test"}]
    lines = set(_code([piece]).split("\n")) - set(_code(ours).split("\n"))
    return defined_in("\n".join(lines))


def _misplaced_names(theirs: list[Piece], assignment: Assignment) -> list[str]:
    answers = [cell for cell in assignment.cells if cell.kind == "answer"]
    homes = {name: cell.name for cell in answers for name in _asked(cell)}
    setup = list(takewhile(lambda cell: cell.kind not in {"answer", "test"}, assignment.cells))
    tests = " ".join(f"{c.source} {c.secret}" for c in assignment.cells if c.kind == "test")
    relied_on = {*homes, *defined_in(_code(setup)), *vars(builtins)} & set(WORD.findall(tests))
    blanks = {cell.source.strip() for cell in answers}
    found: set[str] = set()
    attempts: dict[str, str] = {}
    for piece in (piece for piece in theirs if piece.source.strip() not in blanks):
        for name in _newly_defined(piece, assignment) & relied_on:
            at_home = (piece.kind, piece.name) == ("answer", homes.get(name))
            if not at_home or attempts.setdefault(name, piece.source) != piece.source:
                found.add(name)
    return sorted(found - {"student_id"})


def _belongs(theirs: list[Piece], assignment: Assignment) -> bool:
    """Tell whether a notebook has one of the assignment's tests, or defines what they test."""
    asked = "\n".join(cell.source for cell in assignment.cells if cell.kind == "answer")
    typed = "\n".join(piece.source for piece in theirs if piece.kind == "answer")
    has_test = any(piece.kind == "test" for piece in theirs)
    return has_test or not asked or bool(defined_in(asked) & defined_in(typed))


def _adopt_retyped_answers(theirs: list[Piece], assignment: Assignment) -> None:
    """Where an answer cell is blank or gone, put the cell that defines its names there."""
    for cell in assignment.cells:
        own = [piece for piece in theirs if piece.name == cell.name and piece.kind == "answer"]
        if cell.kind != "answer" or any(each.source.strip() != cell.source.strip() for each in own):
            continue
        for piece in theirs:
            # One that is just below the blank cell stays there, after any cells that it needs.
            movable = piece.kind in {"added", "test"} and piece.name != cell.name
            if movable and _asked(cell) & _newly_defined(piece, assignment):
                piece.name, piece.kind = cell.name, "answer"


def _fill_from_later_cells(pieces: list[Piece], assignment: Assignment) -> None:
    """Where an answer is still blank, look for it among the answers to later questions."""
    answers = {cell.name: cell for cell in assignment.cells if cell.kind == "answer"}
    ours = defined_in(_code([cell for cell in assignment.cells if cell.kind != "answer"]))
    for place, piece in enumerate(pieces):
        if piece.kind == "answer" and is_blank(piece, cell := answers[piece.name]):
            names = awaited_names(cell) - ours
            below = list(takewhile(lambda x: x.kind == "added", pieces[place + 1 :]))
            if not names & defined_in(_code(below)):
                others = set().union(*map(awaited_names, answers.values())) - names
                bring_forward(pieces, place, names, others)


def _code_lines(source: str) -> list[str]:
    lines = (line.strip() for line in source.split("\n"))
    return [line for line in lines if line not in PLACEHOLDERS and not line.startswith("#")]


def _joined(cell: Cell, parts: list[Piece]) -> Piece:
    joined = Piece(cell.name, "written", cell.cell_type, "")
    texts = []
    for number, part in enumerate(parts):
        text = part.source
        # Every pasted picture is called image.png, so each part's names are kept apart.
        for name, picture in part.pictures.items() if part.cell_type != "code" else ():
            text = text.replace(f"attachment:{name}", f"attachment:{number}-{name}")
            joined.pictures[f"{number}-{name}"] = picture
        as_comment = cell.cell_type == "code" and part.cell_type != "code"
        texts.append(re.sub(r"(?m)^", "# ", text) if as_comment else text)
    joined.source = "\n\n".join(texts)
    return joined


def _student_id(theirs: list[Piece], assignment: Assignment) -> tuple[str, str]:
    """Return the id that seeded the model, and any doubt about it, without running any code."""
    at = [cell.kind for cell in assignment.cells].index("id")
    top = {"", *(cell.name for cell in assignment.cells[: at + 1])}
    found: list[tuple[str, bool]] = []
    for piece in sorted(theirs, key=lambda piece: piece.name in top):
        for typed in ID_VALUE.findall(_code([piece])):
            try:
                value, plain = str(ast.literal_eval(typed.strip().rstrip(";"))), True
            except (ValueError, SyntaxError, TypeError):  # the quotes may be missing or curly
                value, plain = typed.partition("#")[0].strip(" \t\"'“”‘’"), False
            if student_id := normalised(value.encode("utf-8", "replace").decode()):
                found.append((student_id, plain))
    if not found:
        return "", "no student id"
    student_id, plain = max(reversed(found), key=lambda each: each[1])
    return student_id, "" if plain and len(dict(found)) == 1 else "unclear student id"
