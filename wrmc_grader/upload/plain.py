"""Any table with a column of ids."""

import re
from collections.abc import Collection, Mapping

from wrmc._handouts.files import CourseError
from wrmc._handouts.masters import Assignment
from wrmc_grader.sheets import Value, heading
from wrmc_grader.submission import Member
from wrmc_grader.upload.roster import Roster, Table, distinct, same_id, spellings

ID = re.compile(r"(?:.*[ _.-]|student|user|net)?(?:ids?|login|username|number|no\.?)|matrikel.*")
NAME = re.compile(r"(?!user).*(?:name|nom|nombre|naam)|student|first|last")
OTHER = re.compile(r"e-?mail.*|group|section|students")
SUMMARY = re.compile(r"(?:grand )?total\b.*|count\b.*|sum|mean|average")


def read(table: Table, assignment: Assignment, chosen: str | None, ids: Collection[str]) -> Roster:
    """`ids` are those of the submissions. The column that holds most of them is the one."""
    known = set(map(same_id, ids))
    hits = [
        [same_id(x) in known or same_id(x.partition("@")[0]) in known for x in r] for r in table
    ]
    counts = [sum(column) for column in zip(*hits, strict=True)]
    first_hit = next((place for place, row in enumerate(hits) if any(row)), len(table))
    top = _header(table[:first_hit], table[first_hit:], counts, chosen)
    header = table[top] if top >= 0 else [""] * len(counts)
    names = list(map(heading, header))
    titled = [bool(ID.fullmatch(name)) for name in names]
    if chosen and heading(chosen) in names:
        key = names.index(heading(chosen))
    elif not chosen and (any(counts) or sum(titled) == 1 or len(counts) == 1):
        # A file named after its sender makes the column of names look like one of ids.
        spaced = [any(" " in row[i] for row in table[top + 1 :]) for i in range(len(counts))]
        fit = [i for i, name in enumerate(names) if not (NAME.fullmatch(name) and spaced[i])]
        places = fit if any(titled[i] for i in fit) else range(len(counts))
        key = max(places, key=lambda place: (counts[place], titled[place]))
    else:
        raise CourseError(
            f"no column is called {chosen!r}"
            if chosen
            else "no column holds the students' ids. "
            "If it is this class's list, name the column with --column"
        )
    rows = [
        row for row in table[top + 1 :] if row != header and not SUMMARY.fullmatch(heading(row[0]))
    ]
    rows = [row for row in rows if row[key] and not SUMMARY.fullmatch(heading(row[key]))]
    if rounded := [row[key] for row in rows if re.fullmatch(r"\d[.,]\d+E\+\d+", row[key])]:
        raise CourseError(
            f"a spreadsheet has rounded the id {rounded[0]}. Save that column as text"
        )
    members = distinct(
        Member(
            row[key],
            " ".join(x for name, x in zip(names, row, strict=True) if NAME.fullmatch(name)),
            spellings(row[key], *(cell for cell in row if "@" in cell)),
            row,
            group=row[names.index("group")] if "group" in names else "",
        )
        for row in rows
    )
    kept = [i for i in range(len(names)) if names[i] or any(row[i] for row in rows)]
    title = assignment.name + " (wrmc)" * (heading(assignment.name) in names)

    def sheet(marks: Mapping[Member, float]) -> list[list[Value]]:
        titles = [header[i] or ("id" if i == key else "") for i in kept]
        return [
            [*titles, title],
            *([*(m.cells[i] for i in kept), marks.get(m)] for m in members),
        ]

    return Roster("plain", members, sheet)


def _header(above: Table, below: Table, counts: list[int], chosen: str | None) -> int:
    """Return the header's place among the rows above the first known id, or -1 if there is none."""
    for place, row in reversed(list(enumerate(above))):
        for name in map(heading, row):
            usual = any(x.fullmatch(name) for x in (ID, NAME, OTHER))
            wordy = name.isascii() and not re.search(r"\d", name)
            if name == heading(chosen or "\0") or (usual and wordy):
                return place
    # In another language, it is the last row with no digit where every id has one.
    ids = counts.index(max(counts))
    if below and all(re.search(r"\d", row[ids]) for row in below if row[ids]):
        return max((i for i, row in enumerate(above) if not re.search(r"\d", row[ids])), default=-1)
    return 0 if above and len(counts) > 1 else -1
