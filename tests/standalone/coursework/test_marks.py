"""The lecturer's marks survive. ``frozen/`` is a marked class in format 1: never regenerate it."""

import csv
import shutil
from pathlib import Path

import pytest

from tests.standalone.coursework.desk import Desk
from tests.standalone.coursework.notebooks import FROZEN, Notebook, read_rows
from wrmc_grader.running import Runs

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

TOTALS = {"007": "8.5", "student-01": "10", "unsigned": "7"}


@pytest.fixture(scope="module")
def regraded(tmp_path_factory):
    desk = Desk(shutil.copytree(FROZEN, tmp_path_factory.mktemp("desk") / "mon café"))
    assert desk.grade() == 0
    return desk


@pytest.fixture
def desk(regraded, tmp_path):
    """The frozen class with its runs saved, and with no memory of where it was graded before."""
    desk = Desk(shutil.copytree(regraded.folder, tmp_path / "desk"))
    for name in "record.json", "backups/latest-record.json", "copies/earlier-fa91f90d9d.ipynb":
        (desk.out / name).unlink()
    assert desk.grade() == 0
    return desk


def test_the_frozen_class_gets_the_same_files(regraded):
    for name in "grades.csv", "marks.csv":
        assert (regraded.out / name).read_bytes() == (FROZEN / "out" / name).read_bytes()
    # The fourth is known only from record.json and its copy.
    assert regraded.totals() == TOTALS | {"earlier": "6"}
    assert "Très bien; but &quot;why&quot;" in regraded.feedback("007")


@pytest.mark.parametrize(
    ("encoding", "delimiter", "ending", "options"),
    [
        ("cp1252", ";", "\r\n", []),
        ("utf-16", "\t", "\r\n", []),
        ("utf-8", ",", "\n", []),
        ("mac-roman", ";", "\r", ["--encoding=mac-roman"]),
    ],
)
def test_marks_survive_a_spreadsheet_and_a_late_submission(
    desk, encoding, delimiter, ending, options
):
    rows = [[cell.replace("2.5", "2,5").replace("007", "7") for cell in row] for row in desk.rows()]
    rows = [[*row[::-1], "my own note"] for row in sorted(rows)]  # the header is sorted too
    desk.save(
        [["Quiz marks"], *rows, [""] * 8],
        encoding,
        delimiter=delimiter,
        lineterminator=ending,
        quoting=csv.QUOTE_ALL,
    )
    typed = desk.marks.read_bytes().removesuffix(ending.encode() if encoding != "utf-16" else b"")
    desk.marks.write_bytes(typed)
    desk.hand_in("inbox/late.ipynb", "late", "Sorry, 李")
    for _ in range(2):
        assert desk.grade(*options) == 0
        assert desk.totals() == TOTALS | {"late": "6"}
        assert "Très bien" in desk.feedback("007")
        assert desk.marks.read_bytes().startswith(typed)
        assert desk.marks.read_bytes().decode(encoding).count("late") == 1


def test_a_guessed_encoding_is_announced(desk, capsys):
    desk.save(desk.rows(), "mac-roman")
    desk.grade()
    assert "--encoding" in "".join(capsys.readouterr())


@pytest.mark.parametrize("typed", ["good", "4.5", "-1", "nan", "3/4", "02-May", "1e1", "1,2,3"])
def test_a_bad_mark_is_refused_and_nothing_changes(desk, capsys, typed):
    rows = desk.rows()
    rows[1][3] = typed
    desk.save(rows)
    before = desk.marks.read_bytes()
    assert desk.grade() == 1
    assert f"row 2: the mark {typed!r} for 007, q2-why, is not" in capsys.readouterr().err
    assert (desk.marks.read_bytes(), desk.totals()) == (before, TOTALS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b",2.5,", b",2,5,", "comma shifted"),
        (b'exactly?"', b"exactly?", "quotation mark"),
        (b",mark,", b",score,", "with the columns"),
        (b"007,q2-why", b"007,q9", "no question 'q9'"),
    ],
)
def test_a_damaged_sheet_is_refused(desk, capsys, old, new, message):
    desk.marks.write_bytes(desk.marks.read_bytes().replace(old, new))
    assert desk.grade() == 1
    assert message in capsys.readouterr().err


def test_two_marks_for_one_answer_are_refused(desk, capsys):
    rows = desk.rows()
    for extra in [*rows[1][:3], "1", *rows[1][4:]], ["007", "q2-why", "", "1"]:
        desk.save([*rows, extra])
        assert desk.grade() == 1
        assert "Keep one of them" in capsys.readouterr().err


def test_copied_rows_totals_joined_files_and_exponents_are_read(desk):
    header, *rows = desk.rows()
    unmarked = [[*row[:3], "", "", *row[5:]] for row in rows]
    rows[1][3] = "4E+00"
    ours, theirs = [rows[0], rows[0], *unmarked[1:]], [unmarked[0], *rows[1:]]
    joined = [["\ufeff" + header[0], *header[1:]], *theirs]
    desk.save([header, *ours, ["Total", "", "", "2.5"], *joined, ["", "", "", "=SUM(D2:D9)"]])
    assert desk.grade() == 0
    assert desk.totals() == TOTALS


def test_marks_follow_a_renamed_file_even_with_no_id(desk):
    (desk.inbox / "unsigned.ipynb").rename(desk.inbox / "renamed.ipynb")
    (desk.inbox / "first.ipynb").rename(desk.inbox / "first (1).ipynb")
    desk.grade()
    assert desk.totals() == {"007": "8.5", "student-01": "10", "renamed": "7"}
    assert not (desk.out / "feedback" / "unsigned.html").exists()


def test_a_changed_answer_is_marked_afresh_and_the_old_mark_is_kept(desk, capsys):
    original = (desk.inbox / "first.ipynb").read_bytes()
    desk.hand_in("inbox/first.ipynb", "student-01", "Second thoughts")
    desk.grade()
    assert desk.totals()["student-01"] == "6"
    assert "(student-01, q2-why) is kept but not counted" in capsys.readouterr().out
    (desk.inbox / "first.ipynb").write_bytes(original)
    desk.grade()
    assert desk.totals() == TOTALS


@pytest.mark.parametrize("answer", ["YOUR ANSWER HERE", "It is even."])
def test_a_latecomer_does_not_inherit_a_classmates_mark(desk, answer):
    desk.hand_in("inbox/first.ipynb", "student-01", answer)
    desk.grade()
    *rows, last = desk.rows()
    desk.save([*rows, [*last[:3], "1", "Come and see me", *last[5:]]])
    if answer == "It is even.":
        desk.hand_in("inbox/first.ipynb", "student-01", "Second thoughts")
    else:
        (desk.inbox / "first.ipynb").unlink()
    desk.hand_in("inbox/late.ipynb", "late", answer)
    desk.grade()
    assert desk.totals()["late"] == "6"
    assert "Come and see me" not in desk.feedback("late")


def test_a_row_added_by_hand_survives_the_loss_of_leading_zeros(desk):
    desk.save([*desk.rows(), ["7", "q1-double", "", "3"]])
    desk.grade()
    assert desk.totals()["007"] == "5.5"


def test_files_that_a_download_no_longer_holds_are_announced_and_still_count(desk, capsys):
    desk.grade()
    assert "not in it now" not in capsys.readouterr().out
    (desk.inbox / "first.ipynb").unlink()
    desk.grade()
    assert "such as 'first.ipynb', are not in it now" in capsys.readouterr().out
    assert desk.totals() == TOTALS


def test_two_ids_from_one_sender_are_flagged(desk):
    (desk.inbox / "first.ipynb").rename(desk.inbox / "learner_1_2_quiz.ipynb")
    (desk.inbox / "second.ipynb").rename(desk.inbox / "learner_1_3_quiz-1.ipynb")
    desk.grade()
    statuses = [row["status"] for row in read_rows(desk.out / "grades.csv")]
    assert statuses == [
        "two ids from one sender; left out: learner_1_2_quiz.ipynb",
        "no student id",
    ]


def test_a_second_download_joins_the_first_until_it_is_withdrawn(desk):
    desk.hand_in("late/again.ipynb", "student-01", "Second thoughts")
    shutil.copy(desk.inbox / "second.ipynb", desk.folder / "late" / "same.ipynb")
    desk.grade(source="late")
    rows = [
        (row["file"], row["status"], row["total"]) for row in read_rows(desk.out / "grades.csv")
    ]
    assert rows == [
        ("same.ipynb", "ok", "8.5"),
        ("again.ipynb", "duplicate id", "6"),
        ("first.ipynb", "duplicate id", "10"),
        ("unsigned.ipynb", "no student id", "7"),
    ]
    (copy,) = desk.out.glob("copies/again-*")
    copy.rename(desk.out / "withdrawn" / copy.name)
    for source in "late", "inbox":
        desk.grade(source=source)
        assert [row["total"] for row in read_rows(desk.out / "grades.csv")] == ["8.5", "10", "7"]


def test_sorting_only_some_columns_is_refused(desk, capsys):
    rows = desk.rows()
    rows[1][:5], rows[2][:5] = rows[2][:5], rows[1][:5]
    desk.save(rows)
    assert desk.grade() == 1
    assert "row 2: its key is not student-01's" in capsys.readouterr().err


def test_a_row_added_by_hand_replaces_a_mark_or_marks_what_could_not_run(desk):
    (desk.inbox / "paper.pdf").write_bytes(b"%PDF")
    desk.save([*desk.rows(), ["Student-01", "q1-double", "", "3"], ["paper", "q2-why", "", "1"]])
    desk.grade()
    assert desk.totals() == TOTALS | {"student-01": "7", "paper": ""}
    desk.save([*desk.rows(), ["paper", "q1-double", "", "2"]])
    desk.grade()
    assert desk.totals()["paper"] == "3"


@pytest.mark.parametrize("name", ["marks.csv", "grades.csv"])
@pytest.mark.parametrize(("error", "status"), [(PermissionError, 1), (KeyboardInterrupt, 130)])
def test_a_locked_file_or_an_interruption_loses_nothing(
    desk, monkeypatch, capsys, name, error, status
):
    replace, typed = Path.replace, desk.marks.read_bytes()

    def refuse(draft, target):
        if target.name == name:
            raise error
        return replace(draft, target)

    desk.hand_in("inbox/late.ipynb", "late", "Sorry")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        assert desk.grade() == status
    assert ("Excel" if status == 1 else "interrupted") in capsys.readouterr().err
    assert desk.grade() == 0
    assert desk.marks.read_bytes().startswith(typed)
    assert desk.totals() == TOTALS | {"late": "6"}
    assert not list(desk.out.rglob("*.tmp"))


def test_a_mark_saved_while_the_notebooks_run_is_counted(desk, monkeypatch):
    run_all = Runs.run_all

    def mark_meanwhile(*_):
        desk.marks.write_bytes(desk.marks.read_bytes().replace(b",2.5,", b",3,"))
        return run_all(*_)

    monkeypatch.setattr(Runs, "run_all", mark_meanwhile)
    desk.grade()
    assert desk.totals()["007"] == "9"


def test_what_was_typed_in_the_wrong_file_or_deleted_is_in_the_backups(desk, capsys):
    typed = (desk.out / "grades.csv").read_bytes() + b"a note"
    (desk.out / "grades.csv").write_bytes(typed)
    marks = desk.marks.read_bytes()
    desk.marks.rename(desk.out / "marks.xlsx")
    desk.grade()
    assert {typed, marks} <= {path.read_bytes() for path in desk.out.glob("backups/*")}
    printed = capsys.readouterr().out
    assert all(note in printed for note in ("had been edited", "is missing", "xlsx is not read"))


def test_a_loop_that_ignores_interrupts_is_killed(desk):
    loop = "import time\nwhile True:\n    try: time.sleep(1)\n    except BaseException: pass"
    notebook = Notebook("a", "quiz", FROZEN / "course").add("title", loop)
    (desk.inbox / "a.ipynb").write_bytes(notebook.bytes())
    desk.grade("--timeout=3")  # the others' runs are saved, so the limit meets this one alone
    assert desk.totals() == TOTALS | {"a": ""}
    assert "would not stop" in desk.feedback("a")


def test_a_changed_test_is_run_again_and_a_reworded_question_keeps_its_marks(desk):
    master = desk.folder / "course" / "source" / "quiz" / "quiz.ipynb"
    master.write_bytes(master.read_bytes().replace(b"-3), -6", b"-3), -7").replace(b"Why", b"How"))
    desk.grade()
    assert desk.totals() == {"007": "2.5", "student-01": "4", "unsigned": "1"}


def test_a_wrong_place_is_refused(desk, capsys):
    for source, message in ("out", "a folder of its own"), ("nowhere", "no folder or file"):
        assert desk.grade(source=source) == 1
        assert message in capsys.readouterr().err
    record = desk.out / "record.json"
    record.write_bytes(record.read_bytes().replace(b'"quiz"', b'"ps1"'))
    assert desk.grade() == 1
    assert "holds the marks for ps1" in capsys.readouterr().err
