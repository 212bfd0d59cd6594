"""Open all that the marker has given: marks.csv, the page's journal, and the shared remarks."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from wrmc._handouts.files import CourseError
from wrmc_grader.entries import NOTHING, Award, Remark, Slot, award
from wrmc_grader.locks import turn
from wrmc_grader.marks.journal import Journal
from wrmc_grader.marks.remarks import read_remarks
from wrmc_grader.marks.table import Marks, cells_for


@dataclass(frozen=True)
class Ledger:
    marks: Marks  # as they should be, which may not be saved yet
    journal: Journal
    remarks: Mapping[str, Remark]
    notes: Mapping[str, str]  # what to tell the marker, by what it is about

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
        remarks = read_remarks(out)
        notes = journal.restore(marks, remarks)
        _check_remarks(marks, remarks)
        yield Ledger(marks, journal, remarks, notes)


def _check_remarks(marks: Marks, remarks: Mapping[str, Remark]) -> None:
    for entry in marks.entries:
        for name in entry.given.remarks:
            start = f"Row {entry.rows[0]} of {marks.path} has the shared remark {name}"
            if name not in remarks:
                raise CourseError(
                    f"{start}, which is not in remarks.json. If another marker made it, copy "
                    "their remarks.json into this folder as remarks-2.json. Otherwise restore "
                    "yours from backups/, or empty that cell."
                )
            if remarks[name].question != entry.question:
                raise CourseError(f"{start}, which is for {remarks[name].question}. Remove it.")
