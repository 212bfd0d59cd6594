"""Turn the rows of marks.csv into entries, and name the slips in them.

A row is tied to an answer by its key, which hashes the answer and the student. So it does not
matter how the rows are sorted, or that a spreadsheet turns the id 007 into 7. A row with no key
is tied to its student's name.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from wrmc._handouts.files import CourseError
from wrmc._handouts.ids import digest, normalised
from wrmc_grader.entries import NOTHING, Entry, Given
from wrmc_grader.marks.rows import ADDED_WHEN_NEEDED, REMARKS, VERSION, CsvRow, Rows
from wrmc_grader.sheets import number, unguarded

NEEDED = ("student", "question", "mark", "comment", "key")
KEY = re.compile(r"a[0-9a-f]{10}-s[0-9a-f]{8}")
SUMMARY = re.compile(r"(?i)(?:grand |sub)?total|sum|mean|average|median|count|max|min")


class Sheet:
    def __init__(self, rows: Rows, points: Mapping[str, float]) -> None:
        self.rows, self.points = rows, points
        self.keyed: dict[str, Entry] = {}
        self.by_name: dict[tuple[str, str], Entry] = {}
        self.ignored: list[int] = []  # rows that hold a mark and name no question
        self.problems: list[str] = []
        self._questions = {name.lower(): name for name in points}
        for place, row in enumerate(rows.rows, start=1):
            try:
                self._take(place, row)
            except CourseError as error:
                self.problems.append(f"row {place}: {error}")
        students = {key[-8:] for key in self.keyed}
        self.problems += [
            f"row {e.rows[0]}: its key is not {e.student}'s. Were only some columns sorted?"
            for key, e in self.keyed.items()
            if (owner := digest(e.student)[:8]) != key[-8:] and owner in students
        ]

    def _take(self, place: int, row: CsvRow) -> None:
        student, name, typed, comment, key = (row[column] for column in NEEDED)
        key, question = key.lower(), self._questions.get(name.lower())
        if not KEY.fullmatch(key) and any(map(KEY.search, row.cells)):
            raise CourseError(
                "its key is out of place. Has a comma shifted the row, or was it joined on from "
                "a file with another separator?"
            )
        astray = (ADDED_WHEN_NEEDED[REMARKS].fullmatch(x) for x in row.cells if " = " in x)
        if not row[REMARKS] and any(astray):
            raise CourseError(
                f"it has remarks outside the column {REMARKS!r}. If it is from another marker's "
                "file, paste that file's row of headings above it"
            )
        filled = typed or comment or row[REMARKS]
        if row.is_header or not (filled or KEY.fullmatch(key) or (question and not key)):
            return
        if not KEY.fullmatch(key):
            if not student or SUMMARY.fullmatch(student.strip(":s")) or SUMMARY.fullmatch(name):
                return
            if not name:
                self.ignored.append(place)
                return
            if key:
                raise CourseError(f"{key[:40]!r} is not a key. Has it been edited?")
        if not question:
            raise CourseError(
                f"there is no question {name!r}. Choose from {', '.join(self.points)}"
            )
        student = normalised(student.removeprefix("'"))
        mark = self._mark(typed, student, question)
        listed, _, result = row[REMARKS].lower().partition("=")
        remarks = tuple(sorted(set(listed.split())))
        worked_out = number(result) if remarks else None
        comment = unguarded(comment).replace("\r\n", "\n")
        # Whoever empties the mark that the remarks gave means the answer to have none.
        remarks = () if mark is None and worked_out is not None else remarks
        given = Given(None if mark == worked_out else mark, comment, remarks)
        saved = frozenset([row["saved"]])
        version, _, flag = row[VERSION].lower().partition(" ")
        entry = Entry((place,), student, question, key, given, saved, worked_out, version, flag)
        if key:
            self.keyed[key] = _merged(self.keyed.get(key), entry)
        else:
            self.by_name[student, question] = _merged(self.by_name.get((student, question)), entry)

    def _mark(self, typed: str, student: str, question: str) -> float | None:
        try:
            return checked_mark(typed, self.points[question])
        except CourseError as error:
            raise CourseError(f"the mark {typed!r} for {student}, {question}, {error}") from None


@lru_cache(maxsize=4)  # the page asks every two seconds, and the file has seldom changed
def read_sheet(data: bytes, points: tuple[tuple[str, float], ...], encoding: str | None) -> Sheet:
    """Callers share the result, so they must not change it."""
    return Sheet(Rows(data, NEEDED, encoding), dict(points))


def checked_mark(typed: str, most: float) -> float | None:
    if not typed.strip():
        return None
    if (mark := number(typed)) is None:
        raise CourseError("is not a number")
    if not 0 <= mark <= most:
        raise CourseError(f"is not between 0 and {most:g}")
    return abs(mark)


def _merged(first: Entry | None, second: Entry) -> Entry:
    """Return the one entry that two rows for the same answer amount to."""
    if first is None:
        return second
    # A spreadsheet may have dropped zeros from one name, or letters that its encoding lacks.
    names = {name.lstrip("0") for name in (first.student, second.student) if "?" not in name}
    if first.question != second.question or len(names) > 1:
        raise CourseError(f"it has the key of row {first.rows[0]}. If you copied it, empty its key")
    one, other = first.given, second.given
    differ = any(len({a, b} - {blank}) > 1 for a, b, blank in zip(one, other, NOTHING, strict=True))
    # A typed mark in one row would silently overrule the remarks in the other.
    scores = {(x.mark, x.remarks * (x.mark is None)) for x in (one, other)} - {(None, ())}
    if differ or len(scores) > 1:
        raise CourseError(
            f"row {first.rows[0]} marks the same answer differently, as happens when a row is "
            "copied or two markers' files are joined. Keep one of them"
        )
    return replace(
        first,
        rows=first.rows + second.rows,
        given=Given(
            other.mark if one.mark is None else one.mark,
            one.comment or other.comment,
            one.remarks or other.remarks,
        ),
        worked_out=first.worked_out if one.remarks else second.worked_out,
        saved=first.saved | second.saved,
        version=_version_of_both(first, second),
        flag=first.flag or second.flag,
    )


def _version_of_both(first: Entry, second: Entry) -> str:
    """A row that was added by hand is as new as its file. One that was pasted in may be older."""
    if not first.key and not (first.version and second.version):
        return first.version or second.version
    filled = [each for each in (first, second) if each.given != NOTHING]
    versions = {each.version for each in filled or (first, second)}
    return versions.pop() if len(versions) == 1 else ""
