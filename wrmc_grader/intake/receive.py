"""Keep a copy of each file of a download. Nothing that was received before is forgotten."""

import posixpath
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from wrmc._handouts.files import write
from wrmc._handouts.ids import digest
from wrmc_grader.files import File
from wrmc_grader.intake.platforms import origins
from wrmc_grader.record import GradingRecord, Receipt


def receive(
    out: Path, record: GradingRecord, source: Path, files: Sequence[File]
) -> tuple[GradingRecord, list[str]]:
    """Return the record with this download in it, and what to tell the instructor."""
    (out / "withdrawn").mkdir(exist_ok=True)
    place = str(source.resolve())
    number = max((each.last for each in record.files), default=0) + 1
    receipts = {each.copy: each for each in record.files}
    by_content = {(each.file, each.sha256): each for each in record.files}
    found = [
        by_content.get((file.name, digest(file.data))) or receipts.get(file.name_for_copy())
        for file in files
    ]
    before = [name for name in record.sources.get(place, []) if name in receipts]
    held = {each.copy for each in found if each}
    gone = [receipts[name] for name in before if name not in held]
    root = posixpath.commonpath([posixpath.dirname(file.name.lstrip("/")) for file in files])

    listing = []
    for file, old in zip(files, found, strict=True):
        if old:
            # A file that has come back to a folder takes the place of the later version.
            is_back = before and old.copy not in before and not origins([file])
            receipt = replace(old, first=number) if is_back else old
        elif source.is_dir() and held and (renamed := _former_name(file, gone)):
            gone.remove(receipt := renamed)
        else:
            # Format 1 kept only notebooks. The other files that turn up now came with them.
            first = number if file.is_notebook else record.notebooks_only.get(place, number)
            receipt = Receipt(file.name, file.name_for_copy(), file.problem, "", first, first)
            for noted in _only_noted(file, list(receipts.values())):
                receipt = replace(receipt, labels=noted.labels, first=min(noted.first, first))
                if (out / "withdrawn" / noted.copy).exists():
                    write(out / "withdrawn" / receipt.copy, file.data)
                del receipts[noted.copy]
        now = replace(receipt, file=file.name, sha256=digest(file.data), last=number, root=root)
        receipts[now.copy] = now
        keep_copy(out, file, now.copy)
        listing.append(now.copy)

    is_news = any(each.first == number for each in receipts.values())
    date = {str(number): f"{datetime.now():%Y-%m-%d %H:%M}"} if is_news else {}
    received = replace(
        record,
        files=list(receipts.values()),
        sources={**record.sources, place: listing},
        dates={**record.dates, **date},
        notebooks_only={name: n for name, n in record.notebooks_only.items() if name != place},
    )
    return received, _still_counted(gone, files, source)


def keep_copy(out: Path, file: File, name: str) -> None:
    """Even a file that could not be read gets a copy, an empty one, so it can be withdrawn."""
    copy = out / "copies" / name
    if copy.exists():
        if file.data and copy.read_bytes() != file.data:
            write(out / "backups" / name, file.data)
    elif not (out / "withdrawn" / name).exists():
        write(copy, file.data)


def _former_name(file: File, gone: list[Receipt]) -> Receipt | None:
    """Find the file that has left a folder just as these bytes arrived under another name."""
    same = (each for each in gone if file.data and each.sha256 == digest(file.data))
    return next((each for each in same if not origins([File(each.file)])), None)


def _only_noted(file: File, receipts: list[Receipt]) -> list[Receipt]:
    """Return what format 1 noted of this file, or of its zip, without keeping a copy."""
    noted = [each for each in receipts if each.problem and not each.sha256]
    return [each for each in noted if f"{file.name}/".startswith(f"{each.file}/")]


def _still_counted(gone: list[Receipt], files: Sequence[File], source: Path) -> list[str]:
    present = {file.name for file in files}
    if not (stay := [each.file for each in gone if each.file not in present]):
        return []
    return [
        f"{len(stay)} of the files that {source} held before, such as {stay[0]!r}, are not in it "
        "now. They still count, until you withdraw them."
    ]
