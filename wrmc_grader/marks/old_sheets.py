"""Notice what was typed in a spreadsheet that was opened before the work changed.

When a grading changes an answer's work, it puts a new version into that answer's row. A row that
comes back without it was opened earlier, so whatever has been typed in it is for earlier work.
"""

from collections.abc import Sequence

from wrmc._handouts.ids import digest
from wrmc_grader.entries import NOTHING, Entry, Slot
from wrmc_grader.marks.journal import Journal
from wrmc_grader.marks.rows import VERSION, Cells
from wrmc_grader.marks.table import Marks

NEW_WORK = "(new work; a mark here replaces the tests')"


def write_versions(marks: Marks, changed: Sequence[tuple[Slot, str]]) -> None:
    """Put the version into the rows of each answer, given its slot and its new stamp."""
    filled: list[tuple[Entry, Cells]] = []
    added: list[tuple[Slot, Cells]] = []
    for slot, stamp in changed:
        entries = marks.all_for(slot)
        # A grading that was stopped may have written a version, and never shown its work.
        previous = max((entry.version for entry in entries), default="")
        version = f"w{digest(previous + stamp)[:8]}"
        filled += [(entry, _cells(entry, version, entry.is_flagged)) for entry in entries]
        # A test has no row until somebody adds one, perhaps under a name that the student once had.
        names = {name.lstrip("0"): name for name in reversed(slot.students) if not slot.key}
        named = (Slot(slot.question, [name]) for name in names.values())
        rowless = (each for each in named if not marks.all_for(_with_short_name(each)))
        added += [(each, {VERSION: version, "answer": NEW_WORK}) for each in rowless]
    marks.fill(filled)
    marks.add(added)
    if changed:  # at once, so that no kill leaves the record with new work that this lacks
        marks.backups.keep_current(marks.data)


def restore_versions(marks: Marks, before: Marks, journal: Journal) -> None:
    """Put back the versions that `before` had, and flag what was typed without them."""
    earlier = {entry.address: entry for entry in before.entries}
    now = {entry.address: entry for entry in marks.entries}
    filled: list[tuple[Entry, Cells]] = []
    added: list[tuple[Slot, Cells]] = []
    for was in (entry for entry in earlier.values() if entry.version):
        if (own := now.get(was.address)) and own.version == was.version:
            continue
        slot = Slot(was.question, [was.student], was.key)
        if not own and not was.key:
            # With its receipt, or the journal would bring back a mark that was deleted on purpose.
            receipt = max(was.saved)
            added.append((slot, {VERSION: was.version, "saved": receipt, "answer": NEW_WORK}))
        for entry in marks.all_for(_with_short_name(slot)):
            is_flagged = _is_for_earlier_work(entry, earlier.get(entry.address), journal)
            filled.append((entry, _cells(entry, was.version, is_flagged)))
    marks.fill(filled)
    marks.add(added)


def _cells(entry: Entry, version: str, is_flagged: bool) -> Cells:
    return {VERSION: f"{version} {entry.flag_as_it_stands}" if is_flagged else version}


def _is_for_earlier_work(entry: Entry, was: Entry | None, journal: Journal) -> bool:
    """`entry` has come from an old sheet, and `was` is what wrmc last had in its place."""
    if entry.given == NOTHING or journal.stamp_of(entry):
        return False  # the journal knows what the page's saves were for
    return not was or was.given != entry.given or was.is_flagged


def _with_short_name(slot: Slot) -> Slot:
    """A spreadsheet turns the id 007 into 7."""
    (name,) = slot.students
    return Slot(slot.question, list(dict.fromkeys([name, name.lstrip("0")])), slot.key)
