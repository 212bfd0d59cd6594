"""Send cells to a kernel, and collect what they show."""

import json
import sys
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode, from_dict

from wrmc._work.outcome import Outcome

KEPT_OUTPUT = 5 * 2**20  # characters for a whole notebook, pictures included
KEPT_KINDS = "image/png", "image/svg+xml", "text/plain"  # the best first
START_UP = 180  # seconds
TIMEOUT = "CellTimeoutError"


class ThisPython(AsyncKernelManager):
    """Starts the Python that runs the grader, whichever kernels the machine has registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python")


class Client(NotebookClient):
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
            error_on_timeout={"ename": TIMEOUT, "evalue": "", "traceback": []},
            on_cell_executed=_keep_error,
        )
        self.log.disabled = True  # the status says what went wrong
        self.reset_execution_trackers()
        self.seconds, self.room = seconds, KEPT_OUTPUT

    def run(self, source: str, seconds: int | None = None) -> Outcome:
        blank = {"cell_type": "code", "source": source, "metadata": {}, "outputs": []}
        cell: NotebookNode = from_dict(blank)  # type: ignore[no-untyped-call]
        self.nb.cells.append(cell)
        # An interrupted cell gets as long again to stop.
        self.timeout = self.iopub_timeout = seconds or self.seconds
        # Without a history, %history and In cannot list a hidden test.
        self.execute_cell(cell, len(self.nb.cells) - 1, store_history=False)
        return _outcome(cell)

    def output(self, outs: list[Any], msg: dict[str, Any], *others: Any) -> Any:  # noqa: ANN401
        if msg["msg_type"] != "error":
            self.room -= len(json.dumps(msg["content"], default=str)) + 1000
            if self.room < 0:
                return None
        return super().output(outs, msg, *others)


def _keep_error(cell: NotebookNode, execute_reply: dict[str, Any], **_others: object) -> None:
    """Record an error that only the reply holds: a timeout, or one with no traceback."""
    if (reply := execute_reply["content"])["status"] == "error":
        cell.outputs.append(NotebookNode(reply, output_type="error"))  # type: ignore[no-untyped-call]


def _outcome(cell: NotebookNode) -> Outcome:
    shown, error, message = [], "", ""
    for output in cell.outputs:
        if output.output_type == "error":
            error, message = str(output.ename)[:60], str(output.evalue)[:1000]
        elif output.output_type == "stream":
            shown.append(("text/plain", output.text))
        elif kind := next((k for k in KEPT_KINDS if k in output.data), None):
            shown.append((kind, str(output.data[kind])))
    return Outcome(shown, error, message)
