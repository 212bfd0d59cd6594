"""End the processes that a notebook started, even those that left its session."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def ending_descendants(kernel: int) -> Iterator[None]:
    """On the way out, end whatever descends from the kernel, which is still running."""
    try:
        yield
    finally:
        with suppress(psutil.Error):
            for process in psutil.Process(kernel).children(recursive=True):
                with suppress(psutil.Error):
                    process.kill()


@contextmanager
def ending_orphans(scratch: str) -> Iterator[None]:
    """On the way out, end those that lost their parent. Their environment names the folder."""
    start = time.time() - 5  # the system gives a process's start only roughly
    try:
        yield
    finally:
        for pid in psutil.pids():
            with suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                if process.create_time() > start and process.environ().get("IPYTHONDIR") == scratch:
                    process.kill()
