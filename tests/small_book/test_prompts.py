"""Predictions, and the links, full screen and Play of figures."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.pages import SAMPLE
from tests.support.reader import address, button, go, visit


@pytest.fixture
def page(browser, small_site):
    with visit(browser, address(small_site, SAMPLE)) as page:
        yield page


def test_the_explanation_waits_for_a_choice_which_is_final_and_kept(page):
    box, explanation = page.locator(".predict").first, page.locator(".explanation").first
    expect(page.locator(".explanation > p:visible")).to_have_count(0)
    box.locator("ol button").first.press("Enter")
    box.locator("ol button").last.press("Enter")
    for _ in range(2):
        expect(explanation).to_contain_text("you chose 1, but")
        expect(page.locator(".explanation > p:visible")).to_have_count(1)
        page.reload()
    button(box, "Clear").click()
    expect(explanation.locator("p")).to_be_hidden()
    box.locator("ol button").last.click()
    expect(explanation).to_contain_text("you chose 3, rightly")


def test_a_prediction_can_be_skipped_and_prints_whole(page):
    button(page.locator(".predict").first, "Skip").click()
    expect(page.locator(".explanation > p:visible")).to_have_count(1)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    shown = page.locator(".explanation:has(> p:visible)")
    expect(shown).to_have_count(page.locator(".predict").count())
    expect(page.locator(".explanation > p:not(:visible)")).to_have_count(0)


@pytest.mark.chromium_only
def test_without_javascript_choices_are_a_list_and_code_has_no_buttons(browser, small_site):
    with visit(browser, address(small_site, SAMPLE), java_script_enabled=False) as page:
        expect(page.locator(".predict").first.locator("li:visible")).to_have_count(3)
        page.locator(".explanation summary").first.click()
        expect(page.locator(".explanation > p").first).to_be_visible()
        expect(page.locator("[data-runnable] pre").first).to_be_visible()
        expect(page.locator(".run-bar:visible")).to_have_count(0)


def test_a_link_restores_the_sliders_of_its_figure_alone(page):
    links = page.locator(".book-figure > figcaption > a")
    count = page.locator(".live-picture").count()
    expect(links).to_have_text([f"Figure 1.{k + 1}" for k in range(count)])
    figure = page.locator("#fig-rising-line")
    figure.locator("input[name=rho]").press("Home")
    figure.locator("input[name=alpha]").press("End")
    readouts = page.locator(".live-readout").all_text_contents()
    button(figure, "Copy link").click()
    assert page.url.endswith("?alpha=2.0&rho=0.3#fig-rising-line")
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator(".live-readout")).to_have_text(readouts)
    expect(other.locator("#fig-rising-line .live-picture")).to_be_in_viewport()
    other.goto(page.url.replace("2.0", "<b>"))
    expect(other.locator("#fig-rising-line .live-value")).to_have_text(["1", "0.3"])


def test_full_screen_is_larger_and_fits(page):
    figure = page.locator("#fig-rising-line")
    panel = figure.locator(".live-panel").first
    small = panel.bounding_box()["width"]
    button(figure, "Full screen").click()
    assert panel.bounding_box()["width"] > 1.3 * small
    for part in panel, figure.locator(".live-readout"):
        expect(part).to_be_in_viewport(ratio=0.99)
    page.keyboard.press("Escape")
    expect(button(figure, "Full screen")).to_be_visible()
    assert panel.bounding_box()["width"] == small


def test_a_veil_lifts_for_a_choice_a_link_and_print_and_moves_nothing(browser, small_site):
    with visit(browser, address(small_site, SAMPLE)) as page:
        box, figure = page.locator(".predict.veil"), page.locator("#fig-walker")
        picture, height = figure.locator(".live-picture"), figure.bounding_box()["height"]
        expect(picture).to_be_hidden()
        button(box, "Skip").click()
        expect(picture).to_be_visible()
        assert figure.bounding_box()["height"] == pytest.approx(height)
        button(box, "Clear").click()
        expect(picture).to_be_hidden()
        if browser.browser_type.name == "chromium":
            page.emulate_media(media="print")
            expect(picture).to_be_visible()
            page.emulate_media(media="screen")
        page.goto(f"{page.url}#fig-walker")
        expect(picture).to_be_visible()


def test_a_choice_that_holds_a_formula_is_known_by_the_words_that_b7fc83f_stored(
    browser, small_site
):
    mathml = "<math><mi>&#x003C9;</mi><mo>&#x0003C;</mo><mn>1</mn></math>"
    stored = rf"It rises only for \(\omega < 1\){mathml}"
    key, item = "prediction/rise", json.dumps({"choice": stored})
    with visit(browser, address(small_site, SAMPLE)) as page:
        page.evaluate("items => { Object.assign(localStorage, items) }", {f"wrmc/1/{key}": item})
        go(page, page.url)
        explanation = page.locator(".explanation[data-for=predict-rise]")
        expect(explanation).to_contain_text("you chose 2, but")
        go(page, address(small_site, "my-work"))
        state = page.locator(f"[data-key='{key}'] .work-state")
        expect(state).to_have_text("You chose: It rises only for ω<1", timeout=60_000)


def test_play_walks_to_the_end_and_can_pause(page):
    button(page.locator(".predict.veil"), "Skip").click()
    figure = page.locator("#fig-walker")
    step = figure.locator("input[name=k]")
    step.focus()
    expect(figure.locator("[data-ready]")).to_be_attached()
    page.clock.install(time=0)
    page.clock.pause_at(100)
    button(figure, "Play").click()
    page.clock.run_for(1_600)
    button(figure, "Pause").click()
    page.clock.run_for(5_000)
    expect(step).to_have_attribute("aria-valuetext", "8")
    button(figure, "Play").click()
    page.clock.run_for(60_000)
    expect(step).to_have_attribute("aria-valuetext", "30")
    button(figure, "Play").click()
    expect(step).to_have_attribute("aria-valuetext", "1")
