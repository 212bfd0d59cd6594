"""Run one rebuilt notebook, in a kernel and a scratch folder of its own."""

import contextvars
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError

from wrmc._handouts.masters import Assignment
from wrmc._kernel.client import START_UP, TIMEOUT, Client
from wrmc._kernel.faults import fault_in
from wrmc._kernel.installs import without_installs
from wrmc._kernel.processes import ending_descendants, ending_orphans
from wrmc._work.causes import with_cause
from wrmc._work.outcome import FAULT, Outcome, describe
from wrmc._work.rebuild import builtins_hidden_by
from wrmc._work.work import Piece, UngradableError, Work

NOTEBOOK_TIMEOUTS = 10  # a whole notebook may take as long as this many cells
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
Result = TypeVar("Result")


@contextmanager
def fork_server() -> Iterator[Any]:
    """Yield what lets `run` start many kernels quickly, or None where there is no such thing."""
    if sys.platform == "linux":
        from wrmc._kernel.fork_server import ForkServer

        with closing(ForkServer(_environment())) as started:
            yield started
    else:
        yield None


def run(
    work: Work, assignment: Assignment, timeout: int, stop: threading.Event, parent: object = None
) -> list[Outcome]:
    """Return an outcome for each piece of the work. `parent` is from `fork_server`."""
    return in_own_thread(partial(_run_here, work, assignment, timeout, stop, parent))


def in_own_thread(job: Callable[[], Result]) -> Result:
    """nbclient takes over its thread's event loop, and the caller's may be in use."""
    with ThreadPoolExecutor(1) as own_thread:
        # A thread may inherit its parent's context, in which Jupyter remembers the loop.
        return own_thread.submit(contextvars.Context().run, job).result()


def _environment() -> dict[str, str]:
    ours = {"PYTHONUTF8": "1", "MPLBACKEND": "inline", "WRMC_GRADING": "1"}
    return os.environ | dict.fromkeys(THREADS, "1") | ours


def _run_here(
    work: Work, assignment: Assignment, timeout: int, stop: threading.Event, parent: object
) -> list[Outcome]:
    deadline = time.monotonic() + NOTEBOOK_TIMEOUTS * timeout
    outcomes: list[Outcome] = []
    place = "start-up"
    try:
        with kernel(timeout, parent) as client:
            for piece in work.pieces:
                place = describe(piece)
                if stop.is_set() or time.monotonic() > deadline:
                    raise UngradableError(f"timed out: the whole notebook, by {place}")
                outcome = run_piece(client, piece, work, assignment)
                if piece.kind == "test":
                    before = list(zip(work.pieces, outcomes, strict=False))
                    outcome = with_cause(outcome, before, assignment)
                # After the machine has failed, no failure is known to be the student's.
                if outcome.error and any(each.fault for each in [*outcomes, outcome]):
                    outcome = replace(outcome, mark=None)
                outcomes.append(outcome)
    except DeadKernelError:
        raise UngradableError(f"kernel died in {place}") from None
    except TimeoutError:
        raise UngradableError(f"timed out in {place}, and would not stop") from None
    except RuntimeError as error:
        raise UngradableError(f"kernel failed in {place}: {error}") from None
    except OSError as error:
        raise UngradableError(f"{FAULT} in {place}: {fault_in(error) or error}") from None
    return outcomes


@contextmanager
def kernel(timeout: int, parent: object) -> Iterator[Client]:
    with (
        tempfile.TemporaryDirectory(prefix="wrmc-", ignore_cleanup_errors=True) as scratch,
        ending_orphans(scratch),
        # nbclient would leave it open. On Windows, only a selector loop can watch its sockets.
        closing(ensure_event_loop(prefer_selector_loop=True)),
    ):
        client = Client(timeout)
        manager = client.create_kernel_manager()
        if sys.platform == "linux" and parent:
            from wrmc._kernel.fork_server import Forked

            manager.provisioner = forked = Forked(kernel_spec=manager.kernel_spec, parent=manager)
            vars(forked)["fork_server"] = parent
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with (
            client.setup_kernel(cwd=scratch, env=_environment() | {"IPYTHONDIR": scratch}, **quiet),
            ending_descendants(vars(manager.provisioner)["pid"]),
        ):
            if (start := client.run(_inside("set_limits()"), START_UP)).error:
                raise RuntimeError(f"it cannot import wrmc ({start.explanation})")
            yield client


def run_piece(
    client: Client, piece: Piece, work: Work, assignment: Assignment, hidden: bool = True
) -> Outcome:
    """Run a cell, and after a test its hidden part too, unless `hidden` is false."""
    if piece.cell_type != "code":
        return Outcome()
    outcome = client.run(without_installs(piece.source))
    if piece.kind == "test":
        question = assignment.questions[piece.name]
        if hidden and not outcome.error:
            arguments = question.secret, work.student_id, builtins_hidden_by(assignment)
            error = client.run(_inside(f"run_hidden{arguments!r}")).error
            outcome = replace(outcome, error=error, hidden=bool(error))
        outcome = replace(outcome, mark=0.0 if outcome.error else question.points)
    # A cell that takes too long is interrupted by us, and not by the machine.
    if outcome.error and outcome.error != TIMEOUT:
        check = client.run(_inside("raise_fault()"))
        outcome = replace(outcome, fault=check.message if check.error == "SystemError" else "")
    if piece.kind == "id":
        client.run(f"student_id = {work.student_id!r}")
    return outcome


def _inside(call: str) -> str:
    """Return code that calls a function of inside.py, and needs no name that a student may take."""
    return f"import wrmc._kernel.inside as _wrmc_inside; _wrmc_inside.{call}"
