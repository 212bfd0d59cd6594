"""One small drawing for each way in which `update` may change an artist.

Each takes an Axes on the unit square, and returns a function of t, from 0.2 to 0.8.
"""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, FancyArrowPatch, Polygon, Rectangle

X = np.linspace(0.1, 0.9, 9)


def line_with_gap(ax):
    (line,) = ax.plot([], [], linewidth=4)
    return lambda t: line.set_data(X, np.where(abs(X - t) < 0.05, np.nan, t * X))


def line_style(ax):
    (line,) = ax.plot(X, X, linewidth=5, markersize=14)
    return lambda t: line.set(color=(t, 0, 1 - t), marker="o^"[t > 0.5], ls=["-", "--"][t > 0.5])


def visibility(ax):
    (line,) = ax.plot(X, X, linewidth=6)
    return lambda t: line.set_visible(t > 0.3)


def rectangle(ax):
    return ax.add_patch(Rectangle((0.2, 0.1), 0.3, 0, alpha=0.6)).set_height


def circle(ax):
    disc = ax.add_patch(Circle((0, 0), 0.15, facecolor="gold", edgecolor="navy", linewidth=3))
    return lambda t: disc.set_center((t, 0.6))


def polygon_clipped_to_circle(ax):
    shape = ax.add_patch(Polygon([(0, 0), (1, 0), (1, 1)]))
    shape.set_clip_path(Circle((0.5, 0.4), 0.3, transform=ax.transData))
    return lambda t: shape.set_xy([(0.1, 0.1), (0.9, 0.2), (t, 0.9)])


def arrow(ax):
    style = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.2", "mutation_scale": 30}
    patch = ax.add_patch(FancyArrowPatch((0, 0), (1, 1), linewidth=4, **style))
    return lambda t: patch.set_positions((0.1, 0.5), (0.9, t))


def stairs(ax):
    patch = ax.stairs(X[1:], X, fill=True)
    return lambda t: patch.set_data(t * X[1:])


def scatter(ax):
    dots = ax.scatter(X, X, c=X, vmin=0, vmax=1)

    def change(t):
        dots.set(offsets=np.c_[X, t * X + 0.1], sizes=500 * t * X, array=t * X)

    return change


def scatter_colors(ax):
    dots = ax.scatter(X, X, s=400)
    return lambda t: dots.set_facecolor([(t, 0, x, 1 - t / 2) for x in X])


def segments(ax):
    lines = ax.add_collection(LineCollection([], colors=["red", "blue"], linewidths=[3, 6]))
    return lambda t: lines.set_segments([[(x, 0.1), (x, t)] for x in X[: int(10 * t)]])


def band(ax):
    fill = ax.fill_between(X, 0, X, alpha=0.7)
    return lambda t: fill.set_data(X, t * X / 2, t)


def mesh(ax):
    cells = ax.pcolormesh(X, X, np.zeros((8, 8)), vmin=0, vmax=1)
    return lambda t: cells.set_array(np.outer(X[1:], X[1:] ** 2) ** t)


def image(ax):
    picture = ax.imshow(np.eye(9), extent=(0.1, 0.9, 0.2, 0.7), aspect="auto")
    return lambda t: picture.set_data(np.outer(X, X**2) ** t)


def annotation_target(ax):
    note = ax.annotate("", (0, 0), (0.5, 0.9), arrowprops={"width": 6})
    return lambda t: setattr(note, "xy", (t, 0.1))


def annotation_arrow(ax):
    note = ax.annotate("", (0.1, 0.1), (0.5, 0.9), arrowprops={"width": 8})
    return lambda t: note.arrow_patch.set_color((t, 0, 1 - t))


def text(ax):
    label = ax.text(0.5, 0.5, "")
    return lambda t: label.set(text=f"t = {t}", x=t)


def text_size(ax):
    label = ax.text(0.1, 0.5, r"$\sigma^2$")
    return lambda t: label.set_fontsize(10 + 10 * t)


def title(ax):
    return lambda t: ax.set_title(f"t = {t}")


def axis_label(ax):
    label = ax.set_xlabel("t")
    return lambda t: label.set_text(f"t = {t}")


def ticks(ax):
    return lambda t: ax.set_xticks([t])


def legend_entry(ax):
    ax.plot(X, X, label="t")
    (entry,) = ax.legend().get_texts()
    return lambda t: entry.set_text(f"t = {t}")


def twin_axes(ax):
    (line,) = ax.twinx().plot([0, 1], [0, 1])
    return lambda t: line.set_ydata([t, t])


SHAPES = [
    *(line_with_gap, line_style, visibility, rectangle, circle, polygon_clipped_to_circle, arrow),
    *(stairs, scatter, scatter_colors, segments, band, mesh, image),
    *(annotation_target, annotation_arrow),
]
LABELS = [text, text_size, title, axis_label, ticks, legend_entry, twin_axes]


def drawing(kind):
    """Return the function to give `live.figure`, with the slider t and any others."""

    def draw(ax):
        ax.set(xlim=(0, 1), ylim=(0, 1))
        change = kind(ax)

        def update(t, **_):
            change(t)

        return update

    return draw
