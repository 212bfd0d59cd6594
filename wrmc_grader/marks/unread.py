"""Notes on the marks that nobody has read yet.

A note is made once, as a change is taken in. So it is kept in a file until the marker dismisses
it or wrmc grade prints it, and no kill can come between.
"""

import contextlib
import json
from collections.abc import Collection, Mapping
from pathlib import Path

from wrmc._handouts.files import write
from wrmc_grader.marks.backups import contents


class Unread:
    def __init__(self, out: Path) -> None:
        self._path = out / ".unread-notes.json"
        self._by_subject: dict[str, str] = {}
        with contextlib.suppress(ValueError, AttributeError):
            kept = json.loads(contents(self._path) or b"{}")
            self._by_subject = {subject: str(note) for subject, note in kept.items()}

    @property
    def notes(self) -> list[str]:
        return list(self._by_subject.values())

    def add(self, notes: Mapping[str, str]) -> None:
        self._keep(self._by_subject | dict(notes))

    def remove(self, read: Collection[str]) -> None:
        self._keep({subject: x for subject, x in self._by_subject.items() if x not in read})

    def _keep(self, by_subject: dict[str, str]) -> None:
        if by_subject != self._by_subject:
            write(self._path, json.dumps(by_subject).encode())
            self._by_subject = by_subject
