"""Let a cell that draws with no seed draw the same again, when it runs for a cell below it.

The page gives each cell a seed, and a new one whenever the reader runs that cell. While the cell
runs, that seed stands in for the system's randomness.
"""

import contextlib
import os
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import settings

_seed_numpy, _set_numpy_state = np.random.seed, np.random.set_state
_seed_any, _set_python_state = random.Random.seed, random.setstate
_python_generator = random._inst


@dataclass
class Draws:
    """What one cell does with chance."""

    source: random.Random
    seeded: set[str]  # the shared generators that the reader has seeded, here or above
    is_unseeded: bool = False  # whether it has drawn with no seed


_cells: list[Draws] = []


@contextlib.contextmanager
def drawing(seed: str, seeded: set[str]) -> Iterator[Draws]:
    """With an empty `seed`, the draws are new each time."""
    draws = Draws(random.Random(seed or None), seeded)
    if "numpy.random" not in seeded:
        _seed_numpy(draws.source.getrandbits(32))
    if "random" not in seeded:
        _seed_any(_python_generator, draws.source.getrandbits(128))
    before = settings.current()
    _cells.append(draws)
    try:
        with _stand_ins():
            yield draws
    finally:
        _cells.pop()
        drawn_from = settings.changed_since(before).keys() & {"numpy.random", "random"}
        draws.is_unseeded |= bool(drawn_from - seeded)


@contextlib.contextmanager
def _stand_ins() -> Iterator[None]:
    stand_ins = [
        (os, "urandom", _urandom),
        (random, "_urandom", _urandom),  # NumPy's default_rng() ends here, through `secrets`
        (random.Random, "seed", _seed_generator),
        (random, "seed", _seed_shared_python),
        (random, "setstate", _set_shared_python),
        (np.random, "seed", _seed_shared_numpy),
        (np.random, "set_state", _set_shared_numpy),
    ]
    originals = [(owner, name, getattr(owner, name)) for owner, name, _ in stand_ins]
    for owner, name, stand_in in stand_ins:
        setattr(owner, name, stand_in)
    try:
        yield
    finally:
        for owner, name, original in originals:
            setattr(owner, name, original)


def _urandom(size: int) -> bytes:
    if not _cells:  # a library that a cell imported has kept this function
        return os.urandom(size)
    _cells[-1].is_unseeded = True
    return _cells[-1].source.randbytes(size)


def _seed_generator(generator: random.Random, a: Any = None, version: int = 2) -> None:  # noqa: ANN401
    _seed_any(generator, _urandom(32) if a is None else a, version)


def _seed_shared_python(a: Any = None, version: int = 2) -> None:  # noqa: ANN401
    _note_seeding("random")
    _seed_generator(_python_generator, a, version)


def _set_shared_python(state: tuple[Any, ...]) -> None:
    _note_seeding("random")
    _set_python_state(state)


def _seed_shared_numpy(seed: Any = None) -> None:  # noqa: ANN401
    _note_seeding("numpy.random")
    _seed_numpy(seed)


def _set_shared_numpy(state: Any) -> None:  # noqa: ANN401
    _note_seeding("numpy.random")
    _set_numpy_state(state)


def _note_seeding(generator: str) -> None:
    if _cells:
        _cells[-1].seeded.add(generator)
