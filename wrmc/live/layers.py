"""One artist's piece of the picture, redrawn only when it may have changed."""

import operator
from collections.abc import Hashable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Annotation, Text

from wrmc.live.renderer import Renderer, SvgPiece
from wrmc.live.states import attachments, state

_is_stale = operator.attrgetter("stale")


class Layer:
    """An artist, and the pieces of SVG that it has been drawn as."""

    def __init__(self, artist: Artist, renderer: Renderer) -> None:
        self.artist = artist
        self._renderer = renderer
        self._simple = isinstance(artist, Line2D | Patch | Text | Collection)
        self._seen: dict[Hashable, SvgPiece] = {}
        self._piece = self._draw()
        self._settle()

    def piece(self, *, shortcuts: bool) -> SvgPiece:
        """Return the artist as it now looks; with `shortcuts`, remembering earlier states."""
        if self._simple and not shortcuts:
            self._piece = self._draw()
        elif not self._touched():
            return self._piece
        elif self._simple:
            key = state(self.artist)
            if key not in self._seen:
                self._seen[key] = self._draw()
            self._piece = self._seen[key]
        else:
            self._piece = self._draw()
        self._settle()
        return self._piece

    def _draw(self) -> SvgPiece:
        piece = self._renderer.piece(self.artist)
        if not piece.svg and _is_hidden_by_frame(self.artist):
            return SvgPiece("", shape_escapes=True)
        return piece

    def _touched(self) -> bool:
        # Setters raise the stale flag, but an assignment such as `note.xy = …` does not.
        return any(map(_is_stale, self._parts)) or any(
            map(operator.is_not, self._attributes, vars(self.artist).values())
        )

    def _settle(self) -> None:
        artists = [self.artist] if self._simple else self.artist.findobj()
        self._parts = artists + [patch for artist in artists for patch in attachments(artist)]
        for part in self._parts:
            part.stale = False
        self._attributes = list(vars(self.artist).values())


def _is_hidden_by_frame(artist: Artist) -> bool:
    """Say whether matplotlib dropped an annotation because its point is outside the axes."""
    if not (isinstance(artist, Annotation) and artist.get_visible() and artist.axes):
        return False
    if artist.xycoords != "data" or not (artist.get_text() or artist.arrow_patch):
        return False
    point = artist.axes.transData.transform(artist.xy)
    return bool(np.isfinite(point).all() and not artist.axes.bbox.padded(1e-6).contains(*point))
