"""Every visible cell gives on the page what it gave in the build, and every exercise checks."""

import pytest
from playwright.sync_api import expect

from tests.support.pages import NOTEBOOKS, SAMPLE, file_of, notebook_of, pages
from tests.support.reader import button, code_in, run, unfold, visit
from tools.tidy import read

HIDDEN = {"hide-input", "remove-cell", "check"}


@pytest.mark.sweep
@pytest.mark.parametrize("name", [SAMPLE, *pages(NOTEBOOKS)])
def test_the_page_runs_as_the_build_did(request, browser, name):
    visible = [
        cell
        for cell in read(notebook_of(name)).cells
        if cell.cell_type == "code" and not HIDDEN.intersection(cell.metadata.get("tags", []))
    ]
    with visit(browser, file_of(request, name).as_uri()) as page:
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
