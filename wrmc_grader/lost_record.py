"""Begin record.json anew, from what the folder still holds, when it is lost with its backup."""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from wrmc._handouts.ids import digest
from wrmc_grader.entries import Entry, Given
from wrmc_grader.pages.for_marker import CLASS
from wrmc_grader.publish import UNKNOWN
from wrmc_grader.record import GradingRecord

RESULTS = (
    *("grades.csv", "class.html", "marking.html", "feedback/*.html"),
    *(CLASS, "marking/work/*.json", "marking/pictures/*"),
)
LOST = (
    "record.json is missing and has no backup, so it is begun anew, with this download as the "
    "oldest. If you had given --follow-through or --column, give it again."
)


def new_record(out: Path) -> tuple[GradingRecord, list[str]]:
    """Return the record, and what to tell the instructor. A new folder has nothing to recover."""
    if not (copies := sorted(path.name for path in out.glob("copies/[!.]*"))):
        return GradingRecord(), []
    lists = [path.name for path in out.glob("roster/list.*")]
    results = (path for pattern in RESULTS for path in out.glob(pattern))
    record = GradingRecord(
        roster={"file": lists[0]} if len(lists) == 1 else {},
        written={path.relative_to(out).as_posix(): UNKNOWN for path in results},
        unlisted=copies,
    )
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = _with_stamps(record, out)
    return record, [LOST]


def awaited(out: Path, record: GradingRecord) -> list[str]:
    """Return the copies that the lost record listed, and that have not come again."""
    known = {each.copy for each in record.files}
    return [x for x in record.unlisted if x not in known and (out / "copies" / x).exists()]


def _with_stamps(record: GradingRecord, out: Path) -> GradingRecord:
    """The marking page's file says what the marker last saw, and which marks were flagged."""
    shown, marked = {}, {}
    for student in json.loads((out / CLASS).read_bytes())["students"]:
        label, items = student["label"], student["questions"]
        shown[label] = {name: item["stamp"] for name, item in items.items()}
        for name in (name for name in items if items[name]["stale"]):
            given = Given.from_json(items[name]["stale"])
            entry = Entry((), label, name, items[name]["slot"]["key"], given, frozenset())
            marked[entry.address] = [digest(json.dumps(given.as_json()))[:12], UNKNOWN]
    return replace(record, shown=shown, marked=marked)
