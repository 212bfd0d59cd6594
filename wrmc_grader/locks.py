"""Take turns with other wrmc commands. The system frees a lock when its process ends."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from wrmc._handouts.files import writing

NO_LOCKS = {errno.ENOLCK, errno.ENOTSUP}  # as some network drives answer


@contextmanager
def turn(path: Path, waiting: str = "") -> Iterator[None]:
    """Hold the lock at `path`. If another process has it, print `waiting`, and wait."""
    lock = FileLock(path)
    with writing(path):
        try:
            lock.acquire(timeout=0)
        except Timeout:
            if waiting:
                print(waiting, flush=True)
            lock.acquire()
        except OSError as error:
            if error.errno not in NO_LOCKS:
                raise
            if waiting:
                print(f"Note: {path.parent} cannot be locked, so run one wrmc grade at a time.")
    try:
        yield
    finally:
        lock.release()
