"""Read whichever kind of class list was given."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from wrmc._handouts.files import CourseError
from wrmc._handouts.masters import COLUMNS, Assignment
from wrmc_grader.marks.sheet import NEEDED
from wrmc_grader.sheets import heading, read_table
from wrmc_grader.submission import Paper
from wrmc_grader.upload import canvas, moodle, plain
from wrmc_grader.upload.groups import ungrouped
from wrmc_grader.upload.roster import Roster

LARGEST = 10 * 2**20
WANTED = "Give --roster Canvas's gradebook, Moodle's worksheet, or your own list of the class"


def read_roster(
    path: Path,
    column: str | None,
    encoding: str | None,
    assignment: Assignment,
    papers: Sequence[Paper],
) -> Roster:
    origins = [paper.origin for paper in papers if paper.origin]
    ids = {paper.student for paper in papers} | {x for origin in origins for x in origin.ids}
    folders = {origin.name for origin in origins if origin.platform == "moodle"}
    try:
        if not path.is_file():
            raise CourseError("there is no such file")
        if path.stat().st_size > LARGEST:
            raise CourseError(f"it must be a file of at most {LARGEST // 2**20} MB")
        if not (table := read_table(path.read_bytes(), encoding)):
            raise CourseError("it is empty")
        if table[0][0].startswith(("{", "<")):
            raise CourseError(f"it is a notebook or a web page, and not a table. {WANTED}")
        if any({*ours} <= {*map(heading, row)} for row in table for ours in (NEEDED, COLUMNS)):
            raise CourseError(f"it is the grader's own sheet of marks. {WANTED}")
        roster = canvas.read(table, assignment, column) or moodle.read(table, assignment, folders)
        roster = roster or plain.read(table, assignment, column, ids)
        if not roster.members:
            raise CourseError("it lists nobody")
    except CourseError as error:
        raise CourseError(f"Cannot use the class list {path}: {error}.") from None
    return replace(roster, ungrouped=ungrouped(roster, papers))
