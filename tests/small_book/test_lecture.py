"""A lecture's keys and addresses."""

from playwright.sync_api import expect

from tests.support.pages import SAMPLE
from tests.support.reader import address, button, go, visit


def step(page):
    return page.url.partition("#present/")[2]


def test_keys_addresses_and_the_lecturers_own_answers(browser, small_site):
    with visit(browser, address(small_site, SAMPLE)) as page:
        page.locator(".predict ol button").first.click()
        stored = page.evaluate("JSON.stringify(localStorage)")
        page.evaluate("Element.prototype.requestFullscreen = undefined")
        button(page, "Present").click()
        lecture = page.get_by_role("dialog", name="Lecture")
        for key, name in [("PageDown", "predict-"), ("ArrowLeft", "opening"), (" ", "predict-")]:
            page.keyboard.press(key)
            page.wait_for_url(f"**#present/{name}*")
        expect(lecture.locator("li")).to_have_count(3)
        expect(lecture.locator("[aria-pressed], .wrmc-live")).to_have_count(0)

        page.goto(f"{address(small_site, SAMPLE)}#present/fig-walker")
        slider, readout = lecture.get_by_role("slider").first, lecture.locator(".live-readout")
        expect(lecture.locator(".live-picture")).to_be_visible()  # veiled in the page
        before = readout.inner_text()
        slider.press("Home")
        slider.press("ArrowRight")
        expect(readout).not_to_have_text(before)
        assert step(page) == "fig-walker"
        slider.click()
        page.keyboard.press("PageDown")  # a clicker, after the mouse
        page.wait_for_url("**#present/explain-*")
        link, text = page.url, lecture.inner_text()
        page.keyboard.press("Escape")
        expect(lecture).to_have_count(0)
        expect(page.locator("#fig-walker .wrmc-live")).to_have_count(1)
        assert page.evaluate("JSON.stringify(localStorage)") == stored
        go(page, "about:blank")
        page.goto(link)
        expect(lecture).to_have_text(text, use_inner_text=True)
