"""The page "My work", its file, and a chapter's download.

frozen/b7fc83f.json is what that commit's pages put in localStorage, page by page. Never remake it.
"""

import json

import nbformat
from playwright.sync_api import expect

from tests.small_book.test_assignments import cell, choose, picture
from tests.support.paths import ROOT
from tests.support.reader import (
    add_cell,
    address,
    button,
    code_in,
    downloaded,
    go,
    run,
    visit,
    write,
)

CHAPTER = "07-other-controls"
RIGHT = "largest_b = lambda k: 1 / (1 - k[0])"
OLD_STORE = json.loads((ROOT / "tests/released/browser/frozen" / "b7fc83f.json").read_bytes())


def my_work(page, site):
    go(page, address(site, "my-work"))
    expect(button(page, "Save my work")).to_be_enabled(timeout=60_000)


def restore(page, path, text):
    choose(page, "Restore my work", path, text.encode())
    status = page.locator(".my-work .run-status")
    expect(status).to_contain_text(path.name)
    expect(page.locator(".my-work")).to_have_attribute("aria-busy", "false")
    return status.inner_text()


def first_cell(page):
    return page.locator("[data-runnable=cell]").first


def test_all_work_is_listed_and_goes_to_another_browser(browser, site, tmp_path):
    with visit(browser, address(site, CHAPTER)) as page:
        run(page.locator("[data-runnable=exercise]").last, RIGHT, "Check")
        add_cell(first_cell(page), "mine = 1")
        page.locator(".predict ol button").first.click()
        page.get_by_label("I have done this").first.check()
        go(page, address(site, "ps2"))
        choose(cell(page, "q7-report"), "Attach a photograph", tmp_path / "a.png", picture())
        expect(page.locator(".written-preview img")).to_have_count(1)
        my_work(page, site)
        page.locator(f"[data-page='{CHAPTER}'] [type=checkbox]").last.check()
        expect(page.locator("[data-done]")).to_have_count(4)
        expect(page.locator("[data-page=ps2]")).to_contain_text("1 of 7 answered")
        saved = downloaded(page, button(page, "Save my work"))
    assert json.loads(saved)["format"] == 1

    with visit(browser, address(site, "index")) as page:
        my_work(page, site)
        restore(page, tmp_path / "work.json", saved)
        expect(page.locator("[data-done]")).to_have_count(4)
        go(page, address(site, CHAPTER))
        assert code_in(page.locator("[data-verdict=right]")) == RIGHT
        assert code_in(page.locator("[data-runnable=own]")) == "mine = 1"
        expect(page.locator("[aria-pressed=true], [data-tick]:checked")).to_have_count(3)
        go(page, address(site, "ps2"))
        expect(page.locator(".written-preview img")).to_have_count(1)


def test_newer_work_is_replaced_only_when_asked_and_a_bad_file_changes_nothing(
    browser, site, tmp_path
):
    with visit(browser, address(site, CHAPTER)) as page:
        write(first_cell(page), "older")
        my_work(page, site)
        saved = downloaded(page, button(page, "Save my work"))
        go(page, address(site, CHAPTER))
        write(first_cell(page), "newer")
        my_work(page, site)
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
        button(page, "Use the file's").click()
        expect(page.locator("fieldset")).to_have_count(0)
        go(page, address(site, CHAPTER))
        assert code_in(first_cell(page)) == "older"
        button(first_cell(page), "Earlier version").click()
        assert code_in(first_cell(page)) == "newer"


def test_what_b7fc83f_stored_opens_whole(browser, site):
    stored = {key: text for here in OLD_STORE.values() for key, text in here.items()}
    items = {key.removeprefix("wrmc/1/"): json.loads(text) for key, text in stored.items()}
    with visit(browser, address(site, CHAPTER)) as page:
        for name, here in OLD_STORE.items():
            go(page, address(site, name))
            page.evaluate("items => { Object.assign(localStorage, items) }", here)
        my_work(page, site)
        saved = json.loads(downloaded(page, button(page, "Save my work")))["items"]
        assert {name: item | items[name] for name, item in saved.items()} == saved
        assert saved.keys() == items.keys()
        shown = ""
        for name in CHAPTER, "04-general-theorem", "09-after-the-paper", "10-physics":
            go(page, address(site, name))
            shown += "\n".join(
                page.locator(".cell_input pre, .stray-edits pre").all_text_contents()
            )
            if name == CHAPTER:
                expect(page.locator("[data-verdict=right]")).to_have_count(1)
                expect(page.locator(".explanation[open]").nth(1)).to_be_attached()
        assert [x["text"] for x in items.values() if x.get("text", "") not in shown] == []
        go(page, address(site, "workbench"))
        expect(page.locator("[name=f]")).to_have_value("1 2 4")


def test_a_chapters_download_holds_the_readers_work(browser, site):
    with visit(browser, address(site, CHAPTER)) as page:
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
