"""A test that finds a name missing says little. Find the cell that should have set it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from wrmc._handouts.masters import Assignment
from wrmc._work.outcome import Outcome, describe
from wrmc._work.rebuild import awaited_names, defined_in, is_blank
from wrmc._work.work import Piece

MISSING = re.compile(r"name '(\w+)' is not defined")


def with_cause(
    test: Outcome, before: Sequence[tuple[Piece, Outcome]], assignment: Assignment
) -> Outcome:
    if not (test.error == "NameError" and (missing := MISSING.match(test.message))):
        return test
    name = missing[1]
    homes = {x.name: x for x in assignment.cells if x.kind == "answer" and name in awaited_names(x)}
    is_unanswered = False
    for piece, done in reversed(before):
        home = homes.get(piece.name) if piece.kind == "answer" else None
        if home and (is_blank(piece, home) or done.error == "NotImplementedError"):
            is_unanswered = True
        elif done.error and (home or (piece.kind == "added" and name in defined_in(piece.source))):
            cause = f"{name} is not defined, because {describe(piece)} fails. {done.explanation}"
            return replace(test, cause=cause)
    return replace(test, error="NotImplementedError", message="") if is_unanswered else test
