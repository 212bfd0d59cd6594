"""The sweep's shortcuts give the pictures that drawing afresh would."""

from itertools import product

import pytest

from tests.standalone.live.artists import LABELS, SHAPES, drawing, line_with_gap
from wrmc.live.renderer import Renderer
from wrmc.live.scene import Scene, Size
from wrmc.live.style import book_style

VALUES = (0.2, 0.8, 0.5)


@pytest.fixture(autouse=True)
def _styled():
    with book_style():
        yield


def scene(kind):
    return Scene(drawing(kind), 1, Size(340, 265, "half"), {"t": 0.5})


@pytest.mark.parametrize("kind", SHAPES + LABELS)
def test_shortcuts_agree_with_a_fresh_drawing(kind):
    quick, slow, renderer = scene(kind), scene(kind), Renderer(340, 265)
    fresh = {}
    for t in VALUES:
        slow.move({"t": t})
        fresh[t] = [renderer.piece(layer.artist) for layer in slow.layers]
    assert fresh[0.2] != fresh[0.8]
    for pair in product(VALUES, repeat=2):
        for t in pair:
            quick.move({"t": t})
            assert quick.pieces(shortcuts=True) == fresh[t]


def test_state_seen_before_is_not_drawn_again(monkeypatch):
    moving, drawn = scene(line_with_gap), []
    piece = Renderer.piece
    monkeypatch.setattr(Renderer, "piece", lambda *args: drawn.append(args) or piece(*args))
    for t in VALUES * 5:
        moving.move({"t": t})
        moving.pieces(shortcuts=True)
    assert len(drawn) == len(VALUES)
