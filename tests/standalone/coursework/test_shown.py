"""The marker sees what was handed in, wherever the student put it."""

import base64
import re

import pytest
from bs4 import BeautifulSoup

from tests.standalone.coursework.desk import quiz
from tests.standalone.coursework.notebooks import COURSE, Notebook
from wrmc._handouts.masters import read_master
from wrmc_grader.files import File
from wrmc_grader.intake.papers import papers_of
from wrmc_grader.intake.people import gather
from wrmc_grader.pages.evidence import evidence
from wrmc_grader.pages.feedback import macros_of
from wrmc_grader.pages.markup import Style
from wrmc_grader.status import status as status_of
from wrmc_grader.submission import sections

PNG = b"\x89PNG a photo"
PASTED = {"image/png": base64.b64encode(PNG).decode()}
PS1 = read_master(COURSE, "ps1")


def seen(notebook, beside=None):
    """Return what the marker sees at ps1's two written questions, and the status."""
    given = {"ps1.ipynb": notebook.bytes(), **(beside or {})}
    files = [File(f"A_1_assignsubmission_file/{n}", data, copy=n) for n, data in given.items()]
    (each,), _ = gather(papers_of(files, PS1), PS1, {})
    style = Style(macros=macros_of(each))
    pages = (evidence(each, sections(PS1)[q], PS1, style) for q in ("q5-derivation", "q8-advice"))
    return *(BeautifulSoup(page, "html.parser") for page in pages), status_of(each)


def test_a_file_is_shown_at_the_question_that_it_names_or_else_at_each():
    five, eight, status = seen(Notebook("a"), {"Q5.png": PNG, "all.pdf": b"%PDF"})
    assert [len(page.select("img")) for page in (five, eight)] == [1, 0]
    assert all(page.select("[data-pdf='copies/all.pdf']") for page in (five, eight))
    assert status == "ok"


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        ('Image("my work.png")', "code"),
        ("![](my%20work.png)", "markdown"),
        ("<img src='C:\\a\\my work.png'>", "markdown"),
    ],
)
def test_a_linked_picture_is_shown_if_it_came_and_flagged_if_not(source, kind):
    notebook = Notebook("a").add("q5-derivation", source, kind)
    five, eight, status = seen(notebook, {"my work.png": PNG})
    assert (len(five.select("img")), len(eight.select("img")), status) == (1, 0, "ok")
    assert seen(notebook)[2] == "picture not handed in: my work.png"


def test_a_picture_that_a_cell_showed_when_it_was_saved_is_shown():
    notebook = Notebook("a").add("q5-derivation", 'Image("q3.png")')
    cell = notebook.cells[notebook.cells.index(notebook["q5-derivation"]) + 1]
    cell["outputs"] = [{"output_type": "execute_result", "data": PASTED}]
    five, _, status = seen(notebook)
    assert five.select("img[src^='data:image/png']")
    assert status == "ok"


@pytest.mark.parametrize(
    ("address", "name"),
    [("a%20(1).png", "a (1).png"), ("a b.png", "a%20b.png"), ("%C3%A9.png", "é.png"), ("x", "y")],
)
def test_a_pasted_photo_is_shown_however_its_name_is_written(address, name):
    notebook = Notebook("a").set("q5-derivation", f"![](attachment:{address})")
    notebook["q5-derivation"]["attachments"] = {name: PASTED}
    assert len(seen(notebook)[0].select("img")) == 1


@pytest.mark.parametrize(
    ("after", "source", "kind"),
    [
        ("q5-derivation", "# and so, QED", "code"),
        ("q5-derivation", "and so, QED", "markdown"),
        ("q7-umbrella", "Question 5, continued\n\nand so, QED", "markdown"),
        ("q2-code", "and so, QED", "raw"),
        ("hand-in", "and so, QED", "markdown"),
    ],
)
def test_an_answer_that_goes_on_elsewhere_is_shown(after, source, kind):
    notebook = Notebook("a").set("q5-derivation", "First, ").add(after, source, kind)
    assert "and so, QED" in seen(notebook)[0].get_text()


def test_a_clean_notebook_shows_nothing_but_its_answers():
    assert not any(page.select("section") for page in seen(Notebook("a"))[:2])


@pytest.mark.parametrize(
    "tex",
    [
        "\\begin{align}\na &= b \\\\\n&= c\n\\end{align}",
        "So \\begin{align*} a &= b \\end{align*} holds",
        "$$\\begin{aligned} a &= b \\end{aligned}$$",
        "\\[ a = b \\]",
        r"So \\(z^2\\) by $\eqref{first}$",
    ],
)
def test_mathematics_is_typeset(tex):
    five = seen(Notebook("a").set("q5-derivation", tex))[0]
    assert five.select("math")
    assert not {"\\", "&"} & set(five.get_text())


def test_a_comment_is_typeset_and_stays_text(quick_desk):
    quick_desk.download({"a.ipynb": quiz("a").bytes()})
    quick_desk.mark("a", "1", "Use $x^2$, <b>not</b> 2*x*y")
    quick_desk.regrade()
    page = BeautifulSoup(quick_desk.feedback("a"), "html.parser")
    assert page.select(".remark math msup")
    assert "<b>not</b> 2*x*y" in page.get_text()


def test_what_cannot_be_shown_is_named(quick_desk):
    quick_desk.download({"a_1_2_quiz.ipynb": quiz("a").bytes(), "a_1_3_proof.heic": b"\0ftyp"})
    assert quick_desk.grades("status") == {"a": "cannot be shown: a_1_3_proof.heic"}
    assert "Left out" in quick_desk.shown("a").get_text()


@pytest.mark.parametrize("name", ["q5_q8.png", "Questions 5 and 8.png"])
def test_a_file_for_two_questions_is_shown_at_both(name):
    assert all(page.select("img") for page in seen(Notebook("a"), {name: PNG})[:2])


def test_pages_are_shown_in_order():
    names = [f"page {number}.png" for number in (1, 2, 10)]
    five = seen(Notebook("a"), {name: PNG + name.encode() for name in names})[0]
    assert [each["alt"].partition("/")[2] for each in five.select("img")] == names


@pytest.mark.parametrize(
    ("definition", "use", "text"),
    [
        (r"\newcommand{\E}{\mathrm{Q}}", r"\E x", "Qx"),
        (r"\renewcommand\P{Q}", r"\P x", "Qx"),
        (r"\providecommand{\pair}[2]{\frac{#2}{\sqrt{#1}}}", r"\pair{a}{b}", "ba"),
        (r"\def\R{\mathbb R}", r"\R", "ℝ"),
        (r"\def\twice#1{#1#1}", r"\twice y", "yy"),
        (r"\DeclareMathOperator*{\Var}{Var}", r"\Var f", "Varf"),
    ],
)
def test_a_macro_holds_throughout_its_notebook_and_in_no_other(definition, use, text):
    notebook = Notebook("a").set("q5-derivation", f"${use}$").set("q8-advice", f"$${use}$$")
    without = seen(notebook)[0].math.get_text()
    five, eight, _ = seen(notebook.add("title", f"${definition}$", "markdown"))
    assert [page.math.get_text() for page in (five, eight)] == [text, text]
    assert without != text
    assert "\\" not in five.get_text()


def test_an_equations_number_stands_apart():
    formula = seen(Notebook("a").set("q5-derivation", r"$$a = b \tag{1}$$"))[0].math
    assert formula.mtext.get_text() == "(1)"
    assert formula.mtext.find_previous_sibling().name == "mspace"


def test_simple_tags_take_effect_and_all_others_stay_text():
    typed = "a<br>b<BR/>x<sub>$n$</sub> <b>bold</b> `<br>` <i>open <b onclick=x>y</b> <u>z</u>"
    answer = seen(Notebook("a").set("q5-derivation", typed))[0].p
    tags = [each.name for each in answer.find_all(recursive=False)]
    assert tags == ["br", "br", "sub", "strong", "code"]
    assert answer.get_text().endswith("<br> <i>open <b onclick=x>y</b> <u>z</u>")


def test_the_later_photograph_comes_first_with_its_date_and_is_in_the_feedback(quick_desk):
    first = {"a_1_2_quiz.ipynb": quiz("a").bytes(), "a_1_3_q2.png": PNG + b"1"}
    quick_desk.download(first)
    assert "download" not in quick_desk.shown("a").h4.get_text()
    quick_desk.download(first | {"a_1_9_q2_again.png": PNG + b"2"})
    titles = [each.get_text() for each in quick_desk.shown("a").select("h4")]
    dated = r"Handed in: a_1_(\d)_\S+ \(download (\d), graded on 20\d\d-\d\d-\d\d \d\d:\d\d\)"
    assert [re.fullmatch(dated, title).groups() for title in titles] == [("9", "2"), ("3", "1")]
    page = BeautifulSoup(quick_desk.feedback("a"), "html.parser")
    photos = [base64.b64decode(each["src"].partition(",")[2]) for each in page.select("img")]
    assert photos == [PNG + b"2", PNG + b"1"]


def test_a_photograph_that_may_be_a_classmates_is_not_sent_back(quick_desk):
    quick_desk.download({"ann.ipynb": quiz("ann").bytes(), "scan.png": PNG})
    assert quick_desk.shown("ann").select("img")
    assert "<img" not in quick_desk.feedback("ann")
