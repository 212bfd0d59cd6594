"""The built site as a whole: its search box, and the notebooks, licences and runtime it offers."""

import base64
import gzip
import json
import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.support.pages import NOTEBOOKS, notebook_of, pages
from tests.support.paths import ROOT
from tests.support.reader import address, visit
from tools.tidy import read
from wrmc_site.build import packing, runtime
from wrmc_site.build.node import find_node


@pytest.mark.parametrize("name", pages(NOTEBOOKS))
def test_the_download_is_plain_markdown_with_the_pages_numbers(site, name):
    page = BeautifulSoup((site / "book" / f"{name}.html").read_bytes(), "html.parser")
    download = read(site / "book" / page.select_one("a[href$='.ipynb']")["href"])
    nbformat.validate(download)
    for ours, source in zip(download.cells, read(notebook_of(name)).cells, strict=True):
        assert ours.cell_type == "markdown" or ours == source
    text = "\n\n".join(cell.source for cell in download.cells if cell.cell_type == "markdown")
    assert re.findall(r"(?m):::|\{[\w:]+\}`|^:\w+:|enumerator|\$\$ \(|^```\{", text) == []
    numbers = [tag.get_text().strip() for tag in page.select("article .caption-number")]
    assert re.findall(r"(?m)^\*\*([A-Z]\w+ \d+\.\d+)", text) == numbers
    tags = [tag.get_text().strip("()#") for tag in page.select("article .eqno")]
    assert re.findall(r"\\tag\{(.*?)\}", text) == tags
    assert re.findall(r"(?<![#\w-])(?:eq|thm|prop|lem|ex|cor)-[a-z-]+", text) == []


def test_the_licences_name_all_that_is_bundled(site):
    text = (site / "_static" / "licences.txt").read_text(encoding="utf-8")
    others = "Mozilla Public License", "PYTHON SOFTWARE FOUNDATION", "NumPy Developers", "MathJax"
    assert [name for name in (*runtime.PINS["editor"], *others) if name not in text] == []
    assert b"_static/licences.txt" in (site / "book" / "index.html").read_bytes()


def test_the_scripts_are_typed_against_the_versions_that_the_page_loads():
    tools = json.loads((ROOT / "package.json").read_bytes())["devDependencies"]
    loaded = dict(name.rsplit("@", 1) for name in runtime.PINS["editor"] | runtime.PINS["preview"])
    typed = {name: version for name, version in tools.items() if name in loaded}
    assert "@codemirror/view" in typed
    assert typed.items() <= loaded.items()


def test_numpy_comes_compiled_if_node_was_there(site):
    script = (site / "_static" / "pyodide.js").read_text(encoding="utf-8")
    files = json.loads(script[script.index("{") : script.rindex("}") + 1])
    names = packing.unzipped(gzip.decompress(base64.b64decode(files["numpy.zip"])))
    assert any(name.endswith(".pyc") for name in names) == bool(find_node())


@pytest.mark.any_page
def test_no_two_cells_of_the_book_share_the_id_under_which_edits_are_stored():
    cells = [cell for name in NOTEBOOKS for cell in read(notebook_of(name)).cells]
    ids = [cell.id for cell in cells if cell.cell_type == "code"]
    assert len(ids) == len(set(ids))


@pytest.mark.page("10-physics")
def test_search_stays_in_view_when_the_contents_scroll_to_a_late_chapter(browser, site):
    """The small book's contents are too short to scroll."""
    laptop = {"width": 1366, "height": 768}
    with visit(browser, address(site, "10-physics"), viewport=laptop) as page:
        expect(page.locator(".search-button-field")).to_be_in_viewport(ratio=1)
