"""Every visible cell gives on the page what it gave in the build, and every exercise checks."""

import pytest
from playwright.sync_api import expect

from tests.support.paths import BOOK
from tests.support.reader import address, button, code_in, run, unfold, visit
from tools.tidy import read

NOTEBOOKS = sorted(BOOK.glob("*.ipynb"))
HIDDEN = {"hide-input", "remove-cell", "check"}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_page_runs_as_the_build_did(browser, site, path):
    visible = [
        cell
        for cell in read(path).cells
        if cell.cell_type == "code" and not HIDDEN.intersection(cell.metadata.get("tags", []))
    ]
    with visit(browser, address(site, path.stem)) as page:
        unfold(page)
        blocks = page.locator("[data-runnable]").all()
        assert [code_in(block) for block in blocks] == [cell.source for cell in visible]
        # From the bottom up, so that each cell must fetch what it needs from those above.
        for block in reversed(blocks):
            output, pictures = block.locator("output"), block.locator("output img").count()
            built = output.inner_text().split()
            assert run(block).split() == built, code_in(block)
            expect(output.locator(".cell_output")).to_have_count(0)
            expect(output.locator("img")).to_have_count(pictures)

        for place, block in enumerate(blocks):
            if button(block, "Check").count():
                assert run(block, name="Check").startswith("Not yet."), code_in(block)
                expect(block).to_have_attribute("data-verdict", "wrong")
                assert "Right." in run(block, code_in(blocks[place + 1]), "Check"), code_in(block)
                expect(block).to_have_attribute("data-verdict", "right")
