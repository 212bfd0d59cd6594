"""A student does each assignment in its page, and the grader takes what the page gives."""

import base64
import html
import io
import json
import re
import zipfile

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.standalone.coursework.notebooks import COURSE, NAMES, Notebook, read_rows, secret_lines
from tests.support.reader import (
    PATIENCE,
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
from wrmc._handouts.masters import read_master
from wrmc.cli import main
from wrmc.coursework import student_rng

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

STUDENT = "Élève 李-7"
PROOF = r"So $a_1 * b_2 < c$, and $$\sum_x \pi(x) = 1.$$"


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


def stop_the_check_at(page, words):
    """Press Stop as soon as the check before a download says these words."""
    page.locator(".hand-in").evaluate(
        """(panel, words) => new MutationObserver(() => {
            if (panel.textContent.includes(words)) panel.querySelector("button + *").click();
        }).observe(panel.querySelector(".run-status"), {childList: true})""",
        words,
    )


def choose(place, label, path, content):
    path.write_bytes(content)
    place.get_by_label(label).set_input_files(path)


def opened(page, path, content):
    choose(page, "Open a notebook", path, content)
    status = page.locator(".open-notebook .run-status")
    expect(status).to_contain_text(path.name, timeout=PATIENCE)
    return status.inner_text()


@pytest.fixture
def page(browser, site):
    with visit(browser, address(site, "ps1"), typeset=True) as page:
        yield page


@pytest.mark.parametrize("name", NAMES)
def test_from_start_to_hand_in_for_full_marks(browser, site, name, tmp_path):
    master, model = read_master(COURSE, name), Notebook(STUDENT, name)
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
    assert main(["grade", name, str(inbox), "--out", str(out), "--course", str(COURSE)]) == 0
    (row,) = read_rows(out / "grades.csv")
    tests = {x.name: x.points for x in master.cells if x.kind == "test"}
    assert {each: float(row[each]) for each in tests} == tests
    assert (row["student"], row["status"]) == (STUDENT.lower(), "ok")
    assert (out / "marking.html").read_text("utf-8").count("data:image/svg+xml") >= 2


def test_unfinished_work_is_named_and_still_saved(page):
    write(cell(page, "q1-code"), "def transition_matrix(weight, Q): return Q")
    assert "not typed your id" in run(cell(page, "q1-matrix"))
    expect(cell(page, "q1-matrix")).to_have_attribute("data-verdict", "wrong")
    _, cells = hand_in(page)
    report = page.locator(".hand-in-report")
    for words in "No student id", "q5-derivation is not answered", "The test q1-matrix fails":
        expect(report).to_contain_text(words)
    assert cells["q1-code"].source.endswith("return Q")

    write(cell(page, "student-id"), "ab123")
    expect(report).to_contain_text("Your work has changed since this check.")
    expect(report.get_by_role("link", name="ps1.ipynb")).to_have_count(0)
    write(cell(page, "q4-code"), "while True: pass")
    stop_the_check_at(page, "Running q4-code")
    assert hand_in(page)[1]["student-id"].source == 'student_id = "ab123"'
    expect(report).to_contain_text("did not reach the end")


def test_an_answer_is_typeset_and_its_photographs_survive_a_reload(page, tmp_path):
    block = cell(page, "q5-derivation")
    block.get_by_role("textbox").fill(PROOF)
    expect(block.locator("mjx-container")).to_have_count(2)
    choose(block, "Attach a photograph", tmp_path / "small.png", picture())
    expect(block.locator("img")).to_have_count(1)
    choose(block, "Attach a photograph", tmp_path / "large.png", picture((3000, 900)))
    expect(block.locator("img")).to_have_count(2)
    choose(block, "Attach a photograph", tmp_path / "not.jpg", b"words")
    expect(block.locator(".run-status")).to_contain_text("not.jpg is not a picture")
    go(page, page.url)
    expect(block.locator("img")).to_have_count(2)
    small, large = hand_in(page)[1]["q5-derivation"].attachments.values()
    assert base64.b64decode(small["image/png"]) == picture()
    assert Image.open(io.BytesIO(base64.b64decode(large["image/jpeg"]))).size == (2400, 720)


@pytest.mark.chromium_only
def test_a_pasted_photograph_that_cannot_be_stored_is_said_at_once_and_still_handed_in(
    browser, site
):
    full = (
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') }"
    )
    with visit(browser, address(site, "ps1"), full) as page:
        cell(page, "q8-advice").get_by_role("textbox").evaluate(
            """(box, bytes) => {
                const clipboardData = new DataTransfer();
                const file = new File([new Uint8Array(bytes)], "a", {type: "image/png"});
                clipboardData.items.add(file);
                box.dispatchEvent(new ClipboardEvent("paste", {clipboardData}));
            }""",
            list(picture()),
        )
        expect(page.get_by_role("alert")).to_contain_text("is not saved")
        answer = hand_in(page)[1]["q8-advice"]
        assert (len(answer.attachments), "YOUR ANSWER" in answer.source) == (1, False)


def test_a_notebook_from_jupyter_opens_whole_runs_nothing_and_can_be_undone(page, tmp_path):
    write(cell(page, "q1-code"), "mine = 1")
    hostile = (
        r"<img src=x onerror=top.ran=1> $\href{javascript:top.ran=1}{x}$ ![](https://a.invalid/b)"
    )
    notebook = (
        Notebook("ab1").add("q1-code", "while True: pass").add("q2-code", "*A note*", "markdown")
    )
    notebook.set("q5-derivation", f"{hostile} ![](attachment:IMG%20(1).png)")
    data = base64.b64encode(picture()).decode()
    notebook["q5-derivation"]["attachments"] = {"IMG (1).png": {"image/png": data}}
    sources = [each["source"] for each in notebook.cells]
    assert "None of its code" in opened(page, tmp_path / "mine.ipynb", notebook.strip().bytes())
    expect(cell(page, "q5-derivation").locator("img")).to_have_count(1)
    expect(cell(page, "q5-derivation").locator("[href], [onerror]")).to_have_count(0)
    stop_the_check_at(page, "Running")  # or it would reach the endless loop
    again = json.loads(hand_in(page)[0])["cells"]
    assert ["".join(each["source"]) for each in again] == sources
    assert [x["attachments"] for x in again if "attachments" in x] == [
        {"IMG (1).png": {"image/png": data}}
    ]
    for name in "blank.ipynb", "again.ipynb":
        opened(
            page,
            tmp_path / name,
            Notebook("", solved=False).set("student-id", 'student_id = ""').bytes(),
        )
    go(page, page.url)
    button(page, "Undo opening").click()
    expect(cell(page, "q5-derivation").locator("img")).to_have_count(1)
    button(page, "Undo opening").click()
    assert (code_in(cell(page, "q1-code")), page.locator("[data-own]").count()) == ("mine = 1", 0)


def test_a_wrong_or_damaged_file_is_refused_by_name_and_replaces_nothing(page, tmp_path):
    write(cell(page, "q1-code"), "mine = 1")
    for name, content, reason in [
        ("other.ipynb", Notebook("a", "ps2").bytes(), "it is ps2"),
        ("stripped.ipynb", Notebook("a", "ps4").strip().bytes(), "it is not ps1"),
        ("cut.ipynb", Notebook("a").bytes()[:-99], "cut short"),
        ("empty.ipynb", b"", "not a notebook"),
        ("photo.ipynb", picture(), "not a notebook"),
        ("odd.ipynb", b'{"cells": [3]}', "not laid out"),
    ]:
        assert reason in opened(page, tmp_path / name, content)
    assert code_in(cell(page, "q1-code")) == "mine = 1"


def test_the_blank_notebook_is_saved_from_a_folder(browser, site):
    with visit(browser, address(site, "09-coursework")) as page:
        text = downloaded(page, page.locator("a[href$='ps1.ipynb']"))
    assert text == (site / "assignments" / "ps1.ipynb").read_text("utf-8")


def test_no_solution_hidden_test_or_rubric_is_in_the_site(site):
    texts = [x.read_text("utf-8") for x in site.glob("assignments/ps*")]
    texts += [(site / name).read_text("utf-8") for name in ("searchindex.js", "book/my-work.html")]
    with zipfile.ZipFile(next(site.glob("assignments/*.whl"))) as wheel:
        texts += [wheel.read(x).decode() for x in wheel.namelist() if "assignments/" in x]
    whole = "\n".join([*texts, *(html.unescape(re.sub("<[^>]*>", "", text)) for text in texts)])
    assert 'check_close("Row sums", np.sum(got' in whole  # so that a leak would be seen
    lines = {line for name in NAMES for line in secret_lines(name)}
    assert [x for x in lines if x in whole or json.dumps(x)[1:-1] in whole] == []
