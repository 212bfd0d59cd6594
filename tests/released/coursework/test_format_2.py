"""A class that commit b7fc83f graded, and that was marked in its page and in a spreadsheet.

Never regenerate it. The download's path in its record was changed, to name no real machine. At the
end a stale spreadsheet was saved over marks.csv, so that f's mark is only in the journal.
"""

import json
import shutil

import pytest

from tests.standalone.coursework.desk import Desk, quiz
from tests.standalone.coursework.notebooks import FROZEN
from tests.standalone.coursework.page import Tab

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

OLD = Desk(FROZEN / "format-2")
COMMENTS = {
    "007": "Très bien",
    "b": "From a spreadsheet",
    "c": "Half of it",
    "f": "Only in the journal",
}


@pytest.fixture
def desk(tmp_path):
    return Desk(shutil.copytree(OLD.folder, tmp_path / "class"))


def test_it_is_graded_to_the_same_marks_statuses_and_upload(desk, capsys):
    for _ in range(2):
        assert desk.regrade() == 0
        for name in "grades.csv", "upload/grades.csv":
            assert (desk.out / name).read_bytes() == (OLD.out / name).read_bytes()
        assert desk.uploaded()[1].keys() == OLD.uploaded()[1].keys()
    assert all(words in desk.feedback(student) for student, words in COMMENTS.items())
    assert "had been edited" not in capsys.readouterr().out


def test_it_can_be_marked_before_it_is_graded_again(desk):
    tab = Tab(desk)
    assert (tab.entry("f")["worth"], tab.entry("c", "q1-double")["worth"]) == (3, 3)
    assert (tab.entry("e")["stale"], tab.entry("b")["stale"]) == (True, False)
    tab.save("e", remarks=[tab.remark("Late", "1")])
    assert b"Fully marked: 6" in tab.server.class_page()
    desk.regrade()
    assert (desk.totals()["e"], desk.grades("status")["e"]) == ("9", "ok")


@pytest.mark.parametrize("resubmitted", [False, True])
def test_a_new_edition_of_the_master_flags_only_work_that_has_changed(desk, resubmitted):
    master = shutil.copytree(FROZEN / "course", desk.folder / "course") / "source/quiz/quiz.ipynb"
    edition = json.loads(master.read_bytes())
    # The students' set-up cell is then no longer known as ours, and counts among their own code.
    setup = edition["cells"][2]
    setup.update(id="imports", metadata={}, source="import math\n" + "".join(setup["source"]))
    master.write_text(json.dumps(edition))
    desk = Desk(desk.folder)
    if resubmitted:
        desk.download({"studentc_13_700_quiz.ipynb": quiz("c", "Third answer.").bytes()})
    assert desk.regrade() == 0
    assert ("marked before the work changed: q1" in desk.grades("status")["c"]) == resubmitted
