"""Canvas's gradebook, as its lib/gradebook_importer.rb reads it."""

import re
from collections.abc import Mapping

from wrmc._handouts.files import CourseError
from wrmc._handouts.masters import Assignment
from wrmc_grader.sheets import Value, heading, number
from wrmc_grader.submission import Member
from wrmc_grader.upload.roster import Roster, Table, distinct, same_id, spellings

ASSIGNMENT = re.compile(r"(.*?)\s*\((\d+)\)")
ANONYMOUS = (
    "Canvas skips the marks of an anonymous assignment until its grades are posted. If they are "
    "not, choose Post Grades before you import."
)
SIS = ["SIS User ID", "SIS Login ID"]


def read(table: Table, assignment: Assignment, column: str | None) -> Roster | None:
    top = next((place for place, row in enumerate(table) if _is_header(row)), None)
    if top is None:
        return None
    header, rows = table[top], table[top + 1 :]
    names = list(map(heading, header))

    def cell(row: list[str], name: str) -> str:
        return row[names.index(heading(name))] if heading(name) in names else ""

    most = next((row for row in rows if "points possible" in map(heading, row)), [""] * len(header))
    students = [row for row in rows if same_id(cell(row, "ID")).isdecimal()]
    ours = _column(header, most, students, assignment, column)
    members = [
        Member(
            same_id(cell(row, "ID")),
            cell(row, "Student") or f"{cell(row, 'LastName')}, {cell(row, 'FirstName')}",
            spellings(*(cell(row, name) for name in [*reversed(SIS), "Integration ID"])),
            row,
            excused=row[ours].upper() == "EX",
        )
        for row in students
    ]
    members = distinct(member for member in members if member.name != "Student, Test")
    # The importer counts the columns up to Section, so it wants both of these or neither.
    kept = [*SIS * ({*map(heading, SIS)} <= {*names}), "Section"]

    def sheet(marks: Mapping[Member, float]) -> list[list[Value]]:
        # Any other column, or a row with no mark, would undo what has changed since the export.
        lines: list[list[Value]] = [["Student", "ID", *kept, header[ours]]]
        for member, mark in marks.items():
            lines.append([member.name, member.number, *(cell(member.cells, x) for x in kept), mark])
        return lines

    notes = [f"The marks are for Canvas's column {header[ours]!r}."]
    if (points := number(most[ours])) not in {None, assignment.points}:
        notes.append(
            f"Canvas has it out of {points:g}, but {assignment.name} is out of "
            f"{assignment.points:g}, and marks are not scaled. Change its points before you upload."
        )
    if any(row[ours].upper() == "N/A" for row in students):
        notes.append(ANONYMOUS)
    return Roster("canvas", members, sheet, notes)


def _is_header(row: list[str]) -> bool:
    names = set(map(heading, row))
    typical = any(map(ASSIGNMENT.fullmatch, row)) or "sis login id" in names
    return {"id", "section"} <= names and bool({"student", "lastname"} & names) and typical


def _column(
    header: list[str], most: list[str], rows: Table, assignment: Assignment, chosen: str | None
) -> int:
    """Return the place of our column. A wrong guess would overwrite other marks."""
    found = {i: match for i, name in enumerate(header) if (match := ASSIGNMENT.fullmatch(name))}
    titles = {place: heading(match[1]) for place, match in found.items()}
    if chosen:
        guesses = [
            [i for i, m in found.items() if heading(chosen) in {heading(m[0]), titles[i], m[2]}]
        ]
    else:
        name = re.sub(r"(?<=[a-z])(?=\d)", " ?0*", re.escape(assignment.name.lower()))
        spelt = name.replace("ps", "(?:problem set|problem sheet|assignment)", 1)
        guesses = [
            [i for i, title in titles.items() if re.fullmatch(name, title)],
            [i for i, title in titles.items() if re.search(rf"\b{name}\b", title)],
        ]
        unused = [
            i
            for i in titles
            if number(most[i]) == assignment.points and not any(r[i] for r in rows)
        ]
        guesses.append(
            [i for i in unused if re.search(rf"\b{spelt}\b", titles[i]) or len(titles) == 1]
        )
    places = next(filter(None, guesses), [])
    if len(places) != 1:
        listed = ", ".join(repr(header[place]) for place in found) or "it has none, so make one"
        raise CourseError(
            f"it is not clear which assignment is {chosen or assignment.name}. Give its title "
            f"with --column: {listed}"
        )
    return places[0]
