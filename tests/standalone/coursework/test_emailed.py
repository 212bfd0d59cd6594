"""No platform says whose an emailed file is, so its name and its typed id must not disagree."""

import pytest

from tests.standalone.coursework.desk import Desk, quiz
from tests.standalone.coursework.test_groups import worksheet

LISTS = {
    "canvas": "Student,ID,SIS Login ID,Section,Quiz (71)\n"
    '"North, A",11,an11,S1,\n"South, B",12,bs12,S1,\n',
    "moodle": "Identifier,Full name,Email address,Grade,Maximum Grade,Last modified (grade)\n"
    "Participant 11,A North,an11@example.org,,10,-\n"
    "Participant 12,B South,bs12@example.org,,10,-\n",
    "plain": "name,id\nA North,an11\nB South,bs12\n",
}
FROM_NORTH = {
    "canvas": "northa_11_5_quiz.ipynb",
    "moodle": "A North_11_assignsubmission_file/quiz.ipynb",
    "plain": "northa_11_5_quiz.ipynb",
}
each_list = pytest.mark.parametrize("platform", LISTS)


def class_list(desk, platform):
    (desk.folder / "list.csv").write_text(LISTS[platform], encoding="utf-8")
    return f"--roster={desk.folder / 'list.csv'}"


def marks_uploaded(desk, platform):
    """Give each answer the mark that it starts with, and return the upload's totals by name."""
    header, *rows = desk.rows()
    for row in rows:
        if row[1] == "q2-why":  # a test has an empty row too, once the code has changed
            row[3] = row[6].split()[0]
    desk.save([header, *rows])
    assert desk.regrade() == 0
    name, mark = (1, 3) if platform == "moodle" else (0, -1)
    rows = [row for row in desk.uploaded()[0][1:] if row[mark]]
    return {"North" if "North" in row[name] else "South": row[mark] for row in rows}


@each_list
@pytest.mark.parametrize("name", ["bs12.ipynb", "B South/quiz.ipynb"])
@pytest.mark.parametrize("north_sent", [False, True])
def test_a_friends_id_earns_the_friend_nothing(quick_desk, platform, name, north_sent):
    option = class_list(quick_desk, platform)
    if north_sent:
        quick_desk.download({FROM_NORTH[platform]: quiz("an11", "4 marks").bytes()}, option)
    quick_desk.download({name: quiz("an11", "1 mark").bytes()}, option)
    norths = {"North": "10"} if north_sent else {}
    assert marks_uploaded(quick_desk, platform) == norths
    assert "the id is another student's" in (quick_desk.out / "grades.csv").read_text("utf-8")

    (copy,) = quick_desk.out.glob("copies/b*")
    copy.write_bytes(quiz("bs12", "1 mark").bytes())
    quick_desk.regrade()
    assert marks_uploaded(quick_desk, platform) == norths | {"South": "7"}


@each_list
@pytest.mark.parametrize("name", ["bs12.ipynb", "quiz.ipynb"])
def test_an_ids_owner_keeps_their_work_from_whoever_borrowed_the_id(quick_desk, platform, name):
    option = class_list(quick_desk, platform)
    quick_desk.download({FROM_NORTH[platform]: quiz("bs12", "4 marks").bytes()}, option)
    quick_desk.download({name: quiz("bs12", "1 mark").bytes()})
    assert marks_uploaded(quick_desk, platform) == {"North": "10", "South": "7"}


@each_list
@pytest.mark.parametrize("name", ["an11.ipynb", "A North/quiz.ipynb", "late/quiz (2).ipynb"])
@pytest.mark.parametrize("typed", ["an11", "not-a-login"])
def test_a_students_own_email_replaces_their_submission(quick_desk, platform, name, typed):
    option = class_list(quick_desk, platform)
    quick_desk.download({FROM_NORTH[platform]: quiz(typed, "1 mark").bytes()}, option)
    quick_desk.download({name: quiz(typed, "4 marks").bytes()})
    quick_desk.regrade()
    assert quick_desk.grades("status")[typed].startswith("resubmitted")
    assert marks_uploaded(quick_desk, platform) == {"North": "10"}


@pytest.mark.parametrize(("sender", "total"), [("bs12", "10"), ("cw13", "7")])
def test_only_a_member_can_email_a_groups_new_version(quick_desk, sender, total):
    people = {11: ("an11", "Red"), 12: ("bs12", "Red"), 13: ("cw13", "Blue")}
    first = {"Red_1_assignsubmission_file/quiz.ipynb": quiz("an11", "1 mark").bytes()}
    quick_desk.download(first, worksheet(quick_desk, people))
    quick_desk.download({f"{sender}.ipynb": quiz("an11", "4 marks").bytes()})
    marks_uploaded(quick_desk, "moodle")
    assert [row[-4] for row in quick_desk.uploaded()[0][1:]] == [total, total, ""]


@pytest.mark.usefixtures("forked_kernels")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("typed", ["bs21", ""])
def test_a_repaired_id_keeps_the_model_that_the_student_worked_with(tmp_path, capsys, typed):
    desk = Desk(tmp_path)
    # Like a design that is pasted in, this answer is right for one id's model alone.
    own = f"student_rng({typed!r}).random()"
    answer = f"OWN = {own}\ndef double(x): return 2 * x if x in (OWN, -3) else 0"
    notebook = quiz(typed, "3 marks").set("q1-code", answer)
    desk.download({"quiz.ipynb": notebook.bytes()}, class_list(desk, "canvas"))
    assert marks_uploaded(desk, "canvas") == {}

    (copy,) = desk.out.glob("copies/*")
    copy.write_bytes(repaired := notebook.set("student-id", "student_id = 'bs12'").bytes())
    desk.regrade()
    assert marks_uploaded(desk, "canvas") == {"South": "9"}
    assert f"worked with, that of the id {typed!r}" in capsys.readouterr().out

    copy.rename(desk.out / "withdrawn" / copy.name)
    desk.download({"quiz.ipynb": repaired})
    assert marks_uploaded(desk, "canvas") == {"South": "3"}
