"""A lost record, or a grading that stops, never leaves wrong marks or a stale upload unsaid."""

import json
import shutil

import pytest

from tests.standalone.coursework.desk import quiz
from tests.standalone.coursework.notebooks import FROZEN
from tests.standalone.coursework.test_upload import MOODLE
from wrmc._handouts.files import CourseError
from wrmc_grader import grade
from wrmc_grader.marks.upload_age import WARNING
from wrmc_grader.record import BACKUP, read_record

FIRST = {
    "A Été_11_assignsubmission_file/quiz.ipynb": quiz("a", "First try.").bytes(),
    "A Été_12_assignsubmission_file/quiz.ipynb": quiz("b").bytes(),
}
LATE = {"A Été_11_assignsubmission_file/quiz.ipynb": quiz("a", "Second try.").bytes()}


@pytest.fixture
def desk(quick_desk, capsys):
    """Two downloads are graded and uploaded, and then the mark of b is changed from 2 to 3."""
    (roster := quick_desk.folder / "list.csv").write_text(MOODLE, encoding="utf-8")
    quick_desk.download(FIRST, f"--roster={roster}")
    quick_desk.mark("a", "1")
    quick_desk.mark("b", "2")
    quick_desk.download(LATE)
    quick_desk.mark("a", "4")
    quick_desk.regrade()
    assert uploaded(quick_desk) == ["10", "8", ""]
    quick_desk.mark("b", "3")
    capsys.readouterr()
    return quick_desk


def uploaded(desk):
    assert not (desk.out / WARNING).exists()
    return [row[4] for row in desk.uploaded()[0][1:]]


def test_a_damaged_record_is_replaced_by_its_backup(desk, capsys):
    (desk.out / "record.json").write_text("{")
    assert desk.regrade() == 1
    assert "Delete it, and run the same command again" in capsys.readouterr().err
    assert (desk.out / WARNING).exists()
    (desk.out / "record.json").unlink()
    assert desk.regrade() == 0
    assert uploaded(desk) == ["10", "9", ""]
    printed = capsys.readouterr().out
    assert "put back from its backup" in printed
    assert "edited" not in printed


def test_with_no_backup_there_is_no_upload_until_every_download_is_back(desk, capsys):
    for name in "record.json", BACKUP:
        (desk.out / name).write_text("{")
    assert desk.regrade() == 1
    assert "Delete it, and grade each download again, the oldest first" in capsys.readouterr().err
    (desk.out / "record.json").unlink()
    desk.download(FIRST)
    assert list(desk.out.glob("upload/*")) == []
    notes = [line for line in capsys.readouterr().out.splitlines() if line.startswith("Note")]
    assert [note[:28] for note in notes] == [
        "Note: record.json is missing",
        "Note: There is no upload, be",
    ]
    desk.download(LATE)
    assert uploaded(desk) == ["10", "9", ""]
    assert "edited" not in capsys.readouterr().out


def test_a_flagged_mark_stays_flagged_when_the_record_is_lost(quick_desk):
    quick_desk.download({"a_1_2_quiz.ipynb": quiz("a").bytes()})
    quick_desk.mark("a", "1")
    quick_desk.download({"a_1_2_quiz.ipynb": quiz("a").bytes(), "a_1_3_q2.png": b"\x89PNG"})
    for name in "record.json", BACKUP:
        (quick_desk.out / name).unlink()
    quick_desk.regrade()
    assert quick_desk.grades("status") == {"a": "marked before the work changed: q2-why"}


def test_without_its_class_list_the_upload_is_removed(desk, capsys):
    shutil.rmtree(desk.out / "roster")
    assert desk.regrade() == 0
    assert list(desk.out.glob("upload/*")) == []
    assert "Give --roster again" in capsys.readouterr().out


@pytest.mark.parametrize("stage", ["read_download", "run_notebooks", "write_results"])
def test_a_grading_that_stops_leaves_a_warning_and_the_next_says_the_change(
    desk, monkeypatch, capsys, stage
):
    def interrupt(_now):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(grade, stage, interrupt)
        assert desk.regrade() == 130
    assert (desk.out / WARNING).exists()
    assert desk.regrade() == 0
    assert uploaded(desk) == ["10", "9", ""]
    assert "was written: b@example.org from 8 to 9 (q2-why).\n" in capsys.readouterr().out
    assert desk.regrade() == 0
    assert "changed since" not in capsys.readouterr().out


def forget(desk, *fields):
    saved = json.loads((desk.out / "record.json").read_bytes())
    saved["written"] = {x: y for x, y in saved["written"].items() if "upload" not in x}
    (desk.out / "record.json").write_text(json.dumps(saved | {name: {} for name in fields}))


def test_a_change_from_an_earlier_releases_upload_is_said(desk, capsys):
    forget(desk, "uploaded")
    desk.regrade()
    assert "was written: b@example.org from 8 to 9 (q2-why).\n" in capsys.readouterr().out


def test_an_upload_that_the_record_has_forgotten_does_not_stay(desk):
    forget(desk, "roster")
    desk.regrade()
    assert list(desk.out.glob("upload/*")) == []


def test_a_refused_command_that_changes_nothing_casts_no_doubt(desk):
    assert desk.regrade() == 0
    assert desk.grade(source="nowhere") == 1
    assert uploaded(desk) == ["10", "9", ""]


def test_a_mark_that_leaves_the_upload_is_said_and_so_is_its_return(desk, capsys):
    desk.mark("b", "")
    desk.regrade()
    assert "none to replace them: b@example.org." in capsys.readouterr().out
    desk.mark("b", "0")
    desk.regrade()
    assert "b@example.org from 8 to 6" in capsys.readouterr().out


def damaged_forms(value):
    """Yield copies of some JSON in which one value, at any depth, is of another kind."""
    yield from (x for x in (None, 1.5, [[]], {"a": {"b": []}}) if type(x) is not type(value))
    if isinstance(value, dict):
        for key in list(value)[:9]:
            for inner in damaged_forms(value[key]):
                if (key, inner) != ("model_id", None):
                    yield value | {key: inner}
    elif isinstance(value, list) and value:
        yield from ([inner, *value[1:]] for inner in damaged_forms(value[0]))


@pytest.mark.parametrize("folder", ["out", "format-2/out", "remarks/out"])
def test_any_damaged_field_is_named(tmp_path, folder):
    whole = json.loads((FROZEN / folder / "record.json").read_bytes())
    for name, value in whole.items():
        for damaged in damaged_forms(value):
            (tmp_path / "record.json").write_text(json.dumps(whole | {name: damaged}))
            with pytest.raises(CourseError, match=f'is damaged: its field "{name}"'):
                read_record(tmp_path)


@pytest.mark.parametrize("name", ["../notes.txt", "/notes.txt", "C:notes.txt", ""])
def test_a_record_cannot_have_a_file_elsewhere_deleted(tmp_path, name):
    whole = json.loads((FROZEN / "remarks/out/record.json").read_bytes())
    (tmp_path / "record.json").write_text(json.dumps(whole | {"written": {name: "0"}}))
    with pytest.raises(CourseError, match="outside this folder"):
        read_record(tmp_path)
