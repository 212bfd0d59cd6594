"""Every built page, opened from the disk with the network off."""

import functools
import re
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from bs4 import BeautifulSoup
from playwright.sync_api import Page, expect

from tests.support.paths import BOOK
from tests.support.reader import stillness

NAMES = sorted(path.stem for path in BOOK.iterdir() if path.suffix in {".ipynb", ".md"})
NAMES += sorted(path.name for path in BOOK.parent.glob("coursework/source/ps*"))
DESKTOP, PHONE = {"width": 1366, "height": 900}, {"width": 375, "height": 700}
MAX_BYTES = 2_500_000
MAX_TAB_STOPS = 2000

SET_DROP_DOWNS = "open => document.querySelectorAll('article details').forEach(d => d.open = open)"
SETTLE = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
# The article and its blocks are clipped, which hides an overflow and loses the text.
OVERFLOW = """() => Math.max(...[...document.querySelectorAll("html, article, section > *")]
    .filter((box) => box.matches("html, article") || getComputedStyle(box).contain === "paint")
    .map((box) => box.scrollWidth - box.clientWidth))"""
# With no width to spare, the browser breaks a line wherever it may.
STRANDED = """() => {
    const style = document.head.appendChild(document.createElement("style"));
    style.textContent = "article p { width: min-content }";
    const stranded = [...document.querySelectorAll("span.math")].filter((formula) => {
        let next = formula.nextSibling;
        if (next?.nodeName === "NOSCRIPT") next = next.nextSibling;
        if (!/^[.,;:!?)]/.test(next?.data ?? "")) return false;
        const mark = new Range();
        mark.setStart(next, 0);
        mark.setEnd(next, 1);
        return mark.getBoundingClientRect().left < formula.getBoundingClientRect().right - 2;
    });
    style.remove();
    return stranded.map((formula) => formula.parentElement.textContent.slice(0, 60));
}"""
# A formula that is too long for its line keeps its height and loses width.
SHRUNK = """(least) => [...document.querySelectorAll("span.math mjx-container > svg")]
    .filter((svg) => svg.checkVisibility()).filter((svg) => {
        const [drawn, natural] = [svg.getBoundingClientRect(), svg.viewBox.baseVal];
        return drawn.width / drawn.height < least * natural.width / natural.height;
    }).map((svg) => svg.parentElement.textContent)"""
# axe's time goes on nodes that tell it nothing new, so those step out while it runs: the insides
# of formulas and of panels (see test_figures.py), and all but one token of each kind in code.
AXE = """async () => {
    const boxes = document.querySelectorAll(".live-panel, mjx-container > svg, math, pre");
    const kept = [...boxes].map((box) => [box, [...box.childNodes]]);
    const seen = new Set();
    const isNew = (kind) => !seen.has(kind) && seen.add(kind);
    for (const [box, nodes] of kept) {
        const setting = ["details.hide", ".solution", ".admonition", ".cell_output", ".cell"]
            .map((outer) => Boolean(box.closest(outer)));
        const token = (node) => node.className && isNew(`${setting} ${node.className}`)
            ? node : node.textContent;
        box.replaceChildren(...(box.matches("pre") ? nodes.map(token) : []));
        box.normalize();
    }
    // Firefox itself lets the keyboard reach a box that scrolls.
    const rules = {"scrollable-region-focusable": {enabled: !/Firefox/.test(navigator.userAgent)}};
    const {violations} = await axe.run({resultTypes: ["violations"], preload: false, rules});
    for (const [box, nodes] of kept) box.replaceChildren(...nodes);
    return violations.filter(({impact}) => ["serious", "critical"].includes(impact))
        .flatMap(({id, nodes}) => nodes.map((n) => `${id}: ${n.html} ${n.failureSummary}`));
}"""
# Printing draws every formula. Each must get shapes that exist, and words for a screen reader.
UNDRAWN = """() => {
    dispatchEvent(new Event("beforeprint"));
    const faulty = [...document.querySelectorAll("article [data-formula]")].filter((formula) => {
        const glyphs = [...formula.querySelectorAll("use")].map((use) => use.getAttribute("href"));
        const isDrawn = formula.querySelector("use, text") && formula.querySelector("math");
        return !isDrawn || !glyphs.every((name) => document.querySelector(name));
    });
    dispatchEvent(new Event("afterprint"));
    document.querySelectorAll("article details").forEach((each) => (each.open = true));
    return faulty.map((formula) => formula.outerHTML.slice(0, 200));
}"""
FOCUS = """() => {
    const element = document.activeElement;
    const style = getComputedStyle(element);
    const ring = style.outlineStyle !== "none" && parseFloat(style.outlineWidth) >= 1;
    const box = element.getBoundingClientRect();
    return {
        tag: element.tagName,
        html: element.outerHTML.slice(0, 120),
        shows: (ring || style.boxShadow !== "none") && box.right > 0 && box.left < innerWidth
            && element.checkVisibility({opacityProperty: true}),
    };
}"""


@dataclass
class Visit:
    page: Page
    outside_requests: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def __post_init__(self):
        self.page.on("request", self.note_request)
        self.page.on("console", self.note_message)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def note_request(self, request):
        if urlsplit(request.url).scheme not in {"file", "data", "blob"}:
            self.outside_requests.append(request.url)

    def note_message(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    def look(self, viewport, theme="light"):
        self.page.set_viewport_size(viewport)
        self.page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        self.page.evaluate(SETTLE)

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()


@functools.lru_cache(maxsize=1)
def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


@functools.cache
def anchors(path):
    return set(re.findall(r'\sid="([^"]*)"', path.read_text(encoding="utf-8")))


@pytest.fixture(scope="module", params=NAMES)
def file(request, site):
    folder = "assignments" if request.param.startswith("ps") else "book"
    return site / folder / f"{request.param}.html"


@pytest.fixture(scope="module")
def offline(browser):
    with browser.new_context(offline=True, viewport=PHONE, **stillness(browser)) as context:
        context.new_page()  # keeps the window, which is slow to open, between pages
        yield context


@pytest.fixture(scope="module")
def scriptless(browser):
    with browser.new_context(java_script_enabled=False, viewport=PHONE) as context:
        yield context.new_page()


@pytest.fixture(scope="module")
def visit(offline, file):
    """The page, typeset, with every drop-down open. Loading is slow, so the tests share it."""
    with offline.new_page() as page:
        visit = Visit(page)
        page.goto(file.as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        page.add_style_tag(content="* { transition: none !important; animation: none !important }")
        page.evaluate(SET_DROP_DOWNS, True)
        yield visit


@pytest.fixture
def blank(browser):
    with browser.new_context(offline=True) as context:
        yield Visit(context.new_page())


def test_asks_for_nothing_outside(visit):
    assert visit.outside_requests == []


def test_has_no_script_error(visit):
    assert visit.errors == []


def test_maths_is_typeset(visit):
    assert visit.texts(".math:not(:has(mjx-container))") == []
    assert visit.page.evaluate(UNDRAWN) == []


def test_does_not_scroll_sideways(visit):
    for viewport in (DESKTOP, PHONE):
        visit.look(viewport)
        assert visit.page.evaluate(OVERFLOW) <= 1, viewport


def test_no_formula_shrinks_too_far_to_read(visit):
    visit.look(PHONE)
    assert visit.page.evaluate(SHRUNK, 0.7) == []


def test_punctuation_stays_with_its_formula(visit):
    assert visit.page.evaluate(STRANDED) == []


def test_axe_finds_nothing_serious(visit):
    visit.page.evaluate(AXE_SCRIPT)
    for viewport, theme in [(DESKTOP, "dark"), (PHONE, "light")]:
        visit.look(viewport, theme)
        found = visit.page.evaluate(AXE)
        assert not found, "\n".join([theme, *found])


def test_the_keyboard_opens_everything_and_its_focus_shows(visit):
    page = visit.page
    visit.look(PHONE)
    page.evaluate(SET_DROP_DOWNS, False)
    page.locator("#pst-skip-link a").focus()
    unseen = []
    for _ in range(MAX_TAB_STOPS):
        page.keyboard.press("Tab")
        focus = page.evaluate(FOCUS)
        if focus["tag"] == "BODY":
            break
        if focus["tag"] == "SUMMARY":
            page.keyboard.press("Enter")
        if not focus["shows"]:
            unseen.append(focus["html"])
    else:
        pytest.fail(f"The keyboard is trapped near {focus['html']}")
    closed = visit.texts("article details:not([open]) > summary, article .toggle-hidden")
    page.evaluate(SET_DROP_DOWNS, True)
    assert closed == []
    assert not unseen, "\n".join(unseen)


@pytest.mark.chromium_only
def test_reads_without_javascript(scriptless, file):
    page = scriptless
    page.goto(file.as_uri())
    page.evaluate(SET_DROP_DOWNS, True)
    assert page.evaluate(OVERFLOW) <= 1
    expect(page.locator("body")).to_have_css("color", "rgb(34, 40, 50)")
    expect(page.locator(".bd-docs-nav a").first).to_be_visible()

    formulas = page.locator("article noscript > math")
    assert formulas.count() == page.locator("article .math").count()
    assert [text for text in formulas.all_text_contents() if re.search(r"\\\w|&", text)] == []
    expect(page.locator("span.math:visible")).to_have_count(0)

    expect(page.locator(".live-picture:not(:visible)")).to_have_count(0)
    expect(page.locator(".wrmc-live input:enabled")).to_have_count(0)
    expect(page.locator(".wrmc-live:has(input):not(:has([data-moves] > *))")).to_have_count(0)


def test_prose_has_no_raw_markup(file):
    raw = [
        text
        for text in parsed(file).article.find_all(string=re.compile(r"\$|:::|^:\w+:"))
        if not text.find_parent(["code", "pre", "script", "style"])
        and not text.find_parent(class_=["math", "cell"])
    ]
    assert raw == []


def test_links_lead_somewhere(file):
    broken = []
    for link in parsed(file).select("a[href]"):
        url = urlsplit(link["href"])
        if url.scheme:
            continue
        target = (file.parent / url2pathname(url.path)).resolve() if url.path else file
        if not target.is_file() or (url.fragment and unquote(url.fragment) not in anchors(target)):
            broken.append(link["href"])
    assert broken == []


def test_shows_no_traceback_or_assertion(file):
    page = parsed(file)
    assert page.select(".traceback, .stderr") == []
    code = [cell.get_text() for cell in page.select(":not([data-role=test]) > .cell_input")]
    checks = [cell for cell in code if re.search(r"^(assert|np\.testing\.)", cell, re.MULTILINE)]
    assert checks == [], "assertions belong in a cell tagged remove-cell"


def test_has_none_of_the_themes_leftovers(file):
    page = parsed(file)
    assert "©" not in page.select_one("footer.bd-footer-content").get_text()
    assert len(page.select(".search-button-field")) == 1
    assert not [script for script in page.select("script") if "THEBE" in script.get_text()]


def test_is_light(file):
    assert file.stat().st_size < MAX_BYTES


def test_the_site_opens_on_the_front_page(blank, site):
    blank.page.goto((site / "index.html").as_uri())
    expect(blank.page).to_have_url(re.compile(r"/book/index\.html$"))


def test_search_works_offline(blank, site):
    blank.page.goto((site / "search.html").as_uri() + "?q=Peskun")
    expect(blank.page.locator("#search-results a[href*='bibliography']").first).to_be_visible()
    assert blank.errors == []
    assert blank.outside_requests == []


@pytest.mark.parametrize("word", ["Peskun", "checkerboard", "leapfrog"])
def test_a_search_result_quotes_the_word_and_opens_at_it(blank, site, word):
    page = blank.page
    page.goto((site / "search.html").as_uri() + f"?q={word}")
    result = page.locator("#search-results li:visible").last
    expect(result.locator("p")).to_contain_text(word, ignore_case=True)
    result.get_by_role("link").click()
    page.wait_for_function("""() => {
        const [range] = CSS.highlights.get("found") ?? [];
        const {top, bottom, width} = range?.getBoundingClientRect() ?? {};
        return width > 0 && top > 50 && bottom < innerHeight;
    }""")
    assert blank.errors == []


def test_search_stays_in_view_and_the_contents_close_on_a_phone(blank, site):
    page = blank.page
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto((site / "book" / "10-physics.html").as_uri())
    expect(page.locator(".search-button-field")).to_be_in_viewport(ratio=1)
    page.set_viewport_size(PHONE)
    page.locator(".secondary-toggle:visible").click()
    page.locator("dialog[open] a[href='#exercises']").click()
    expect(page.locator("dialog[open]")).to_have_count(0)


def test_nothing_out_of_sight_is_made_and_nothing_moves_when_it_is(blank, site):
    page = blank.page
    page.goto((site / "book" / "02-recycling.html").as_uri())
    summary, height = page.locator("#summary"), "document.documentElement.scrollHeight"
    expect(page.locator("article [data-formula] use").first).to_be_attached()
    expect(summary.locator("use")).to_have_count(0)
    expect(page.locator(".cm-editor, #fig-more-waste [data-ready]")).to_have_count(0)
    assert page.evaluate("window.MathJax") is None
    page.evaluate("document.fonts.ready.then(() => {})")
    before = page.evaluate(height)
    for part, made in (page.locator("#fig-more-waste"), "[data-ready]"), (summary, "use"):
        part.scroll_into_view_if_needed()
        expect(part.locator(made).first).to_be_attached()
    assert page.evaluate(height) == before


def test_the_keyboard_alone_can_search(blank, site):
    page = blank.page
    page.goto((site / "book" / "index.html").as_uri())
    page.keyboard.press("ControlOrMeta+k")
    page.keyboard.type("Poisson")
    page.keyboard.press("Enter")
    page.locator("#search-results a[href*='01-metropolis']").first.press("Enter")
    expect(page).to_have_url(re.compile("/book/01-metropolis"))


def test_the_keyboard_alone_can_change_chapter_on_a_phone(blank, site):
    page = blank.page
    page.set_viewport_size(PHONE)
    page.goto((site / "book" / "index.html").as_uri())
    page.locator(".primary-toggle:visible").press("Enter")
    page.locator(".bd-docs-nav a[href*='bibliography']:visible").press("Enter")
    expect(page).to_have_url(re.compile("/book/bibliography"))
