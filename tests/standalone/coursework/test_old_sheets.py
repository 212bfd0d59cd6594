"""A mark from a spreadsheet that was opened before the work changed is flagged, and no other."""

import pytest

from tests.standalone.coursework.desk import quiz

PHOTO = {"b_2_30_q2.png": b"\x89PNG"}
FLAGGED = "marked before the work changed: q2-why"


def status(desk):
    assert desk.regrade() == 0
    return desk.grades("status")["b"]


def test_a_mark_for_an_earlier_photo_is_flagged_until_its_comment_changes(tab):
    opened = (desk := tab.desk).rows()
    opened[1][3], opened[2][3] = "1", "2"
    desk.download(PHOTO)
    for _ in range(2):  # the spreadsheet stays open, and is saved again
        desk.save(opened, "cp1252", delimiter=";")
        assert (tab.entry("a")["stale"], tab.entry("b")["stale"]) == (False, True)
        assert status(desk) == FLAGGED
    desk.marks.write_bytes(desk.marks.read_bytes().replace(b";4;2;;", b";4;2;Seen;"))
    assert status(desk) == "ok"


def test_a_comment_on_the_new_work_does_not_vouch_for_it_but_enter_does(tab):
    opened = (desk := tab.desk).rows()
    opened[2][3] = "2"
    desk.download(PHOTO)
    tab.save("b", None, "On the photo")
    desk.save(opened)
    assert status(desk) == FLAGGED
    tab.save("b", 2, "On the photo", confirms=True)
    desk.save(opened)
    assert status(desk) == "ok"


def test_a_second_markers_older_rows_are_flagged(tab):
    _, *theirs = (desk := tab.desk).rows()
    theirs[1][3] = "2"
    desk.download(PHOTO)
    desk.save([*desk.rows(), *theirs])
    assert status(desk) == FLAGGED


@pytest.mark.parametrize("is_old", [True, False])
def test_a_row_added_for_a_test_is_flagged_if_its_sheet_is_older_than_the_code(tab, is_old):
    opened = (desk := tab.desk).rows()
    desk.download({"b_2_30_quiz.ipynb": quiz("b").add("title", "pass").bytes()})
    desk.save([*(opened if is_old else desk.rows()), ["b", "q1-double", "", "3"]])
    assert ("marked before the work changed: q1-double" in status(desk)) == is_old
    assert desk.totals()["b"] == "3"


@pytest.mark.parametrize(("encoding", "delimiter"), [("cp1252", ";"), ("utf-16", "\t")])
def test_a_sheet_that_was_opened_afresh_raises_no_alarm(tab, encoding, delimiter):
    (desk := tab.desk).download(PHOTO)
    rows = desk.rows()
    rows[2][3] = "2,5"
    padded = [row + [""] * (len(rows[0]) - len(row)) for row in rows]
    desk.save([row[::-1] for row in sorted(padded)], encoding, delimiter=delimiter)
    assert (tab.notes(), status(desk), desk.totals()["b"]) == ([], "ok", "8.5")
