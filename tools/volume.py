"""Join the pages of the built site into one HTML document, made for paper."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass
from html import escape
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

PAPER_STYLE = Path(__file__).with_name("pdf.css")
SCREEN_ONLY = "script, noscript, .headerlink, .toctree-wrapper, details.hide, .run-bar, .live-play"
SCREEN_ONLY += ", template, .exercise-tick"
MATHJAX = "window.MathJax = {options: {enableMenu: false, enableAssistiveMml: false}}"
HOW_TO_READ = (
    "Each figure is shown at its starting position, with the values of its sliders beneath it. "
    "To move the sliders, or to see the code that draws a figure, open the book in a browser "
    "or in JupyterLab."
)


@dataclass(frozen=True)
class Heading:
    anchor: str
    text: str
    html: str
    is_chapter: bool


@dataclass(frozen=True)
class Volume:
    title: str
    author: str
    headings: list[Heading]
    html: str


def bind(site: Path, only: Collection[str] = ()) -> Volume:
    """Return the pages named in `only`, or all of them, after a title page and the contents."""
    front = _read(site, "index")
    title = front.select(".logo__title")[0].get_text(strip=True)
    author = front.select(".component-author")[0].get_text(strip=True).removeprefix("By ")
    parts = _reading_order(front)
    pages = {name: _read(site, name) for name in parts if not only or name in only}
    articles = {name: _article(page) for name, page in pages.items()}
    glyphs = {x["id"]: str(x) for page in pages.values() for x in page.select("#glyphs path")}
    headings, contents, part = [], [], ""
    for name, article in articles.items():
        _adapt_to_paper(article)
        _localise_links(article, name, articles)
        if parts[name] != part:
            part = parts[name]
            contents.append(f'<p class="part">{escape(part)}</p>')
        for tag in article.select("h1, h2"):
            headings.append(_heading(tag))
            contents.append(_contents_line(headings[-1]))

    static = (site / "_static").resolve()
    sheets = [static / "pygments.css", static / "book.css", static / "figures.css", PAPER_STYLE]
    html = f"""<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">
        <title>{escape(title)}</title>
        {"".join(f'<link rel="stylesheet" href="{sheet.as_uri()}">' for sheet in sheets)}
        <script>{MATHJAX}</script><script defer src="{static.as_uri()}/tex-svg-full.js"></script>
        <header class="title-page"><img src="{static.as_uri()}/logo.svg" alt="">
        <h1>{escape(title)}</h1><p>{escape(author)}</p><p class="note">{HOW_TO_READ}</p></header>
        <nav class="contents"><h1>Contents</h1>{"".join(contents)}</nav>
        {"".join(map(str, articles.values()))}
        <svg style="display:none"><defs>{"".join(glyphs.values())}</defs></svg>"""
    return Volume(title, author, headings, html)


def _read(site: Path, name: str) -> BeautifulSoup:
    return BeautifulSoup((site / "book" / f"{name}.html").read_bytes(), "html.parser")


def _reading_order(front: BeautifulSoup) -> dict[str, str]:
    """Return each page's name, with the part of the book that it belongs to."""
    parts, part = {"index": ""}, ""
    for item in front.select(".bd-docs-nav :is(.caption, .toctree-l1 > a)"):
        if item.name != "a":
            part = item.get_text(strip=True)
        elif item["href"] not in ("#", "my-work.html"):
            parts[PurePosixPath(str(item["href"])).stem] = part
    return parts


def _article(page: BeautifulSoup) -> Tag:
    (article,) = page.select("article.bd-article")
    article["id"] = "top"
    # On a screen a script draws each formula as it comes into view.
    bodies = [body for data in page.select("#formulas") for body in json.loads(data.get_text())]
    for formula in article.select("[data-formula]"):
        body = bodies[int(str(formula["data-formula"]))]
        formula.select("svg")[0].append(BeautifulSoup(body, "html.parser"))
    return article


def _adapt_to_paper(article: Tag) -> None:
    # A bookmark is plain text, so it takes a formula's letters from its MathML.
    for heading in article.select("h1, h2"):
        heading["data-text"] = re.sub(r"\\\(.*?\\\)|#$", "", heading.get_text())
    for tag in article.select(SCREEN_ONLY):
        tag.extract()
    for tag in article.select("details"):
        tag["open"] = ""
    # Every figure carries the same style sheet.
    for tag in article.select(".wrmc-live > style")[1:]:
        tag.extract()
    # MyST tells MathJax to ignore the whole page, so each formula must opt in again.
    for tag in article.select(".math"):
        tag["class"] = "math mathjax_process"
    for control in article.select(".live-control"):
        (slider,), (value,) = control.select("input"), control.select(".live-value")
        value.string = str(slider["aria-valuetext"])
        for tag in control.select("input, .live-marks"):
            tag.extract()


def _localise_links(article: Tag, name: str, names: Collection[str]) -> None:
    """Make the ids of one page unique in the volume, and point its links at them."""
    for tag in [article, *article.select("[id]")]:
        tag["id"] = _anchor(name, str(tag["id"]))
    for link in article.select("a[href]"):
        url = urlsplit(str(link["href"]))
        if url.scheme:
            continue
        target = PurePosixPath(url.path).name.removesuffix(".html") or name
        if target in names:
            link["href"] = "#" + _anchor(target, unquote(url.fragment) or "top")
        else:  # A download, which would lead to the disk of whoever made the PDF.
            link.unwrap()


def _anchor(page: str, fragment: str) -> str:
    # The browser would percent-encode anything else in the name of a PDF destination.
    return re.sub(r"[^A-Za-z0-9_.-]", lambda other: f"u{ord(other[0]):x}", f"{page}--{fragment}")


def _heading(tag: Tag) -> Heading:
    section = tag.find_parent("section", id=True)
    assert section is not None
    text = str(tag["data-text"])
    html = re.sub(r"</?a\b[^>]*>", "", tag.decode_contents())
    return Heading(str(section["id"]), text, html, is_chapter=tag.name == "h1")


def _contents_line(heading: Heading) -> str:
    kind = "chapter" if heading.is_chapter else "section"
    return (
        f'<a class="{kind}" href="#{heading.anchor}">'
        f'<span>{heading.html}</span><span class="page"></span></a>'
    )
