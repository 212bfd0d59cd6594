"""What `wrmc copy` wrote at a release still builds against the installed package, and runs.

A copy holds its own Sphinx extension and scripts, which import private parts of the package.

Never remake the archives. Each has its release's files unchanged: the settings, and all of _ext,
_static and _templates. Of the pages it has only the front page, chapter 7, the workbench, the
bibliography and ps1. The other chapters and assignments, the appendices, the page on coursework and
My work are left out, so the build warns of the links to them.
"""

import json

import pytest
from playwright.sync_api import expect

from tests.support.building import build, unpack_copy
from tests.support.reader import (
    PATIENCE,
    add_cell,
    address,
    button,
    downloaded,
    result,
    run,
    visit,
    write,
)

CHAPTER = "07-other-controls"
RELEASES = "b7fc83f", "caff4d0"

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    """The built copy of each release."""
    return {release: built(release, tmp_path_factory.mktemp(release)) for release in RELEASES}


def built(release, folder):
    unpack_copy(release, folder)
    site, printed = build(folder)
    warned = [line for line in printed.splitlines() if "WARNING" in line or "ERROR" in line]
    assert [line for line in warned if "myst.xref_missing" not in line] == []
    return site


@pytest.mark.parametrize("release", RELEASES)
def test_a_cell_runs_and_plots_and_an_exercise_is_checked(running_chromium, sites, release):
    with visit(running_chromium, address(sites[release], CHAPTER)) as page:
        cell = page.locator("[data-runnable=cell]").first
        code = "import wrmc\nchain, f = wrmc.models.counterexample()\n"
        assert run(cell, code + "print(f'{chain.variance(f, f):.6f}')") == "0.082948"
        run(cell, code + "wrmc.plot(f)")
        expect(cell.locator("output img")).to_have_count(1)
        button(cell, "Reset").click()

        exercise = page.locator("[data-runnable=exercise]").last
        run(exercise, "largest_b = lambda k: 2", "Check")
        expect(exercise).to_have_attribute("data-verdict", "wrong")
        run(exercise, "largest_b = lambda k: 1 / (1 - k[0])", "Check")
        expect(exercise).to_have_attribute("data-verdict", "right")


@pytest.mark.parametrize("release", RELEASES)
def test_the_workbench_runs(running_chromium, sites, release):
    with visit(running_chromium, address(sites[release], "workbench")) as page:
        form = page.locator("form.workbench")
        assert "raises the variance by 13.9%" in run(form)
        expect(form.locator("output img")).to_have_count(2)


def test_the_sliders_of_caff4d0_move(running_chromium, sites):
    with visit(running_chromium, address(sites["caff4d0"], CHAPTER)) as page:
        books = page.locator("[data-runnable=cell]:has(.sliders)")
        before = books.locator("img").get_attribute("src")
        books.get_by_role("slider", name="rho").press("End")
        expect(books.locator("img")).not_to_have_attribute("src", before, timeout=PATIENCE)
        assert result(books).split() == ["alpha", "2", "rho", "0.9", "m", "3"]

        own = add_cell(books, "wrmc.interact(lambda m: m * m, m=(1, 9))")
        assert run(own).split() == ["m", "5", "25"]
        own.get_by_role("slider").press("End")
        expect(own.locator(".sliders-result")).to_have_text("81", timeout=PATIENCE)


def test_an_assignment_of_caff4d0_is_opened_tested_and_downloaded(
    running_chromium, sites, tmp_path
):
    site, answer = sites["caff4d0"], "def transition_matrix(weight, Q): return Q"
    assert len(list(site.glob("assignments/wrmc-*.whl"))) == 1
    notebook = json.loads((site / "assignments" / "ps1.ipynb").read_bytes())
    (id_cell,) = (cell for cell in notebook["cells"] if cell["id"] == "student-id")
    id_cell["source"] = 'student_id = "ab123"'
    (begun := tmp_path / "begun.ipynb").write_text(json.dumps(notebook), encoding="utf-8")

    with visit(running_chromium, address(site, "ps1")) as page:
        page.get_by_label("Open a notebook").set_input_files(begun)
        status = page.locator(".open-notebook .run-status")
        expect(status).to_contain_text("Opened begun.ipynb", timeout=PATIENCE)
        write(page.locator("[data-id=q1-code]"), answer)
        test = page.locator("[data-id=q1-matrix]")
        assert "got 0, expected 0.6666667" in run(test)
        expect(test).to_have_attribute("data-verdict", "wrong")
        saved = json.loads(downloaded(page, button(page, "Download my notebook")))
        report = page.locator(".hand-in-report")
        expect(report).to_contain_text("The test q1-matrix fails")
        expect(report).to_contain_text("q5-derivation is not answered")
        expect(report).not_to_contain_text("did not reach the end")
    sources = {cell["id"]: "".join(cell["source"]) for cell in saved["cells"]}
    assert (sources["student-id"], sources["q1-code"]) == (id_cell["source"], answer)
