"""``wrmc mark``, used as a marker would."""

import io
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from tests.standalone.coursework.desk import Desk, quiz
from tests.support.reader import PATIENCE, visit

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]
expect.set_options(timeout=PATIENCE / 8)

MARKUP = """<script>window.ran = 1</script> <img src=x onerror="window.ran = 1"> $x^2$
[link](javascript:window.ran=1) ![](https://example.org/a.png)"""

GRADEBOOK = """Student,ID,SIS Login ID,Section,Quiz (7)
"Été, A",1,a,S,
"Été, A",2,b,S,
"Other, C",3,c,S,
"Gone, D",4,d,S,
"""
# A tab that has not yet heard of what another has done.
DEAF = "setInterval = addEventListener = () => {}"


def photo(kind):
    data = io.BytesIO()
    Image.new("RGB", (300, 200), "teal").save(data, kind)
    return data.getvalue()


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    desk = Desk(tmp_path_factory.mktemp("marking"))
    (desk.folder / "list.csv").write_text(GRADEBOOK, encoding="utf-8")
    desk.download(
        {
            "a_1_11_quiz.ipynb": quiz("a", MARKUP).bytes(),
            "b_2_12_quiz.ipynb": quiz("b", "See the photo.").bytes(),
            "b_2_13_q2.jpg": photo("JPEG"),
            "c_3_14_quiz.pdf": photo("PDF"),
        },
        f"--roster={desk.folder / 'list.csv'}",
    )
    return desk


@pytest.fixture
def desk(graded, tmp_path):
    return Desk(shutil.copytree(graded.folder, tmp_path / "desk"))


def marks(desk):
    """Return the written answer's marks, as they stand in marks.csv."""
    return [row[3] for row in desk.rows() if row[1] == "q2-why"]


def saved(page, student):
    expect(page.locator("#saved")).to_have_text(f"Saved for {student}.")


def at(page, student):
    expect(page.locator("#work > h2")).to_have_text(student)


def test_a_class_is_marked_from_the_keyboard(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        expect(page.locator("#left")).to_have_text("3 left in this question, 4 in all")
        expect(page.locator("#model")).to_contain_text("a multiple of 2")
        expect(page.locator("#work math")).to_be_visible()
        expect(page.locator("#work")).to_contain_text("<script>window.ran = 1</script>")
        assert Axe().run(page).response["violations"] == []
        page.keyboard.type("9\n")
        expect(page.get_by_role("alert")).to_have_text("The mark is not between 0 and 4.")
        page.keyboard.press("Backspace")
        page.keyboard.type("3")
        page.locator("#comment").press_sequentially("Why $2k$?\n")

        at(page, "b")
        expect(page.locator("#work img")).to_have_js_property("naturalWidth", 300)
        page.keyboard.type("2")
        page.locator("#earlier button:has(math)").press("Enter")
        page.keyboard.press("Enter")

        for mark, left in ("1", "1 left in this question, 2"), ("5", "1 left in this question, 1"):
            expect(page.locator("#left")).to_contain_text(left)
            at(page, "c")
            expect(page.locator("#work iframe")).to_be_visible()
            page.keyboard.type(f"{mark}\n")
        expect(page.locator("#left")).to_contain_text("All marked")
        assert page.evaluate("window.ran") is None
    assert [row[4] for row in desk.rows()[1:3]] == ["Why $2k$?"] * 2
    desk.regrade()
    assert desk.totals() == {"a": "9", "b": "8", "c": "6", "d": ""}


def test_a_remark_is_applied_listed_changed_and_undone(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        page.keyboard.type("+<b>Say</b> why\n1\n")
        expect(page.locator("#out-of")).to_contain_text("The remarks give 3")
        expect(page.locator("#mark")).to_be_focused()
        page.keyboard.type("\nb2\nb")
        saved(page, "c")
        expect(page.get_by_role("button", name="<b>Say</b> why")).to_have_attribute(
            "aria-pressed", "true"
        )
        assert marks(desk) == ["3", "2", "3"]

        page.get_by_role("button", name="3 answers").click()
        expect(page.locator("#reach")).to_contain_text("1 of them was typed outright")
        listed = ["a (Été, A): 3", "b (Été, A): 2, typed outright", "c (Other, C): 3"]
        expect(page.locator("#carriers button")).to_have_text(listed)
        # Behind the dialog is the browser's own PDF viewer.
        assert Axe().run(page, options={"iframes": False}).response["violations"] == []
        page.get_by_label("Deduction").fill("2.5")
        expect(page.get_by_label("Show it in")).not_to_be_checked()
        page.get_by_role("button", name="Change it on 3 answers").click()
        expect(page.locator("#out-of")).to_contain_text("The remarks give 1.5")
        assert marks(desk) == ["1.5", "2", "1.5"]

        page.get_by_role("button", name="Edit").click()
        page.get_by_role("button", name="Delete it from 3 answers").click()
        expect(page.locator("#saved")).to_have_text("Remark deleted.")
        assert marks(desk) == ["", "2", ""]
        for worth in "1.5", "3":
            for count in 1, 2:  # a double click
                page.get_by_role("button", name="Undo").dispatch_event("click", {"detail": count})
            expect(page.locator("#out-of")).to_contain_text(f"The remarks give {worth}")
        page.keyboard.press("Control+z")
        expect(page.locator("#saved")).to_have_text("Undone for c.")
        assert marks(desk) == ["3", "2", ""]

        page.get_by_role("button", name="Edit").click()
        page.get_by_label("Show it in").check()
        page.get_by_role("button", name="Change it").click()
        expect(page.locator("#saved")).to_have_text("Remark saved.")
        assert '"public": true' in (desk.out / "remarks.json").read_text()
        page.goto(page.get_by_role("link", name="How the class did").evaluate("link => link.href"))
        expect(page.locator("#q2-why")).to_contain_text("Mean 2.5 out of 4. Marked: 2 of 3.")


def test_students_are_found_by_name_or_id_and_namesakes_are_told_apart(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        page.keyboard.press("+")
        page.keyboard.press("Escape")
        page.keyboard.type("/A ETE")
        expect(page.locator("#found small")).to_have_text(["a · 1", "b · 2"])
        page.keyboard.press("Enter")  # with two to choose from, it chooses neither
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
        at(page, "b")
        page.keyboard.type("/gone")
        expect(page.locator("#found")).to_contain_text("Handed in nothing: Gone, D")
        page.get_by_label("Find a student").fill("3")
        page.keyboard.press("Enter")
        at(page, "c")
    assert marks(desk) == [""] * 3


def test_only_the_marks_that_were_meant_are_saved(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        # The server answers slowly, and the marker does not wait for it.
        page.evaluate("""() => { const real = fetch;
            const pause = () => new Promise((done) => setTimeout(done, 200));
            fetch = (...all) => pause().then(() => real(...all)) }""")
        page.keyboard.type("3\n2\n1\n6\n0")
        expect(page.locator("#left")).to_contain_text("All marked")
        page.locator("#work").click()
        assert [row[3] for row in desk.rows()[1:]] == ["3", "2", "6", "1"]

        page.locator("#question").select_option(index=1)
        page.locator("#student").select_option(index=0)
        page.locator("#mark").select_text()
        page.keyboard.type("45\n", delay=700)
        expect(page.get_by_role("alert")).to_have_text("The mark is not between 0 and 4.")
        page.keyboard.press("Escape")
        expect(page.locator("#mark")).to_have_value("3")
        assert marks(desk) == ["3", "2", "1"]

        # Going over a question that is all marked does not stray into another.
        page.locator("#question").select_option(index=0)
        page.locator("#mark").press_sequentially("5\n4\n")
        saved(page, "b")
        assert [row[:4:3] for row in desk.rows()[-2:]] == [["a", "5"], ["b", "4"]]


def test_a_word_in_the_marks_box_applies_no_remark(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        for words, worth in ("One", "3"), ("Two", "2"):
            page.keyboard.type(f"+{words}\n1\n")
            expect(page.locator("#out-of")).to_contain_text(f"The remarks give {worth}")
        page.keyboard.type("cab\n")
        expect(page.get_by_role("alert")).to_have_text("The mark is not a number.")
        expect(page.locator("#mark")).to_have_value("cab")
        page.keyboard.press("Escape")
        expect(page.locator("#saved")).to_be_empty()
        for slip in "b, c wrong", "c_0 = 1":
            page.keyboard.type(slip)
            expect(page.locator("#mark")).to_have_value(slip)
            page.keyboard.press("Escape")
            expect(page.locator("#saved")).to_be_empty()
        assert marks(desk)[0] == "2"
        page.keyboard.press("Control+z")
        expect(page.locator("#out-of")).to_contain_text("The remarks give 3")


def test_two_tabs_overwrite_nothing_unasked(browser, desk):
    with (
        desk.marking() as (_, address),
        visit(browser, address, DEAF) as deaf,
        visit(browser, address) as one,
    ):
        for page in one, deaf:
            at(page, "a")
        one.keyboard.type("1")
        one.keyboard.press("Tab")
        saved(one, "a")
        one.locator("#mark").focus()
        deaf.locator("#mark").press_sequentially("0\n")
        expect(deaf.get_by_role("alert")).to_contain_text("Elsewhere this got the mark 1")
        assert marks(desk)[0] == "1"
        deaf.get_by_role("button", name="Show that answer").click()
        deaf.get_by_role("button", name="Save mine").click()
        expect(one.locator("#mark")).to_have_value("0")
        one.keyboard.type("4")
        expect(one.locator("#mark")).to_have_value("4")


def test_two_tabs_are_shown_each_others_remarks(browser, desk):
    with (
        desk.marking() as (_, address),
        visit(browser, address, DEAF) as deaf,
        visit(browser, address) as one,
    ):
        for page in one, deaf:
            at(page, "a")
        one.keyboard.type("+Sign\n1\n")
        saved(one, "a")
        deaf.keyboard.type("2\n")
        expect(deaf.get_by_role("alert")).to_contain_text("got the remark “Sign” (−1).")
        deaf.get_by_role("button", name="Drop mine").click()

        for page in one, deaf:
            page.get_by_role("button", name="Edit").click()
        one.get_by_label("Deduction").fill("3")
        one.get_by_role("button", name="Change it").click()
        expect(one.locator("#saved")).to_have_text("Remark saved.")
        deaf.get_by_label("Words").fill("Wrong sign")
        deaf.get_by_role("button", name="Change it").click()
        expect(deaf.locator("#editor-problem")).to_contain_text("to “Sign” (−3).")
        expect(deaf.get_by_label("Deduction")).to_have_value("3")
        deaf.get_by_role("button", name="Change it").click()
        expect(one.locator("#remarks")).to_contain_text("Wrong sign")
        assert marks(desk)[0] == "1"


def test_the_tab_carries_on_after_a_restart(browser, desk):
    with desk.marking() as (process, address), visit(browser, address) as page:
        at(page, "a")
        process.kill()
        process.wait()
        page.keyboard.type("3")
        page.locator("#comment").press_sequentially("While it was stopped\n")
        expect(page.locator("#saved")).to_contain_text("Not saved yet")
        page.keyboard.type("1.")
        with desk.marking():
            expect(page.locator("#work img")).to_be_visible()
            expect(page.get_by_role("alert")).to_be_hidden()
            page.keyboard.type("5\n")
            saved(page, "b")
    assert [row[3:5] for row in desk.rows()[1:3]] == [["3", "While it was stopped"], ["1.5", ""]]


def test_the_page_follows_a_new_grading(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        page.keyboard.type("3")
        late = {"a_1_21_quiz.ipynb": quiz("a", "Second thoughts."), "d_4_22_quiz.ipynb": quiz("d")}
        desk.download({name: notebook.bytes() for name, notebook in late.items()})
        expect(page.locator("#work")).to_contain_text("Second thoughts.")
        expect(page.locator("#left")).to_have_text("4 left in this question, 5 in all")
        expect(page.get_by_role("alert")).to_contain_text("the mark 3. The work changed")
        expect(page.locator("#mark")).to_have_value("")
        assert set(marks(desk)) == {""}


def test_a_comment_stays_with_its_student_who_hands_in_again_under_a_new_id(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        page.keyboard.type("3")
        page.locator("#comment").press_sequentially("Say")
        saved(page, "a")
        expect(page.locator("#upload")).to_contain_text("Run wrmc grade")
        again = {
            "a_1_21_quiz.ipynb": quiz("z", MARKUP).bytes(),
            "a_1_22_q2.png": photo("PNG"),
            "d_4_23_quiz.ipynb": quiz("a").bytes(),
        }
        desk.download(again)
        at(page, "z")
        page.keyboard.type(" why\n")
        expect(page.get_by_role("alert")).to_contain_text("the comment “Say why”. The work changed")
        page.get_by_role("button", name="Save mine").click()
        saved(page, "z")
        expect(page.locator("#stale")).to_be_visible()
    desk.regrade()
    assert [row[3:5] for row in desk.rows()[1:] if row[4]] == [["3", "Say why"]]
    assert "Say why" in desk.feedback("z")
    assert "marked before the work changed" in desk.grades("status")["z"]


def test_a_half_written_remark_outlives_a_reload_and_reaches_no_other_student(browser, desk):
    with desk.marking() as (_, address), visit(browser, address) as page:
        at(page, "a")
        page.keyboard.type("+Wrong")
        page.once("dialog", lambda asking: asking.accept())
        page.reload()
        expect(page.get_by_label("Words")).to_be_focused()
        (copy,) = desk.out.glob("copies/a_1_*")
        copy.rename(desk.out / "withdrawn" / copy.name)
        desk.regrade()
        expect(page.locator("#reach")).to_contain_text("been withdrawn")
        page.keyboard.type(" sign\n1\n")
        expect(page.get_by_role("alert")).to_contain_text(
            "a (withdrawn), q2-why: the remark “Wrong sign” (−1)"
        )
        at(page, "a")
        page.get_by_role("button", name="Next").click()
        at(page, "b")
    assert set(marks(desk)) == {""}


def test_a_double_enter_confirms_no_mark_for_earlier_work(browser, desk):
    desk.mark("b", "0")
    desk.regrade()
    desk.download({"b_2_30_q2.png": photo("PNG")})
    # The page's clock moves only when it is told to.
    clock = "window.now = 1e6; Date.now = () => now"
    with desk.marking() as (_, address), visit(browser, address, clock) as page:
        at(page, "a")
        page.keyboard.type("3\n")
        expect(page.locator("#work img")).to_have_count(2)
        page.keyboard.press("Enter")
        at(page, "b")
        expect(page.locator("#stale")).to_be_visible()
        page.evaluate("now += 5000")
        page.keyboard.press("Enter")
        saved(page, "b")
    desk.regrade()
    assert desk.grades("status")["b"] == "ok"
