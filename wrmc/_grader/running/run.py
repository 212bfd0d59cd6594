"""Run one rebuilt notebook, in a kernel and a scratch folder of its own."""

import contextvars
import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode, from_dict

from wrmc._handouts.masters import Assignment
from wrmc._work.outcome import Outcome, describe
from wrmc._work.work import Piece, UngradableError, Work

KEPT_OUTPUT = 5 * 2**20  # characters for a whole notebook, pictures included
KEPT_KINDS = "image/png", "image/svg+xml", "text/plain"  # the best first
NOTEBOOK_TIMEOUTS = 10  # a whole notebook may take as long as this many cells
START_UP = 180  # seconds
PRELUDE = (
    "__import__('importlib').import_module('wrmc._grader.running.limits').apply(get_ipython())"
)
# A line left over from Colab must not install anything on the lecturer's machine.
INSTALL = re.compile(r"^([ \t]*)(?:[!%].*\b)?(?:pip3?|conda|mamba) +install\b.*", re.MULTILINE)
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@contextmanager
def fork_server() -> Iterator[Any]:
    """Yield what lets `run` start many kernels quickly, or None where there is no such thing."""
    if sys.platform == "linux":
        from wrmc._grader.running.fork_server import ForkServer

        with closing(ForkServer(_environment())) as started:
            yield started
    else:
        yield None


def run(
    work: Work, assignment: Assignment, timeout: int, stop: threading.Event, parent: object = None
) -> list[Outcome]:
    """Return an outcome for each piece of the work. `parent` is from `fork_server`."""
    # nbclient takes over its thread's event loop. The caller's may be in use, so it gets its own.
    with ThreadPoolExecutor(1) as own_thread:
        # A thread may inherit its parent's context, in which Jupyter remembers the loop.
        fresh = contextvars.Context()
        job = own_thread.submit(fresh.run, _run_here, work, assignment, timeout, stop, parent)
        return job.result()


def _environment() -> dict[str, str]:
    ours = {"PYTHONUTF8": "1", "MPLBACKEND": "inline", "WRMC_GRADING": "1"}
    return os.environ | dict.fromkeys(THREADS, "1") | ours


def _run_here(
    work: Work, assignment: Assignment, timeout: int, stop: threading.Event, parent: object
) -> list[Outcome]:
    with (
        tempfile.TemporaryDirectory(prefix="wrmc-", ignore_cleanup_errors=True) as scratch,
        # nbclient would leave it open. On Windows, only a selector loop can watch its sockets.
        closing(ensure_event_loop(prefer_selector_loop=True)),
    ):
        environment = _environment() | {"IPYTHONDIR": scratch}
        runner = Runner(timeout)
        if sys.platform == "linux" and parent:
            from wrmc._grader.running.fork_server import Forked

            manager = runner.create_kernel_manager()
            manager.provisioner = forked = Forked(kernel_spec=manager.kernel_spec, parent=manager)
            vars(forked)["fork_server"] = parent
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        deadline = time.monotonic() + NOTEBOOK_TIMEOUTS * timeout
        place = "start-up"
        try:
            with runner.setup_kernel(cwd=scratch, env=environment, **quiet):
                if _outcome(runner.execute_source(PRELUDE, START_UP)).error:
                    raise RuntimeError("it cannot import wrmc")
                outcomes = []
                for piece in work.pieces:
                    place = describe(piece)
                    if stop.is_set() or time.monotonic() > deadline:
                        raise UngradableError(f"timed out: the whole notebook, by {place}")
                    outcomes.append(_run_piece(runner, piece, work, assignment))
                return outcomes
        except DeadKernelError:
            raise UngradableError(f"kernel died in {place}") from None
        except TimeoutError:
            raise UngradableError(f"timed out in {place}, and would not stop") from None
        except RuntimeError as error:
            raise UngradableError(f"kernel failed in {place}: {error}") from None


def _run_piece(runner: "Runner", piece: Piece, work: Work, assignment: Assignment) -> Outcome:
    if piece.cell_type != "code":
        return Outcome()
    cell = runner.execute_source(INSTALL.sub(r"\1pass", piece.source))
    outcome = _outcome(cell)
    question = assignment.questions.get(piece.name)
    if piece.kind == "test" and question:
        if not outcome.error:
            # In a copy of the namespace, so that no later cell meets the hidden inputs.
            names = f"globals() | {{'student_id': {work.student_id!r}}}"
            cell = runner.execute_source(f"exec({question.secret!r}, {names})")
            outcome.error = _outcome(cell).error
            outcome.hidden = bool(outcome.error)
        outcome.mark = 0.0 if outcome.error else question.points
    if piece.kind == "id":
        runner.execute_source(f"student_id = {work.student_id!r}")
    return outcome


def _outcome(cell: NotebookNode) -> Outcome:
    outcome = Outcome()
    for output in cell.outputs:
        if output.output_type == "error":
            outcome.error, outcome.message = str(output.ename)[:60], str(output.evalue)[:1000]
        elif output.output_type == "stream":
            outcome.outputs.append(("text/plain", output.text))
        elif kind := next((k for k in KEPT_KINDS if k in output.data), None):
            outcome.outputs.append((kind, str(output.data[kind])))
    return outcome


def _keep_error(cell: NotebookNode, execute_reply: dict[str, Any], **_others: object) -> None:
    """Record an error that only the reply holds: a timeout, or one with no traceback."""
    if (reply := execute_reply["content"])["status"] == "error":
        cell.outputs.append(NotebookNode(reply, output_type="error"))  # type: ignore[no-untyped-call]


class ThisPython(AsyncKernelManager):
    """Starts the Python that runs the grader, whichever kernels the machine has registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python")


class Runner(NotebookClient):
    """Jupyter's executor, taken one cell at a time and with a cap on the output it keeps."""

    def __init__(self, seconds: int) -> None:
        super().__init__(
            from_dict({"cells": [], "metadata": {}}),  # type: ignore[no-untyped-call]
            kernel_manager_class=ThisPython,
            kernel_name="python3",
            shutdown_kernel="immediate",
            startup_timeout=START_UP,
            allow_errors=True,
            interrupt_on_timeout=True,
            raise_on_iopub_timeout=True,
            error_on_timeout={"ename": "CellTimeoutError", "evalue": "", "traceback": []},
            on_cell_executed=_keep_error,
        )
        self.log.disabled = True  # the status says what went wrong
        self.reset_execution_trackers()
        self.seconds, self.room = seconds, KEPT_OUTPUT

    def execute_source(self, source: str, seconds: int | None = None) -> NotebookNode:
        blank = {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}
        cell: NotebookNode = from_dict(blank)  # type: ignore[no-untyped-call]
        self.nb.cells.append(cell)
        # An interrupted cell gets as long again to stop.
        self.timeout = self.iopub_timeout = seconds or self.seconds
        # Without a history, %history and In cannot list a hidden test.
        self.execute_cell(cell, len(self.nb.cells) - 1, store_history=False)
        return cell

    def output(self, outs: list[Any], msg: dict[str, Any], *others: Any) -> Any:  # noqa: ANN401
        if msg["msg_type"] != "error":
            self.room -= len(json.dumps(msg["content"], default=str)) + 1000
            if self.room < 0:
                return None
        return super().output(outs, msg, *others)
