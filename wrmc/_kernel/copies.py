"""In a trial, a function that was pasted into a later cell must not undo the model answer."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from wrmc._handouts.masters import Assignment
from wrmc._work.rebuild import defined_in
from wrmc._work.statements import statements, without
from wrmc._work.work import Piece


def without_copies(
    pieces: Sequence[Piece], replaced: Collection[int], assignment: Assignment
) -> Iterator[Piece]:
    """Leave out of the student's later cells their definitions of an earlier answer's functions.

    An exact copy goes if the earlier answer is replaced. One that differs is the later answer's
    own doing, and so goes only if that answer is replaced.
    """
    answers = [(n, cell) for n, part in enumerate(assignment.parts) for cell in part.answers]
    lent = defined_in("\n".join(cell.model for n, cell in answers if n in replaced))
    lent -= defined_in("\n".join(cell.source for n, cell in answers if n not in replaced))
    asked_earlier = {
        cell.name: defined_in("\n".join(x.source for n, x in answers if n < number))
        - defined_in(cell.model)
        for number, cell in answers
        if number in replaced
    }
    latest: dict[str, str] = {}  # the form of the statement that last set each name
    for piece in pieces:
        foreign = asked_earlier.get(piece.name, set()) if piece.kind == "answer" else set()
        unwanted = []
        for each in statements(piece.source) if piece.cell_type == "code" else ():
            copied = {name for name in lent if latest.get(name) == each.form}
            if each.is_definition and each.sets <= copied | foreign:
                unwanted.append(each)
            else:
                latest |= dict.fromkeys(each.sets, each.form)
        yield replace(piece, source=without(piece.source, unwanted))
