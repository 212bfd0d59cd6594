"""Take turns with other wrmc commands. The system frees a lock when its process ends."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from wrmc._handouts.files import writing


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
    try:
        yield
    finally:
        lock.release()
