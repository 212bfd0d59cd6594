"""What runs inside a student's kernel: its limits, the hidden tests, and a check on the machine."""

import builtins
import contextlib
import ctypes
import sys
import tempfile
from functools import partial
from typing import Any

from IPython.core.getipython import get_ipython

from wrmc._kernel.faults import fault_in

MEMORY, FILE_SIZE, PRINTED = 2 * 2**30, 100 * 2**20, 10_000
PR_SET_CHILD_SUBREAPER = 36


def set_limits() -> None:
    """Cap the characters that each cell prints and, where the system allows, memory and files."""
    if sys.platform != "win32":
        import resource

        for kind, limit in (resource.RLIMIT_DATA, MEMORY), (resource.RLIMIT_FSIZE, FILE_SIZE):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))
    if sys.platform == "linux":
        # A process whose parent ends then becomes the kernel's child, where it can be found.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    shell = _shell()
    shell.ask_exit = sys.exit  # exit() then ends its own cell, not the kernel some cells later
    # IPython puts back a stream's `write` after each cell, so it is wrapped before each.
    for stream in sys.stdout, sys.stderr:
        shell.events.register("pre_run_cell", partial(_ration, stream))


def run_hidden(test: str, student_id: str, masters_names: list[str]) -> None:
    """Run a hidden test in a copy of the namespace, so that no later cell meets its inputs."""
    # A student cannot know which of Python's own names it uses, so a variable `sum` hides none.
    hiding = {name for name in vars(builtins) if not name.startswith("_")} - set(masters_names)
    names = {name: value for name, value in _shell().user_ns.items() if name not in hiding}
    exec(test, names | {"student_id": student_id})


def raise_fault() -> None:
    """If the machine may be why the last cell failed, raise an error that says how."""
    fault = fault_in(_shell().last_execution_result.error_in_exec)
    try:
        # A library may have turned a full disk into an error of its own, or into a wrong result.
        with tempfile.TemporaryFile(dir=".") as trial:
            trial.write(bytes(2**16))
    except OSError as error:
        fault = fault or fault_in(error)
    if fault:
        raise SystemError(fault)


def _shell() -> Any:  # noqa: ANN401
    return get_ipython()


def _ration(stream: Any, _cell: object) -> None:  # noqa: ANN401
    write, left = getattr(stream.write, "unrationed", stream.write), PRINTED

    # The excess is dropped, so that a right answer with a forgotten print keeps its marks.
    def rationed(text: str) -> int:
        nonlocal left
        if left >= 0:
            write(text if len(text) <= left else text[:left] + "\n[output cut]\n")
            left -= len(text)
        return len(text)

    vars(rationed)["unrationed"] = write
    stream.write = rationed
