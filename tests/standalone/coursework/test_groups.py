"""In Moodle a number may be a group's, or from another assignment. No stranger gets the marks."""

import pytest

from tests.standalone.coursework.desk import quiz

HEADINGS = {
    "english": "Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,"
    "Last modified (submission),Last modified (grade)",
    "german": "ID,Name,E-Mail,Status,Gruppe,Bewertung,Bestwertung,Geändert (Abgabe),"
    "Geändert (Bewertung)",
}
CLASS = {
    11: ("a", "Team_1 & co"),
    12: ("b", "Team_1 & co"),
    13: ("c", "Team 2"),
    14: ("d", "Team 3"),
}
FOLDER = "Team 1  co_13_assignsubmission_file/"


def worksheet(desk, people=CLASS, language="english", without=()):
    """Save a worksheet, less the columns at the places in `without`. Return its option."""
    rows = [HEADINGS[language].split(",")]
    for number, (login, group) in people.items():
        start = [f"Participant {number}", f"Student {login.upper()}", f"{login}@example.org"]
        rows.append([*start, "Submitted", group, "", "10.00", "-", "-"])
    lines = (",".join(x for place, x in enumerate(row) if place not in without) for row in rows)
    (desk.folder / "list.csv").write_text("\n".join(lines), encoding="utf-8")
    return f"--roster={desk.folder / 'list.csv'}"


def marks_uploaded(desk):
    """Mark every written answer 3, and return the upload's marks by participant."""
    header, *rows = desk.rows()
    desk.save([header, *([*row[:3], "3", *row[4:]] for row in rows)])
    desk.regrade()
    return {int(row[0].split()[1]): row[-4] for row in desk.uploaded()[0][1:] if row[-4]}


@pytest.mark.parametrize("language", HEADINGS)
@pytest.mark.parametrize("without", [(), (1, 2)], ids=["named", "anonymous"])
def test_a_groups_members_get_its_marks_and_its_numbers_holder_does_not(
    quick_desk, language, without
):
    option = worksheet(quick_desk, language=language, without=without)
    quick_desk.download({f"{FOLDER}quiz.ipynb": quiz("b").bytes()}, option)
    assert len(quick_desk.rows()) == 2
    assert marks_uploaded(quick_desk) == {11: "9", 12: "9"}
    assert list(quick_desk.grades("status").values()) == ["ok", "ok", "absent", "absent"]
    assert list(quick_desk.uploaded()[1]) == [f"{FOLDER}feedback.html"]


def test_a_mark_given_before_the_worksheet_came_reaches_the_group(quick_desk):
    quick_desk.download({f"{FOLDER}quiz.ipynb": quiz("").bytes()})
    quick_desk.mark("team 1  co", "1")
    quick_desk.regrade(worksheet(quick_desk))
    assert list(quick_desk.totals().values()) == ["7", "7", "", ""]


@pytest.mark.parametrize(
    ("folder", "without", "why"),
    [
        ("Team 9_13", (), "no group on the list has its name"),
        ("Student A_11", (), "no group on the list has its name"),
        ("Team 2_14", (4,), "its number is somebody else's on the list"),
        ("Student A_12", (4,), "its number is somebody else's on the list"),
    ],
    ids=["an unknown group", "not group work", "a list without groups", "another assignment's"],
)
def test_a_number_alone_is_no_evidence(quick_desk, folder, without, why):
    files = {f"{folder}_assignsubmission_file/quiz.ipynb": quiz("a").bytes()}
    quick_desk.download(files, worksheet(quick_desk, without=without))
    assert marks_uploaded(quick_desk) == {}
    assert quick_desk.grades("status")["a"].startswith(why)


@pytest.mark.parametrize(
    ("folder", "listed", "typed"),
    [
        ("A Student", "Student A", ""),
        ("Student OEte-Two", "Student O'Été-Two", ""),
        ("Student Middle A", "Student A", ""),
        ("学生 甲", "学生 甲", ""),
        ("学生 甲", "?? ?", ""),
        ("Participant", "Student A", ""),
        ("Former Name", "Student A", "a"),
    ],
)
def test_a_name_that_is_only_written_differently_raises_no_alarm(quick_desk, folder, listed, typed):
    option = worksheet(quick_desk, without=(4,))
    path = quick_desk.folder / "list.csv"
    path.write_bytes(path.read_bytes().replace(b"Student A", listed.encode()))
    quick_desk.download({f"{folder}_11_assignsubmission_file/q.ipynb": quiz(typed).bytes()}, option)
    assert marks_uploaded(quick_desk) == {11: "9"}


@pytest.mark.parametrize("heading", ["Gruppe", "Ryhmä"])
@pytest.mark.parametrize("typed", ["a", ""])
@pytest.mark.parametrize("names", [("Student A", "Student B"), ("Participant", "Participant")])
def test_an_older_moodle_gives_each_member_a_folder(quick_desk, heading, typed, names):
    folders = [
        f"Team 1  co-{name}_{number}_assignsubmission_file_/"
        for number, name in enumerate(names, 11)
    ]
    option, path = worksheet(quick_desk, language="german"), quick_desk.folder / "list.csv"
    path.write_bytes(path.read_bytes().replace(b"Gruppe", heading.encode()))
    quick_desk.download({f"{x}quiz.ipynb": quiz(typed).bytes() for x in folders}, option)
    assert len(quick_desk.rows()) == 2
    assert marks_uploaded(quick_desk) == {11: "9", 12: "9"}
    assert quick_desk.grades("status")["b@example.org"] == ("ok" if typed else "no student id")
    assert list(quick_desk.uploaded()[1]) == [f"{x}feedback.html" for x in folders]


def test_work_from_outside_a_group_counts_for_its_id_and_its_feedback_goes_to_no_group(quick_desk):
    people = {11: ("a", "Default group"), 12: ("b", "Default group"), 13: ("c", "Team 2")}
    files = {
        "Default group_assignsubmission_file/quiz.ipynb": quiz("a").bytes(),
        "Team 2_11_assignsubmission_file/quiz.ipynb": quiz("c").bytes(),
    }
    quick_desk.download(files, worksheet(quick_desk, people))
    assert marks_uploaded(quick_desk) == {11: "9", 13: "9"}
    assert list(quick_desk.uploaded()[1]) == ["Team 2_11_assignsubmission_file/feedback.html"]


@pytest.mark.parametrize("language", HEADINGS)
@pytest.mark.parametrize(("name", "typed"), [("mine.ipynb", "b"), ("Student B.ipynb", "")])
def test_an_emailed_notebook_is_the_whole_groups(quick_desk, language, name, typed):
    quick_desk.download({name: quiz(typed).bytes()}, worksheet(quick_desk, language=language))
    assert marks_uploaded(quick_desk) == {11: "9", 12: "9"}
    assert "emailed for the group Team_1 & co" in quick_desk.grades("status")["a@example.org"]


def test_any_members_email_is_the_groups_new_version(quick_desk):
    quick_desk.download({f"{FOLDER}quiz.ipynb": quiz("a").bytes()}, worksheet(quick_desk))
    quick_desk.download({"mine.ipynb": quiz("b", "Mine.").bytes()})
    assert marks_uploaded(quick_desk) == {11: "9", 12: "9"}
    assert "Mine." in quick_desk.uploaded()[1][f"{FOLDER}feedback.html"]


@pytest.mark.parametrize("group", ["Default group", "Standardgruppe"])
def test_an_email_from_somebody_in_no_group_is_theirs_alone(quick_desk, group):
    people = {11: ("a", group), 12: ("b", group)}
    quick_desk.download({"mine.ipynb": quiz("b").bytes()}, worksheet(quick_desk, people))
    assert marks_uploaded(quick_desk) == {12: "9"}


def test_those_in_no_group_are_no_team(quick_desk, capsys):
    people = {11: ("a", "Default group"), 12: ("b", "Default group")}
    files = {"Default group_0_assignsubmission_file/quiz.ipynb": quiz("b").bytes()}
    quick_desk.download(files, worksheet(quick_desk, people))
    assert marks_uploaded(quick_desk) == {12: "9"}
    assert quick_desk.uploaded()[1] == {}
    assert "send it by hand: b" in capsys.readouterr().out


def three_groups(ids):
    folders = FOLDER, "Team 2_7_assignsubmission_file/", "Team 3_8_assignsubmission_file/"
    notebooks = zip(folders, ids, strict=True)
    return {f"{folder}quiz.ipynb": quiz(typed, folder).bytes() for folder, typed in notebooks}


def test_a_worksheet_whose_groups_have_other_members_is_refused(quick_desk, capsys):
    quick_desk.download(three_groups("acd"), worksheet(quick_desk))
    marks_uploaded(quick_desk)
    before = quick_desk.uploaded()
    regrouped = CLASS | {13: ("c", "Team 3"), 14: ("d", "Team 2")}
    assert quick_desk.regrade(worksheet(quick_desk, regrouped)) == 1
    assert "puts in another group" in capsys.readouterr().err
    assert quick_desk.regrade() == 0
    assert quick_desk.uploaded() == before


@pytest.mark.parametrize("ids", ["acb", "aaa", ["c", "", "x"]])
def test_an_id_that_is_borrowed_casts_no_doubt_on_the_worksheet(quick_desk, capsys, ids):
    quick_desk.download(three_groups(ids), worksheet(quick_desk))
    assert marks_uploaded(quick_desk) == dict.fromkeys(CLASS, "9")
    assert "check whom Moodle names for each file" in capsys.readouterr().out
