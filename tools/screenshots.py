"""Photograph the figures of a built page, so that an author can look at them.

Each figure gives one PNG: at its start, with every slider at its minimum, and at its maximum.
"""

import argparse
import io
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Locator, Page

sys.path.insert(0, str(Path(__file__).parents[1]))  # so that this file runs as a script
from tools.browser import open_browser

FIGURES = ".wrmc-live:has(.live-picture)"
GAP = 16

MOVE_ALL = """(figure, place) => figure.querySelectorAll("input").forEach((input) => {
    input.value = input[place];
    input.dispatchEvent(new Event("input", {bubbles: true}));
})"""
WAKE = """() => {
    document.querySelectorAll(".veiled").forEach((figure) => figure.classList.remove("veiled"));
    document.querySelectorAll(".wrmc-live").forEach((x) => x.dispatchEvent(new Event("focusin")));
}"""
# A bar that floats over the page would cover the top of a tall figure.
UNPIN = """
.bd-header-article, .bd-header, .skip-link, #pst-back-to-top { visibility: hidden !important }
.live-controls { position: static !important }
"""


def open_page(browser: Browser, path: Path, dark: bool, phone: bool) -> Page:
    """Open the page at `path`, and wait until its sliders and mathematics are ready."""
    page = browser.new_page(
        viewport={"width": 375, "height": 812} if phone else {"width": 1366, "height": 1100},
        color_scheme="dark" if dark else "light",
    )
    page.on("pageerror", lambda error: print(f"Script error: {error}"))
    page.goto(path.resolve().as_uri())
    theme = "dark" if dark else "light"
    page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
    page.evaluate(WAKE)
    page.wait_for_function("!document.querySelector('.wrmc-live:has(input):not([data-ready])')")
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")
    page.add_style_tag(content=UNPIN)
    return page


def contact_sheet(figure: Locator, across: bool) -> Image.Image:
    """Return the figure at its start and at both extremes, side by side or one above another."""
    figure.evaluate(  # A figure in a solution is folded away.
        "e => { while ((e = e.parentElement)) { e.open = true;"
        " e.classList.remove('toggle-hidden') } }"
    )
    shots = []
    for place in ["defaultValue", "min", "max"] if figure.locator("input").count() else ["min"]:
        figure.evaluate(MOVE_ALL, place)
        shots.append(Image.open(io.BytesIO(figure.screenshot())).convert("RGB"))
    figure.evaluate(MOVE_ALL, "defaultValue")

    width, height = shots[0].width + GAP, shots[0].height + GAP
    columns, rows = (len(shots), 1) if across else (1, len(shots))
    paper = shots[0].getpixel((0, 0))
    sheet = Image.new("RGB", (columns * width + GAP, rows * height + GAP), paper)
    for i, shot in enumerate(shots):
        sheet.paste(shot, (GAP + i % columns * width, GAP + i // columns * height))
    return sheet


def screens(page: Page, height: int = 1600) -> list[Image.Image]:
    """Return the whole page, cut into pieces of `height` pixels."""
    page.set_viewport_size({"width": page.evaluate("innerWidth"), "height": height})
    shots = []
    for top in range(0, page.evaluate("document.documentElement.scrollHeight"), height - 40):
        page.evaluate("top => scrollTo({top, behavior: 'instant'})", top)
        shots.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    return shots


def main() -> None:
    """Write the pictures, and print their paths."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, help="a built HTML page")
    parser.add_argument("out", type=Path, help="the folder for the pictures")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--phone", action="store_true", help="use a screen 375 px wide")
    parser.add_argument("--pages", action="store_true", help="also photograph the whole page")
    args = parser.parse_args()
    if not args.page.is_file():
        parser.error(f"{args.page} does not exist. Build it with: python tasks.py book")

    args.out.mkdir(parents=True, exist_ok=True)
    stem = args.page.stem + "-dark" * args.dark + "-phone" * args.phone
    with open_browser() as browser:
        page = open_page(browser, args.page, args.dark, args.phone)
        pictures = {"page": screens(page) if args.pages else []}
        pictures["figure"] = [contact_sheet(f, args.phone) for f in page.locator(FIGURES).all()]
    files = {
        args.out / f"{stem}-{kind}-{number:02}.png": image
        for kind, images in pictures.items()
        for number, image in enumerate(images, start=1)
    }
    for path, image in files.items():
        image.save(path)
    print(*files or ["The page has no figures."], sep="\n")


if __name__ == "__main__":
    main()
