"""A folder in memory, with as much of `Path` as the marks need, whose writer can be killed."""

import posixpath
from contextlib import contextmanager, nullcontext
from fnmatch import fnmatchcase
from itertools import count
from types import SimpleNamespace


class Killed(BaseException):
    pass


class Memory:
    clock = count(1)

    def __init__(self):
        self.files, self.dates = {}, {}
        self.writes_left = None  # until the writer is killed

    def copy(self):
        other = Memory()
        other.files, other.dates = dict(self.files), dict(self.dates)
        return other

    def put(self, name, data):
        self.files[name], self.dates[name] = data, next(self.clock)

    def is_fatal(self):
        if self.writes_left is None:
            return False
        self.writes_left -= 1
        return self.writes_left < 0

    @contextmanager
    def killing_after(self, writes):
        self.writes_left = writes
        try:
            yield
        except Killed:
            pass
        finally:
            self.writes_left = None


class MemoryPath:
    def __init__(self, memory, path):
        self.memory, self.path, self.name = memory, path, path.rpartition("/")[2]

    def __truediv__(self, name):
        return MemoryPath(self.memory, f"{self.path}/{name}")

    def __str__(self):
        return self.path

    @property
    def parent(self):
        return MemoryPath(self.memory, self.path.rpartition("/")[0])

    @property
    def stem(self):
        return posixpath.splitext(self.name)[0]

    @property
    def suffix(self):
        return posixpath.splitext(self.name)[1]

    def __lt__(self, other):
        return self.path < other.path

    def exists(self):
        return self.path in self.memory.files

    def read_bytes(self):
        return self.memory.files[self.path]

    def stat(self):
        return SimpleNamespace(st_mtime_ns=self.memory.dates[self.path])

    def glob(self, pattern):
        start = f"{self.path}/{pattern.partition('*')[0]}"
        found = (x for x in self.memory.files if x.startswith(start))
        return [MemoryPath(self.memory, x) for x in found if fnmatchcase(x, f"{self}/{pattern}")]

    def unlink(self, missing_ok=False):
        if self.exists() or not missing_ok:
            del self.memory.files[self.path]

    def replace_with(self, data):
        """As `files.write` does, it leaves the old file or the new one."""
        if self.memory.files.get(self.path) != data:
            if self.memory.is_fatal():
                raise Killed
            self.memory.put(self.path, data)

    def open(self, mode):
        assert mode == "ab"
        return nullcontext(SimpleNamespace(write=self._append, flush=list, fileno=int))

    def _append(self, data):
        """A kill leaves half of it."""
        is_fatal = self.memory.is_fatal()
        written = data[: len(data) // 2] if is_fatal else data
        self.memory.put(self.path, self.memory.files.get(self.path, b"") + written)
        if is_fatal:
            raise Killed


def keep_marks_in_memory(patch):
    """Have wrmc_grader.marks write to a `MemoryPath`, and take no locks."""

    def set_date(path, ns):
        path.memory.dates[path.path] = next(path.memory.clock) if ns else 0

    for module in "backups", "remarks", "table", "unread", "upload_age":
        patch.setattr(f"wrmc_grader.marks.{module}.write", MemoryPath.replace_with)
    patch.setattr("wrmc_grader.marks.backups.os", SimpleNamespace(utime=set_date))
    patch.setattr("wrmc_grader.marks.journal.os", SimpleNamespace(fsync=int))
    patch.setattr("wrmc_grader.marks.journal.writing", nullcontext)
    patch.setattr("wrmc_grader.marks.ledger.turn", nullcontext)
