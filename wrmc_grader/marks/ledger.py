"""Open all that the marker has given: marks.csv, the page's journal, and the shared remarks."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from wrmc._handouts.files import CourseError
from wrmc._handouts.ids import digest
from wrmc_grader.entries import NOTHING, Award, Entry, Remark, Slot, award
from wrmc_grader.locks import turn
from wrmc_grader.marks.journal import MOST_NAMED, Journal, in_words
from wrmc_grader.marks.old_sheets import restore_versions
from wrmc_grader.marks.remarks import back_up_remarks, changes_by_hand, how_to_restore, read_remarks
from wrmc_grader.marks.table import Marks, cells_for
from wrmc_grader.marks.unread import Unread
from wrmc_grader.status import the_first


@dataclass(frozen=True)
class Ledger:
    marks: Marks  # as they should be, which may not be saved yet
    journal: Journal
    remarks: Mapping[str, Remark]
    notes: Mapping[str, str]  # what to tell the marker, by what it is about
    unread: Unread

    @property
    def digest(self) -> str:
        """It changes with all that a marker can do to an upload, and not with the rows' order."""
        entries = [entry for entry in self.marks.entries if entry.given != NOTHING]
        given = sorted(json.dumps([e.address, e.given, self.journal.stamp_of(e)]) for e in entries)
        used = sorted({name for entry in entries for name in entry.given.remarks})
        return digest(json.dumps([given, [self.remarks[name].quoted for name in used]]))

    def keep_what_was_found(self) -> None:
        """Back marks.csv up, and keep the `notes`, which will not be made again after a save."""
        self.marks.back_up()
        self.unread.add(self.notes)

    def save(self) -> None:
        back_up_remarks(self.marks.path.parent)
        self.marks.save()

    def awards(self, answers: Iterable[tuple[Slot, float | None]]) -> list[Award]:
        """Return what each answer gets, given its slot and its automatic mark.

        Where remarks decide a mark, it is also put into `marks`, for whoever reads the sheet.
        """
        awards, changes = [], []
        for slot, automatic in answers:
            entry = self.marks.find(slot)
            given = entry.given if entry else NOTHING
            result = award(given, self.remarks, automatic, self.marks.points[slot.question])
            worked_out = result.mark if result.remarks and not result.outright else None
            if entry and entry.worked_out != worked_out:
                changes.append((slot, cells_for(given, worked_out)))
            awards.append(result)
        self.marks.change(changes)
        return awards


@contextmanager
def open_ledger(out: Path, points: Mapping[str, float], encoding: str | None) -> Iterator[Ledger]:
    """No other wrmc command reads or writes the marks meanwhile."""
    with turn(out / ".marks.lock"):
        marks, journal = Marks(out / "marks.csv", points, encoding), Journal(out)
        remarks, before = read_remarks(out, points), marks.as_last_saved()
        found = {entry.address for entry in marks.entries}
        notes = journal.restore(marks, before or marks, remarks)
        _check_remarks(marks, remarks)
        notes |= changes_by_hand(out, remarks)
        if before:
            notes |= _losses(marks, before, found, journal, remarks)
            restore_versions(marks, before, journal)
        if marks.is_restored:
            notes["missing"] = (
                f"marks.csv is missing or empty, so it is restored from {marks.backups.latest}. "
                "That lacks only what was typed in a spreadsheet since wrmc last read the file."
            )
        yield Ledger(marks, journal, remarks, notes, Unread(out))


def _losses(
    marks: Marks,
    before: Marks,
    found: Collection[str],
    journal: Journal,
    remarks: Mapping[str, Remark],
) -> dict[str, str]:
    """Name what the journal could not put back. `found` has the addresses that the file had."""
    now = {entry.address: entry for entry in marks.entries}

    def is_lost(was: Entry) -> bool:
        entry = now.get(was.address)
        if entry and entry.given == was.given:
            return False
        if entry and was.address in found:
            # It was edited, unless it lacks a save whose line in the journal has gone too.
            lacks_save = bool(journal.unknown_receipts(was) - entry.saved)
            return lacks_save or _may_be_older(entry, was, journal)
        return was.given != NOTHING

    lost = [
        f"{was.question} for {was.student} ({in_words(was.given, remarks)})"
        for was in filter(is_lost, before.entries)
    ]
    if not lost:
        return {}
    copy = marks.backups.keep_earlier(before.data)
    return {
        copy.name: f"marks.csv no longer has what was given to {the_first(lost, MOST_NAMED)}. "
        f"If you did not mean that, copy those rows back from {copy}."
    }


def _may_be_older(entry: Entry, was: Entry, journal: Journal) -> bool:
    """Tell whether a row has been emptied, with no receipt to show that this was meant.

    An earlier copy of the file looks just the same as one in which the cells were cleared.
    """
    old, new = was.given, entry.given
    had_mark, has_mark = (x.mark is not None or bool(x.remarks) for x in (old, new))
    is_emptied = (had_mark and not has_mark) or bool(old.comment and not new.comment)
    saves = [journal.saves[each] for each in entry.saved if each in journal.saves]
    is_meant = any(x.new == old or (x.new == new and x.receipt not in was.saved) for x in saves)
    return is_emptied and not is_meant


def _check_remarks(marks: Marks, remarks: Mapping[str, Remark]) -> None:
    for entry in marks.entries:
        for name in entry.given.remarks:
            start = f"Row {entry.rows[0]} of {marks.path} has the shared remark {name}"
            if name not in remarks:
                raise CourseError(
                    f"{start}, which is not in remarks.json. If another marker made it, copy "
                    "their remarks.json into this folder as remarks-2.json. Otherwise yours is "
                    f"lost or old. {how_to_restore(marks.path.parent)}"
                )
            if remarks[name].question != entry.question:
                raise CourseError(f"{start}, which is for {remarks[name].question}. Remove it.")
