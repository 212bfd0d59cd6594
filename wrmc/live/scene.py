"""The author's drawing, made once on its panels and then moved by the author's ``update``."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from wrmc.live.panel import FigurePanel, align
from wrmc.live.renderer import SvgPiece
from wrmc.live.sliders import Value

Update = Callable[..., str | None]
Draw = Callable[..., Update | None]

# Python formats a negative number with a hyphen, where the axes show a minus sign.
HYPHEN_FOR_MINUS = re.compile(r"(?<![^\s(])-(?=\d)")


class Size(NamedTuple):
    """A panel's size in pixels, and the CSS class that says when it is shown."""

    width: int
    height: int
    kind: str


def panel_sizes(panels: int, height: float | None, wide: bool) -> list[Size]:
    """Return the sizes to draw at. Each fits a phone unscaled, or has a twin that does."""
    if wide:
        pixels = round(700 * (height or 0.4))
        return [Size(700, pixels, "wide"), Size(340, pixels, "narrow")]
    if panels % 3 == 0:
        return [Size(236, round(236 * (height or 1.0)), "third")]
    return [Size(340, round(340 * (height or 0.78)), "half")]


class Scene:
    """The panels of a figure at one size, at first showing the position `start`."""

    def __init__(self, draw: Draw, panels: int, size: Size, start: Mapping[str, Value]) -> None:
        self.size = size
        self.panels = [FigurePanel(size.width, size.height) for _ in range(panels)]
        axes = [panel.axes for panel in self.panels]
        _check_call(draw, f"one Axes for each of panels={panels}", axes, {})
        update = draw(*axes)
        if start and not callable(update):
            raise TypeError("A figure with sliders must end with `return update`.")
        if callable(update) and not start:
            raise TypeError("The figure returns an update function but has no sliders.")
        self._update: Update = update if callable(update) else lambda: None
        _check_call(self._update, f"the sliders' values as {', '.join(start)}", [], start)

        for panel in self.panels:
            panel.fix()
        self.move(start)
        for panel in self.panels:
            panel.lay_out()
        align(self.panels)
        for panel in self.panels:
            panel.cut_into_layers()
            panel.fix()
        self.layers = [layer for panel in self.panels for layer in panel.layers]

    def move(self, values: Mapping[str, Value]) -> str:
        """Run ``update``, and return its readout."""
        readout = self._update(**values)
        if not isinstance(readout, str | None):
            raise TypeError(f"update() may return a string or nothing, not {readout!r}.")
        for panel in self.panels:
            panel.check_fixed()
        return HYPHEN_FOR_MINUS.sub("−", readout or "")

    def pieces(self, *, shortcuts: bool = False) -> list[SvgPiece]:
        """Return every layer as it now looks."""
        return [layer.piece(shortcuts=shortcuts) for layer in self.layers]


def _check_call(
    function: Callable[..., object], what: str, args: Sequence[object], kwargs: Mapping[str, Value]
) -> None:
    try:
        inspect.signature(function).bind(*args, **kwargs)
    except TypeError as error:
        name = getattr(function, "__name__", "The function")
        raise TypeError(f"{name}() must take {what}: {error}.") from None
