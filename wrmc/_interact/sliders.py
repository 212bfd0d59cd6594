"""The positions of one slider, and a panel of sliders with the function that they call."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class Range(NamedTuple):
    """The positions of one slider. Its numbers are all ints, or all floats."""

    low: float
    high: float
    step: float
    start: float

    def nearest(self, value: float) -> float:
        last = round((self.high - self.low) / self.step)
        steps = min(max(round((value - self.low) / self.step), 0), last)
        position = self.low + steps * self.step
        # So that 0.1 + 2 × 0.1 is 0.3.
        return round(position, 9 - math.floor(math.log10(self.step)))


class Panel(NamedTuple):
    function: Callable[..., object]
    sliders: dict[str, Range]

    def start(self) -> dict[str, float]:
        return {name: slider.start for name, slider in self.sliders.items()}

    def settled(self, values: Mapping[str, float]) -> dict[str, float]:
        return {name: slider.nearest(values[name]) for name, slider in self.sliders.items()}

    def description(self) -> list[dict[str, Any]]:
        return [{"name": name, **slider._asdict()} for name, slider in self.sliders.items()]
