"""A class that commit caff4d0 graded, and that was marked with shared remarks.

Never regenerate it. The download's path in its record was changed, to name no real machine.
One remark is on a, b and c, but c's mark was typed outright. One on b and e was changed afterwards,
and the one on d was deleted. Another gives c marks back on a test. f is absent.
"""

import json
import shutil

import pytest

from tests.standalone.coursework.desk import Desk
from tests.standalone.coursework.notebooks import FROZEN
from tests.standalone.coursework.page import Tab

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

OLD = Desk(FROZEN / "remarks")
SHARED, CHANGED, DELETED, _ = json.loads((OLD.out / "remarks.json").read_bytes())["remarks"]
WORDS = {
    "a": ["Say what"],
    "b": ["Say what", "Give the reason", "Très court"],
    "c": ["Say what", "Typed outright", "Right but for the sign"],
    "e": ["Give the reason"],
}


@pytest.fixture
def desk(tmp_path):
    return Desk(shutil.copytree(OLD.folder, tmp_path / "class"))


@pytest.mark.parametrize("run_again", [False, True])
def test_it_is_graded_to_the_same_marks_statuses_and_upload(desk, capsys, run_again):
    if run_again:
        shutil.rmtree(desk.out / "cache")
    for _ in range(2):
        assert desk.regrade() == 0
        for name in "grades.csv", "upload/grades.csv":
            assert (desk.out / name).read_bytes() == (OLD.out / name).read_bytes()
        assert desk.rows() == OLD.rows()
        assert desk.uploaded()[1].keys() == OLD.uploaded()[1].keys()
    uploaded = desk.uploaded()[1]
    for student, remarks in WORDS.items():
        (name,) = (name for name in uploaded if name.startswith(f"student{student}_"))
        notebook = json.dumps(json.loads(uploaded[name]), ensure_ascii=False)
        for feedback in desk.feedback(student), notebook:
            assert [words for words in remarks if words not in feedback] == []
    assert "Give the reason (−0.5)" in desk.feedback("e")
    assert DELETED["words"] not in desk.feedback("d")
    assert "had been edited" not in capsys.readouterr().out


def test_it_can_be_marked_further_before_it_is_graded_again(desk):
    tab = Tab(desk)
    entries = [tab.entry(student) for student in "abcde"]
    assert [entry["worth"] for entry in entries] == [3, 2.5, 2.5, None, 3.5]
    assert not any(entry["stale"] for entry in entries)
    assert tab.entry("c", "q1-double")["worth"] == 3

    tab.remark("Name the multiple", "2", old=SHARED, count=3)
    tab.remark(DELETED["words"], "2", old=DELETED)  # brought back
    tab.save("e", remarks=[CHANGED, tab.remark("Late", "1")])
    assert desk.regrade() == 0
    assert desk.totals() == {"a": "8", "b": "7.5", "c": "5.5", "d": "8", "e": "8.5", "f": ""}
    assert desk.grades("status") == OLD.grades("status")
    assert [row[-1] for row in desk.uploaded()[0][1:]] == ["8", "7.5", "5.5", "8", "8.5"]
    assert "Name the multiple (−2)" in desk.feedback("b")


def test_a_spreadsheet_from_before_the_marking_loses_none_of_it(desk):
    header, *rows = desk.rows()
    unmarked = [[*row[:3], "", "", *row[5:7]] for row in rows if row[1] == "q2-why"]
    desk.save([header[:7], *unmarked])
    assert desk.regrade() == 0
    assert desk.totals() == OLD.totals()
