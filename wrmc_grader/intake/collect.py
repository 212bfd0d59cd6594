"""Find the submissions in a folder or a zip. Archives are read in memory, never unpacked."""

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from wrmc._handouts.files import LONGEST_PATH, CourseError, reachable
from wrmc_grader.files import File
from wrmc_grader.intake.plain import WORK
from wrmc_grader.intake.platforms import origins

MB = 2**20
MAX_FILE, MAX_ARCHIVE, MAX_MEMBERS = 25 * MB, 1000 * MB, 10_000
# zipfile raises RuntimeError for a password or an unknown compression.
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, OSError)


def collect(source: Path, out: Path, apart_from: Path | None = None) -> list[File]:
    """Return every file, less the litter that programs leave."""
    if source.is_dir():
        # An unpacked download has long names, deep inside.
        found = _in_folder(reachable(source, LONGEST_PATH), out)
        skipped = apart_from and apart_from.resolve()
        files = [file for file in found if not skipped or (source / file.name).resolve() != skipped]
    elif not source.exists():
        raise CourseError(f"There is no folder or file {source}.")
    elif source.suffix.lower() in {".ipynb", *WORK} - {".zip"}:
        files = list(_on_disk(source, source.name))
    else:
        try:
            files = list(_in_zip(source, "", MAX_ARCHIVE))
        except (*DAMAGE, ValueError) as error:
            raise CourseError(f"Cannot use {source} as a zip of submissions: {error}.") from error
    # Litter counts if it is all that somebody handed in.
    senders = {name: each[0].person for name, each in origins(files).items()}
    present = {None, *(senders.get(file.name) for file in files if not _is_litter(file.name))}
    files = [f for f in files if not _is_litter(f.name) or senders.get(f.name) not in present]
    if not files:
        raise CourseError(f"There are no submissions in {source}.")
    return sorted(files, key=lambda file: file.name)


def _in_folder(folder: Path, out: Path) -> Iterator[File]:
    def refuse(error: OSError) -> None:
        raise error

    for parent, children, names in os.walk(folder, onerror=refuse):
        children[:] = [
            each
            for each in children
            if not _is_hidden_folder(each)
            and not (out.exists() and out.samefile(Path(parent, each)))
        ]
        for path in (Path(parent, name) for name in names):
            name = os.fsencode(path.relative_to(folder).as_posix()).decode("utf-8", "replace")
            yield from _on_disk(path, name)


def _on_disk(path: Path, name: str) -> Iterator[File]:
    try:
        if not path.is_file():
            raise OSError(0, "not an ordinary file")
        with path.open("rb") as stream:
            yield from _opened(stream, name, open_zips=True)
    except OSError as error:
        yield File(name, problem=f"unreadable: {error.strerror}")


def _in_zip(source: Path | IO[bytes], prefix: str, limit: int) -> Iterator[File]:
    with zipfile.ZipFile(source) as archive:
        members = archive.infolist()
        if len(members) > MAX_MEMBERS or sum(each.file_size for each in members) > limit:
            raise CourseError(f"too large (the limit is {limit // MB} MB in {MAX_MEMBERS} files)")
        for member in members:
            name = _member_name(member)
            if name.endswith("/") or any(map(_is_hidden_folder, PurePosixPath(name).parts[:-1])):
                continue
            try:
                with archive.open(member) as stream:
                    found = list(_opened(stream, prefix + name, open_zips=not prefix))
            except DAMAGE:
                found = [File(prefix + name, problem="unreadable: damaged or encrypted in the zip")]
            # Zips inside this one count by what they hold.
            limit -= sum(len(file.data) for file in found)
            if limit < 0:
                raise CourseError("too large, once the zips inside it are opened")
            yield from found


def _opened(stream: IO[bytes], name: str, open_zips: bool) -> Iterator[File]:
    data = stream.read(MAX_FILE + 1)
    suffix = PurePosixPath(name).suffix.lower()
    if len(data) > MAX_FILE:
        yield File(name, problem=f"too large: over {MAX_FILE // MB} MB")
    elif suffix == ".zip" and open_zips:
        try:
            inside = list(_in_zip(io.BytesIO(data), f"{name}/", MAX_FILE))
        except (*DAMAGE, ValueError) as error:
            yield File(name, problem=f"unreadable zip: {error}")
        else:
            kept = [file for file in inside if not _is_litter(file.name)]
            yield from kept or [File(name, problem="no notebook in the zip")]
    else:
        yield File(name, data, "" if data else "unreadable: the file is empty")


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename.replace("\\", "/")
    try:
        # A Mac writes UTF-8 without saying so, and zipfile then assumes an old code page.
        return name if member.flag_bits & 0x800 else name.encode("cp437").decode("utf-8")
    except UnicodeError:
        return name


def _is_litter(name: str) -> bool:
    last = name.rpartition("/")[2].lower()
    hidden = last.startswith(".") and not last.endswith(".ipynb")
    return hidden or last.startswith(("._", ".~", "~$")) or last in {"thumbs.db", "desktop.ini"}


def _is_hidden_folder(name: str) -> bool:
    return name.lower() in {"__macosx", "__pycache__"} or (name.startswith(".") and name != "..")
