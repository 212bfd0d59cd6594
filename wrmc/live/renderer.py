"""A matplotlib renderer that turns one artist into one self-contained piece of SVG.

Unlike matplotlib's own SVG, a piece has no ids and no shared definitions, so it can be
swapped for another anywhere on a page. The renderer also notes ink that falls out of view.
"""

# The signatures are matplotlib's, which passes many kinds of value.
# ruff: noqa: ANN401

import base64
import io
import math
from html import escape
from itertools import cycle, groupby
from typing import Any, NamedTuple, cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.image import imsave
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Transform
from numpy.typing import NDArray

from wrmc.live import lettering
from wrmc.live.shapes import UNITS, fill, path_data, rounded, stroke
from wrmc.live.style import DPI

_SLACK = 1.0  # pixels by which ink may overstep its frame
_ANCHORS = {"left": ("start", 0.0), "center": ("middle", 0.5), "right": ("end", 1.0)}
_CAPS = {"butt": "", "round": "stroke-linecap:round;", "projecting": "stroke-linecap:square;"}


class SvgPiece(NamedTuple):
    """What one artist looks like at one slider position."""

    svg: str
    shape_escapes: bool = False
    text_escapes: bool = False


class Renderer(RendererBase):
    """Draws on a panel of `width` by `height` pixels, whose origin is at the bottom left."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__()
        self.width, self.height = width, height
        self._begin(Artist())

    def piece(self, artist: Artist) -> SvgPiece:
        """Draw `artist` alone."""
        self._begin(artist)
        artist.draw(self)
        svg = "".join(
            opening + "".join(element for _, element in run) + closing
            for (opening, closing), run in groupby(self._elements, key=lambda pair: pair[0])
        )
        return SvgPiece(svg, self._shape_escapes, self._text_escapes)

    def _begin(self, artist: Artist) -> None:
        self._artist = artist
        self._elements: list[tuple[tuple[str, str], str]] = []
        self._shape_escapes = self._text_escapes = False

    # What matplotlib asks about the surface.

    def flipy(self) -> bool:
        return False

    def option_scale_image(self) -> bool:
        return True

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        return points * DPI / 72

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        return lettering.measure(s, prop.copy(), bool(ismath))

    # What matplotlib asks us to draw.

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        self._shape(gc, path, transform, _css(gc, rgbFace), simplify=rgbFace is None)

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        centres = trans.transform(path.vertices)
        if len(centres) == 1 and not centres.any():  # how a collection sends a lone polygon
            self.draw_path(gc, marker_path, marker_trans, rgbFace)
        else:
            self._stamp(gc, centres, [_outline(marker_path, marker_trans)], [_css(gc, rgbFace)])

    def draw_path_collection(self, gc: GraphicsContextBase, *args: Any, **_options: Any) -> None:
        master, paths, matrices, offsets, offset_transform, faces, edges, widths, dashes = args[:9]
        _refuse_hatching(gc)
        count = max(len(paths), len(offsets)) if len(paths) else 0
        columns = [cycle(column if len(column) else [None]) for column in (faces, edges, widths)]
        styles = [
            fill(face) + stroke(edge, width, dash)
            for _, face, edge, width, dash in zip(range(count), *columns, cycle(dashes))
        ]
        transforms = [Affine2D(matrix) + master for matrix in matrices] or [master]
        shapes = zip(range(max(len(paths), len(transforms))), cycle(paths), cycle(transforms))
        centres = offset_transform.transform(np.ma.filled(offsets, np.nan))
        if centres.any():
            self._stamp(gc, centres, [_outline(path, to) for _, path, to in shapes], styles)
        else:
            for (_, path, transform), css in zip(shapes, styles, strict=False):
                self._shape(gc, path, transform, css)

    def draw_quad_mesh(self, gc: GraphicsContextBase, *args: Any, **_options: Any) -> None:
        master, _, _, coordinates, _, _, faces, _, edges = args
        points = master.transform(np.asarray(coordinates).reshape(-1, 2))
        self._shape_escapes |= not self._inside(gc, points).all()
        grid = np.reshape(rounded(points), np.shape(coordinates))
        corners = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
        cells = np.diff(corners, axis=2, prepend=0).reshape(-1, 8).tolist()
        edge = stroke(edges[0], gc.get_linewidth()) if len(edges) else ""
        elements = "".join(
            '<path style="{}" d="m{} {} {} {} {} {} {} {}z"/>'.format(fill(face), *cell)
            for cell, face in zip(cells, cycle(np.asarray(faces).tolist() or [None]))
        )
        self._add(gc, f'<g style="{edge or "shape-rendering:crispEdges"}">{elements}</g>')

    def draw_image(
        self, gc: GraphicsContextBase, x: float, y: float, im: Any, transform: Any = None
    ) -> None:
        rows, columns = im.shape[:2]
        png = io.BytesIO()
        imsave(png, np.ascontiguousarray(im), format="png")
        to_pixels = Affine2D()
        if transform is not None:
            to_pixels = to_pixels.scale(1 / columns, 1 / rows) + transform
        placed = to_pixels + Affine2D().translate(x, y).scale(UNITS, -UNITS)
        matrix = " ".join(f"{entry:.6g}" for entry in placed.get_matrix()[:2].T.flat)
        self._add(
            gc,
            f'<image width="{columns}" height="{rows}" transform="matrix({matrix})" '
            f'href="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"/>',
        )

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        width, height, descent = self.get_text_width_height_descent(s, prop, ismath)
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        box = [(u, v) for u in (0, width) for v in (-descent, height - descent)]
        corners = np.array([(x + u * cos - v * sin, y + u * sin + v * cos) for u, v in box])
        self._text_escapes |= not self._inside(gc, corners).all()

        content = lettering.math_spans(s, prop.copy()) if ismath else escape(s)
        if content is None:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        # The page's font is narrower than ours, so pin the label by its aligned end.
        anchor, share = _ANCHORS[self._alignment(s, mtext, angle)]
        u, v = round((x + share * width * cos) * UNITS), -round((y + share * width * sin) * UNITS)
        turn = f' transform="rotate({-angle:g} {u} {v})"' if angle else ""
        css = f"{fill(gc.get_rgb())}{lettering.font_css(prop)}text-anchor:{anchor}"
        self._add(gc, f'<text style="{css}" x="{u}" y="{v}"{turn}>{content}</text>')

    # Shared steps.

    def _alignment(self, line: str, owner: Text | None, angle: float) -> str:
        if owner is None:  # matplotlib does not say which Text one of several lines is from.
            texts = self._artist.findobj(Text)
            owner = next((text for text in texts if line in text.get_text().split("\n")), None)
        if owner is None or (angle and owner.get_rotation_mode() != "anchor"):
            return "center"
        return str(owner.get_horizontalalignment())

    def _shape(
        self,
        gc: GraphicsContextBase,
        path: Path,
        transform: Transform,
        css: str,
        simplify: bool = False,
    ) -> None:
        simplify = simplify and path.should_simplify
        clean = path.cleaned(transform, remove_nans=True, simplify=simplify, curves=True)
        codes = np.asarray(clean.codes)
        if len(codes) < 3 or not css:  # a lone point, and the code that ends every path
            return
        points = np.asarray(clean.vertices)[(codes != Path.STOP) & (codes != Path.CLOSEPOLY)]
        if not self._inside(gc, points).all():
            # A curve's control points may lie outside while the curve does not.
            flat = path.cleaned(transform, remove_nans=True)
            drawn = np.isin(np.asarray(flat.codes), (Path.MOVETO, Path.LINETO))
            self._shape_escapes |= not self._inside(gc, np.asarray(flat.vertices)[drawn]).all()
        self._add(gc, f'<path style="{css}" d="{path_data(clean)}"/>')

    def _stamp(
        self, gc: GraphicsContextBase, centres: NDArray[Any], outlines: list[str], styles: list[str]
    ) -> None:
        """Draw markers. One that sits on the frame is drawn whole, and one beyond not at all."""
        shown = self._inside(gc, centres)
        self._shape_escapes |= bool((np.isfinite(centres).all(axis=1) & ~shown).any())
        places = rounded(np.nan_to_num(centres))
        for show, (x, y), outline, css in zip(shown, places, cycle(outlines), cycle(styles)):
            if show and css:
                group = (f'<g style="{css}">', "</g>")
                self._elements.append((group, f'<path d="M{x} {y}{outline}"/>'))

    def _inside(self, gc: GraphicsContextBase, points: NDArray[Any]) -> NDArray[np.bool_]:
        frame = gc.get_clip_rectangle()
        low, high = (
            np.array([(0, 0), (self.width, self.height)]) if frame is None else frame.get_points()
        )
        return np.asarray(((points >= low - _SLACK) & (points <= high + _SLACK)).all(axis=1))

    def _add(self, gc: GraphicsContextBase, element: str) -> None:
        """Keep `element`, clipped as `gc` asks. A nested ``<svg>`` clips and needs no id."""
        frame, (outline, transform) = gc.get_clip_rectangle(), gc.get_clip_path()
        wrapper = ("", "")
        if outline is not None:
            css = f"clip-path:path('{_outline(cast(Path, outline), transform)}') view-box"
            wrapper = (f'<g style="{css}">', "</g>")
        elif frame is not None:
            (x, bottom), (right, y) = rounded(frame.get_points())
            w, h = right - x, bottom - y
            box = f'x="{x}" y="{y}" width="{w}" height="{h}" viewBox="{x} {y} {w} {h}"'
            wrapper = (f"<svg {box}>", "</svg>")
        self._elements.append((wrapper, element))


def _outline(path: Path, transform: Transform | None) -> str:
    return path_data(path.cleaned(transform, remove_nans=True, curves=True))


def _css(gc: GraphicsContextBase, face: Any) -> str:
    _refuse_hatching(gc)
    if face is not None and gc.get_forced_alpha():
        face = (*face[:3], gc.get_alpha())
    outline = stroke(gc.get_rgb(), gc.get_linewidth(), gc.get_dashes())  # type: ignore[arg-type]
    return fill(face) + outline + (_CAPS[gc.get_capstyle()] if outline else "")


def _refuse_hatching(gc: GraphicsContextBase) -> None:
    if gc.get_hatch():
        raise ValueError("Live figures cannot show hatching. Use a fill with alpha= instead.")
