"""A page draws what Python computed, judged by means that share nothing with our SVG."""

import io
from itertools import product

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image
from playwright.sync_api import expect
from scipy.ndimage import uniform_filter

from tests.standalone.live.artists import SHAPES, drawing
from wrmc import live, models

ALPHAS = np.linspace(0.5, 2, 7)

# Points along the only recycled curve, and the middle of each tick mark, on the screen.
GEOMETRY = """() => {
    const onScreen = (path, share) => path.getPointAtLength(share * path.getTotalLength())
        .matrixTransform(path.getScreenCTM());
    const curve = document.querySelector('path[style*="stroke:var(--live-recycled)"]');
    const ticks = {};
    for (const label of document.querySelectorAll("text")) {
        const {x, y} = onScreen(label.previousElementSibling.querySelector("path"), 0.5);
        ticks[label.textContent] = [x, y];
    }
    const points = Array.from({length: 2001}, (_, i) => onScreen(curve, i / 2000));
    return [ticks, points.map(({x, y}) => [x, y])];
}"""


@pytest.fixture
def show(browser, tmp_path):
    """Open a figure alone, from a file."""
    page = browser.new_page()

    def show(figure):
        file = tmp_path / "figure.html"
        style = "<style>.live-panel { flex: none !important } .live-panels { width: 340px }</style>"
        html = f"<!doctype html><meta charset=utf-8>{style}{figure.html()}"
        file.write_text(html, encoding="utf-8")
        page.goto(file.as_uri())
        expect(page.locator("input:disabled")).to_have_count(0)
        return page

    yield show
    page.close()


def variance(rho, alpha, m):
    chain, f = models.counterexample(rho=rho, alpha=alpha, m=m)
    return chain.variance(f, f)


@pytest.fixture(scope="module")
def variances():
    @live.figure(live.rho([0.4, 0.7, 1], start=0.7), live.m([1, 2]), description="Variances.")
    def made(ax):
        (curve,) = ax.plot([], [], **live.STYLE["recycled"])
        ax.set(xlim=(0, 2), ylim=(0.005, 2), yscale="log")
        ax.set_xticks([0, 2], ["x=0", "x=2"])
        ax.set_yticks([0.01, 1], ["y=0.01", "y=1"])

        def update(rho, m):
            curve.set_data(ALPHAS, [variance(rho, alpha, m) for alpha in ALPHAS])
            return f"ρ = {rho} and <m> = {m}. " * m**4

        return update

    return made


def test_curve_read_off_the_axes_is_the_exact_variance(show, variances):
    page = show(variances)
    for (i, rho), (j, m) in product(enumerate([0.4, 0.7, 1]), enumerate([1, 2])):
        page.get_by_role("slider", name="ρ acceptance").fill(str(i))
        page.get_by_role("slider", name="m proposals").fill(str(j))
        ticks, points = page.evaluate(GEOMETRY)
        x, y = np.transpose(points)
        alphas = 2 * (x - ticks["x=0"][0]) / (ticks["x=2"][0] - ticks["x=0"][0])
        logs = -2 * (y - ticks["y=1"][1]) / (ticks["y=0.01"][1] - ticks["y=1"][1])
        exact = [variance(rho, alpha, m) for alpha in ALPHAS]
        np.testing.assert_allclose(10 ** np.interp(ALPHAS, alphas, logs), exact, rtol=0.01)
        expect(page.locator("[aria-live]")).to_contain_text(f"ρ = {rho} and <m> = {m}.")
        expect(page.get_by_role("slider").first).to_have_attribute("aria-valuetext", f"{rho:g}")


@pytest.mark.chromium_only
def test_print_shows_the_start_and_then_gives_the_readers_choice_back(show, variances):
    page = show(variances)
    picture = page.locator(".live-picture")
    start = picture.inner_html()
    page.get_by_role("slider").first.press("End")
    chosen = picture.inner_html()
    picture.evaluate("e => addEventListener('beforeprint', () => { window.printed = e.innerHTML })")
    page.pdf()
    assert page.evaluate("printed") == start != chosen
    assert picture.inner_html() == chosen


@pytest.mark.parametrize("kind", SHAPES)
def test_artist_looks_as_matplotlib_itself_draws_it(show, kind):
    def draw(ax):
        ax.set_axis_off()
        return drawing(kind)(ax)

    made = live.figure(live.Slider("t", [0.2, 0.8]), description="A shape.")(draw)
    page = show(made)
    page.get_by_role("slider").press("End")
    page.add_style_tag(content="body, .wrmc-live { margin: 0 }")
    seen = _pixels(Image.open(io.BytesIO(page.locator(".live-panel").screenshot())))

    canvas = FigureCanvasAgg(made.axes[0].figure)
    errors = {}
    for t in (0.2, 0.8):
        made.move(t=t)
        canvas.draw()
        drawn = _pixels(Image.fromarray(np.array(canvas.buffer_rgba())))
        errors[t] = abs(uniform_filter(seen - drawn, (9, 9, 1))).max()
    # Agg snaps edges and markers to whole pixels, and the blur leaves up to 0.15 of that.
    assert errors[0.8] < 0.16 < errors[0.2]


def _pixels(image):
    on_white = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return np.asarray(on_white)[:264, :340, :3] / 255
