"""Each chapter as a lecture: its steps, and their fit."""

import pytest
from playwright.sync_api import expect

from tests.support.pages import CHAPTERS, SAMPLE, file_of, pages
from tests.support.reader import visit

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


@pytest.mark.sweep
@pytest.mark.parametrize("chapter", [SAMPLE, *pages(CHAPTERS)])
def test_every_step_is_whole_and_large_and_a_question_comes_alone(request, browser, chapter):
    with visit(browser, f"{file_of(request, chapter).as_uri()}#present/opening") as page:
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
