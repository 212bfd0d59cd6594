"""Bring an answer that was typed into a later cell forward to its own blank cell."""

from collections.abc import Sequence
from dataclasses import replace

from wrmc._work.outcome import describe
from wrmc._work.statements import Statement, needed_for, statements, without
from wrmc._work.work import Piece


def bring_forward(pieces: list[Piece], blank: int, names: set[str], others: set[str]) -> None:
    """Fill the piece at `blank` from the first later one that sets any of `names`.

    A definition is copied. Any other statement is moved, so that it still runs only once.
    `others` are the names that the other questions ask for, which are never worked out early.
    """
    between: list[Statement] = []
    definitions: list[Statement] = []
    for place, piece in enumerate(pieces[blank + 1 :], blank + 1):
        here = statements(piece.source) if piece.cell_type == "code" else []
        is_students = piece.kind in {"answer", "added"}
        definitions += [each for each in here if each.is_definition and is_students]
        if is_students and _set_in(here) & names:
            moved = _to_move(here, names)
            if _set_in(moved) & others or not _may_pass(moved, between, names):
                moved = []
            copied = needed_for(names | _needed_in(moved), definitions)
            if _set_in([*copied, *moved]) & names:
                texts = [f"# From {describe(piece)}", *(each.text for each in [*copied, *moved])]
                pieces[blank] = replace(pieces[blank], source="\n".join(texts))
                pieces[place] = replace(piece, source=without(piece.source, moved))
            return
        between += here


def _to_move(cell: Sequence[Statement], names: set[str]) -> list[Statement]:
    """Return the computations up to the last that is needed. Any may change an array in place."""
    needed = needed_for(names, cell)
    functions = {name for each in needed if each.is_definition for name in each.sets}
    # A function reads its variables when it is called, but a variable has been worked out by now.
    last = [x for x in needed if not x.is_definition and (x.sets & names or functions & names)]
    end = last[-1].lines.stop if last else 0
    return [each for each in cell if not each.is_definition and each.lines.stop <= end]


def _may_pass(moved: Sequence[Statement], between: Sequence[Statement], names: set[str]) -> bool:
    """Tell whether these statements share no name with those that they would now come before."""
    depends = (_set_in(moved) | _needed_in(moved)) & _set_in(between)
    return not (depends or (_set_in(moved) - names) & _needed_in(between))


def _needed_in(cell: Sequence[Statement]) -> set[str]:
    return {name for each in cell for name in each.needs}


def _set_in(cell: Sequence[Statement]) -> set[str]:
    return {name for each in cell for name in each.sets}
