"""Visit every slider position, for a page that has no Python behind it."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.text import Text

from wrmc.live.panel import clipped_on_purpose
from wrmc.live.renderer import SvgPiece
from wrmc.live.scene import Scene
from wrmc.live.sliders import Slider, Value

_REVISITS = 7


class Track(NamedTuple):
    """The distinct looks of one thing, and which of them each slider position shows."""

    looks: list[str]
    choices: list[int]

    @classmethod
    def of(cls, looks: Sequence[str]) -> "Track":
        """Return the track that shows ``looks[i]`` at position i."""
        numbers: dict[str, int] = {}
        choices = [numbers.setdefault(look, len(numbers)) for look in looks]
        return cls(list(numbers), choices)

    def at(self, position: int) -> str:
        """Return what is shown at `position`."""
        return self.looks[self.choices[position]]


def sweep(scene: Scene, sliders: Sequence[Slider]) -> tuple[list[Track], Track]:
    """Return a track for each layer, and one for the readout. The last slider runs fastest.

    Raises
    ------
    ValueError
        If something falls out of view, a slider does nothing, or a picture cannot be repeated.
    """
    names = [slider.name for slider in sliders]
    grid = product(*(slider.values for slider in sliders))
    positions = [dict(zip(names, values, strict=True)) for values in grid]
    readouts, pictures = [], []
    for position in positions:
        try:
            readouts.append(scene.move(position))
            pictures.append(scene.pieces(shortcuts=True))
        except Exception as error:
            error.add_note(f"This happened{_at(position)}.")
            raise

    histories = list(zip(*pictures, strict=True))
    tracks = [Track.of([piece.svg for piece in history]) for history in histories]
    _check_in_view(scene, positions, histories)
    _check_repeatable(scene, positions, pictures)
    _check_sliders_matter(sliders, tracks)
    return tracks, Track.of(readouts)


def _check_in_view(
    scene: Scene, positions: list[dict[str, Value]], histories: list[tuple[SvgPiece, ...]]
) -> None:
    faults = []
    for layer, history in zip(scene.layers, histories, strict=True):
        moves = len(set(history)) > 1
        out = [
            position
            for position, piece in zip(positions, history, strict=True)
            if piece.text_escapes or (moves and piece.shape_escapes)
        ]
        if out and layer.artist not in clipped_on_purpose:
            faults.append(
                f"{_name(scene, layer.artist)} leaves its frame{_at(out[0])} "
                f"({len(out)} of {len(positions)} positions)."
            )
    if faults:
        advice = "Widen the limits or shorten the text, or call live.may_leave_frame(artist)."
        raise ValueError("\n".join([*faults, advice]))


def _check_repeatable(
    scene: Scene, positions: list[dict[str, Value]], pictures: list[list[SvgPiece]]
) -> None:
    """Come back to a few positions from another side, and draw them without shortcuts."""
    for index in np.unique(np.linspace(0, len(positions) - 1, _REVISITS, dtype=int))[::-1]:
        scene.move(positions[index])
        for layer, now, before in zip(scene.layers, scene.pieces(), pictures[index], strict=True):
            if now.svg != before.svg:
                raise ValueError(
                    f"{_name(scene, layer.artist)} differs between two visits"
                    f"{_at(positions[index])}. update() must seed its random numbers, and set "
                    "everything it ever changes at every position, with the set_… methods."
                )


def _check_sliders_matter(sliders: Sequence[Slider], tracks: list[Track]) -> None:
    shape = [len(slider.values) for slider in sliders]
    choices = np.reshape([track.choices for track in tracks], [len(tracks), *shape])
    for axis, slider in enumerate(sliders, start=1):
        if not np.diff(choices, axis=axis).any():
            raise ValueError(f"Slider {slider.name!r} changes nothing in the picture.")


def _at(position: dict[str, Value]) -> str:
    values = ", ".join(f"{name}={value!r}" for name, value in position.items())
    return f" at {values}" if values else ""


def _name(scene: Scene, artist: Artist) -> str:
    figures = [panel.figure for panel in scene.panels]
    number = figures.index(artist.get_figure(root=True)) + 1  # type: ignore[arg-type]
    label = artist.get_text() if isinstance(artist, Text) else str(artist.get_label())
    called = label.replace("_child", "artist number ") if label.startswith("_child") else label
    phone = " at phone width" if scene.size.kind == "narrow" else ""
    return f"In panel {number}{phone}, the {type(artist).__name__} {called!r}"
