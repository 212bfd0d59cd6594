"""An axis maps values to shares of its length, and labels a few of them."""

import math
from collections.abc import Sequence

import numpy as np

from wrmc._inputs.checks import Floats


class Axis:
    """It holds all the values in `arrays`. With `names`, those label the places 0, 1, 2, …."""

    def __init__(self, arrays: list[Floats], log: bool = False, names: Sequence[str] = ()) -> None:
        self.log = log
        values = self._scaled(np.concatenate(arrays))
        values = values[np.abs(values) < 1e300]
        if not values.size:
            raise ValueError("There is no finite value to plot")
        low, high = float(values.min()), float(values.max())
        size = max(abs(low), abs(high))
        margin = (high - low) / 25 if high - low > 1e-12 * size + 1e-300 else size / 10 or 1
        self.low, self.span = low - margin, high - low + 2 * margin
        if names:
            self.low, self.span = -0.5, float(len(names))
            ticks = dict(enumerate(map(str, names)))
            self.labels = {float(self(place)): name for place, name in ticks.items()}
        else:
            ends = self.low, self.low + self.span
            numbers = _log_ticks(*ends) if log else _even_ticks(*ends)
            self.labels = {float(self(value)): label for value, label in numbers.items()}

    def __call__(self, values: Floats | float) -> Floats:
        return (self._scaled(np.asarray(values, dtype=float)) - self.low) / self.span

    def _scaled(self, values: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log10(values) if self.log else values


def _even_ticks(low: float, high: float) -> dict[float, str]:
    span, size = high - low, max(abs(low), abs(high))
    power = 10.0 ** math.floor(math.log10(span / 5))
    step = next(k * power for k in (1, 2, 5, 10) if k * power >= span / 5)
    ticks = step * np.arange(math.ceil(low / step), high // step + 1)
    digits = max(6 if size < 1e6 else 2, math.ceil(math.log10(size / step + 1)) + 1)
    return {float(tick): f"{tick:z.{digits}g}".replace("-", "−") for tick in ticks}


def _log_ticks(low: float, high: float) -> dict[float, str]:
    """Take the finest round values that give few enough labels. The ends are logarithms."""
    powers = range(max(math.floor(low), -307), min(math.ceil(high), 307) + 1)
    for leading in (1, 2, 5), (1, 3), (1,):
        values = [k * 10.0**power for power in powers for k in leading]
        ticks = [value for value in values if low <= math.log10(value) <= high]
        if len(ticks) <= 6:
            break
    if len(ticks) < 2:
        return _even_ticks(10**low, 10**high)
    return {tick: f"{tick:g}".replace("-", "−") for tick in ticks[:: math.ceil(len(ticks) / 6)]}
