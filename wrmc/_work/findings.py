"""What would cost a student marks, in words for the student."""

from collections.abc import Iterable, Iterator, Sequence

from wrmc._handouts.masters import Assignment
from wrmc._work.outcome import Outcome, describe
from wrmc._work.outside_answers import questions_named
from wrmc._work.rebuild import answered_in_added_cells
from wrmc._work.work import Piece, Work


def is_hand_in(source: str) -> bool:
    """Tell whether this is the cell that checks the notebook."""
    return "\ncheck_notebook()" in source


def before_running(work: Work, assignment: Assignment, beside: Sequence[str] = ()) -> Iterator[str]:
    """`beside` names the files that will be handed in with the notebook."""
    if work.id_problem:
        advice = 'Write student_id = "your id" once, in the first code cell.'
        yield f"{work.id_problem.capitalize()}. {advice}"
    answered = {piece.name for piece in work.answers(assignment)}
    answered |= answered_in_added_cells(work, assignment)
    answered |= {question for name in beside for question in questions_named(name, assignment)}
    for cell in assignment.cells:
        if cell.kind in {"answer", "written"} and cell.name not in answered:
            wrote_nearby = cell.name in work.outside_answers
            note = " The marker will see what you wrote near it." * wrote_nearby
            yield f"{cell.name} is not answered.{note}"
    for name in (name for name in work.links if name not in beside):
        yield f"The picture {name} is only linked. Paste it into the answer, or hand it in too."


def after_running(steps: Iterable[tuple[Piece, Outcome]]) -> Iterator[str]:
    for piece, done in steps:
        follows = done.error == "NotImplementedError" or (
            piece.kind == "given" and done.error == "NameError"
        )
        if done.error and not (follows and piece.kind != "test"):
            what = "The test" if piece.kind == "test" else "The code in"
            yield f"{what} {describe(piece)} fails. {done.explanation}"
