"""One panel: a matplotlib figure with fixed axes, cut into a layer for each artist."""

from collections.abc import Iterator
from typing import Any, TypeVar
from weakref import WeakSet

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axes._base import _AxesBase
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from wrmc.live.layers import Layer
from wrmc.live.renderer import Renderer
from wrmc.live.style import DPI

Artists = TypeVar("Artists")

clipped_on_purpose: WeakSet[Artist] = WeakSet()


def may_leave_frame(artist: Artists) -> Artists:
    """Say that an artist, or each of a list, is clipped on purpose; return it.

    Without this, the book's build fails when a slider takes the artist out of view.
    """
    for each in artist if isinstance(artist, list | tuple) else [artist]:
        if not isinstance(each, Artist):
            raise TypeError(f"may_leave_frame takes matplotlib artists, not {each!r}.")
        clipped_on_purpose.add(each)
    return artist


class _Canvas(FigureCanvasBase):
    """Makes matplotlib lay the figure out with the renderer that will draw it."""

    def __init__(self, figure: Figure, renderer: Renderer) -> None:
        super().__init__(figure)
        self._renderer = renderer

    def get_renderer(self) -> Renderer:
        return self._renderer


class FigurePanel:
    """A figure of `width` by `height` pixels with one Axes, unknown to pyplot."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._renderer = Renderer(width, height)
        self._layout = ConstrainedLayoutEngine(w_pad=4 / DPI, h_pad=4 / DPI)
        self.figure = Figure((width / DPI, height / DPI), DPI, frameon=False, layout=self._layout)
        _Canvas(self.figure, self._renderer)
        self.axes: Axes = self.figure.add_subplot()
        self.layers: list[Layer] = []

    def lay_out(self) -> None:
        """Fit the axes and their labels into the panel, once and for all."""
        self._layout.execute(self.figure)
        self.figure.set_layout_engine("none")

    def cut_into_layers(self) -> None:
        """Let matplotlib settle aspect ratios and insets, then take each artist on its own."""
        self._renderer.piece(self.figure)
        self.layers = [Layer(artist, self._renderer) for artist in _in_drawing_order(self.figure)]

    def fix(self) -> None:
        """Note what no slider may change from here on."""
        self._fixed = self._frame()

    def check_fixed(self) -> None:
        """Refuse a change that swapping layers cannot show."""
        (artists, views), (fixed_artists, fixed_views) = self._frame(), self._fixed
        if artists != fixed_artists:
            reordered = set(artists) == set(fixed_artists)
            raise ValueError(
                f"update() {'reordered' if reordered else 'added or removed'} artists. Create "
                "them all before update(), and there use set_data, set_text or set_visible."
            )
        if views != fixed_views:
            raise ValueError(
                "update() changed an axis's limits, scale or position, and axes stay fixed while "
                "a slider moves. Set them before update(); a ratio or a log scale often helps."
            )

    def _frame(self) -> tuple[list[Artist], list[Any]]:
        views = [
            (ax.viewLim.bounds, ax.bbox.bounds, ax.get_xscale(), ax.get_yscale(), ax.get_aspect())
            for outer in self.figure.axes
            for ax in (outer, *outer.child_axes)
        ]
        return list(_in_drawing_order(self.figure)), views


def align(panels: list[FigurePanel]) -> None:
    """Give ordinary plots the same top and bottom, so that side by side they line up."""
    plots = [p.axes for p in panels if p.axes.axison and len(p.figure.axes) == 1]
    boxes = [ax.get_position(original=True) for ax in plots]
    for ax, box in zip(plots, boxes, strict=True):
        bottom, top = max(box.y0 for box in boxes), min(box.y1 for box in boxes)
        ax.set_position((box.x0, bottom, box.width, top - bottom))


def _in_drawing_order(parent: Figure | _AxesBase) -> Iterator[Artist]:
    hidden: set[Artist] = {parent.patch}
    if isinstance(parent, _AxesBase):
        if not parent.get_visible():
            return
        if parent.axison and parent.get_frame_on():
            yield parent.patch
        else:
            hidden.update(parent.spines.values())
        if not parent.axison:
            hidden.update((parent.xaxis, parent.yaxis))
    for child in sorted(parent.get_children(), key=lambda artist: artist.zorder):
        if isinstance(child, _AxesBase):
            yield from _in_drawing_order(child)
        elif child not in hidden:
            yield child
