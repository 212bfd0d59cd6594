"""Curves, dots and bars on a pair of axes."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wrmc._inputs.checks import Flags, Floats
from wrmc._sketch.axes import Axis
from wrmc._sketch.svg import Picture, paint, text

_WIDTH, _HEIGHT = 380, 190
DASHES = {
    "plain": "6 3",
    "recycled": "none",
    "best": "8 3 2 3",
    "poisson": "2 3",
    "other": "8 2 2 2 2 2",
}


class Curve(NamedTuple):
    name: str
    x: Floats
    y: Floats
    colour: str
    dots: bool = False
    bars: bool = False
    errors: Floats | None = None

    def reach(self) -> list[Floats]:
        """Return the lower and the upper ends of its error bars, if it has any."""
        return [] if self.errors is None else [self.y - self.errors, self.y + self.errors]


def chart(
    curves: list[Curve],
    xlabel: str,
    title: str,
    *,
    ylabel: str = "",
    log: str = "",
    names: Sequence[str] = (),
    marks: Mapping[str, float] | None = None,
) -> Picture:
    """Draw the curves on axes that hold them all. A mark is a named vertical line."""
    bars, marks = [each for each in curves if each.bars], marks or {}
    places = [*(each.x for each in curves), np.array([*marks.values()], dtype=float)]
    across = Axis(places + _room_for(bars, "x" in log), "x" in log, names)
    heights = [y for each in curves for y in (each.y, *each.reach())]
    up = Axis([*heights, np.zeros(len(bars))], "y" in log)
    # A mark is never a solid line.
    taken = {"recycled", *(each.colour for each in curves)}
    colours = [colour for colour in DASHES if colour not in taken] + ["ink"] * len(marks)
    lines = [
        Curve(name, np.array([x, x]), np.empty(0), colour)
        for (name, x), colour in zip(marks.items(), colours, strict=False)
    ]
    # Dashes are a second cue to which is which, and a lone curve needs none.
    drawn = [(each, len(curves) > 1) for each in curves] + [(each, True) for each in lines]

    left = 14 + 7.5 * max(map(len, up.labels.values())) + 18 * bool(ylabel)
    right = _WIDTH - 22
    legend, top = _legend(drawn, 34 if title else 14)
    bottom = top + _HEIGHT
    parts = [text(10, 16, title, "start"), *legend]
    for share, label in up.labels.items():
        y = bottom - share * _HEIGHT
        parts.append(f'<path d="M{left} {y:.1f}H{right}" opacity=".3" {paint(None, "reference")}/>')
        parts.append(text(left - 6, y, label, "end", "muted"))
    foot = bottom
    for share, label in across.labels.items():
        x = left + share * (right - left)
        parts.append(f'<path d="M{x:.1f} {bottom}v5" {paint(None, "reference")}/>')
        room = int((right - left) / len(names) / 7) if names else len(label)
        for row, words in enumerate(textwrap.wrap(label, max(room, 2))):
            parts.append(text(x, bottom + 15 * (row + 1), words, colour="muted"))
            foot = max(foot, bottom + 15 * row)
    parts.append(f'<path d="M{left} {top}V{bottom}H{right}" {paint(None, "reference")}/>')
    parts.append(text((left + right) / 2, foot + 35, xlabel))
    if ylabel:
        turn = f"translate(14 {(top + bottom) / 2}) rotate(-90)"
        parts.append(f'<g transform="{turn}">{text(0, 0, ylabel)}</g>')

    places = [left + across(each.x) * (right - left) for each, _ in drawn]
    shifts, widths = _side_by_side(bars, places[0])
    base = bottom if up.log else bottom - float(up(0.0)) * _HEIGHT
    for number, (curve, dashed) in enumerate(drawn):
        xs = places[number] + (shifts[number] if curve.bars else 0)
        ys = bottom - _HEIGHT * (up(curve.y) if curve.y.size else np.arange(2.0))
        points = np.column_stack([xs, ys])
        if curve.bars:
            parts.append(_bars(curve.colour, points, widths, base))
        else:
            parts.append(_trace(curve, points, dashed))
        if ends := [bottom - _HEIGHT * up(each) for each in curve.reach()]:
            whiskers = np.column_stack(
                [xs.repeat(3), np.column_stack([*ends, xs * np.nan]).ravel()]
            )
            parts.append(_trace(Curve("", xs, ys, "ink"), whiskers, dashed=False))
    what = title or ylabel or ", ".join(each.name for each in curves if each.name) or "y"
    height = foot + (48 if xlabel else 28)
    return Picture(_WIDTH, height, parts, f"Plot of {what} against {xlabel or 'x'}")


def _legend(curves: list[tuple[Curve, bool]], top: int) -> tuple[list[str], int]:
    """Return a sample of each named curve, and the height at which the axes can start."""
    parts, place = [], 10.0
    for curve, dashed in (each for each in curves if each[0].name):
        width = 42 + 7 * len(curve.name)
        if place > 10 and place + width > _WIDTH:
            place, top = 10, top + 18
        sample = np.array([[place + 11 * curve.dots, top], [place + 22, top]])
        swatch = f'<path d="M{place + 5} {top - 6}h14v12h-14z" {paint(curve.colour)}/>'
        parts += [swatch if curve.bars else _trace(curve, sample[: 2 - curve.dots], dashed)]
        parts += [text(place + 27, top, curve.name, "start")]
        place += width
    return parts, top + 20 * (place > 10)


def _room_for(bars: list[Curve], log: bool) -> list[Floats]:
    """Return the places half a step beyond the first bar and the last."""
    places = np.unique([x for each in bars for x in each.x if np.isfinite(x)])
    if log or len(places) < 2:
        return []
    return [places[[0, -1]] + np.diff(places).min() * np.array([-0.3, 0.3])]


def _side_by_side(bars: list[Curve], places: Floats) -> tuple[Floats, Floats]:
    """Bars that stand at one place share its width. Return how far each moves, and its width."""
    gaps = np.diff(np.unique(places[np.isfinite(places)]))
    whole = float(np.clip(0.8 * gaps.min(initial=np.inf), 3, 44))
    present = np.isfinite([each.y for each in bars])
    widths = whole / np.maximum(present.sum(axis=0), 1)
    return widths * (present.cumsum(axis=0) - 0.5) - whole / 2, widths


def _bars(colour: str, tops: Floats, widths: Floats, base: float) -> str:
    shown = _on_page(tops)
    path = "".join(
        f"M{x - width / 2:.1f} {base:.1f}V{y:.1f}h{width:.1f}V{base:.1f}z"
        for (x, y), width in zip(tops[shown], widths[shown], strict=True)
    )
    return f'<path d="{path}" {paint(colour)}/>'


def _trace(curve: Curve, points: Floats, dashed: bool) -> str:
    path = "".join(_moves(points, curve.dots or len(points) == 1))
    if curve.dots or len(points) == 1:
        look = f'stroke-linecap="round" stroke-width="{8 if len(curve.x) < 50 else 3}"'
    else:
        dashes = DASHES.get(curve.colour, "none") if dashed else "none"
        look = f'stroke-width="1.8" stroke-dasharray="{dashes}"'
    return f'<path d="{path}" {look} stroke-linejoin="round" {paint(None, curve.colour)}/>'


def _moves(points: Floats, dots: bool) -> Iterator[str]:
    if not dots and len(points) > 4_000:
        points = _thinned(points)
    visible = np.r_[False, _on_page(points), False]
    for i in visible.nonzero()[0]:
        x, y = points[i - 1]
        if dots:
            yield f"M{x:.1f} {y:.1f}h0"
        elif visible[i - 1] or visible[i + 1]:
            yield f"{'L' if visible[i - 1] else 'M'}{x:.1f} {y:.1f}"
        else:  # A point between two gaps has no line, so it gets a dash.
            yield f"M{x - 2:.1f} {y:.1f}h4"


def _thinned(points: Floats) -> Floats:
    """Keep the extremes of each stretch, and one of its gaps, so that neither is lost."""
    kept, on_page = [0, len(points) - 1], _on_page(points)
    for rows in np.array_split(np.arange(len(points)), 1_000):
        seen, gaps = rows[on_page[rows]], rows[~on_page[rows]]
        if len(seen):
            kept += [*seen[points[seen].argmin(axis=0)], *seen[points[seen].argmax(axis=0)]]
        kept += list(gaps[:1])
    return points[np.unique(kept)]


def _on_page(points: Floats) -> Flags:
    on_page: Flags = np.abs(points).sum(axis=1) < 1e6
    return on_page
