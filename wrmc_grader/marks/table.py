"""Find, change and save the entries of marks.csv."""

import contextlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from wrmc._handouts.files import CourseError, InUseError, write
from wrmc_grader.entries import NOTHING, Entry, Given, Slot
from wrmc_grader.marks.backups import Backups, contents
from wrmc_grader.marks.rows import REMARKS, Cells
from wrmc_grader.marks.sheet import read_sheet
from wrmc_grader.sheets import new_sheet

# The key comes after the mark, so that a stray comma shifts it and is noticed.
HEADER = ("student", "question", "out of", "mark", "comment", "key", "answer")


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

    def all_for(self, slot: Slot) -> list[Entry]:
        named = [e for name in slot.students if (e := self.by_name.get((name, slot.question)))]
        return [self.keyed[slot.key], *named] if slot.key in self.keyed else named

    def find(self, slot: Slot) -> Entry | None:
        keyed, entries = self.keyed.get(slot.key), self.all_for(slot)
        if keyed and keyed.question != slot.question:
            raise CourseError(
                f"Row {keyed.rows[0]} of {self.path} has a key of {slot.question}, not of "
                f"{keyed.question}. Were only some columns sorted?"
            )
        if len(entries) < 2:
            return entries[0] if entries else None
        filled = [entry for entry in entries if entry.given != NOTHING]
        if keyed in filled and len({entry.given for entry in filled}) > 1:
            raise CourseError(
                f"Rows {filled[0].rows[0]} and {filled[1].rows[0]} of {self.path} both mark "
                f"{slot.question} for {slot.students[0]}. Keep one of them, and empty the other."
            )
        return (filled or entries)[0]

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

    def fill(self, entries: Sequence[tuple[Entry, Cells]]) -> None:
        if changed := {row: cells for entry, cells in entries for row in entry.rows}:
            self._read(self.rows.edited(changed, [], exact=True))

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
        try:
            sheet = read_sheet(data, tuple(self.points.items()), self.encoding)
        except CourseError as error:
            raise CourseError(
                f"Cannot read {self._source}: {error}. It has not been changed.{self._way_back}"
            ) from None
        if sheet.problems:
            listed = "".join(f"\n  {problem}" for problem in sheet.problems[:20])
            raise CourseError(f"Correct {self._source}, and try again:{listed}")
        self.data, self.rows, self.ignored = data, sheet.rows, sheet.ignored
        self.keyed: Mapping[str, Entry] = sheet.keyed
        self.by_name: Mapping[tuple[str, str], Entry] = sheet.by_name


def cells_for(given: Given, worked_out: float | None = None) -> Cells:
    """Return the cells that hold what was given, and the mark that its remarks give, if they do."""
    remarks = " ".join(given.remarks)
    if worked_out is None:
        return {"mark": given.mark, "comment": given.comment, REMARKS: remarks}
    return {"mark": worked_out, "comment": given.comment, REMARKS: f"{remarks} = {worked_out:g}"}
