"""record.json, the folder's memory: what was handed in, what the marker saw, and what we wrote."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from wrmc._handouts.files import CourseError, back_up, write
from wrmc._handouts.ids import digest
from wrmc_grader.files import File
from wrmc_grader.submission import Paper, Submission

FORMAT = 2


@dataclass(frozen=True)
class Receipt:
    """What the record holds of a `File`."""

    file: str
    copy: str
    problem: str
    sha256: str
    first: int
    last: int
    root: str = ""
    labels: Sequence[str] = ()
    model_id: str | None = None


@dataclass(frozen=True)
class GradingRecord:
    format: int = FORMAT
    assignment: str = ""
    files: Sequence[Receipt] = ()
    sources: Mapping[str, list[str]] = field(default_factory=dict)  # each one's latest copies
    dates: Mapping[str, str] = field(default_factory=dict)  # when each download was first graded
    notebooks_only: Mapping[str, int] = field(default_factory=dict)  # the downloads of format 1
    roster: Mapping[str, str] = field(default_factory=dict)
    shown: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # stamps, by student
    graded: Mapping[str, str] = field(default_factory=dict)  # a digest of the files behind those
    marked: Mapping[str, list[str]] = field(default_factory=dict)  # each entry's digest and stamp
    written: Mapping[str, str] = field(default_factory=dict)  # digests of the results
    follow_through: bool = False  # a test that fails only through an earlier answer earns its marks


def read_record(out: Path) -> GradingRecord:
    path = out / "record.json"
    if not path.exists():
        return GradingRecord()
    try:
        saved = json.loads(path.read_bytes())
        if saved["format"] > FORMAT:
            raise CourseError(f"{path} was written by a later wrmc. Upgrade wrmc.")
        if saved["format"] == 1:
            saved = _from_format_1(saved, out)
        known = {
            each.name: saved[each.name] for each in fields(GradingRecord) if each.name in saved
        }
        files = [Receipt(**each) for each in saved.get("files", [])]
        return replace(GradingRecord(**known), assignment=saved["assignment"], files=files)
    except CourseError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise CourseError(
            f"{path} is damaged. Delete it and grade each download again. Your marks are not in it."
        ) from None


def save_record(out: Path, record: GradingRecord) -> None:
    write(out / "record.json", json.dumps(asdict(record), indent=1).encode())


def stored_files(out: Path, record: GradingRecord) -> list[File]:
    """Return every file that was ever received, as its copy now stands."""
    files = []
    for each in record.files:
        copy, withdrawn = (out / name / each.copy for name in ("copies", "withdrawn"))
        path = withdrawn if withdrawn.exists() else copy
        data = path.read_bytes() if path.is_file() else b""
        problem = "" if data else each.problem or "unreadable: its copy is gone"
        file = File(each.file, data, problem, each.copy, each.first, each.last, each.root)
        files.append(
            replace(
                file,
                labels=each.labels,
                model_id=each.model_id,
                date=record.dates.get(str(each.first), ""),
                withdrawn=path == withdrawn,
                repaired=bool(data) and digest(data) != each.sha256,
            )
        )
    return files


def with_model_ids(record: GradingRecord, papers: Iterable[Paper]) -> GradingRecord:
    """Note the id in each notebook, while it is still as the student sent it."""
    ids = {x.file.copy: x.typed_id for x in papers if x.work and not x.file.repaired}
    files = [replace(each, model_id=ids.get(each.copy, each.model_id)) for each in record.files]
    return replace(record, files=files)


def with_labels(record: GradingRecord, submissions: Iterable[Submission]) -> GradingRecord:
    """Note beside each file what marks.csv now calls its sender."""
    labels = {each.copy: dict.fromkeys(each.labels) for each in record.files}
    for each in submissions:
        for paper in each.papers:
            labels[paper.file.copy] |= dict.fromkeys([*paper.file.labels, each.labels[0]])
    return replace(record, files=[replace(x, labels=list(labels[x.copy])) for x in record.files])


def publish(
    out: Path, record: GradingRecord, results: Iterable[tuple[str, bytes]], only: str = ""
) -> tuple[GradingRecord, list[str]]:
    """Write the results, remove our older ones whose names start with `only`, and return notes."""
    written, notes = dict(record.written), []

    def holds(name: str, data: bytes) -> bool:
        """Tell whether a result is up to date. If somebody has edited it, back it up first."""
        if not (out / name).exists():
            return False
        if (there := (out / name).read_bytes()) != data and digest(there) != written.get(name):
            saved = back_up(out / name, out)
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


def _from_format_1(saved: dict[str, Any], out: Path) -> dict[str, Any]:
    """It listed each download's files, the download that was graded last coming first."""
    files: dict[str, dict[str, Any]] = {}
    numbers = {place: number for number, place in enumerate(reversed(saved["sources"]), 1)}
    for place, number in numbers.items():
        for entry in saved["sources"][place]:
            paths = (out / name / entry["copy"] for name in ("withdrawn", "copies"))
            data = next((path.read_bytes() for path in paths if path.is_file()), b"")
            new = entry | {"sha256": digest(data) if data else "", "first": number}
            files.setdefault(entry["copy"], new)["last"] = number
    sources = {place: [e["copy"] for e in listed] for place, listed in saved["sources"].items()}
    return saved | {"files": list(files.values()), "sources": sources, "notebooks_only": numbers}
