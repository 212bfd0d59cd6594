"""Draw a chain: its states on a circle, and an arrow for each move."""

import numpy as np

import wrmc
from wrmc._sketch.svg import Picture, paint, text

_WIDTH, _HEIGHT, _RADIUS = 380, 300, 105


def draw(chain: wrmc.Chain) -> Picture:
    """Give each state an area that grows with π, and each arrow a width that grows with P."""
    count = len(chain.pi)
    # Points are complex numbers.
    outward = np.exp(2j * np.pi * (np.arange(count) / count - (0.25 if count > 2 else 0.5)))
    centre = complex(_WIDTH / 2, _HEIGHT / 2 + (22 if count == 3 else 0))
    place, size = centre + _RADIUS * outward, 11 + 13 * np.sqrt(chain.pi)
    parts = []
    for x, y in np.argwhere(chain.P > 1e-12):
        chance = chain.P[x, y]
        look = f'stroke-width="{0.6 + 4 * chance:.1f}" {paint(None, "muted")}'
        if x == y:
            loop = place[x] + (size[x] + 5) * outward[x]
            parts.append(f'<circle cx="{loop.real:.1f}" cy="{loop.imag:.1f}" r="10" {look}/>')
            label = loop + (30 if abs(outward[x].real) < 0.1 else 25j)
        else:
            along = (place[y] - place[x]) / abs(place[y] - place[x])
            start = place[x] + (size[x] + 2 + 5j) * along
            tip = place[y] - (size[y] + 2 - 5j) * along
            corners = "L".join(_point(tip + shift * along) for shift in (0, -10 + 4j, -10 - 4j))
            parts.append(f'<path d="M{_point(start)}L{_point(tip - 9 * along)}" {look}/>')
            parts.append(f'<path d="M{corners}z" {paint("muted")}/>')
            label = (start + tip) / 2 + (12 + 9 * abs(along.imag)) * 1j * along
        if count <= 3:
            parts.append(text(label.real, label.imag, f"{chance:.2f}", colour="muted"))
    for x, (point, radius) in enumerate(zip(place, size, strict=True)):
        shape = f'cx="{point.real:.1f}" cy="{point.imag:.1f}" r="{radius:.1f}"'
        parts += [
            f"<circle {shape} {paint('paper', 'ink')}/>",
            text(point.real, point.imag, str(x)),
        ]
    return Picture(_WIDTH, _HEIGHT, parts, f"The {count} states, and the moves between them")


def _point(z: complex) -> str:
    return f"{z.real:.1f} {z.imag:.1f}"
