"""grades.csv: a row for each student."""

from collections.abc import Sequence

from wrmc._handouts.masters import COLUMNS, Assignment
from wrmc_grader.sheets import Value, new_sheet
from wrmc_grader.status import status
from wrmc_grader.submission import Submission


def grades_sheet(rows: Sequence[Submission], assignment: Assignment) -> bytes:
    lines: list[list[Value]] = [[*COLUMNS, *assignment.questions]]
    for each in rows:
        marks = list(map(each.marks.get, assignment.questions))
        students = [member.label for member in each.members] if each.is_group else [each.student]
        rest = [status(each), each.total(assignment), each.file.name, *marks]
        lines += [[student, *rest] for student in students]
    return new_sheet(lines)
