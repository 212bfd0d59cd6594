"""What a cell can change without a name: the shared generators, and Python's options."""

import contextlib
import random
import sys
import warnings
from collections.abc import Callable, Iterator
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
def kept() -> Iterator[Settings]:
    """Yield the settings as they are, and put them back afterwards."""
    before = current()
    try:
        yield before
    finally:
        apply(before)
