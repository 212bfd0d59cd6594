"""Whichever file of the marks is damaged, doing as the message says gives the right marks."""

import json
import re
import shutil

import pytest

from wrmc._handouts.files import CourseError
from wrmc_grader.marking.markbook import Markbook

TOTALS = ["8", "7", "2"]


@pytest.fixture
def desk(tab):
    """A deduction was changed twice, and c's test has a mark that was added in a spreadsheet."""
    remark = tab.remark("Sign", "2")
    tab.save("a", remarks=[remark])
    tab.remark("Sign", "2", old=tab.remark("Sign", "1", old=remark))
    tab.desk.save([*tab.desk.rows(), ["c", "q1-double", "", "2"]])
    tab.save("b", 1)
    return tab.desk


def newest_backup(desk, name):
    paths = sorted(desk.out.glob(f"backups/{name.replace('.', '-*.')}"))
    times = [path.stat().st_mtime_ns for path in paths]
    assert max(times[:-1], default=0) < times[-1], "the last by name is also the last by date"
    return paths[-1]


def do_as_told(desk, capsys, name):
    assert desk.regrade() == 1
    backup = re.search(r"[Cc]opy (\S+-latest\.\w+) ", capsys.readouterr().err)[1]
    shutil.copy(backup, desk.out / name)


@pytest.mark.parametrize("name", ["marks.csv", "remarks.json"])
def test_the_newest_backup_is_the_current_state(desk, tab, name):
    for step in (
        lambda: None,
        lambda: tab.save("b", 2),
        lambda: tab.save("b", 1),
        lambda: (desk.mark("c", "3"), tab.notes()),
        lambda: (desk.mark("c", ""), desk.regrade()),
        desk.regrade,
    ):
        step()
        assert newest_backup(desk, name).read_bytes() == (desk.out / name).read_bytes()


@pytest.mark.parametrize("name", ["marks.csv", "remarks.json"])
@pytest.mark.parametrize("damaged", [b"\0" * 64, b'{"format": 1, "remarks": null}', b"PK\3\4"])
def test_a_file_that_cannot_be_read_is_restored_as_told(desk, capsys, name, damaged):
    (desk.out / name).write_bytes(damaged)
    do_as_told(desk, capsys, name)
    assert desk.new_totals() == TOTALS
    assert "Note" not in capsys.readouterr().out


def test_lost_remarks_are_restored_as_told(desk, capsys):
    (desk.out / "remarks.json").unlink()
    do_as_told(desk, capsys, "remarks.json")
    assert desk.new_totals() == TOTALS


@pytest.mark.parametrize("is_emptied", [False, True])
def test_lost_marks_come_back_by_themselves(desk, capsys, is_emptied):
    desk.marks.write_bytes(b"") if is_emptied else desk.marks.unlink()
    assert desk.new_totals() == TOTALS
    assert "is restored from" in capsys.readouterr().out


@pytest.mark.parametrize(
    "change",
    [{"deduction": "2"}, {"deduction": True}, {"words": None}, {"id": []}, {"deleted": "no"}],
)
def test_a_remark_of_the_wrong_shape_is_damage(desk, capsys, change):
    saved = json.loads((path := desk.out / "remarks.json").read_bytes())
    path.write_text(json.dumps(saved | {"remarks": [saved["remarks"][0] | change]}))
    do_as_told(desk, capsys, "remarks.json")
    assert desk.new_totals() == TOTALS


def set_deduction(desk, deduction):
    path = desk.out / "remarks.json"
    path.write_text(re.sub(r'(?<="deduction": )[^,]+', deduction, path.read_text()))


@pytest.mark.parametrize("deduction", ["15", "-4.5"])
def test_a_deduction_beyond_the_questions_marks_is_named(desk, capsys, deduction):
    set_deduction(desk, deduction)
    assert desk.regrade() == 1
    assert re.search("“Sign” .* more than the 4 marks of q2-why", capsys.readouterr().err)


def test_a_deduction_that_was_changed_by_hand_is_named_once(desk, capsys):
    set_deduction(desk, "4")
    for is_news in True, False:
        assert desk.new_totals() == ["6", "7", "2"]
        assert ("(−2) of q2-why is now “Sign” (−4)" in capsys.readouterr().out) == is_news


@pytest.mark.parametrize("is_page_open", [False, True])
def test_a_lost_row_is_named_with_a_backup_that_has_it(desk, tab, capsys, is_page_open):
    desk.save(desk.rows()[:-1])
    if is_page_open:
        assert "q1-double for c" in tab.notes()[0]
    assert desk.new_totals() == ["8", "7", "6"]
    said = capsys.readouterr().out
    (backup,) = re.findall(r"q1-double for c \(the mark 2\).* back from (\S+)\.", said)
    shutil.copy(backup, desk.marks)
    assert desk.new_totals() == TOTALS


def test_sorting_and_changing_a_cell_lose_no_row(desk, tab):
    header, *rows = desk.rows()
    rows[-1][3] = "1"
    desk.save([header, *reversed(rows)], "cp1252", delimiter=";")
    assert tab.notes() == []


def lose_last_line(lines):
    return lines[:-1]


def spoil_last_line(lines):
    return [*lines[:-1], re.sub(rb'"students": \[.*?\]', b'"students": null', lines[-1])]


def lose_all(_):
    return []


def damage_journal(desk, damage):
    path = desk.out / "backups" / "marking-page.jsonl"
    path.write_bytes(b"\n".join(damage(path.read_bytes().splitlines())))


@pytest.mark.parametrize("damage", [lose_last_line, spoil_last_line, lose_all])
def test_a_damaged_journal_brings_back_no_mark_that_was_taken_away(desk, tab, damage):
    tab.save("c", 4)
    tab.save("c", None)
    damage_journal(desk, damage)
    assert desk.new_totals() == TOTALS
    opened = desk.rows()
    tab.save("c", 1)
    desk.save(opened)
    assert desk.new_totals() == ["8", "7", "3"]


def test_a_save_that_both_the_journal_and_a_spreadsheet_lost_is_named(desk, tab):
    opened = desk.rows()
    tab.save("c", 4)
    damage_journal(desk, lose_all)
    desk.save(opened)
    (note,) = tab.notes()
    assert "no longer has what was given to q2-why for c (the mark 4)" in note


def test_losing_the_journal_confirms_no_mark(desk, tab):
    desk.download({"b_2_30_q2.png": b"\x89PNG"})
    tab.save("b", 1, "Half a thou")
    damage_journal(desk, lose_all)
    desk.regrade()
    assert desk.grades("status")["b"] == "marked before the work changed: q2-why"


@pytest.mark.parametrize("damaged", [b"", b"[]", b'{"questions": [], "students": null}'])
def test_the_pages_own_file_is_made_again_as_told(desk, damaged):
    (path := desk.out / "marking" / "class.json").write_bytes(damaged)
    with pytest.raises(CourseError, match="Delete it, and run wrmc mark again"):
        Markbook(desk.out, None).state()
    path.unlink()
    with desk.marking():
        assert len(Markbook(desk.out, None).state()["entries"]) == 3


def test_a_lost_row_that_the_journal_brings_back_only_in_part_is_named(tab):
    tab.save("c", 2, question="q1-double")
    *rows, last = tab.desk.rows()
    tab.desk.save([*rows, [*last[:4], "From the sheet", *last[5:]]])
    assert tab.notes() == []
    tab.desk.save(rows)
    assert any("no longer has" in note and "From the sheet" in note for note in tab.notes())


def test_marks_that_an_earlier_copy_lacks_are_named_with_their_backup(tab, capsys):
    desk, blank = tab.desk, tab.desk.rows()
    desk.mark("a", 3)
    desk.mark("b", 0, "Why?")
    totals = desk.new_totals()
    desk.save(blank)
    capsys.readouterr()
    assert desk.new_totals() != totals
    said = " ".join(capsys.readouterr().out.split())
    assert "q2-why for a (the mark 3)" in said
    assert "q2-why for b (the mark 0 and the comment “Why?”)" in said
    shutil.copy(desk.out / "backups" / re.search(r"marks-\w{10}\.csv", said)[0], desk.marks)
    assert desk.new_totals() == totals


def test_a_mark_that_is_changed_or_knowingly_emptied_is_not_called_lost(tab):
    tab.desk.mark("a", 3)
    tab.save("b", 2)
    tab.desk.mark("a", 1)
    tab.desk.mark("b", "")
    assert tab.notes() == []
