"""class.html has the class's true figures, and nobody's name."""

import json
import re

import pytest
from bs4 import BeautifulSoup

from tests.standalone.coursework.desk import Desk, quiz
from tests.standalone.coursework.notebooks import COURSE, NAMES, ROOT
from tests.standalone.coursework.page import Tab
from wrmc._handouts.masters import read_master
from wrmc_grader.pages.plots import histogram

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

# Each student's `double`, and the mark that is typed for their written answer.
CLASS = {
    "ab101": ("return 2 * x", 4),
    "ab102": ("return 2 * x", None),
    "ab103": ("return x", None),
    "ab104": ("return 3 * x", None),
    "ab105": ("return 2 * abs(x)", 0.5),
    "ab106": ("assert False, f'Quillon Zed, {student_id}, is stuck'", 1),
    "ab107": ("raise type('Quillon', (Exception,), {})(student_id)", 1),
    "ab108": ("return 'Quillon'", 1),
    "ab109": ("return Quillon", 1),
}


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    desk = Desk(tmp_path_factory.mktemp("class"))
    notebooks = {x: quiz(x).set("q1-code", f"def double(x): {y}") for x, (y, _) in CLASS.items()}
    desk.download(
        {
            f"Quillon O'Zéd Øx_{x[2:]}_assignsubmission_file/q.ipynb": y.bytes()
            for x, y in notebooks.items()
        }
    )
    tab = Tab(desk)
    private = tab.remark("As Quillon O’Zed's friend ab101 said", "0")
    public = tab.remark(r"Take $\max_x$, as Ox would", "1", public=True)
    for student, (_, mark) in CLASS.items():
        comment = "Say more" if mark == 1 else f"Private to {student}"
        tab.save(student, mark, comment, [private, public] * (mark is None))
    desk.regrade()
    return tab


@pytest.fixture
def page(tab):
    return BeautifulSoup((tab.desk.out / "class.html").read_bytes(), "html.parser")


def rows(table):
    return [[cell.get_text() for cell in row.select("td")] for row in table.select("tr")[1:]]


def test_it_names_nobody_and_shows_no_secret(page):
    assert not re.search("(?i)quillon|zed|ab10|private|say more|multiple of 2", str(page))
    assert not page.select("script, a:not([href^='#'])")


def test_the_totals_are_those_of_the_class(tab, page):
    assert list(tab.desk.totals().values()) == ["10", "9", "3", "3", "0.5", "1", "1", "1", "1"]
    assert "Median 1 out of 10, mean 3.3. The middle half got between 1 and 3." in page.get_text()
    assert page.svg["aria-label"] == "1 got 0.5, 4 got 1, 2 got 3, 1 got 9, 1 got 10"
    assert [row[:2] for row in rows(page.table)] == [["q1-double", "22%"], ["q2-why", "49%"]]


def test_failures_are_counted_by_kind_whatever_each_students_numbers(page):
    assert rows(page.select_one("#q1-double table")) == [
        ["2", "Twice: wrong value. Multiply."],
        ["1", "An assertion fails"],
        ["1", "Passes the visible tests, but fails a hidden one"],
        ["1", "Stops with NameError"],
        ["1", "Stops with another error"],
        ["1", "Other kinds"],
    ]


def test_only_a_public_remark_is_shown_and_as_it_was_written(page):
    assert rows(page.select_one("#q2-why table")) == [["3", "Take maxx, as Ox would (−1)"]]
    assert page.select_one("#q2-why table math")


def test_a_question_is_ranked_only_once_most_of_its_answers_are_marked(quick_desk):
    quick_desk.download({f"{x}.ipynb": quiz(x).bytes() for x in "abcdefgh"})

    def ranking(*students):
        for student in students:
            quick_desk.mark(student, "1")
        quick_desk.regrade()
        page = BeautifulSoup((quick_desk.out / "class.html").read_bytes(), "html.parser")
        return [row[:2] for row in rows(page.table)]

    assert ranking("a") == [["q1-double", "100%"], ["q2-why", "Not ranked yet: 1 of 8 marked"]]
    assert ranking(*"bcde") == [["q2-why", "25%, with 5 of 8 marked"], ["q1-double", "100%"]]


def test_the_marking_page_serves_the_same(tab):
    assert tab.server.class_page() == (tab.desk.out / "class.html").read_bytes()


def test_before_any_marking_the_totals_are_the_tests(quick_desk):
    quick_desk.download({"a.ipynb": quiz("a").bytes(), "b.pdf": b"%PDF"})
    text = (quick_desk.out / "class.html").read_text(encoding="utf-8")
    assert "Submissions: 2. Fully marked: 0. These totals are for the code questions alone." in text
    assert "Median 6 out of 6" in text


@pytest.mark.parametrize(
    ("marks", "most", "said"),
    [
        ([0, 4.9, 5, 39.5, 40], 40, "2 got 0–4, 1 got 5–9, 1 got 35–39, 1 got 40"),
        ([2.5, 2.25], 2.5, "1 got 2, 1 got 2.5"),
        ([0], 0, "1 got 0"),
    ],
)
def test_every_mark_is_in_a_bar(marks, most, said):
    assert BeautifulSoup(histogram(marks, most, 300), "html.parser").svg["aria-label"] == said


@pytest.mark.any_page
@pytest.mark.parametrize("name", NAMES)
def test_each_question_points_to_a_section_that_the_book_has(name):
    for question in read_master(COURSE, name).questions.values():
        number, title = re.fullmatch(
            r"(?:chapter|appendix) (\w+), “(.+)”", question.revise
        ).groups()
        start = f"{int(number):02}" if number.isdigit() else number.lower()
        (path,) = ROOT.glob(f"book/{start}-*")
        text = path.read_text(encoding="utf-8")
        if path.suffix == ".ipynb":
            text = "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
        assert f"## {title}" in text.split("\n")
