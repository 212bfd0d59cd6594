"""Checks for the assignments' test cells, with messages meant for a student."""

import sys
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Result = TypeVar("Result")
Shape = tuple[int, ...]


def by_hand(
    function: Callable[..., Result], *arguments: object, returns: Shape | list[Shape] | None = None
) -> Result:
    """Call `function` on copies of any arrays, and fail if it gets `wrmc` to do its work.

    `returns` is the shape that the result must have, or a list with one for each of several.

    Examples
    --------
    >>> by_hand(max, 1, 2)
    2
    """
    borrowed: list[str] = []

    # A trace sees a call under any name, which replacing wrmc's attributes would not.
    def watch(frame: FrameType, _event: str, _argument: object) -> None:
        package, _, module = str(frame.f_globals.get("__name__")).partition(".")
        if package == "wrmc" and not module.startswith(("coursework", "_kernel")):
            borrowed.append(frame.f_code.co_qualname.removesuffix(".__init__"))

    copies = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
    previous = sys.gettrace()
    sys.settrace(watch)
    try:
        result = function(*copies)
    except np.linalg.LinAlgError as error:
        if "ingular" not in str(error):
            raise
        raise AssertionError(
            "Your function solves a singular system. If it is a Poisson equation, add a condition "
            "that fixes the constant: rounding hides this fault on some chains, but not on all."
        ) from error
    finally:
        sys.settrace(previous)
    if borrowed:
        raise AssertionError(f"Your function calls wrmc's {borrowed[0]}. Write it with NumPy.")
    if result is None:
        raise AssertionError("Your function returned nothing. Is its `return` missing?")
    if isinstance(returns, list):
        if not isinstance(result, tuple | list | np.ndarray) or len(result) != len(returns):
            raise AssertionError(
                f"Your function must return {len(returns)} things, as in `return a, b`."
            )
        for place, (part, shape) in enumerate(zip(result, returns, strict=True), start=1):
            _numbers(f"Part {place} of your function's result", part, shape)
    elif returns is not None:
        _numbers("Your function's result", result, returns)
    return result


def check_close(
    what: str, got: ArrayLike, expected: ArrayLike, hint: str = "", *, within: ArrayLike = 1e-6
) -> None:
    """Fail unless `got` has the shape of `expected`, and no entry is off by more than `within`.

    Examples
    --------
    >>> check_close("P", [[1, 0]], [[1, 0.5]], "Where do rejections go?")
    Traceback (most recent call last):
    AssertionError: P, entry [0, 1]: got 0, expected 0.5. Where do rejections go?
    """
    wanted = np.asarray(expected, dtype=float)
    values = _numbers(what, got, wanted.shape, hint)
    wrong = np.argwhere(~(np.abs(values - wanted) <= np.asarray(within)))
    if len(wrong):
        at = tuple(wrong[0].tolist())
        place = f"{what}, entry {list(at)}" if at else what
        message = f"{place}: got {values[at]:.7g}, expected {wanted[at]:.7g}. {hint}"
        raise AssertionError(message.strip())


def _numbers(what: str, got: object, shape: Shape, hint: str = "") -> NDArray[np.float64]:
    """Return `got` as an array, or say what is wrong with it before any value is compared."""
    try:
        if got is None:
            raise AssertionError(f"{what}: got None. Is a `return` missing?")
        values = np.asarray(np.real_if_close(np.asarray(got), 1e-9), dtype=np.float64)
    except (TypeError, ValueError):
        raise AssertionError(f"{what}: expected numbers, got {got!r:.60}.") from None
    if values.shape != shape:
        sizes = (f"shape {each}" if each else "one number" for each in (values.shape, shape))
        raise AssertionError("{}: got {}, expected {}. {}".format(what, *sizes, hint).strip())
    if len(lost := np.argwhere(np.isnan(values))):
        place = f"{what}, entry {lost[0].tolist()}" if shape else what
        raise AssertionError(
            f"{place}: got nan. That comes from 0 / 0, 0 * inf or inf / inf. Look for a division "
            "by a zero entry, or an exponential that overflows or underflows."
        )
    return values
