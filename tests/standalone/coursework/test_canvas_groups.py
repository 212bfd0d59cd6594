"""Canvas gives a row's mark to a whole group, so no group gets two rows. Namesakes each get one."""

import pytest

from tests.standalone.coursework.desk import quiz

GRADEBOOK = """Student,ID,SIS User ID,SIS Login ID,Section,quiz (55)
Points Possible,,,,,10
"Lée, Ann",101,s1,a,A,
"Lée, Ann",102,s2,b,A,
"Roe, Cy",103,s3,c,A,
"Poe, Di",104,s4,d,A,
"""


def uploaded(desk, *downloads):
    """Grade each file, given with its typed id, and mark all. Return the numbers in the upload."""
    (desk.folder / "list.csv").write_text(GRADEBOOK, encoding="utf-8")
    for name, typed in downloads:
        files = {f"{name}_quiz.ipynb": quiz(typed, f"By {name}").bytes()}
        desk.download(files, f"--roster={desk.folder / 'list.csv'}")
    header, *rows = desk.rows()
    desk.save([header, *([*row[:3], "3", *row[4:]] for row in rows)])
    assert desk.regrade() == 0
    grades, feedback = desk.uploaded()
    assert len(feedback) <= len(grades[1:])
    return [row[1] for row in grades[1:]]


@pytest.mark.parametrize(
    "late",
    [
        ("team_4_LATE_103_9900", "a"),
        ("team_4_LATE_103_9900", "c"),
        ("team_4_LATE_103_9900", ""),
        ("renamed_LATE_103_9900", "a"),
        ("team_4_LATE_999_9900", "z"),
    ],
    ids=["the same id", "another id", "no id", "renamed", "not on the list"],
)
def test_a_group_with_a_new_representative_is_held(quick_desk, capsys, late):
    first = ("team_4_101_9000", "a"), ("team_5_104_9001", "d")
    assert uploaded(quick_desk, *first, late) == ["104"]
    assert "_quiz.ipynb seem to be from one group" in capsys.readouterr().out
    assert sum("one group twice" in x for x in quick_desk.grades("status").values()) >= 1


def test_withdrawing_the_earlier_work_lets_the_later_go(quick_desk):
    assert uploaded(quick_desk, ("team_4_101_9000", "a"), ("team_4_LATE_103_9900", "a")) == []
    (copy,) = (quick_desk.out / "copies").glob("*9000*")
    (quick_desk.out / "withdrawn").mkdir(exist_ok=True)
    copy.rename(quick_desk.out / "withdrawn" / copy.name)
    assert uploaded(quick_desk) == ["103"]


@pytest.mark.parametrize(
    "downloads",
    [
        [("léeann_101_9000", "a"), ("léeann_LATE_102_9900", "b")],
        [("leeann_101_9000", "a"), ("leeann_LATE_102_9900", "a")],
        [("team_4_101_9000", "a"), ("team_5_102_9900", "b")],
        [("leeann_101_9000", "a"), ("emailed", "b")],
    ],
    ids=["namesakes", "namesakes with one id", "two groups", "emailed, with no groups"],
)
def test_different_senders_are_all_uploaded(quick_desk, downloads):
    assert uploaded(quick_desk, *downloads) == ["101", "102"]


def test_work_that_is_emailed_for_an_unknown_group_is_held(quick_desk):
    assert uploaded(quick_desk, ("team_4_101_9000", "a"), ("emailed", "c")) == ["101"]
    assert quick_desk.grades("status")["c"] == "group unknown"
