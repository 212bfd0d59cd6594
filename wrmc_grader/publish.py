"""Write the grader's results, and remove its older ones, without losing anybody's edits."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from wrmc._handouts.files import back_up, write
from wrmc._handouts.ids import digest
from wrmc_grader.record import GradingRecord, save_record

UPLOAD = "upload/grades.csv", "upload/feedback.zip"
UNKNOWN = "unknown"  # stands for a digest that was lost with the record


def publish(
    out: Path, record: GradingRecord, results: Iterable[tuple[str, bytes]], only: str = ""
) -> tuple[GradingRecord, list[str]]:
    """Write the results, remove our older ones whose names start with `only`, and return notes."""
    # An upload must not outlast its marks, even if the record has forgotten it.
    uploads = (name for name in UPLOAD if (out / name).exists())
    written, notes = dict.fromkeys(uploads, UNKNOWN) | dict(record.written), []

    def holds(name: str, data: bytes) -> bool:
        """Tell whether a result is up to date. If somebody has edited it, back it up first."""
        if not (out / name).exists():
            return False
        if (there := (out / name).read_bytes()) != data and digest(there) != written.get(name):
            saved = back_up(out / name, out)
            if written.get(name) != UNKNOWN:
                notes.append(f"A file we write had been edited. Your version is {saved}.")
        return there == data

    older = {name for name in written if name.startswith(only)}
    try:
        for name, data in results:
            older.discard(name)
            if not holds(name, data):
                write(out / name, data)
            written[name] = digest(data)
        for name in older:
            holds(name, b"")
            (out / name).unlink(missing_ok=True)
            del written[name]
    finally:
        # Even after an interruption, or the next run would take our files for edited ones.
        save_record(out, record := replace(record, written=written))
    return record, notes
