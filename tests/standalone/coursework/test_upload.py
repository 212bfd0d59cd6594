"""From each kind of class list to the files that go back."""

import csv
import io
import json
import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from openpyxl import Workbook

from tests.standalone.coursework.desk import quiz, table

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Essay (70),Quiz (71),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,20.00,10.00,(read only)
"Été, A",11,001,a,S1,17.00,,85
"Été, A",12,002,b,S1,12.00,3.00,60
"Absent, C",13,003,c,S2,9.00,,45
"Student, Test",19,,f00,S1,,,
"""
MOODLE = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be changed,\
Last modified (submission),Last modified (grade),Feedback comments
Participant 11,A Été,a@example.org,Submitted,,10.00,Yes,"Monday, 5 October 2026, 9:00 AM",-,See me
Participant 12,A Été,b@example.org,Submitted,3.00,10.00,Yes,"Monday, 5 October 2026, 9:10 AM",-,
Participant 13,C Absent,c@example.org,No submission,,10.00,Yes,-,-,
"""
GERMAN = """\
ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann geändert werden,\
Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),Feedback als Kommentar
Teilnehmer/in11,A Été,a@example.org,Abgegeben,,"10,00",Ja,"Montag, 5. Oktober 2026, 09:00",-,Gut
Teilnehmer/in12,A Été,b@example.org,Abgegeben,,"10,00",Ja,"Montag, 5. Oktober 2026, 09:10",-,
Teilnehmer/in13,C Absent,c@example.org,Keine Abgabe,,"10,00",Ja,-,-,
"""
PLAIN = "Name,Student ID\nA Été,a\nA Été,b\nC Absent,c\n"
FILES = {
    CANVAS: "etea_{0}_5{0}_quiz.ipynb",
    MOODLE: "A Été_{0}_assignsubmission_file/quiz.ipynb",
    GERMAN: "A Été_{0}_assignsubmission_file_/quiz.ipynb",
    PLAIN: "{0}.ipynb",
}
EACH_LIST = pytest.mark.parametrize("text", FILES, ids=["canvas", "moodle", "german", "plain"])


def graded(desk, text, saved=None, ids="abx"):
    """Two namesakes and a visitor hand in. The first is marked, and the second is not yet."""
    path = desk.folder / "list.csv"
    path.write_bytes(saved or text.encode())
    numbers = zip((11, 12, 14), ids, strict=True)
    desk.download({FILES[text].format(n): quiz(x).bytes() for n, x in numbers})
    desk.mark(desk.people()["students"][0]["label"], "2.5", "Say why")
    assert desk.regrade("--roster", str(path)) == 0
    return desk.uploaded()


@EACH_LIST
def test_absentees_and_visitors_are_listed_and_nobody_becomes_a_zero(quick_desk, capsys, text):
    _, feedback = graded(quick_desk, text)
    printed = capsys.readouterr().out
    assert re.search(r"Absent \(1\): c\b", printed)
    assert "Handed in, but not on the list (1): x" in printed
    assert list(quick_desk.totals().values()) == ["8.5", "6", "6", ""]
    assert ["Say why" in each for each in feedback.values()] == [True]


def test_canvas_gets_only_our_column_and_the_finished_rows(quick_desk):
    rows, feedback = graded(quick_desk, CANVAS)
    assert rows == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Quiz (71)"],
        ["Été, A", "11", "001", "a", "S1", "8.5"],
    ]
    assert list(feedback) == ["etea_11_511_quiz.ipynb"]
    nbformat.validate(json.loads(feedback["etea_11_511_quiz.ipynb"]))


@pytest.mark.parametrize("text", [MOODLE, GERMAN], ids=["english", "german"])
def test_moodle_gets_its_own_worksheet_without_the_comments(quick_desk, text):
    rows, feedback = graded(quick_desk, text)
    wanted = [row[:-1] for row in table(text)]
    for row, mark in zip(wanted[1:], ["8.5", "", ""], strict=True):
        row[4] = mark
    assert rows == wanted
    assert list(feedback) == [FILES[text].format(11).replace("quiz.ipynb", "feedback.html")]


def test_a_plain_list_gains_a_column(quick_desk):
    rows, feedback = graded(quick_desk, PLAIN)
    assert [row[1:] for row in rows] == [["Student ID", "quiz"], ["a", "8.5"], ["b", ""], ["c", ""]]
    assert list(feedback) == ["a.html"]


def test_the_platforms_number_decides_and_not_the_id_that_was_typed(quick_desk):
    rows, _ = graded(quick_desk, CANVAS, ids=["b", "c", "x"])
    assert [row[1] for row in rows[1:]] == ["11"]
    assert quick_desk.grades("status")["b"] == "the id is another student's"


def resaved(text, encoding, delimiter, above=()):
    lines = io.StringIO()
    csv.writer(lines, delimiter=delimiter).writerows([*above, *table(text), []])
    return lines.getvalue().encode(encoding)


def as_workbook(text):
    book, data = Workbook(), io.BytesIO()
    for row in table(text):
        book.active.append(row)
    book.save(data)
    return data.getvalue()


@EACH_LIST
@pytest.mark.parametrize(
    "save",
    [
        lambda text: resaved(text, "cp1252", ";"),
        lambda text: resaved(text, "utf-16", "\t"),
        lambda text: resaved(text, "utf-8-sig", ",", above=[["Autumn term"], []]),
        as_workbook,
    ],
    ids=["semicolons", "utf-16", "title", "xlsx"],
)
def test_a_list_reads_the_same_however_it_was_saved(quick_desk, text, save):
    assert graded(quick_desk, text) == graded(quick_desk, text, save(text))


def test_the_list_is_remembered_so_the_upload_never_goes_stale(quick_desk):
    graded(quick_desk, CANVAS)
    quick_desk.mark("b", "0")
    quick_desk.regrade()
    assert [row[-1] for row in quick_desk.uploaded()[0][1:]] == ["8.5", "6"]


def test_a_replaced_mark_is_held_back_once_the_work_changes(quick_desk):
    graded(quick_desk, CANVAS)
    quick_desk.save([*quick_desk.rows(), ["a", "q1-double", "", "3"]])
    quick_desk.regrade()
    assert quick_desk.uploaded()[0][1][-1] == "5.5"
    mended = quiz("a").set("q1-code", "def double(x): return x + x")
    quick_desk.download({"etea_11_600_quiz.ipynb": mended.bytes()})
    assert "marked before the work changed: q1-double" in quick_desk.grades("status")["a"]
    assert quick_desk.uploaded()[0][1:] == []
    quick_desk.save(quick_desk.rows()[:-1])
    quick_desk.regrade()
    assert quick_desk.uploaded()[0][1][-1] == "8.5"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CANVAS.replace("Quiz (71)", "Test (71)"), "--column"),
        (MOODLE.replace("10.00", "5.00"), "silently skips"),
        ("Name,Room\nStudent B,1\nStudent C,2\n", "no column holds"),
        ("id\na\n1.23E+11\n", "rounded"),
        ("\n", "empty"),
        (json.dumps(quiz("a").json, indent=1), "it is a notebook"),
    ],
    ids=range(6),
)
def test_a_list_that_would_misplace_marks_is_refused(quick_desk, capsys, text, cause):
    quick_desk.download({"a.ipynb": quiz("a").bytes()})
    (quick_desk.folder / "list.csv").write_bytes(text.encode())
    assert quick_desk.regrade("--roster", str(quick_desk.folder / "list.csv")) == 1
    assert cause in capsys.readouterr().err
    assert not (quick_desk.out / "upload").exists()


@pytest.mark.parametrize(
    ("name", "typed", "status", "owner"),
    [
        ("31-77 - Bob B - May 1, 2026 905 AM/quiz.ipynb", "gus", "the id is another", "bob"),
        ("B, Bob_11_assignsubmission_file/quiz.ipynb", "gus", "the id is another", "bob"),
        ("bob/quiz.ipynb", "gus", "the id is another", None),
        ("quiz_bob.ipynb", "bob", "ok", "bob"),
        ("gus and bob.ipynb", "bob", "ok", "bob"),
        ("late/quiz_bob.ipynb", "", "matched by name", "bob"),
        ("Bob B.ipynb", "", "matched by name", "bob"),
        ("Quiz_c_bob_attempt_2026-10-01-09-00-00_quiz.ipynb", "", "no student id", "c_bob"),
    ],
)
def test_a_plain_list_goes_by_the_name_as_well_as_the_id(quick_desk, name, typed, status, owner):
    path = quick_desk.folder / "list.csv"
    path.write_bytes(b"id,name\n#bob,Bob B\n#gus,Gus G\n#c_bob,C Bob\n")
    quick_desk.download({name: quiz(typed).bytes()})
    quick_desk.mark(quick_desk.rows()[1][0], "1")
    quick_desk.regrade("--roster", str(path))
    assert next(iter(quick_desk.grades("status").values())).startswith(status)
    assert [row[0] for row in quick_desk.uploaded()[0][1:] if row[-1]] == [f"#{owner}"] * bool(
        owner
    )


def test_an_anonymous_download_is_enough_for_that_advice(quick_desk, capsys):
    (path := quick_desk.folder / "list.csv").write_bytes(CANVAS.encode())
    quick_desk.download({"anon_x7Kq2_511_quiz.ipynb": quiz("a").bytes()}, "--roster", str(path))
    assert "Post Grades" in capsys.readouterr().out


def test_the_instructor_is_told_what_the_platform_would_skip(quick_desk, capsys):
    graded(quick_desk, CANVAS)
    assert "Post Grades" not in capsys.readouterr().out
    anonymous = CANVAS.replace("17.00,,", "17.00,N/A,")
    (quick_desk.folder / "list.csv").write_bytes(anonymous.encode())
    quick_desk.regrade("--roster", str(quick_desk.folder / "list.csv"))
    assert "Post Grades" in capsys.readouterr().out
    (quick_desk.folder / "list.csv").write_bytes(MOODLE.encode())
    quick_desk.regrade("--roster", str(quick_desk.folder / "list.csv"))
    assert "Allow updating records" in capsys.readouterr().out


@pytest.mark.parametrize("sender", ["etea", "2024", "anon-", "o_neil"])
@pytest.mark.parametrize("own", ["quiz_linkcosts.ipynb", "links.ipynb", "7_8_quiz.ipynb"])
def test_canvas_finds_the_student_and_the_file_in_the_feedbacks_name(quick_desk, sender, own):
    (path := quick_desk.folder / "list.csv").write_bytes(CANVAS.encode())
    quick_desk.download({f"{sender}_11_511_{own}": quiz("a").bytes()})
    quick_desk.mark("a", "1")
    quick_desk.regrade("--roster", str(path))
    (name,) = quick_desk.uploaded()[1]
    parts = name.split("_")
    assert [part for part in parts if part.isdigit()][:2] == ["11", "511"]
    assert not parts[-1].startswith("link")
    assert name.endswith(".ipynb")


@pytest.mark.parametrize(
    "comment",
    [
        "2*S*d",
        "a_1 + b_2, __init__ and ~~x~~",
        "# not a title\n- nor a list\n1. nor this\n> nor a quotation\n===",
        r"[see](here) <b>x</b> &amp; \n",
        "| a | b |\n|---|---|\n\n    indented",
    ],
)
def test_a_comment_in_canvass_feedback_reads_as_it_was_typed(quick_desk, comment):
    graded(quick_desk, CANVAS)
    quick_desk.mark("a", "1", f"So {comment}\nand $x_1*y_2*z$, `a*b*c`. It costs $5.")
    quick_desk.regrade()
    (notebook,) = quick_desk.uploaded()[1].values()
    jupyter = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(dollarmath_plugin)
    shown = BeautifulSoup(jupyter.render(json.loads(notebook)["cells"][0]["source"]), "html.parser")
    assert " ".join(f"So {comment}".split()) in " ".join(shown.get_text().split())
    assert "It costs $5." in shown.get_text()
    assert [each.get_text() for each in shown.select(".math, code")] == ["x_1*y_2*z", "a*b*c"]


def test_a_comment_on_a_test_is_held_back_once_the_work_changes(quick_desk):
    graded(quick_desk, CANVAS)
    quick_desk.save([*quick_desk.rows(), ["a", "q1-double", "", "", "Your code crashes"]])
    quick_desk.regrade()
    assert quick_desk.grades("status")["a"] == "ok"
    mended = quiz("a").set("q1-code", "def double(x): return x + x")
    quick_desk.download({"etea_11_600_quiz.ipynb": mended.bytes()})
    assert "marked before the work changed: q1-double" in quick_desk.grades("status")["a"]
    assert quick_desk.uploaded() == (quick_desk.uploaded()[0][:1], {})


def test_a_mark_is_held_back_too_where_two_students_typed_one_id(quick_desk):
    graded(quick_desk, CANVAS, ids="aax")
    assert len(quick_desk.uploaded()[1]) == 1
    quick_desk.download({"etea_11_600_q2.png": b"\x89PNG"})
    assert quick_desk.uploaded()[1] == {}


@pytest.mark.parametrize("name", ["marks.csv", "grades.csv", "upload/grades.csv"])
def test_the_graders_own_sheets_are_no_class_list(quick_desk, capsys, name):
    before = graded(quick_desk, CANVAS)
    assert quick_desk.regrade("--roster", str(quick_desk.out / name)) == 1
    assert "the grader's own" in capsys.readouterr().err
    assert quick_desk.regrade() == 0
    assert quick_desk.uploaded() == before


def test_nor_is_a_copy_of_its_grades(quick_desk, capsys):
    graded(quick_desk, CANVAS)
    (copy := quick_desk.folder / "copy.csv").write_bytes(
        (quick_desk.out / "grades.csv").read_bytes()
    )
    assert quick_desk.regrade("--roster", str(copy)) == 1
    assert "the grader's own" in capsys.readouterr().err


def test_another_classs_list_does_not_replace_the_right_one(quick_desk, capsys):
    before = graded(quick_desk, CANVAS)
    (path := quick_desk.folder / "other.csv").write_bytes(b"id,name\np1,Student P\nq2,Student Q\n")
    assert quick_desk.regrade("--roster", str(path)) == 1
    assert "None of the 3 submissions" in capsys.readouterr().err
    assert quick_desk.regrade() == 0
    assert quick_desk.uploaded() == before


def test_two_files_that_only_a_name_ties_to_one_student_go_to_nobody(quick_desk):
    (path := quick_desk.folder / "list.csv").write_bytes(b"id,name\nb77,Bob B\n")
    files = {f"{x} Bob B.ipynb": quiz("", x).bytes() for x in ("from", "for")}
    quick_desk.download(files, "--roster", str(path))
    statuses = [x for x in quick_desk.grades("status").values() if x != "absent"]
    assert statuses == ["not on the list; no student id"] * 2
