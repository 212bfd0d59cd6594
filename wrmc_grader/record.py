"""record.json, the folder's memory: what was handed in, what the marker saw, and what we wrote."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, asdict, dataclass, field, fields, replace
from pathlib import Path, PureWindowsPath
from typing import Any, get_args, get_origin, get_type_hints

from wrmc._handouts.files import CourseError, write
from wrmc._handouts.ids import digest
from wrmc_grader.files import File
from wrmc_grader.submission import Paper, Submission

FORMAT = 2
RECORD, BACKUP = "record.json", "backups/latest-record.json"
# Every record of format 2 has had these, so one that lacks any has been damaged.
ALWAYS = ("assignment", "files", "sources", "shown", "marked", "written")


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
    uploaded: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # marks, by person
    unlisted: Sequence[str] = ()  # the copies that were there when an earlier record was lost


class DamageError(ValueError):
    """Its message says what is wrong with a record."""


def read_record(out: Path) -> GradingRecord | None:
    """Return the record, or its backup if it has been deleted, or None if there is neither."""
    path, backup = out / RECORD, out / BACKUP
    try:
        return _read(path, out) if path.exists() else _read_backup(out)
    except DamageError as damage:
        advice = (
            f"run the same command again. Its backup, {backup}, then takes its place"
            if _read_backup(out)
            else "grade each download again, the oldest first"
        )
        raise CourseError(
            f"{path} is damaged: {damage}. Delete it, and {advice}. Your marks are not in it."
        ) from None


def save_record(out: Path, record: GradingRecord) -> None:
    data = json.dumps(asdict(record), indent=1).encode()
    for name in BACKUP, RECORD:  # in this order, so that the backup is never the older
        write(out / name, data)


def _read_backup(out: Path) -> GradingRecord | None:
    try:
        return _read(out / BACKUP, out)
    except (DamageError, FileNotFoundError):
        return None


def _read(path: Path, out: Path) -> GradingRecord:
    try:
        saved = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise DamageError("it is cut short, or is not JSON") from None
    if not (isinstance(saved, dict) and type(saved.get("format")) is int and saved["format"] > 0):
        raise DamageError('its field "format" is missing or wrong')
    if saved["format"] > FORMAT:
        raise CourseError(f"{path} was written by a later wrmc. Upgrade wrmc.")
    if saved["format"] == 1:
        saved = _from_format_1(saved, out)
    known = {}
    for name, kind in get_type_hints(GradingRecord).items():
        if name in saved or name in ALWAYS:
            known[name] = _field(saved, name, kind)
    record = replace(GradingRecord(**known), files=[Receipt(**each) for each in saved["files"]])
    # The grader reads, writes and deletes the files that these name.
    names = {
        "files": [each.copy for each in record.files],
        "written": list(record.written),
        "roster": [record.roster["file"]] if "file" in record.roster else [],
    }
    for name, paths in names.items():
        if any(not x.parts or x.anchor or ".." in x.parts for x in map(PureWindowsPath, paths)):
            raise DamageError(f'its field "{name}" names a file outside this folder')
    if any(len(pair) != 2 for pair in record.marked.values()):
        raise DamageError('its field "marked" is missing or wrong')
    return record


def _field(saved: Mapping[str, Any], name: str, kind: object) -> Any:  # noqa: ANN401
    if not _is_of_type(saved.get(name), kind):
        raise DamageError(f'its field "{name}" is missing or wrong')
    return saved[name]


def _is_of_type(value: object, kind: Any) -> bool:  # noqa: ANN401
    """Tell whether what JSON held fits an annotation."""
    if kind is Receipt:
        kinds = get_type_hints(Receipt)
        needed = {each.name for each in fields(Receipt) if each.default is MISSING}
        if not (isinstance(value, dict) and needed <= value.keys() <= kinds.keys()):
            return False
        return all(_is_of_type(item, kinds[name]) for name, item in value.items())
    if get_origin(kind) in {Mapping, Sequence, list}:
        if not isinstance(value, dict if get_origin(kind) is Mapping else list):
            return False
        items = value.values() if isinstance(value, dict) else value
        return all(_is_of_type(item, get_args(kind)[-1]) for item in items)
    return isinstance(value, int | float if kind is float else kind)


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


def _from_format_1(saved: dict[str, Any], out: Path) -> dict[str, Any]:
    """It listed each download's files, the download that was graded last coming first."""
    downloads = _field(saved, "sources", Mapping[str, list[Mapping[str, str]]])
    if any("copy" not in entry for entries in downloads.values() for entry in entries):
        raise DamageError('its field "sources" is missing or wrong')
    files: dict[str, dict[str, Any]] = {}
    numbers = {place: number for number, place in enumerate(reversed(saved["sources"]), 1)}
    for place, number in numbers.items():
        for entry in saved["sources"][place]:
            paths = (out / name / entry["copy"] for name in ("withdrawn", "copies"))
            data = next((path.read_bytes() for path in paths if path.is_file()), b"")
            new = entry | {"sha256": digest(data) if data else "", "first": number}
            files.setdefault(entry["copy"], new)["last"] = number
    sources = {place: [e["copy"] for e in listed] for place, listed in saved["sources"].items()}
    changed = {"files": list(files.values()), "sources": sources, "notebooks_only": numbers}
    return saved | changed | {"shown": {}, "marked": {}}
