"""Open a student's notebook for the page, and say what the grader would find in one."""

import base64
import json
from collections.abc import Iterator
from typing import Any

from wrmc._handouts.masters import Assignment, Cell, assignment_in
from wrmc._work import findings
from wrmc._work.outcome import Outcome, describe
from wrmc._work.pictures import attachment, shown_in
from wrmc._work.rebuild import ID_VALUE, cells_of, is_from_page, rebuild
from wrmc._work.work import Piece, UngradableError

from . import randomness, settings, surroundings
from .execution import execute, first_names, showing
from .output import Output, Send

IN_THE_GRADER = {"IPython", "PIL", "ipywidgets", "matplotlib", "scipy"}
UNCHECKED = (
    "The page could not check {}, or what rests on it, because it uses {}. The grader can run that."
)


def open_notebook(released: str, file: str) -> dict[str, Any]:
    """Return a file's answers by name, its added cells and its versions, or a `fault`.

    No code is run. `web/assignment/versions.ts` reads the result.
    """
    assignment, data = assignment_in(released.encode()), base64.b64decode(file)
    assert assignment
    if (own := assignment_in(data)) and own.name != assignment.name:
        return {"fault": f"it is {own.name}, and this page is {assignment.name}"}
    try:
        pieces = cells_of(data, assignment)
    except UngradableError as error:
        if b'"wrmc": "work"' in data[:99]:
            return {"fault": "it is for “Restore my work”, on the page My work"}
        if b'"cell' not in data and b'"\0c\0e' not in data:  # the second is UTF-16
            return {"fault": "it is not a notebook"}
        return {"fault": f"it is {error}"}
    master = {cell.name: cell for cell in assignment.cells}
    names = list(master)
    answers: dict[str, dict[str, Any]] = {}
    blanks: dict[str, dict[str, Any]] = {}
    added = []
    for piece in pieces:
        cell, content = master.get(piece.name), _content(piece)
        is_answer = piece.kind in ("id", "answer", "written")
        if cell and piece.kind != "added" and piece.source.strip() == cell.source.strip():
            blanks |= {piece.name: content | {"isBlank": True}} if is_answer else {}
        elif cell is None or piece.kind == "added" or piece.name in answers:
            added.append(content | {"after": piece.name, "id": piece.cell_id})
        elif is_answer and piece.cell_type == cell.cell_type:
            answers[piece.name] = content
        else:
            # The grader runs a changed cell of ours before the original.
            place = {"after": names[max(names.index(piece.name) - 1, 0)], "id": piece.name}
            added += [each | place for each in _typed_into(piece, cell, content)]
    _fill_blanks(answers, added, assignment, {x.cell_id for x in pieces if is_from_page(x)})
    metadata = json.loads(data).get("metadata")
    versions = metadata.get("wrmc_versions") if isinstance(metadata, dict) else None
    return {"answers": blanks | answers, "added": added, "versions": versions}


def _fill_blanks(
    answers: dict[str, Any], added: list[dict[str, Any]], assignment: Assignment, staying: set[str]
) -> None:
    """The grader takes an id, or a written answer, from a new cell too. Put it in its place."""
    for cell in assignment.cells:
        movable = [each for each in added if each["id"] not in staying]
        for content in movable if cell.name not in answers else ():
            is_id = cell.kind == "id" and ID_VALUE.search(content["text"])
            is_answer = cell.kind == "written" and content["after"] == cell.name
            if content["type"] == cell.cell_type and (is_id or is_answer):
                added.remove(content)
                del content["after"], content["id"]
                answers[cell.name] = content
                break


def _content(piece: Piece) -> dict[str, Any]:
    text, pictures = piece.source, {}
    if piece.cell_type != "code":
        shown = {attachment(piece, address) for address in shown_in(text)}
        for name, versions in piece.pictures.items():
            for kind, data in list(versions.items())[:1]:
                pictures[name] = f"data:{kind};base64,{''.join(data)}"
            if name not in shown:
                text += f"\n\n![](<attachment:{name}>)"
    return {"type": piece.cell_type, "text": text, "pictures": pictures}


def _typed_into(piece: Piece, cell: Cell, content: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Keep what a student has changed in a cell of ours, with the effect that it has in grading."""
    if piece.kind == "written" or (piece.kind, piece.cell_type) == ("given", "code"):
        yield content
        return
    ours = {line.strip() for line in cell.source.split("\n")}
    if lines := [line for line in content["text"].split("\n") if line.strip() not in ours]:
        # The grader runs its own tests, so a line added to one is kept as a comment.
        yield content | {"text": "\n".join("# " * (piece.kind == "test") + x for x in lines)}


def check_notebook(notebook: str, send: Send) -> None:
    """Send each thing that would cost marks. The cells run from the top, as in the grader."""
    assignment: Assignment | None = assignment_in(data := notebook.encode())
    assert assignment
    work = rebuild(data, assignment)
    for finding in findings.before_running(work, assignment):
        send("finding", finding)
    names, steps, is_partial = first_names(), [], False
    with settings.kept(), surroundings.watched(), randomness.drawing("", set()):
        for piece in work.pieces:
            if piece.cell_type != "code" or findings.is_hand_in(piece.source):
                continue
            send("running", describe(piece))
            error = _error_of(piece, names)
            if lacking := _only_in_jupyter(error):
                is_partial = True
                send("unchecked", UNCHECKED.format(describe(piece), lacking))
            elif error and not (is_partial and isinstance(error, NameError)):
                steps.append(
                    (piece, Outcome(error=type(error).__name__, message=str(error)[:1000]))
                )
            if piece.kind == "id":
                names["student_id"] = work.student_id
    names.clear()
    for finding in findings.after_running(steps):
        send("finding", finding)
    send("checked", "")


def _error_of(piece: Piece, names: dict[str, Any]) -> BaseException | None:
    try:
        with showing(Output(lambda *_: None), []):
            execute(piece.source, "<answer>", names, watched=piece.kind in ("answer", "added"))
    except BaseException as error:
        return error.with_traceback(None)
    return None


def _only_in_jupyter(error: BaseException | None) -> str:
    """Name what the page lacks and the grader has, if that is the cause of an error."""
    if isinstance(error, ImportError):
        package = str(error.name).partition(".")[0]
        return package if package in IN_THE_GRADER else ""
    is_magic = isinstance(error, SyntaxError) and (error.text or "").lstrip().startswith(("%", "!"))
    return "a line that starts with % or !" if is_magic else ""
