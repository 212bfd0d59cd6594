"""Getting about a site: its front page, search, contents and moved links."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.pages import SAMPLE
from tests.support.reader import PATIENCE, address, visit
from tests.support.visits import PHONE, Visit


@pytest.fixture
def blank(browser):
    with browser.new_context(offline=True) as context:
        yield Visit(context.new_page())


def test_the_site_opens_on_the_front_page(blank, small_site):
    blank.page.goto((small_site / "index.html").as_uri())
    expect(blank.page).to_have_url(re.compile(r"/book/index\.html$"))


def test_search_works_offline(blank, small_site):
    blank.page.goto((small_site / "search.html").as_uri() + "?q=Peskun")
    expect(blank.page.locator("#search-results a[href*='a-facts']").first).to_be_visible()
    assert blank.errors == []
    assert blank.outside_requests == []


@pytest.mark.parametrize("word", ["Peskun", "checkerboard", "both_variances"])
def test_a_search_result_quotes_the_word_and_opens_at_it(blank, small_site, word):
    page = blank.page
    page.goto((small_site / "search.html").as_uri() + f"?q={word}")
    result = page.locator("#search-results li:visible").last
    expect(result.locator("p")).to_contain_text(word, ignore_case=True)
    result.get_by_role("link").click()
    page.wait_for_function("""() => {
        const [range] = CSS.highlights.get("found") ?? [];
        const {top, bottom, width} = range?.getBoundingClientRect() ?? {};
        return width > 0 && top > 50 && bottom < innerHeight;
    }""")
    assert blank.errors == []


def test_search_stays_in_view_and_the_contents_close_on_a_phone(blank, small_site):
    page = blank.page
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(address(small_site, SAMPLE))
    expect(page.locator(".search-button-field")).to_be_in_viewport(ratio=1)
    page.set_viewport_size(PHONE)
    page.locator(".secondary-toggle:visible").click()
    page.locator("dialog[open] a[href='#exercises']").click()
    expect(page.locator("dialog[open]")).to_have_count(0)


def test_nothing_out_of_sight_is_made_and_nothing_moves_when_it_is(blank, small_site):
    page = blank.page
    page.goto(address(small_site, SAMPLE))
    summary, height = page.locator("#summary"), "document.documentElement.scrollHeight"
    expect(page.locator("article [data-formula] use").first).to_be_attached()
    expect(summary.locator("use")).to_have_count(0)
    expect(page.locator(".cm-editor, #fig-walker [data-ready]")).to_have_count(0)
    assert page.evaluate("window.MathJax") is None
    page.evaluate("document.fonts.ready.then(() => {})")
    before = page.evaluate(height)
    for part, made in (page.locator("#fig-walker"), "[data-ready]"), (summary, "use"):
        part.scroll_into_view_if_needed()
        expect(part.locator(made).first).to_be_attached()
    assert page.evaluate(height) == before


def test_the_keyboard_alone_can_search(blank, small_site):
    page = blank.page
    page.goto(address(small_site, "index"))
    page.keyboard.press("ControlOrMeta+k")
    page.keyboard.type("theorem")
    page.keyboard.press("Enter")
    page.locator("#search-results a[href*='01-sample']").first.press("Enter")
    expect(page).to_have_url(re.compile("/book/01-sample"))


def test_the_keyboard_alone_can_change_chapter_on_a_phone(blank, small_site):
    page = blank.page
    page.set_viewport_size(PHONE)
    page.goto(address(small_site, "index"))
    page.locator(".primary-toggle:visible").press("Enter")
    page.locator(".bd-docs-nav a[href*='a-facts']:visible").press("Enter")
    expect(page).to_have_url(re.compile("/book/a-facts"))


def test_a_link_to_a_moved_figure_arrives_with_its_sliders(browser, small_site):
    link = address(small_site, "a-facts") + "?alpha=2.0&rho=0.3#fig-old"
    # Not by `visit`: Firefox calls it an error that the old page's fonts were left half loaded.
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(link, wait_until="commit")
        page.wait_for_url("**/01-sample.html?*", timeout=PATIENCE)
        expect(page.locator("#fig-rising-line input[name=alpha]")).to_have_value("2")
        expect(page.locator("#fig-rising-line input[name=rho]")).to_have_value("0")


def test_a_link_to_what_stayed_is_left_alone(browser, small_site):
    link = address(small_site, "a-facts") + "#a-facts"
    with visit(browser, link) as page:
        assert page.url == link
