"""Notice, and undo, what a Run does to files, modules and the environment.

A checkpoint holds none of these. They are watched and not read from the code, since there is no end
to the ways of writing a file.
"""

import contextlib
import operator
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

_watching: list["Surroundings"] = []


class Surroundings:
    """As they were when it was made."""

    def __init__(self) -> None:
        self.written: dict[Path, bool] = {}  # and whether each is new
        self._folder, self._environment = Path.cwd(), dict(os.environ)
        self._attributes = [(owner, dict(vars(owner))) for owner in _modules_and_our_classes()]

    def have_changed(self) -> bool:
        return (
            bool(self.written)
            or Path.cwd() != self._folder
            or any(self._folder.iterdir())
            or dict(os.environ) != self._environment
            or _has_decimal_changed()
            or any(_patched_names(owner, before) for owner, before in self._attributes)
        )

    def restore(self) -> None:
        for owner, before in self._attributes:
            for name in _patched_names(owner, before):
                if name in before:
                    setattr(owner, name, before[name])
                else:
                    delattr(owner, name)
        if dict(os.environ) != self._environment:
            os.environ.clear()
            os.environ.update(self._environment)
        if _has_decimal_changed():
            sys.modules["decimal"].setcontext(sys.modules["decimal"].Context())
        if self.written:
            self._remove_new_files()

    def _remove_new_files(self) -> None:
        new = {path for path, is_new in self.written.items() if is_new}
        for name, module in list(sys.modules.items()):
            if Path(str(getattr(module, "__dict__", {}).get("__file__"))) in new:
                del sys.modules[name]
        for path in new:
            shutil.rmtree(path, ignore_errors=True)
            with contextlib.suppress(OSError):
                path.unlink()


@contextlib.contextmanager
def watched() -> Iterator[Surroundings]:
    """Work in an empty folder, and leave everything as it was."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        surroundings = Surroundings()
        _watching.append(surroundings)
        try:
            yield surroundings
        finally:
            _watching.pop()
            surroundings.restore()


def _note_writing(event: str, details: tuple[Any, ...]) -> None:
    if not _watching or event not in ("open", "os.mkdir", "os.rename"):
        return
    if event == "open" and not details[2] & (os.O_WRONLY | os.O_RDWR):
        return
    name = details[1] if event == "os.rename" else details[0]
    if not isinstance(name, int):  # a file that is open already
        path = Path(os.fsdecode(name)).absolute()
        if "__pycache__" not in path.parts:
            _watching[-1].written.setdefault(path, not path.exists())


sys.addaudithook(_note_writing)


def _modules_and_our_classes() -> list[object]:
    modules = {
        name: module
        for name, module in sys.modules.items()
        if isinstance(module, ModuleType) and name not in ("sys", "warnings")
    }
    ours = [module for name, module in modules.items() if name.partition(".")[0] == "wrmc"]
    classes = {x for module in ours for x in vars(module).values() if isinstance(x, type)}
    return [*modules.values(), *classes]


def _patched_names(owner: object, before: dict[str, Any]) -> list[str]:
    """Find the likes of `np.pi = 3` and `wrmc.Chain.variance = …`."""
    now = vars(owner)
    if len(now) == len(before) and all(map(operator.is_, now.values(), before.values())):
        return []  # as for nearly every module, and this is the quick way to tell
    changed = [name for name in before if name not in now or now[name] is not before[name]]
    # Importing a submodule adds it to its package.
    added = [name for name in now.keys() - before.keys() if not isinstance(now[name], ModuleType)]
    # A library may fill in a private name when it is first used.
    return [name for name in changed + added if name[0] != "_" or before.get(name) is not None]


def _has_decimal_changed() -> bool:
    if not (decimal := sys.modules.get("decimal")):  # slow to import, and seldom needed
        return False
    context = decimal.getcontext().copy()
    context.clear_flags()
    return repr(context) != repr(decimal.Context())
