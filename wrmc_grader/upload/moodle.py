"""Moodle's grading worksheet, as its mod/assign/feedback/offline reads it.

The headings are in the teacher's language, so the columns are known by what they hold.
"""

import re
from collections.abc import Callable, Collection, Mapping

from wrmc._handouts.files import CourseError
from wrmc._handouts.masters import Assignment
from wrmc_grader.sheets import Value, heading, number
from wrmc_grader.submission import Member
from wrmc_grader.upload.roster import Roster, Table, distinct, letters, spellings

IDENTIFIER = re.compile(r"([^\d@]{2,})(\d+)")
DATE = re.compile(r"-|.{0,70}\d[:.h]\d\d.{0,12}")
ENGLISH = "identifier", "grade", "last modified (grade)"
GROUP = re.compile(r"groupe?|grupp?[aeo]?|groep")
ID_COLUMNS = {"id number", "username", "email address"}
SKIPS = (
    "Upload the worksheet before the feedback. If you have uploaded either before, Moodle skips "
    'those students unless you tick "Allow updating records that have been modified more recently '
    'in Moodle than in the spreadsheet". That overwrites any mark changed in Moodle since.'
)
GROUP_FEEDBACK = (
    "Before you confirm the feedback, check whom Moodle names for each file. Some older releases "
    "take a group's number for a participant's, and would send its feedback to that person."
)


def read(table: Table, assignment: Assignment, folders: Collection[str]) -> Roster | None:
    """`folders` has the names on the folders of the download: people's, or groups'."""
    english = [place for place, row in enumerate(table) if set(ENGLISH) <= set(map(heading, row))]
    starts = [place - 1 for place, row in enumerate(table) if IDENTIFIER.fullmatch(row[0])]
    top = next((place for place in english or starts if place >= 0 and all(table[place][:4])), None)
    if top is None:
        return None
    header, names = table[top], list(map(heading, table[top]))
    key = names.index("identifier") if english else 0
    rows = [row for row in table[top + 1 :] if IDENTIFIER.fullmatch(row[key])]

    def holding(test: Callable[[str], object]) -> list[int]:
        return [place for place in range(len(header)) if all(test(row[place]) for row in rows)]

    if english:
        _, grade, modified = map(names.index, ENGLISH)
        maximum = names.index("maximum grade") if "maximum grade" in names else None
        scale = "scale" in names
    else:
        dates = [place for place in holding(DATE.fullmatch) if re.search(r"[(（]", header[place])]
        if not (rows and dates):
            return None
        modified, marks = dates[-1], holding(lambda cell: not cell or number(cell) is not None)
        same = [i for i in holding(number) if len({row[i] for row in rows}) == 1]
        maximum = max((i for i in same if i - 1 in marks and i < modified), default=None)
        grade, scale = (maximum or 0) - 1, maximum is None
    if scale:
        raise CourseError("it has no maximum grade. In Moodle, grade by points and not by a scale")
    notes = _check_maximum(number(rows[0][maximum]) if rows and maximum else None, assignment)
    group = next((place for place, name in enumerate(names) if GROUP.fullmatch(name)), None)
    group = group if english or group else _group_column(rows, grade, folders)
    members = distinct(_member(row, key, names, grade, group) for row in rows)
    # The columns of feedback come last. Moodle leaves comments alone if theirs is missing.
    kept = [i for i, name in enumerate(names) if name and i <= max(key, grade, modified)]
    kept = [i for i in kept if names[i] != "feedback comments"]

    def sheet(final: Mapping[Member, float]) -> list[list[Value]]:
        # It skips an empty grade, but the one that was exported could undo a later change.
        filled = [[final.get(m) if i == grade else m.cells[i] for i in kept] for m in members]
        return [[header[i] for i in kept], *filled]

    nameless = _nameless(rows[0][key]) if rows else ""
    return Roster("moodle", members, sheet, [*notes, SKIPS], nameless)


def _nameless(identifier: str) -> str:
    return re.sub(r"\d+$", "", identifier)


def _group_column(rows: Table, grade: int, folders: Collection[str]) -> int | None:
    """Return the column that has most of the folders' names, unless that is the people's names."""
    wanted = set(map(letters, folders))
    # Before Moodle 4.1, a member's name follows the group's.
    endings = [(row, ending) for row in rows for ending in ("", row[1], _nameless(row[0]))]
    held = {
        place: len(wanted & {letters(row[place] + ending) for row, ending in endings})
        for place in range(1, grade)
    }
    best = max(held, key=held.__getitem__, default=1)
    return best if best > 1 and 2 * held[best] > len(wanted) else None


def _member(row: list[str], key: int, names: list[str], grade: int, group: int | None) -> Member:
    found = IDENTIFIER.fullmatch(row[key])
    assert found
    ids = [
        cell
        for place, (name, cell) in enumerate(zip(names, row, strict=True))
        if name in ID_COLUMNS or (place < grade and re.fullmatch(r"\S+@\S+|\w*\d{3,}", cell))
        if place not in {key, group}
    ]
    # Under anonymous marking the status follows the identifier, and there is no name.
    name = row[names.index("full name")] if "full name" in names else row[1] if ids else found[1]
    team = "" if group is None else row[group]
    return Member(found[2], name.strip(), spellings(*ids), row, group=team)


def _check_maximum(maximum: float | None, assignment: Assignment) -> list[str]:
    if maximum is None or maximum == assignment.points:
        return []
    ours = f"{assignment.name} is out of {assignment.points:g}"
    words = f"Moodle's maximum grade is {maximum:g}, but {ours}"
    if maximum < assignment.points:
        raise CourseError(
            f"{words}, and Moodle silently skips a mark above its maximum. Change the maximum, "
            "and download the worksheet again"
        )
    return [f"{words}, and marks are not scaled. Change the maximum before you upload."]
