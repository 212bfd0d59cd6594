"""The PDF, printed from three pages of the book to keep it quick."""

import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from tests.support.paths import ROOT
from tools.pdf import FIT, write_pdf
from tools.volume import bind

CHAPTER = "06-counterexample"

pytestmark = [
    pytest.mark.slow,
    pytest.mark.chromium_only,
    pytest.mark.page("index", CHAPTER, "bibliography"),
]


@pytest.fixture(scope="module")
def pdf(browser, site, tmp_path_factory):
    out = tmp_path_factory.mktemp("pdf") / "a part é.pdf"
    write_pdf(browser, site, out, only=["index", CHAPTER, "bibliography"])
    return PdfReader(out)


@pytest.fixture(scope="module")
def texts(pdf):
    return [squeezed(page.extract_text()) for page in pdf.pages]


@pytest.fixture(scope="module")
def chapter(site):
    return BeautifulSoup((site / "book" / f"{CHAPTER}.html").read_bytes(), "html.parser").article


def squeezed(text):
    return "".join(text.split()).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff")


def flattened(outline):
    for item in outline:
        yield from flattened(item) if isinstance(item, list) else [item]


def test_contents_and_bookmarks_give_the_page_of_each_heading(pdf, texts, chapter):
    _, *bookmarks = flattened(pdf.outline)
    headings = {tag.get_text().removesuffix("#") for tag in chapter.select("h1, h2")}
    assert headings < {bookmark.title for bookmark in bookmarks}
    for bookmark in bookmarks:
        index, title = pdf.get_destination_page_number(bookmark), squeezed(bookmark.title)
        assert title in texts[index]
        assert f"{title}{index + 1}" in texts[1]


def test_every_page_but_the_title_page_is_numbered(texts):
    assert texts[0].startswith("Waste-RecyclingMonteCarlo")
    assert "1" not in texts[0]
    for number, text in enumerate(texts[1:], start=2):
        assert text.endswith(str(number)) or text.startswith(str(number))


def test_links_stay_in_the_pdf_or_lead_to_the_web(pdf):
    links = [link.get_object() for page in pdf.pages for link in page.get("/Annots", [])]
    inside = {link["/Dest"] for link in links if "/Dest" in link}
    assert any("delmas-jourdain" in name for name in inside)
    assert inside <= pdf.named_destinations.keys()
    assert {link["/A"]["/URI"].partition(":")[0] for link in links if "/A" in link} == {"https"}


def test_has_typeset_maths_and_solutions_but_no_plotting_code(texts, chapter):
    whole = "".join(texts)
    assert "\\(" not in whole
    assert "\\[" not in whole
    assert "live.figure" not in whole
    assert "models.counterexample(" in whole
    for solution in chapter.select("details.solution"):
        words = max(solution.p.find_all(string=True, recursive=False), key=len)
        assert squeezed(words)[:20] in whole


def test_each_figure_states_its_starting_position(texts, chapter):
    for controls in chapter.select(".live-controls"):
        values = [f"{each['aria-label']}:{each['aria-valuetext']}" for each in controls("input")]
        assert squeezed("".join(values)) in "".join(texts)


@pytest.mark.any_page
def test_the_whole_volume_has_every_page_and_no_broken_link(site):
    volume = BeautifulSoup(bind(site).html, "html.parser")
    assert len(volume("article")) == len(
        [x for x in site.glob("book/*.html") if x.stem != "my-work"]
    )
    anchors = {f"#{tag['id']}" for tag in volume(id=True)}
    links = {link["href"] for link in volume("a", href=True)}
    assert {link for link in links - anchors if not link.startswith("http")} == set()


def test_a_line_too_long_for_the_paper_shrinks(browser):
    with browser.new_page(viewport={"width": 400, "height": 400}) as page:
        page.set_content(f"<pre style='overflow: hidden'>{'long ' * 20}</pre>")
        page.evaluate(FIT)
        assert page.locator("pre").evaluate("pre => pre.scrollWidth <= pre.clientWidth")


def test_says_what_to_do_without_a_browser(monkeypatch):
    monkeypatch.setenv("WRMC_BROWSER", "no-such-browser")
    command = [sys.executable, "-m", "tools.pdf"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert run.returncode == 1
    assert run.stderr.startswith("The PDF is printed by a browser. WRMC_BROWSER")
