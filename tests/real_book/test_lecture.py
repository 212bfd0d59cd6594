"""Each chapter as a lecture: its steps, their fit, their addresses and the keys."""

import pytest
from playwright.sync_api import expect

from tests.support.paths import BOOK
from tests.support.reader import address, button, go, visit

CHAPTERS = sorted(path.stem for path in BOOK.glob("[0-9]*.ipynb"))
SCREENS = [{"width": 1024, "height": 768}, {"width": 1920, "height": 1080}]
# For each step: its name and text, the height of its type, and what sticks out of the frame.
WALK = """() => {
    const [frame, slide] = document.querySelectorAll(".lecture-frame, .lecture-slide");
    const steps = [];
    const press = (key) => slide.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    for (press("Home"); steps.at(-1)?.name !== location.hash.slice(9); press("PageDown")) {
        const room = frame.getBoundingClientRect();
        const parts = slide.querySelectorAll("p, li, td, mjx-container > svg, .live-panel, input");
        const outside = [...parts].filter((part) => {
            const box = part.getBoundingClientRect();
            const over = [room.left - box.left, box.right - room.right];
            return box.width && Math.max(...over, room.top - box.top, box.bottom - room.bottom) > 1;
        });
        const scale = slide.getBoundingClientRect().width / slide.offsetWidth;
        steps.push({
            name: location.hash.slice(9),
            text: slide.innerText,
            type: scale * parseFloat(getComputedStyle(slide).fontSize),
            outside: outside.map((part) => part.outerHTML.slice(0, 80)),
            blank: slide.querySelectorAll("[data-formula] > svg:empty").length,
        });
    }
    return steps;
}"""


def step(page):
    return page.url.partition("#present/")[2]


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_every_step_is_whole_and_large_and_a_question_comes_alone(browser, site, chapter):
    with visit(browser, f"{address(site, chapter)}#present/opening") as page:
        expect(page.get_by_role("dialog", name="Lecture")).to_be_visible()
        for screen in SCREENS:
            page.set_viewport_size(screen)
            steps = page.evaluate(WALK)
            for each in steps:
                assert (each["outside"], each["blank"]) == ([], 0), each["name"]
                least = screen["height"] / (40 if each["name"].startswith("fig-") else 32)
                assert each["type"] >= least, each["name"]
        names = [each["name"] for each in steps]
        assert len(set(names)) == len(names)
        assert (names[0], names[-1].partition(".")[0]) == ("opening", "summary")
        wanted = page.locator(".predict, .proof.theorem, .book-figure").evaluate_all(
            "all => all.filter((x) => !x.closest('details, #exercises')).map((x) => x.id)"
        )
        assert [name for name in names if name in wanted] == wanted
        for place, each in enumerate(steps):
            if each["name"].startswith("predict-"):
                assert "Answer" not in each["text"]
                assert names[place + 1].startswith("fig-")
                assert each["name"].replace("predict", "explain") in names[place + 2 :]


def test_keys_addresses_and_the_lecturers_own_answers(browser, site):
    with visit(browser, address(site, "02-recycling")) as page:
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

        page.goto(f"{address(site, '02-recycling')}#present/fig-sixty-models")
        slider, readout = lecture.get_by_role("slider").first, lecture.locator(".live-readout")
        expect(lecture.locator(".live-picture")).to_be_visible()  # veiled in the page
        before = readout.inner_text()
        slider.press("Home")
        slider.press("ArrowRight")
        expect(readout).not_to_have_text(before)
        assert step(page) == "fig-sixty-models"
        slider.click()
        page.keyboard.press("PageDown")  # a clicker, after the mouse
        page.wait_for_url("**#present/explain-*")
        link, text = page.url, lecture.inner_text()
        page.keyboard.press("Escape")
        expect(lecture).to_have_count(0)
        expect(page.locator("#fig-sixty-models .wrmc-live")).to_have_count(1)
        assert page.evaluate("JSON.stringify(localStorage)") == stored
        go(page, "about:blank")
        page.goto(link)
        expect(lecture).to_have_text(text, use_inner_text=True)
