"""Write files so that an interrupted run leaves the old one or the new one, never half."""

import errno
import ntpath
import os
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wrmc._handouts.ids import digest

LONGEST_PATH, EXTENDED = 259, "\\\\?\\"  # Windows's limit, and the prefix that lifts it


class CourseError(ValueError):
    """A problem that the lecturer can put right. The command prints it, with no traceback."""


class InUseError(CourseError):
    """Another program has the file open."""


def write(path: Path, data: bytes) -> None:
    if path.is_file() and path.read_bytes() == data:
        return
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.tmp")
    try:
        with writing(path), draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)
    except PermissionError as error:
        raise InUseError(
            f"Cannot write {path}. If it is open in Excel or another program, save it, close it "
            "and run the command again. Nothing has been lost."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Make the folder for a file, and name the cause if the system then refuses to write."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        if error.errno in {errno.ENOSPC, errno.EDQUOT}:
            cause = "the disk is full. Make room on it, and try again"
        elif error.errno in {errno.EACCES, errno.EPERM, errno.EROFS}:
            cause = "its folder is read-only, or is not yours to change"
        elif error.errno in {errno.EEXIST, errno.ENOTDIR}:
            cause = "there is a file where its folder should be"
        else:
            cause = error.strerror or str(error)
        raise CourseError(f"Cannot write {path}: {cause}. Nothing has been lost.") from error


def reachable(path: Path, room: int) -> Path:
    """Return the path in a form that `room` more characters can follow, even on Windows."""
    if sys.platform == "win32" and len(whole := ntpath.abspath(path)) + room > LONGEST_PATH:
        rest = "UNC" + whole[1:] if whole.startswith("\\\\") else whole
        return path if whole.startswith(EXTENDED) else Path(EXTENDED + rest)
    return path


def _replace(draft: Path, path: Path) -> None:
    # Windows refuses while anything has the file open, as a virus scanner does for a moment.
    for pause in (0.02, 0.1, 0.4) if sys.platform == "win32" else ():
        try:
            draft.replace(path)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    draft.replace(path)


def back_up(path: Path, folder: Path | None = None) -> Path:
    """Keep this version of a file in backups/, which is beside it unless `folder` is given."""
    data = path.read_bytes()
    copy = (folder or path.parent) / "backups" / f"{path.stem}-{digest(data)[:10]}{path.suffix}"
    write(copy, data)
    return copy
