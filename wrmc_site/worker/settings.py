"""What a cell can change without a name: shared generators, options, modules and files."""

import contextlib
import os
import random
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

import numpy as np

Settings = dict[str, Any]


def _set_filters(filters: list[Any]) -> None:
    warnings.resetwarnings()
    warnings.filters.extend(filters)  # type: ignore[attr-defined]


def _numpy_generator() -> tuple[Any, ...]:
    kind, key, *rest = np.random.get_state()  # noqa: NPY002
    return kind, tuple(np.asarray(key).tolist()), *rest


# How to read and how to set each.
KEPT: dict[str, tuple[Callable[[], Any], Callable[[Any], object]]] = {
    "numpy.random": (_numpy_generator, np.random.set_state),
    "random": (random.getstate, random.setstate),
    "printing": (np.get_printoptions, lambda options: np.set_printoptions(**options)),
    "arithmetic": (np.geterr, lambda options: np.seterr(**options)),
    "warnings": (lambda: list(warnings.filters), _set_filters),
    "recursion": (sys.getrecursionlimit, sys.setrecursionlimit),
}


def current() -> Settings:
    return {name: read() for name, (read, _) in KEPT.items()}


def changed_since(start: Settings) -> Settings:
    return {name: value for name, value in current().items() if value != start[name]}


def apply(settings: Settings) -> None:
    for name, value in settings.items():
        KEPT[name][1](value)


@contextlib.contextmanager
def fresh(patched: bool) -> Iterator[Settings]:
    """Start as a new Python would, yield those settings, and leave nothing changed."""
    before = current()
    with contextlib.ExitStack() as stack:
        stack.callback(apply, before)
        if patched:
            stack.enter_context(_modules_kept())
            stack.enter_context(_surroundings_kept())
        np.random.seed()  # noqa: NPY002
        random.seed()
        yield current()


@contextlib.contextmanager
def _surroundings_kept() -> Iterator[None]:
    """Work in a new folder, and undo changes to the environment and to decimal's precision."""
    import decimal  # slow to import, and seldom needed

    environment = dict(os.environ)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), decimal.localcontext():
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(environment)
            for name, module in list(sys.modules.items()):
                if str(getattr(module, "__dict__", {}).get("__file__")).startswith(folder):
                    del sys.modules[name]


@contextlib.contextmanager
def _modules_kept() -> Iterator[None]:
    """Undo the likes of `np.pi = 3` and `wrmc.Chain.variance = …`."""
    modules = {
        name: module
        for name, module in sys.modules.items()
        if isinstance(module, ModuleType) and name not in ("sys", "warnings")
    }
    ours = [module for name, module in modules.items() if name.partition(".")[0] == "wrmc"]
    classes = {x for module in ours for x in vars(module).values() if isinstance(x, type)}
    kept = [(owner, dict(vars(owner))) for owner in (*modules.values(), *classes)]
    try:
        yield
    finally:
        for owner, before in kept:
            for name, value in before.items():
                if name not in vars(owner) or vars(owner)[name] is not value:
                    setattr(owner, name, value)
            for name in vars(owner).keys() - before.keys():
                if not isinstance(vars(owner)[name], ModuleType):  # a submodule, imported since
                    delattr(owner, name)
