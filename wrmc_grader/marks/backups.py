"""The copies of marks.csv and remarks.json in backups/.

One, such as marks-latest.csv, is always the current state. The others are named by their content.
"""

import contextlib
import os
from pathlib import Path

from wrmc._handouts.files import write
from wrmc._handouts.ids import digest

MILLISECOND = 1_000_000  # in nanoseconds


def contents(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


class Backups:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.latest = self._named("latest")

    def keep_current(self, data: bytes) -> None:
        if contents(self.latest) != data:
            pattern = self._named("*").name
            others = [self.latest] if self.latest.exists() else self.latest.parent.glob(pattern)
            before = max((path.stat().st_mtime_ns for path in others), default=0)
            write(self.latest, data)
            self._date_latest_after(before)

    def keep_earlier(self, data: bytes) -> Path:
        if not (copy := self._named(digest(data)[:10])).exists():
            write(copy, data)
            self._date_latest_after(copy.stat().st_mtime_ns)
        return copy

    def _named(self, version: str) -> Path:
        return self._path.parent / "backups" / f"{self._path.stem}-{version}{self._path.suffix}"

    def _date_latest_after(self, time: int) -> None:
        """Whoever sorts the folder by date must find the current state to be the newest."""
        if self.latest.exists() and self.latest.stat().st_mtime_ns <= time:
            with contextlib.suppress(OSError):  # some network drives keep their own dates
                os.utime(self.latest, ns=(time + MILLISECOND,) * 2)
