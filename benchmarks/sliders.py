"""Measure a typical figure: its sweep, its weight, and the time from slider to paint.

Run ``python benchmarks/sliders.py``. The method and results are in ``docs/benchmarks.md``.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page

sys.path.insert(0, str(Path(__file__).parents[1]))  # so that this file runs as a script
from tests.support.jupyterlab import running_lab
from tools.browser import open_browser

MOVES, WARM_UP = 60, 10

# Two panels, 912 positions and 12 moving artists. The mathematics is kept trivial.
DRAWING = """
import numpy as np
from wrmc import live

def draw(left, right):
    alphas, lags = np.linspace(0.2, 2, 46), np.arange(21)
    styles = [live.STYLE[key] for key in ("plain", "recycled", "best")]
    curves = [left.plot([], [], **style)[0] for style in styles]
    dots = [left.plot([], [], "o", color=style["color"])[0] for style in styles]
    decays = [right.plot([], [], **style)[0] for style in styles]
    left.set(xlim=(0.2, 2), ylim=(0.01, 100), yscale="log", xlabel="α", title="Variance")
    right.set(xlim=(0, 20), ylim=(0, 1), xlabel="lag", title="Autocovariance")
    move_alpha_max = live.mark_rules(left)

    def update(alpha, rho, m):
        for k, (curve, dot, decay) in enumerate(zip(curves, dots, decays), start=1):
            curve.set_data(alphas, 1 / (alphas * rho * m**0.5 * k))
            dot.set_data([alpha], [1 / (alpha * rho * m**0.5 * k)])
            decay.set_data(lags, np.exp(-lags * alpha * rho * m**0.5 * k / 10))
        move_alpha_max(1 + rho)
        return f"The variance is {1 / (alpha * rho * m**0.5):.3f}."

    return update

sliders = live.alpha(), live.rho([0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]), live.m(range(1, 7))
"""
FIGURE = 'made = live.figure(*sliders, panels=2, description="A benchmark.")(draw)'
# The usual way to get sliders: draw the whole figure again at each move.
INTERACT = """
import ipywidgets, matplotlib.pyplot as plt

def redraw(**values):
    _, axes = plt.subplots(1, 2, figsize=(7.1, 2.8), dpi=96, layout="constrained")
    draw(*axes)(**values)
    plt.show()

controls = {each.name: ipywidgets.SelectionSlider(options=each.values) for each in sliders}
ipywidgets.interact(redraw, **controls);
"""
SWEEP = """
import pathlib, time
began = time.perf_counter()
html = made.html()
pathlib.Path("sweep.txt").write_text(str(time.perf_counter() - began))
pathlib.Path("page.html").write_text("<!doctype html><meta charset=utf-8>" + html, "utf-8");
"""

# A message posted from an animation frame arrives once that frame has been painted.
STOPWATCH = """(picture) => {
    window.lap = new Promise((resolve) => addEventListener("keydown", (key) => {
        const observer = new MutationObserver((changes) => {
            // interact first clears its output, and the new picture comes later.
            const added = changes.flatMap((change) => [...change.addedNodes]);
            const isImage = (node) => node.matches?.("img") || node.querySelector?.("img");
            if (picture.matches(".widget-output") && !added.some(isImage)) return;
            observer.disconnect();
            requestAnimationFrame(() => {
                const channel = new MessageChannel();
                channel.port1.onmessage = () => resolve(performance.now() - key.timeStamp);
                channel.port2.postMessage(null);
            });
        });
        observer.observe(picture, {childList: true, subtree: true});
    }, {capture: true, once: true}));
}"""


def slider_to_paint(page: Page, figure: Locator) -> list[float]:
    """Press arrow keys on the figure's first slider, and time each press until it is painted."""
    slider = figure.get_by_role("slider").first
    slider.press("Home")
    page.wait_for_timeout(1000)
    steps = int(float(slider.get_attribute("max") or slider.get_attribute("aria-valuemax") or 1))
    picture = figure.locator(".live-picture").locator("..").or_(figure.locator(".widget-output"))
    laps = []
    for move in range(WARM_UP + MOVES):
        picture.evaluate(STOPWATCH)
        page.keyboard.press("ArrowLeft" if move // steps % 2 else "ArrowRight")
        laps.append(page.evaluate("window.lap"))
        page.wait_for_timeout(100 + 3 * (move % 6))  # Rest, and vary the phase of the frame.
    return laps[WARM_UP:]


def summary(laps: list[float]) -> str:
    slow = statistics.quantiles(laps, n=10)[-1]
    return f"median {statistics.median(laps):.0f} ms, 90th percentile {slow:.0f} ms"


def against_interact() -> list[float]:
    """Return the median milliseconds in JupyterLab, for wrmc.live and for ipywidgets.interact."""
    medians = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        open_browser() as browser,
        running_lab(Path(scratch)) as lab,
    ):
        for name, cell in ("wrmc-live", FIGURE), ("widget-interact", INTERACT):
            lab.write(f"{name}.ipynb", [DRAWING, cell])
            with lab.run(browser, f"{name}.ipynb") as page:
                medians.append(statistics.median(slider_to_paint(page, page.locator(f".{name}"))))
    return medians


def measure_page(path: Path) -> None:
    """Print the time from slider to paint for each figure of a built page."""
    with open_browser() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 900})
        page.goto(path.resolve().as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        page.evaluate(
            "document.querySelectorAll('.veiled').forEach((x) => x.classList.remove('veiled'))"
        )
        for number, figure in enumerate(page.locator(".wrmc-live:has(input):visible").all(), 1):
            print(f"Figure {number}:", summary(slider_to_paint(page, figure)))
    print(f"Weight: {path.stat().st_size / 1000:.0f} kB")


def measure_typical_figure() -> None:
    """Print every measurement of the figure above."""
    with tempfile.TemporaryDirectory() as scratch, open_browser() as browser:
        with running_lab(Path(scratch)) as lab:
            lab.write("benchmark.ipynb", [DRAWING, FIGURE, SWEEP])
            with lab.run(browser, "benchmark.ipynb") as page:
                print("JupyterLab: ", summary(slider_to_paint(page, page.locator(".wrmc-live"))))
        static = lab.folder / "page.html"
        page = browser.new_page()
        page.goto(static.as_uri())
        page.locator("input:enabled").first.wait_for()
        print("Static page:", summary(slider_to_paint(page, page.locator(".wrmc-live"))))
        print(f"Sweep:       {float((lab.folder / 'sweep.txt').read_text()):.1f} s")
        print(f"Weight:      {static.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", nargs="?", type=Path, help="measure this built page instead")
    if built := parser.parse_args().page:
        measure_page(built)
    else:
        measure_typical_figure()
