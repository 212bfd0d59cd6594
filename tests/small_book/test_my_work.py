"""The page "My work", its file, and a chapter's download."""

import json

import nbformat
from playwright.sync_api import expect

from tests.support.pages import SAMPLE
from tests.support.reader import (
    add_cell,
    address,
    button,
    code_in,
    downloaded,
    go,
    open_my_work,
    run,
    visit,
    write,
)
from tests.support.student import cell, choose, picture

RIGHT = "total = sum"


def restore(page, path, text):
    choose(page, "Restore my work", path, text.encode())
    status = page.locator(".my-work .run-status")
    expect(status).to_contain_text(path.name)
    expect(page.locator(".my-work")).to_have_attribute("aria-busy", "false")
    return status.inner_text()


def first_cell(page):
    return page.locator("[data-runnable=cell]").first


def test_all_work_is_listed_and_goes_to_another_browser(browser, small_site, tmp_path):
    with visit(browser, address(small_site, SAMPLE)) as page:
        run(page.locator("[data-runnable=exercise]").last, RIGHT, "Check")
        add_cell(first_cell(page), "mine = 1")
        page.locator(".predict ol button").first.click()
        page.get_by_label("I have done this").first.check()
        go(page, address(small_site, "ps1"))
        choose(cell(page, "q2-why"), "Attach a photograph", tmp_path / "a.png", picture())
        expect(page.locator(".written-preview img")).to_have_count(1)
        open_my_work(page, small_site)
        page.locator(f"[data-page='{SAMPLE}'] [type=checkbox]").last.check()
        expect(page.locator("[data-done]")).to_have_count(4)
        expect(page.locator("[data-page=ps1]")).to_contain_text("1 of 3 answered")
        saved = downloaded(page, button(page, "Save my work"))
    assert json.loads(saved)["format"] == 1

    with visit(browser, address(small_site, "index")) as page:
        open_my_work(page, small_site)
        restore(page, tmp_path / "work.json", saved)
        expect(page.locator("[data-done]")).to_have_count(4)
        go(page, address(small_site, SAMPLE))
        assert code_in(page.locator("[data-verdict=right]")) == RIGHT
        assert code_in(page.locator("[data-runnable=own]")) == "mine = 1"
        expect(page.locator("[aria-pressed=true], [data-tick]:checked")).to_have_count(3)
        write(first_cell(page), "changed = 1")
        go(page, address(small_site, "ps1"))
        expect(page.locator(".written-preview img")).to_have_count(1)
        open_my_work(page, small_site)
        expect(page.locator(".work-state", has_text="Out of date")).to_have_count(1)


def test_newer_work_is_replaced_only_when_asked_and_a_bad_file_changes_nothing(
    browser, small_site, tmp_path
):
    with visit(browser, address(small_site, SAMPLE)) as page:
        write(first_cell(page), "older")
        open_my_work(page, small_site)
        saved = downloaded(page, button(page, "Save my work"))
        go(page, address(small_site, SAMPLE))
        write(first_cell(page), "newer")
        open_my_work(page, small_site)
        for name, text, reason in [
            ("cut.json", saved[:-9], "cut short"),
            ("later.json", saved.replace('"format": 1', '"format": 2'), "later edition"),
            ("odd.json", saved.replace('"older"', "3"), "damaged"),
            ("ps1.json", '{"cells": []}', "it is a notebook"),
        ]:
            assert reason in restore(page, tmp_path / name, text)
        assert "newer work" in restore(page, tmp_path / "work.json", "\ufeff" + saved)
        now = json.loads(downloaded(page, button(page, "Save my work")))["items"]
        assert [item["text"] for item in now.values()] == ["newer"]
        button(page, "Show the older one").click()
        button(page, "Go back to this").click()
        expect(page.get_by_text("History keeps the newer")).to_be_visible()
        go(page, address(small_site, SAMPLE))
        assert code_in(first_cell(page)) == "older"
        button(first_cell(page), "Earlier version").click()
        assert code_in(first_cell(page)) == "newer"


def test_a_change_on_two_computers_waits_for_a_choice_and_history_keeps_the_other(
    browser, small_site, tmp_path
):
    with visit(browser, address(small_site, SAMPLE)) as page:
        write(first_cell(page), "theirs")
        open_my_work(page, small_site)
        saved = downloaded(page, button(page, "Save my work"))
    with visit(browser, address(small_site, SAMPLE)) as page:
        write(first_cell(page), "mine")
        open_my_work(page, small_site)
        for name in "once.json", "twice.json":
            assert "Choose below" in restore(page, tmp_path / name, saved)
        expect(page.locator("fieldset pre")).to_have_text(["mine", "theirs"])
        go(page, address(small_site, SAMPLE))
        assert code_in(first_cell(page)) == "mine"
        button(page, "Use the file's").click()
        assert (code_in(first_cell(page)), page.locator(".two-versions").count()) == ("theirs", 0)
        button(first_cell(page), "History").click()
        button(page.locator(".history"), "Restore").click()
        assert code_in(first_cell(page)) == "mine"


def test_history_brings_back_a_deleted_cell_after_a_reload(browser, small_site):
    with visit(browser, address(small_site, SAMPLE)) as page:
        expect(button(page, "History")).to_have_count(0)
        button(add_cell(first_cell(page), "gone = 1"), "Delete").click()
        go(page, page.url)
        button(first_cell(page), "History").click()
        button(page.locator(".history"), "Restore").click()
        assert code_in(page.locator("[data-runnable=own]")) == "gone = 1"


def test_a_chapters_download_holds_the_readers_work(browser, small_site):
    with visit(browser, address(small_site, SAMPLE)) as page:
        write(first_cell(page), "edited = 1")
        add_cell(first_cell(page), "mine = 2")
        write(page.locator("[data-runnable=exercise]").last, RIGHT)
        page.locator(".predict ol button").first.click()
        text = downloaded(page, page.locator("a.btn-download-source-button"))
    nbformat.validate(notebook := nbformat.reads(text, 4))
    sources = [each.source for each in notebook.cells]
    assert sources[sources.index("edited = 1") + 1] == "mine = 2"
    assert RIGHT in sources
    assert sum(source.startswith("*My prediction:*") for source in sources) == 1
