"""Every figure on every page of the built book, opened from a file."""

from itertools import pairwise

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.pages import NOTEBOOKS, SAMPLE, file_of, notebook_of, pages
from tests.support.reader import button, stillness, visit
from tools.screenshots import WAKE
from wrmc import live

NAMES = [name for name in NOTEBOOKS if b"live.figure" in notebook_of(name).read_bytes()]
pytestmark = pytest.mark.sweep

FIGURES = ".wrmc-live:has(.live-picture)"
DESKTOP, PHONE = {"width": 1366, "height": 900}, {"width": 375, "height": 812}

UNFOLD = """() => document.querySelectorAll(".wrmc-live").forEach((element) => {
    while ((element = element.parentElement)) {
        if (element.tagName === "DETAILS") element.open = true;
        element.classList.remove("toggle-hidden");
    }
})"""
LOOK = """(figure) => {
    const panels = [...figure.querySelectorAll(".live-panel")].filter((p) => p.checkVisibility());
    const labels = panels.flatMap((panel) => [...panel.querySelectorAll("text")]);
    const outside = (inner, outer) => {
        const [a, b] = [inner.getBoundingClientRect(), outer.getBoundingClientRect()];
        return Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) > 3;
    };
    const size = (text) => parseFloat(getComputedStyle(text).fontSize)
        * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b);
    const readout = figure.querySelector(".live-readout span");
    const kept = (element) => !element.closest("[data-may-leave]");
    const unclipped = labels.filter((t) => kept(t) && t.ownerSVGElement.matches(".live-panel"));
    const curves = panels.flatMap((p) => [...p.querySelectorAll("[data-moves] > svg > path")]);
    const leaves = (curve) => {
        const [a, b] = [curve.getBBox(), curve.ownerSVGElement.viewBox.baseVal];
        const beyond = [a.x + a.width - b.x - b.width, a.y + a.height - b.y - b.height];
        return Math.max(b.x - a.x, b.y - a.y, ...beyond) * curve.getScreenCTM().a > 2;
    };
    // A label's box includes the space above and below its letters, about a fifth on each side.
    const ink = (text) => {
        const {left, right, top, bottom} = text.getBoundingClientRect();
        const slack = 0.2 * size(text);
        const [x, y] = text.hasAttribute("transform") ? [slack, 0] : [0, slack];
        return {text, left: left + x, right: right - x, top: top + y, bottom: bottom - y};
    };
    const words = [...figure.querySelectorAll(".live-name, .live-value, .live-marks span")];
    const box = (text) => ({text, ...text.getBoundingClientRect().toJSON()});
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.5;
    const collisions = (boxes) => boxes.flatMap((a, i) => boxes.slice(0, i)
        .filter((b) => meet(a, b)).map((b) => `${b.text.textContent} | ${a.text.textContent}`));
    const written = labels.filter((text) => text.textContent.trim());
    return {
        overlaps: [written.map(ink), words.map(box)].flatMap(collisions),
        truncated: [...words, readout].filter((e) => e?.scrollWidth > e?.clientWidth + 1)
            .map((element) => element.textContent),
        sliders: [...figure.querySelectorAll("input")].map((input) => input.offsetWidth),
        picture: panels.map((panel) => panel.innerHTML).join(),
        height: figure.getBoundingClientRect().height,
        boxes: panels.map((panel) => panel.getBoundingClientRect().toJSON()),
        escaped: curves.filter(kept).filter(leaves).length,
        cut: unclipped.filter((t) => outside(t, t.ownerSVGElement)).map((t) => t.textContent),
        small: labels.filter((text) => size(text) < 11).map((text) => text.textContent),
    };
}"""
# The ink of each label in one of the book's colours, and the nearest opaque colour behind it.
INKS = """(figure) => {
    let backing = figure;
    const behind = () => getComputedStyle(backing).backgroundColor;
    while (!behind().startsWith("rgb(") && backing.parentElement) backing = backing.parentElement;
    const themed = 'text[style*="var("]:not([style*="paper"], [style*="reference"])';
    const inks = [...figure.querySelectorAll(themed)].map((text) => getComputedStyle(text).fill);
    const words = [...figure.querySelectorAll(".live-name, .live-value, .live-readout, td")];
    return [behind(), [...new Set([...inks, ...words.map((e) => getComputedStyle(e).color)])]];
}"""


@pytest.fixture(scope="module", params=[SAMPLE, *pages(NAMES)])
def file(request):
    return file_of(request, request.param)


@pytest.fixture(scope="module")
def page(browser, file):
    """A page with its figures unfolded, shared by the tests. No script on it may fail."""
    with browser.new_context(**stillness(browser)) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.goto(file.as_uri())
        page.evaluate(WAKE)
        expect(page.locator(".wrmc-live:has(input):not([data-ready])")).to_have_count(0)
        page.add_style_tag(content="* { transition: none !important }")
        page.evaluate(UNFOLD)
        yield page
        assert not errors


def figures(page, viewport):
    """Return each figure, at its start, under a name by which an author can find it."""
    page.set_viewport_size(viewport)
    found = page.locator(FIGURES).all()
    assert found
    for figure in found:
        move_all(figure, "defaultValue")
    return [(f"figure {number}", figure) for number, figure in enumerate(found, start=1)]


def faults(looks, where):
    found = set()
    for look in looks:
        if abs(look["height"] - looks[0]["height"]) > 0.1:
            found.add("makes the page jump")
        if look["sliders"] != looks[0]["sliders"]:
            found.add("changes the length of a slider")
        if look["escaped"]:
            found.add("has a curve outside its frame")
        for key, fault in [
            ("cut", "has a label outside its panel"),
            ("small", "has a label under 11 px"),
            ("overlaps", "has labels that overlap"),
            ("truncated", "has words cut short"),
        ]:
            found.update(f"{fault}: {text}" for text in look[key])
    return {f"{where} {fault}" for fault in found}


def ends(figure, slider):
    looks = [figure.evaluate(LOOK)]
    for key, end in [("Home", "min"), ("End", "max")]:
        slider.press(key)
        assert slider.evaluate(f"input => input.value === input.{end}")
        looks.append(figure.evaluate(LOOK))
    return looks


def move_all(figure, place):
    figure.evaluate(
        """(figure, place) => figure.querySelectorAll("input").forEach((input) => {
            input.value = input[place];
            input.dispatchEvent(new Event("input", {bubbles: true}));
        })""",
        place,
    )


def test_every_slider_changes_its_picture_which_stays_readable(page):
    found = set()
    for where, figure in figures(page, DESKTOP):
        start = figure.evaluate(LOOK)
        looks = [start]
        for slider in figure.locator("input[type=range]").all():
            # A slider may rest while another is at some value, so try those at each end too.
            for others in ("defaultValue", "max", "min"):
                move_all(figure, others)
                looks += ends(figure, slider)
                if len({look["picture"] for look in looks[-3:]}) > 1:
                    break
            else:
                found.add(f"{where} ignores {slider.get_attribute('aria-label')}")
        for place in ("min", "max", "defaultValue"):
            move_all(figure, place)
            looks.append(figure.evaluate(LOOK))
        assert looks[-1]["picture"] == start["picture"], where
        found |= faults(looks, where)
    assert not found, "\n".join(sorted(found))


def test_panels_stack_on_a_phone_and_stay_readable(page):
    found = set()
    for where, figure in figures(page, PHONE):
        looks = []
        for place in ("defaultValue", "min", "max"):
            move_all(figure, place)
            looks.append(figure.evaluate(LOOK))
        found |= faults(looks, where)
        boxes = looks[0]["boxes"]
        assert boxes, where
        assert all(0 <= box["left"] < box["right"] <= PHONE["width"] for box in boxes), where
        assert all(a["bottom"] <= b["top"] for a, b in pairwise(boxes)), where
    assert not found, "\n".join(sorted(found))


def test_the_sentence_stays_in_view_with_its_sliders_on_a_phone(page):
    for _, figure in figures(page, PHONE):
        figure.evaluate("figure => figure.scrollIntoView({behavior: 'instant'})")
        for part in figure.locator("input, .live-readout").all():
            expect(part).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#pst-back-to-top")).to_be_hidden()  # It would cover them.


def test_labels_are_legible_in_both_themes(page):
    for theme in ("dark", "light"):
        page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        for figure in page.locator(".wrmc-live").all():
            paper, inks = figure.evaluate(INKS)
            assert (luminance(paper) < 0.2) == (theme == "dark"), paper
            for ink in inks:
                dim, bright = sorted([luminance(ink), luminance(paper)])
                assert (bright + 0.05) / (dim + 0.05) >= 4.5, f"{ink} on {paper}"


def luminance(color):
    """Return the relative luminance that WCAG defines, of a colour such as "rgb(1, 2, 3)"."""
    channels = np.array(color.partition("(")[2].rstrip(")").split(",")[:3], dtype=float) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ (0.2126, 0.7152, 0.0722)


def test_these_checks_see_labels_that_a_slider_brings_together(browser):
    @live.figure(live.Slider("y", [0.2, 0.5]), description="Two labels.")
    def meeting(ax):
        ax.text(0.5, 0.52, "still")
        label = ax.text(0.52, 0, "moving")
        return label.set_y

    with browser.new_page() as page:
        page.set_content(meeting.html())
        expect(page.locator("input")).to_be_enabled()
        start, _, end = ends(page.locator(FIGURES), page.locator("input"))
    assert faults([start], "It") == set()
    assert faults([end], "It") == {"It has labels that overlap: still | moving"}


@pytest.mark.parametrize("marks", ["", 'class="vscode-dark"'], ids=["unknown", "VS Code"])
def test_a_figure_is_legible_in_a_dark_editor(browser, marks):
    @live.figure(live.Slider("y", [0.2, 0.5]), description="A label.")
    def label(ax):
        return ax.text(0.5, 0, "moving").set_y

    with browser.new_page() as page:
        page.set_content(f'<body {marks} style="background: #1e1e1e">{label.html()}')
        paper, inks = page.locator(FIGURES).evaluate(INKS)
    assert (luminance(paper) < 0.2) == bool(marks)
    for ink in inks:
        dim, bright = sorted([luminance(ink), luminance(paper)])
        assert (bright + 0.05) / (dim + 0.05) >= 4.5, f"{ink} on {paper}"


@pytest.mark.parametrize(
    ("name", "width", "height"),
    [
        (SAMPLE, 667, 375),
        pytest.param("09-after-the-paper", 667, 375, marks=pytest.mark.page("09-after-the-paper")),
        pytest.param("04-general-theorem", 1366, 768, marks=pytest.mark.page("04-general-theorem")),
    ],
)
def test_every_figure_fits_a_full_screen(request, browser, name, width, height):
    address = file_of(request, name).as_uri()
    with visit(browser, address, viewport={"width": width, "height": height}) as page:
        page.evaluate("Element.prototype.requestFullscreen = undefined")  # keep this window's size
        for figure in page.locator(".book-figure:visible").all():
            button(figure, "Full screen").click()
            expect(figure.locator(".wrmc-live")).to_be_in_viewport(ratio=0.999)
            page.keyboard.press("Escape")
