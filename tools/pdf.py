"""Build the book, and print it as one PDF: ``python -m tools.pdf``."""

import argparse
import io
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path

from playwright.sync_api import Browser
from pypdf import PdfReader, PdfWriter
from pypdf.generic import IndirectObject

from tools.browser import NoBrowserError, find_browser, open_browser
from tools.build import ROOT, build_book
from tools.volume import Volume, bind

TEXT_WIDTH = 658  # pixels: A4 less the margins in pdf.css

# Paper cannot scroll, so whatever is too wide shrinks.
FIT = """() => {
    const boxes = [...document.querySelectorAll(
        "div.math mjx-container, pre, .pst-scrollable-table-container, .live-table")];
    const shares = boxes.map((box) => box.clientWidth / box.scrollWidth);
    boxes.forEach((box, i) => { if (shares[i] < 1) box.style.zoom = 0.99 * shares[i] });
}"""
NUMBER_CONTENTS = """(numbers) => document.querySelectorAll(".contents a").forEach((link) => {
    link.querySelector(".page").textContent = numbers[link.getAttribute("href").slice(1)];
})"""


def write_pdf(browser: Browser, site: Path, out: Path, only: Collection[str] = ()) -> None:
    """Print the built `site` to `out`; `only` names the pages to keep, by default all."""
    volume = bind(site, only)
    with (
        tempfile.TemporaryDirectory() as scratch,
        browser.new_context(viewport={"width": TEXT_WIDTH, "height": 1000}, offline=True) as tab,
    ):
        source = Path(scratch, "book.html")
        source.write_text(volume.html, encoding="utf-8")
        page = tab.new_page()
        page.emulate_media(media="print")
        page.goto(source.as_uri(), timeout=0)
        page.evaluate("async () => { await MathJax.startup.promise }")
        page.evaluate(FIT)
        # Only printing tells on which page a heading falls, so print twice.
        draft = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, print_background=True)))
        numbers = _page_numbers(draft)
        page.evaluate(NUMBER_CONTENTS, numbers)
        final = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, print_background=True)))
    _with_bookmarks(final, volume, numbers).write(out)


def _page_numbers(pdf: PdfReader) -> dict[str, int]:
    """Return the page, counted from 1, of every anchor that a link leads to."""
    indices = {
        name.removeprefix("/"): pdf.get_destination_page_number(destination)
        for name, destination in pdf.named_destinations.items()
    }
    return {name: index + 1 for name, index in indices.items() if index is not None}


def _with_bookmarks(pdf: PdfReader, volume: Volume, numbers: dict[str, int]) -> PdfWriter:
    writer = PdfWriter(clone_from=pdf)
    writer.add_metadata({"/Title": volume.title, "/Author": volume.author})
    writer.add_outline_item(title="Contents", page_number=1)
    chapter: IndirectObject | None = None
    for heading in volume.headings:
        index = numbers[heading.anchor] - 1
        if heading.is_chapter:
            chapter = writer.add_outline_item(title=heading.text, page_number=index, is_open=False)
        else:
            writer.add_outline_item(title=heading.text, page_number=index, parent=chapter)
    writer.page_mode = "/UseOutlines"
    return writer


def main() -> None:
    """Write ``_build/wrmc.pdf``, and print its path."""
    argparse.ArgumentParser(description=__doc__).parse_args()
    try:
        find_browser()  # before the build, which takes minutes
    except (NoBrowserError, ValueError) as error:
        sys.exit(f"The PDF is printed by a browser. {error}")
    site, out = build_book(), ROOT / "_build" / "wrmc.pdf"
    print("\nPrinting…", flush=True)
    with open_browser() as browser:
        write_pdf(browser, site, out)
    print(out)


if __name__ == "__main__":
    main()
