"""A reader's work from commit b7fc83f opens whole in the book as it is now.

frozen/b7fc83f.json is what that commit's pages put in localStorage, page by page. Never remake it.
"""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.reader import address, button, downloaded, go, open_my_work, visit

CHAPTER = "07-other-controls"
# Cells of the stored chapter 9 have since moved to chapters 4, 7 and 10.
PAGES = CHAPTER, "04-general-theorem", "09-after-the-paper", "10-physics"
OLD_STORE = json.loads((Path(__file__).parent / "frozen" / "b7fc83f.json").read_bytes())


@pytest.mark.page(*PAGES, "workbench")
def test_what_b7fc83f_stored_opens_whole(browser, site):
    stored = {key: text for here in OLD_STORE.values() for key, text in here.items()}
    items = {key.removeprefix("wrmc/1/"): json.loads(text) for key, text in stored.items()}
    with visit(browser, address(site, CHAPTER)) as page:
        for name, here in OLD_STORE.items():
            go(page, address(site, name))
            page.evaluate("items => { Object.assign(localStorage, items) }", here)
        open_my_work(page, site)
        saved = json.loads(downloaded(page, button(page, "Save my work")))["items"]
        assert {name: item | items[name] for name, item in saved.items()} == saved
        assert saved.keys() == items.keys()
        shown = ""
        for name in PAGES:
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
