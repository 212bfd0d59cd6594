"""Live figures in a running JupyterLab, moved from the keyboard."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.support.jupyterlab import command, running_lab
from tests.support.pages import SAMPLE, notebook_of

FIGURES = ".wrmc-live.widget-box"
WAIT = 20_000  # milliseconds

MODEL = """
import functools
import ipywidgets
import matplotlib.pyplot as plt
from wrmc import live

scale = 10

@functools.cache
def model(m):
    if m == 3:
        raise ArithmeticError("no model for <3>")
    return scale * m
"""
FIGURE = """
@live.figure(live.m([1, 2, 3, 4]), description="A dot that rises with m.")
def rising(ax):
    (dot,) = ax.plot([], [], "o", color=live.COLOR["ink"])
    ax.set(xlim=(0, 5), ylim=(0, 30), title="Rising")

    def update(m):
        dot.set_data([m], [model(m)])
        return f"The model gives {model(m)}."

    return update
"""
LATER = """
scale = -1
model(2)
model = None
"""
CENSUS = "print(len(ipywidgets.widgets.widget._instances), 'widgets', plt.get_fignums())"


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):  # noqa: ARG001 (without a browser, skip before starting)
    with running_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture(scope="module")
def notebook(browser, lab):
    lab.write("reader.ipynb", [MODEL, FIGURE, LATER, CENSUS])
    with lab.run(browser, "reader.ipynb") as page:
        yield page


def choose(page, m, shows):
    slider = page.locator(FIGURES).get_by_role("slider")
    slider.press("Home")
    for _ in range(m - 1):
        slider.press("ArrowRight")
    expect(page.locator(FIGURES)).to_contain_text(shows, timeout=WAIT)


def run_cell(page, index):
    page.evaluate("i => { jupyterapp.shell.currentWidget.content.activeCellIndex = i }", index)
    command(page, "notebook:run-cell")


def test_figure_keeps_its_own_model_when_a_later_cell_reuses_the_names(notebook):
    choose(notebook, 2, shows="The model gives 20.")


def test_error_in_update_is_shown_and_then_goes_away(notebook):
    picture = notebook.get_by_role("img", name="A dot that rises with m.")
    choose(notebook, 3, shows="ArithmeticError: no model for <3>")
    expect(picture).to_be_hidden()
    choose(notebook, 4, shows="The model gives 40.")  # out of the frame, which Jupyter allows
    expect(picture).to_be_visible()


def test_running_a_cell_again_piles_nothing_up(notebook):
    census = notebook.locator(".jp-CodeCell").nth(3).locator(".jp-OutputArea-output")
    run_cell(notebook, 3)
    expect(census).to_contain_text("widgets", timeout=WAIT)
    before = census.inner_text()
    for index in (0, 1, 1, 3):
        run_cell(notebook, index)
    expect(census).to_have_text(before, timeout=WAIT)
    assert before.strip().endswith("widgets []")
    expect(notebook.locator(FIGURES)).to_have_count(1)
    choose(notebook, 2, shows="The model gives 20.")


def test_ink_follows_the_dark_theme(notebook):
    title = notebook.locator(f"{FIGURES} text", has_text="Rising")
    expect(title).to_have_css("fill", "rgb(34, 39, 47)")
    command(notebook, "apputils:change-theme", theme="JupyterLab Dark")
    expect(title).to_have_css("fill", "rgb(223, 227, 232)", timeout=WAIT)
    notebook.locator("#jupyterlab-splash").wait_for(state="detached")


def test_interact_shows_what_its_function_prints_and_returns_at_the_last_position(browser, lab):
    code = """import time, wrmc
def show(alpha, m):
    time.sleep(0.2)
    print(f"alpha {alpha}, m {m}")
    return wrmc.plot([1, m])
wrmc.interact(show, alpha=(0.5, 2.0), m=(1, 30))"""
    lab.write("sliders.ipynb", [code])
    with lab.run(browser, "sliders.ipynb") as page:
        shown = page.locator(".widget-output")
        expect(shown).to_contain_text("alpha 1.25, m 15", timeout=WAIT)
        for _ in range(10):
            page.locator(".jp-OutputArea").get_by_role("slider").last.press("ArrowRight")
        expect(shown).to_contain_text("alpha 1.25, m 25", timeout=WAIT)
        expect(shown.locator("img")).to_have_count(1)


def test_a_chapter_opens_with_live_figures_and_each_slider_reaches_its_own(browser, lab):
    shutil.copy(notebook_of(SAMPLE), lab.folder)
    with lab.run(browser, f"{SAMPLE}.ipynb") as page:
        expect(page.locator("[data-mime-type='application/vnd.jupyter.error']")).to_have_count(0)
        expect(page.locator(FIGURES)).to_have_count(2, timeout=WAIT)
        figure = page.locator(FIGURES).first
        shown = ["slope is 0.5, and the height is 2.0", "slope is 0.7, and the height is 2.0"]
        for slider, words in zip(figure.get_by_role("slider").all(), shown, strict=True):
            before = figure.locator(".live-picture").inner_html()
            slider.press("End")
            expect(figure).to_contain_text(words, timeout=WAIT)
            expect(figure.locator(".live-picture")).not_to_have_js_property("innerHTML", before)
