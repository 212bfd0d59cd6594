"""Keep what a sequence of cells left, so that the next Run need not repeat them.

A checkpoint is a pickle, so each Run gets objects of its own, and two names for one object stay
so. What cannot be copied faithfully is not kept, and its cells simply run again.
"""

import functools
import io
import pickle
import sys
from collections.abc import Callable, Hashable, Sequence
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

MAX_BYTES, MAX_TOTAL_BYTES = 64 * 2**20, 192 * 2**20
CACHED_FUNCTION = type(functools.cache(len))
FUNCTION_STATE = "__defaults__", "__kwdefaults__", "__dict__", "__qualname__", "__module__"


class Checkpoints:
    def __init__(self) -> None:
        self._kept: dict[tuple[Hashable, ...], _Checkpoint] = {}  # the least recently used first
        # A library's own objects, such as wrmc.boltzmann, are shared and not copied.
        self._library = {
            id(value): value
            for name, module in list(sys.modules.items())
            if name.partition(".")[0] in ("numpy", "wrmc", "random")
            for value in vars(module).values()
        }

    def keep(self, steps: Sequence[Hashable], state: object) -> None:
        """Replace what is known of these steps, and so of any that went on from them."""
        key = tuple(steps)
        self._kept = {old: kept for old, kept in self._kept.items() if old[: len(key)] != key}
        try:
            self._kept[key] = _Checkpoint(state, self._library)
        except Exception:  # pickle raises many kinds
            return
        while sum(each.size for each in self._kept.values()) > MAX_TOTAL_BYTES:
            del self._kept[next(iter(self._kept))]

    def furthest(self, steps: Sequence[Hashable]) -> tuple[int, Any]:
        """Return how many of the first steps need not run, and a copy of what they left."""
        for count in range(len(steps), 0, -1):
            if checkpoint := self._kept.pop(key := tuple(steps[:count]), None):
                try:
                    state = checkpoint.copy()
                except Exception:
                    continue
                self._kept[key] = checkpoint
                return count, state
        return 0, None

    def clear(self) -> None:
        self._kept.clear()


class _Checkpoint:
    being_copied: ClassVar[list[Any]] = []  # the external objects of that checkpoint

    def __init__(self, state: object, library: dict[int, object]) -> None:
        self.size, self._library, self._file = 0, library, io.BytesIO()
        self._external_objects: list[Any] = []  # these stay outside the pickle
        pickler = type("Pickler", (pickle.Pickler,), {"reducer_override": self._recipe})
        pickler(self, pickle.HIGHEST_PROTOCOL).dump(state)

    def copy(self) -> Any:  # noqa: ANN401
        _Checkpoint.being_copied = self._external_objects
        try:
            return pickle.loads(self._file.getbuffer())
        finally:
            _Checkpoint.being_copied = []

    def write(self, data: bytes) -> None:
        self._count(len(data))
        self._file.write(data)

    def _count(self, size: int) -> None:
        self.size += size
        if self.size > MAX_BYTES:
            raise pickle.PicklingError("too large to be worth copying")

    def _recipe(self, value: Any) -> Any:  # noqa: ANN401
        """Say how to copy what pickle cannot, or would copy wrongly."""
        if isinstance(value, np.number | np.bool_ | ModuleType | CodeType) or type(value) is object:
            return _shared, (self._store_externally(value),)
        if id(value) in self._library:
            return _shared, (self._store_externally(value),)
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return self._array_recipe(value)
        if isinstance(value, FunctionType | CACHED_FUNCTION) and not _is_importable(value):
            return self._function_recipe(value)
        if isinstance(value, CellType):
            return _new_cell, (), [value.cell_contents], None, None, _fill_cell
        if isinstance(value, type) and value.__module__ == "__main__":
            raise pickle.PicklingError("a class has a state of its own")
        return NotImplemented

    def _array_recipe(self, array: NDArray[Any]) -> Any:  # noqa: ANN401
        whole = array
        while isinstance(whole.base, np.ndarray):
            whole = whole.base
        if whole is not array:  # a change to a view must go on reaching the array that it views
            offset = array.__array_interface__["data"][0] - whole.__array_interface__["data"][0]
            layout = array.shape, array.dtype, offset, array.strides, array.flags.writeable
            return _view, (whole, *layout)
        if array.base is not None:
            raise pickle.PicklingError("its memory belongs to something else")
        self._count(array.nbytes)
        return _array, (self._store_externally(array.copy(order="K")), array.flags.writeable)

    def _function_recipe(self, function: Any) -> Any:  # noqa: ANN401
        if isinstance(function, CACHED_FUNCTION):
            if function.cache_info().currsize:
                raise pickle.PicklingError("its cache cannot be read")
            return _cached, (function.__wrapped__, function.cache_parameters())
        names = function.__globals__
        home = names if names.get("__name__") == "__main__" else sys.modules[names["__name__"]]
        state = {name: getattr(function, name) for name in (*FUNCTION_STATE, "__name__", "__doc__")}
        parts = function.__code__, home, function.__closure__
        return _function, parts, state, None, None, _fill_function

    def _store_externally(self, value: object) -> int:
        self._external_objects.append(value)
        return len(self._external_objects) - 1


def _is_importable(function: Any) -> bool:  # noqa: ANN401
    found: object = sys.modules.get(function.__module__)
    for name in function.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is function


def _shared(place: int) -> object:
    return _Checkpoint.being_copied[place]


def _array(place: int, writeable: bool) -> object:
    array = _Checkpoint.being_copied[place].copy(order="K")
    array.flags.writeable = writeable
    return array


def _view(whole: NDArray[Any], *layout: Any) -> object:  # noqa: ANN401
    shape, dtype, offset, strides, writeable = layout
    view: NDArray[Any] = np.ndarray(shape, dtype, whole.ravel(order="K"), offset, strides)
    view.flags.writeable = writeable
    return view


def _new_cell() -> CellType:
    return CellType()


def _fill_cell(cell: CellType, contents: list[object]) -> None:
    (cell.cell_contents,) = contents


def _function(
    code: CodeType, home: dict[str, Any] | ModuleType, closure: tuple[CellType, ...] | None
) -> FunctionType:
    return FunctionType(code, home if isinstance(home, dict) else vars(home), closure=closure)


def _fill_function(function: FunctionType, state: dict[str, object]) -> None:
    for name, value in state.items():
        setattr(function, name, value)


def _cached(function: Callable[..., object], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)
