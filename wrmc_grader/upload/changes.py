"""Say whose marks differ from those that were last written for upload."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from wrmc._handouts.masters import Assignment
from wrmc_grader.sheets import number, read_table
from wrmc_grader.submission import Member, Submission
from wrmc_grader.upload.canvas_groups import ONE_GROUP, UNKNOWN_GROUP
from wrmc_grader.upload.files import final_marks
from wrmc_grader.upload.roster import Roster

HELD_BACK = re.compile(
    f"marked before the work changed|duplicate id|not on the list|{ONE_GROUP}|{UNKNOWN_GROUP}"
)
Uploaded = Mapping[str, Mapping[str, float]]  # each person's marks, by question


def changes_since(
    before: Uploaded, roster: Roster, rows: Sequence[Submission], assignment: Assignment
) -> tuple[list[str], Uploaded]:
    """Return what to tell the instructor, and the marks to compare with the next time.

    Those of a student who has dropped out of the upload are kept, since the platform has them.
    """
    final = final_marks(roster, rows, assignment)
    after, changed, dropped = dict(before), [], []
    for member in roster.members:
        old = before.get(person := _person(roster, member))
        if member in final:
            after[person] = new = final[member].marks
            changed += [f"{member.label} {_difference(old, new)}"] if old and old != new else []
        elif old:
            dropped.append(member.label)
    lists = {
        "Marks have changed since the last upload was written": changed,
        "An earlier upload had marks for these, and this one has none to replace them": dropped,
    }
    return [f"{words}: {', '.join(x)}." for words, x in lists.items() if x], after


def from_grades_sheet(
    out: Path, roster: Roster, rows: Sequence[Submission], assignment: Assignment
) -> Uploaded:
    """An earlier release did not record what it uploaded, but grades.csv has the same marks."""
    if not (out / "upload" / "grades.csv").exists():
        return {}
    try:
        header, *lines = read_table((out / "grades.csv").read_bytes(), None)
    except (OSError, ValueError):
        return {}
    senders = {paper.file.name: each for each in rows for paper in each.papers}
    found: dict[str, Mapping[str, float]] = {}
    for cells in (dict(zip(header, line, strict=True)) for line in lines):
        given = {name: number(cells.get(name, "")) for name in assignment.questions}
        marks = {name: mark for name, mark in given.items() if mark is not None}
        was_final = marks == given and not HELD_BACK.search(cells.get("status", ""))
        if was_final and (each := senders.get(cells.get("file", ""))):
            found |= {_person(roster, x): marks for x in each.members if not x.excused}
    return found


def _person(roster: Roster, member: Member) -> str:
    return f"{roster.platform} {member.number}"


def _difference(old: Mapping[str, float], new: Mapping[str, float]) -> str:
    questions = [name for name in {**new, **old} if old.get(name) != new.get(name)]
    return f"from {sum(old.values()):g} to {sum(new.values()):g} ({' and '.join(questions)})"
