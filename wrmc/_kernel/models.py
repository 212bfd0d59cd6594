"""What runs inside a trial's kernel: model answers take the place of some of a student's."""

import copy
import inspect
import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

STARTS_A_PROGRAM = {"os.exec", "os.fork", "os.forkpty", "os.posix_spawn", "os.spawn", "os.system"}
REFUSED = {*STARTS_A_PROGRAM, "subprocess.Popen", "socket.connect", "socket.sendto"}
# For each event that makes a file, the place of its path among the arguments.
MAKES_A_FILE = {
    "open": 0,
    "os.mkdir": 0,
    "os.rename": 1,
    "os.link": 1,
    "os.symlink": 1,
    "sqlite3.connect": 0,
}

_defined: dict[str, Any] = {}  # by all the model answers so far
_held: dict[str, Any] = {}  # put back after each of the student's statements
_helpers: dict[str, Any] = {}  # the same, but only over a function that the student has too


def begin() -> None:
    """Prepare to hold names, and let the notebook keep nothing of what it is about to see."""
    shell = _shell()
    run_statement = shell.run_code

    # A cell may define a function and then use it, as in P = transition_matrix(weight, Q).
    async def run_and_hold(*arguments: object, **named: object) -> object:
        try:
            return await run_statement(*arguments, **named)
        finally:
            _hold()

    shell.run_code = run_and_hold
    _confine_to(Path.cwd().resolve())


def work_out(model: str, asked: list[str] | None) -> None:
    """Run a model answer apart from the student's names. If `asked` is given, hold those names.

    Its other names stay apart, since a student's answer that needs one is not a right answer.
    """
    shell = _shell()
    before = shell.user_ns | _defined
    after = dict(before)
    exec(shell.transform_cell(model), after)
    new = {name: x for name, x in after.items() if name not in before or x is not before[name]}
    _defined.update(new)
    if asked is not None:
        _held.update({name: after[name] for name in asked if name in new})
        _helpers.update({name: x for name, x in new.items() if inspect.isfunction(x)})


def let_go() -> None:
    """From here on, the student's code may give the held names other values."""
    _held.clear()
    _helpers.clear()


def _hold() -> None:
    names = _shell().user_ns
    names.update({name: x for name, x in _helpers.items() if inspect.isfunction(names.get(name))})
    for name, value in _held.items():
        names[name] = value
        # The student's next statement may change it in place.
        with suppress(TypeError):
            names[name] = copy.deepcopy(value)


def _confine_to(scratch: Path) -> None:
    """A file outside the scratch folder would last, and a later run could print it."""
    tempfile.tempdir = str(scratch)

    def check(event: str, arguments: tuple[Any, ...]) -> None:
        if event in REFUSED or (event in MAKES_A_FILE and is_outside(event, arguments)):
            raise PermissionError(f"{event} is not allowed in a trial")

    def is_outside(event: str, arguments: tuple[Any, ...]) -> bool:
        path = arguments[MAKES_A_FILE[event]]
        only_reads = event == "open" and not arguments[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
        if only_reads or isinstance(path, int) or path == os.devnull:
            return False
        return not Path(os.fsdecode(path)).resolve().is_relative_to(scratch)

    sys.addaudithook(check)


def _shell() -> Any:  # noqa: ANN401
    return get_ipython()
