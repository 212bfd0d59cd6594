"""The entries of marks.csv.

A row is tied to an answer by its key, which hashes the answer and the student. So it does not
matter how the rows are sorted, or that a spreadsheet turns the id 007 into 7. A row with no key
is tied to its student's name.
"""

import contextlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from wrmc._handouts.files import CourseError, InUseError, write
from wrmc._handouts.ids import digest, normalised
from wrmc_grader.entries import NOTHING, Entry, Given, Slot
from wrmc_grader.marks.backups import Backups, contents
from wrmc_grader.marks.rows import ADDED_WHEN_NEEDED, REMARKS, Cells, CsvRow, Rows
from wrmc_grader.sheets import new_sheet, number, unguarded

# The key comes after the mark, so that a stray comma shifts it and is noticed.
HEADER = ("student", "question", "out of", "mark", "comment", "key", "answer")
NEEDED = ("student", "question", "mark", "comment", "key")
KEY = re.compile(r"a[0-9a-f]{10}-s[0-9a-f]{8}")
SUMMARY = re.compile(r"(?i)(?:grand |sub)?total|sum|mean|average|median|count|max|min")


class Marks:
    def __init__(self, path: Path, points: Mapping[str, float], encoding: str | None) -> None:
        self.path, self.points, self.encoding = path, points, encoding
        self.backups = Backups(path)
        self._on_disk, self._latest = contents(path), contents(self.backups.latest)
        self.is_restored = bool(self._latest and not self._on_disk)
        self._read(self._on_disk or self._latest or new_sheet([HEADER]))

    def as_last_saved(self) -> "Marks | None":
        """Return the marks as wrmc last had them, unless the file is still just that."""
        if self._latest and self._on_disk and self._latest != self._on_disk:
            with contextlib.suppress(CourseError):
                return Marks(self.backups.latest, self.points, self.encoding)
        return None

    @property
    def entries(self) -> list[Entry]:
        return [*self.keyed.values(), *self.by_name.values()]

    def find(self, slot: Slot) -> Entry | None:
        keyed = self.keyed.get(slot.key)
        named = [e for name in slot.students if (e := self.by_name.get((name, slot.question)))]
        if keyed and keyed.question != slot.question:
            raise CourseError(
                f"Row {keyed.rows[0]} of {self.path} has a key of {slot.question}, not of "
                f"{keyed.question}. Were only some columns sorted?"
            )
        entries = [keyed, *named] if keyed else named
        filled = [entry for entry in entries if entry.given != NOTHING]
        if keyed in filled and len({entry.given for entry in filled}) > 1:
            raise CourseError(
                f"Rows {filled[0].rows[0]} and {filled[1].rows[0]} of {self.path} both mark "
                f"{slot.question} for {slot.students[0]}. Keep one of them, and empty the other."
            )
        return next(iter(filled or entries), None)

    def change(self, changes: Sequence[tuple[Slot, Cells]]) -> None:
        """Fill in the row of each slot, adding it if there is none."""
        changed: dict[int, Cells] = {}
        added: list[Cells] = []
        for slot, cells in changes:
            if entry := self.find(slot):
                changed |= dict.fromkeys(entry.rows, cells)
            else:
                added.append(self._new_row(slot, cells))
        if changes:
            self._read(self.rows.edited(changed, added, exact=True))

    def add(self, rows: Sequence[tuple[Slot, Cells]]) -> None:
        if rows:
            self._read(self.rows.edited({}, [self._new_row(*each) for each in rows], exact=False))

    def save(self) -> None:
        self.backups.keep_current(self.data)  # first, since a spreadsheet may lock the file
        if self.data == self._on_disk:
            return
        if contents(self.path) != self._on_disk:
            raise InUseError(f"{self.path} was saved just now. Run the command again.")
        write(self.path, self.data)
        self._on_disk = self.data

    def back_up(self) -> None:
        """Keep what wrmc last had, and what a spreadsheet has made of it since."""
        for data in filter(None, [self._latest, self._on_disk]):
            self.backups.keep_earlier(data)

    @property
    def _source(self) -> Path:
        return self.backups.latest if self.is_restored else self.path

    @property
    def _way_back(self) -> str:
        if not self._latest or self.is_restored:
            return ""
        return (
            f" If you cannot mend it, copy {self.backups.latest} over it. That lacks only what "
            "was typed in a spreadsheet since wrmc last read the file."
        )

    def _new_row(self, slot: Slot, cells: Cells) -> Cells:
        start: Cells = {"student": slot.students[0], "question": slot.question, "key": slot.key}
        return {**start, "out of": self.points[slot.question], **cells}

    def _read(self, data: bytes) -> None:
        self.data = data
        self.keyed: dict[str, Entry] = {}
        self.by_name: dict[tuple[str, str], Entry] = {}
        self.ignored: list[int] = []  # rows that hold a mark and name no question
        try:
            self.rows = Rows(data, NEEDED, self.encoding)
        except CourseError as error:
            raise CourseError(
                f"Cannot read {self._source}: {error}. It has not been changed.{self._way_back}"
            ) from None
        problems = []
        for place, row in enumerate(self.rows.rows, start=1):
            try:
                self._take(place, row)
            except CourseError as error:
                problems.append(f"\n  row {place}: {error}")
        students = {key[-8:] for key in self.keyed}
        problems += [
            f"\n  row {e.rows[0]}: its key is not {e.student}'s. Were only some columns sorted?"
            for key, e in self.keyed.items()
            if (owner := digest(e.student)[:8]) != key[-8:] and owner in students
        ]
        if problems:
            raise CourseError(f"Correct {self._source}, and try again:{''.join(problems[:20])}")

    def _take(self, place: int, row: CsvRow) -> None:
        student, name, typed, comment, key = (row[column] for column in NEEDED)
        key, question = key.lower(), {q.lower(): q for q in self.points}.get(name.lower())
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
        entry = Entry(
            (place,), student, question, key, given, frozenset([row["saved"]]), worked_out
        )
        if key:
            self.keyed[key] = _merged(self.keyed.get(key), entry)
        else:
            self.by_name[student, question] = _merged(self.by_name.get((student, question)), entry)

    def _mark(self, typed: str, student: str, question: str) -> float | None:
        try:
            return checked_mark(typed, self.points[question])
        except CourseError as error:
            raise CourseError(f"the mark {typed!r} for {student}, {question}, {error}") from None


def cells_for(given: Given, worked_out: float | None = None) -> Cells:
    """Return the cells that hold what was given, and the mark that its remarks give, if they do."""
    remarks = " ".join(given.remarks)
    if worked_out is None:
        return {"mark": given.mark, "comment": given.comment, REMARKS: remarks}
    return {"mark": worked_out, "comment": given.comment, REMARKS: f"{remarks} = {worked_out:g}"}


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
    )
