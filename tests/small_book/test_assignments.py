"""A student does an assignment in its page, and the grader takes what the page gives."""

import base64
import io
import json
from functools import partial

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.standalone.coursework.notebooks import Notebook
from tests.support.paths import ROOT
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
from tests.support.student import (
    PROOF,
    cell,
    choose,
    earn_full_marks,
    hand_in,
    opened,
    picture,
    stop_the_check_at,
)

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


SMALL_COURSE = ROOT / "tests" / "small_book" / "source" / "coursework"
sample = partial(Notebook, course=SMALL_COURSE)


@pytest.fixture
def page(browser, small_site):
    with visit(browser, address(small_site, "ps1"), typeset=True) as page:
        yield page


def test_from_start_to_hand_in_for_full_marks(browser, small_site, tmp_path):
    earn_full_marks(browser, small_site, SMALL_COURSE, "ps1", tmp_path)


def test_unfinished_work_is_named_and_still_saved(page):
    write(cell(page, "q1-code"), "def centred(f): return f")
    assert "not typed your id" in run(cell(page, "q1-mean"))
    expect(cell(page, "q1-mean")).to_have_attribute("data-verdict", "wrong")
    _, cells = hand_in(page)
    report = page.locator(".hand-in-report")
    for words in "No student id", "q2-why is not answered", "The test q1-mean fails":
        expect(report).to_contain_text(words)
    assert cells["q1-code"].source.endswith("return f")

    write(cell(page, "student-id"), "ab123")
    expect(report).to_contain_text("Your work has changed since this check.")
    expect(report.get_by_role("link", name="ps1.ipynb")).to_have_count(0)
    write(cell(page, "q1-code"), "while True: pass")
    stop_the_check_at(page, "Running q1-code")
    assert hand_in(page)[1]["student-id"].source == 'student_id = "ab123"'
    expect(report).to_contain_text("You skipped the check")
    expect(report).not_to_contain_text("Put these right")


def test_an_answer_is_typeset_and_its_photographs_survive_a_reload(page, tmp_path):
    block = cell(page, "q2-why")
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
    small, large = hand_in(page)[1]["q2-why"].attachments.values()
    assert base64.b64decode(small["image/png"]) == picture()
    assert Image.open(io.BytesIO(base64.b64decode(large["image/jpeg"]))).size == (2400, 720)


@pytest.mark.chromium_only
def test_a_pasted_photograph_that_cannot_be_stored_is_said_at_once_and_still_handed_in(
    browser, small_site
):
    full = (
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') }"
    )
    with visit(browser, address(small_site, "ps1"), full) as page:
        cell(page, "q3-variance").get_by_role("textbox").evaluate(
            """(box, bytes) => {
                const clipboardData = new DataTransfer();
                const file = new File([new Uint8Array(bytes)], "a", {type: "image/png"});
                clipboardData.items.add(file);
                box.dispatchEvent(new ClipboardEvent("paste", {clipboardData}));
            }""",
            list(picture()),
        )
        expect(page.get_by_role("alert")).to_contain_text("is not saved")
        answer = hand_in(page)[1]["q3-variance"]
        assert (len(answer.attachments), "YOUR ANSWER" in answer.source) == (1, False)


def test_a_notebook_from_jupyter_opens_whole_runs_nothing_and_can_be_undone(page, tmp_path):
    write(cell(page, "q1-code"), "mine = 1")
    hostile = (
        r"<img src=x onerror=top.ran=1> $\href{javascript:top.ran=1}{x}$ ![](https://a.invalid/b)"
    )
    notebook = (
        sample("ab1").add("q1-code", "while True: pass").add("q1-mean", "*A note*", "markdown")
    )
    notebook.set("q2-why", f"{hostile} ![](attachment:IMG%20(1).png)")
    data = base64.b64encode(picture()).decode()
    notebook["q2-why"]["attachments"] = {"IMG (1).png": {"image/png": data}}
    sources = [each["source"] for each in notebook.cells]
    assert "None of its code" in opened(page, tmp_path / "mine.ipynb", notebook.strip().bytes())
    expect(cell(page, "q2-why").locator("img")).to_have_count(1)
    expect(cell(page, "q2-why").locator("[href], [onerror]")).to_have_count(0)
    assert code_in(cell(page, "q1-code")) == "mine = 1"
    button(page, "Use the file's").click()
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
            sample("", solved=False).set("student-id", 'student_id = ""').bytes(),
        )
    go(page, page.url)
    expect(cell(page, "q2-why").locator("img")).to_have_count(1)
    button(page, "Undo opening").click()
    assert (code_in(cell(page, "q1-code")), page.locator("[data-own]").count()) == ("mine = 1", 0)


def test_work_goes_round_two_computers_and_only_what_changed_arrives(browser, small_site, tmp_path):
    def save_my_work(page):
        open_my_work(page, small_site)
        return downloaded(page, button(page, "Save my work")).encode()

    with visit(browser, address(small_site, "ps1")) as a, visit(browser, a.url) as b:
        a.bring_to_front()  # in Firefox, only the front window's editor gets the keys
        write(cell(a, "student-id"), "ab1")
        cell(a, "q2-why").get_by_role("textbox").fill("Old.")
        choose(cell(a, "q2-why"), "Attach a photograph", tmp_path / "a.png", picture())
        expect(a.locator(".written-preview img")).to_have_count(1)
        added = add_cell(cell(a, "setup"), "old = 1")
        notebook = hand_in(a)[0].encode()
        assert b"old = 1" in notebook
        assert "nothing that is not here" in opened(a, tmp_path / "same.ipynb", notebook)
        cell(a, "q2-why").get_by_role("textbox").fill("Rewritten.")
        write(added, "new = 1")

        b.bring_to_front()
        opened(b, tmp_path / "ps1.ipynb", notebook)
        write(cell(b, "q1-code"), "from_b = 1")
        open_my_work(a, small_site)
        choose(a, "Restore my work", tmp_path / "b.json", save_my_work(b))
        expect(a.locator(".my-work .run-status")).to_contain_text("1 of its 4 items")
        expect(a.locator("[data-page=ps1]")).to_contain_text("changed since it was downloaded")
        expect(a.locator("fieldset")).to_have_count(0)
        go(a, address(small_site, "ps1"))
        expect(cell(a, "q2-why").get_by_role("textbox")).to_have_value("Rewritten.")
        assert code_in(cell(a, "q1-code")) == "from_b = 1"
        assert code_in(a.locator("[data-runnable=own]")) == "new = 1"


def test_a_second_tab_is_followed_and_ctrl_z_does_not_garble_its_text(page):
    box = cell(page, "q2-why").get_by_role("textbox")
    box.press("ControlOrMeta+a")
    page.keyboard.type("one")
    with page.context.new_page() as other:
        other.goto(page.url)
        cell(other, "q2-why").get_by_role("textbox").fill("one and two")
    expect(cell(page, "q2-why")).to_contain_text("Changed in another tab.")
    box.press("ControlOrMeta+z")
    expect(box).to_have_value("one and two")
    box.press("End")
    page.keyboard.type("!")
    cell(page, "q3-variance").get_by_role("textbox").press("ControlOrMeta+z")
    expect(box).to_have_value("one and two!")
    box.press("ControlOrMeta+z")
    expect(box).to_have_value("one and two")


def test_a_wrong_or_damaged_file_is_refused_by_name_and_replaces_nothing(page, tmp_path):
    write(cell(page, "q1-code"), "mine = 1")
    for name, content, reason in [
        ("other.ipynb", Notebook("a", "ps2").bytes(), "it is ps2"),
        ("stripped.ipynb", Notebook("a", "ps4").strip().bytes(), "it is not ps1"),
        ("cut.ipynb", sample("a").bytes()[:-99], "cut short"),
        ("empty.ipynb", b"", "not a notebook"),
        ("photo.ipynb", picture(), "not a notebook"),
        ("odd.ipynb", b'{"cells": [3]}', "not laid out"),
    ]:
        assert reason in opened(page, tmp_path / name, content)
    assert code_in(cell(page, "q1-code")) == "mine = 1"


def test_the_blank_notebook_is_saved_from_a_folder(browser, small_site):
    with visit(browser, address(small_site, "09-coursework")) as page:
        text = downloaded(page, page.locator("a[href$='ps1.ipynb']"))
    assert text == (small_site / "assignments" / "ps1.ipynb").read_text("utf-8")
