"""A notebook as the grader sees it."""

import re
from dataclasses import dataclass, field
from typing import Any

from wrmc._handouts.masters import Assignment, Kind


class UngradableError(Exception):
    """One submission cannot be graded. The message becomes its status."""


@dataclass
class Piece:
    """A cell of the rebuilt notebook. An added one has the name of the cell that it follows."""

    name: str
    kind: Kind
    cell_type: str
    source: str
    pictures: dict[str, Any] = field(default_factory=dict)  # pasted, or saved as its output
    ran: bool = False  # it was saved as run, with no error
    cell_id: str = ""  # in the student's notebook

    def adds_to(self, blank: str) -> bool:
        """Tell whether it holds anything that the cell did not hold when it was handed out.

        Taking lines out answers nothing, and nor does changing their emphasis or punctuation.
        """
        given = _bare_lines(blank)
        is_pasted = self.cell_type != "code" and bool(self.pictures)
        return is_pasted or bool(set(_bare_lines(self.source)) - {"", *given, "".join(given)})


def _bare_lines(text: str) -> list[str]:
    return [re.sub(r"[\s*_#.,:;!]", "", line) for line in text.lower().split("\n")]


@dataclass
class Work:
    student_id: str
    pieces: list[Piece]
    missing: list[str]
    id_problem: str
    misplaced_names: list[str]  # needed by the tests, but set outside the cell meant for them
    passed: list[str]  # tests that the saved notebook shows as passed
    # What was written in no answer cell, by the written question that it is about, or else by "".
    outside_answers: dict[str, list[Piece]]
    links: list[str]  # pictures that it names and does not hold

    def answers(self, assignment: Assignment) -> list[Piece]:
        """Return the answer cells that hold an answer."""
        blank = {cell.name: cell.source for cell in assignment.cells}
        cells = (piece for piece in self.pieces if piece.kind in {"answer", "written"})
        return [piece for piece in cells if piece.adds_to(blank[piece.name])]
