"""What a student does on an assignment's page."""

import io

import nbformat
import numpy as np
from PIL import Image
from playwright.sync_api import expect

from tests.standalone.coursework.notebooks import Notebook, read_rows
from tests.support.reader import (
    PATIENCE,
    add_cell,
    address,
    button,
    downloaded,
    run,
    visit,
    write,
)
from wrmc._handouts.masters import read_master
from wrmc.cli import main
from wrmc.coursework import student_rng

STUDENT = "Élève 李-7"
PROOF = r"So $a_1 * b_2 < c$, and $$\sum_x \pi(x) = 1.$$"


def stop_the_check_at(page, words):
    """Press Stop as soon as the check before a download says these words."""
    page.locator(".hand-in").evaluate(
        """(panel, words) => new MutationObserver(() => {
            if (panel.textContent.includes(words)) panel.querySelector("button + *").click();
        }).observe(panel.querySelector(".run-status"), {childList: true})""",
        words,
    )


def picture(size=(40, 30), kind="PNG"):
    noise = np.random.default_rng(0).integers(256, size=(*size[::-1], 3), dtype=np.uint8)
    Image.fromarray(noise).save(file := io.BytesIO(), kind)
    return file.getvalue()


def cell(page, name):
    return page.locator(f"[data-id={name}]")


def hand_in(page):
    text = downloaded(page, button(page, "Download my notebook"))
    nbformat.validate(notebook := nbformat.reads(text, 4))
    return text, {each.id: each for each in notebook.cells}


def choose(place, label, path, content):
    path.write_bytes(content)
    place.get_by_label(label).set_input_files(path)


def opened(page, path, content):
    choose(page, "Open a notebook", path, content)
    status = page.locator(".open-notebook .run-status")
    expect(status).to_contain_text(path.name, timeout=PATIENCE)
    return status.inner_text()


def earn_full_marks(browser, site, course, name, tmp_path):
    """Type in the master's answers, hand the notebook in, and grade it."""
    master, model = read_master(course, name), Notebook(STUDENT, name, course)
    with visit(browser, address(site, name)) as page:
        write(cell(page, "student-id"), f'student_id = "{STUDENT}"')
        for each in master.cells:
            block = cell(page, each.name)
            if each.kind == "answer":
                write(block, model[each.name]["source"])
            elif each.kind == "written":
                block.get_by_role("textbox").fill(PROOF)
            elif each.kind == "test":
                assert "Passed." in run(block), each.name
            elif each.name.endswith("figure"):
                run(block)
                assert block.locator("output img").count() >= 2, block.inner_text()
        drawn = run(add_cell(cell(page, "setup"), "student_rng(student_id).random()"))
        assert float(drawn) == student_rng(STUDENT).random()
        text, _ = hand_in(page)
        expect(page.locator(".hand-in-report")).to_contain_text("Ready to hand in")

    (inbox := tmp_path / "inbox").mkdir()
    (inbox / f"{name}.ipynb").write_text(text, encoding="utf-8")
    out = tmp_path / "out"
    assert main(["grade", name, str(inbox), "--out", str(out), "--course", str(course)]) == 0
    (row,) = read_rows(out / "grades.csv")
    tests = {x.name: x.points for x in master.cells if x.kind == "test"}
    assert {each: float(row[each]) for each in tests} == tests
    assert (row["student"], row["status"]) == (STUDENT.lower(), "ok")
    assert (out / "marking.html").read_text("utf-8").count("data:image/svg+xml") >= 2
