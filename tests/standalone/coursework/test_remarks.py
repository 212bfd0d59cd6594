"""Shared remarks: one change reaches every answer that carries one, and no other."""

import random
import shutil

import pytest

from tests.standalone.coursework.desk import Desk
from tests.standalone.coursework.page import NOTHING, Tab
from wrmc_grader.marking.markbook import RefusedError


@pytest.fixture
def sign(tab):
    """A remark that a and b carry. b's mark was typed, and happens to be the one that it gives."""
    remark = tab.remark("The sign is lost", "1")
    tab.save("a", remarks=[remark])
    tab.save("b", 3, remarks=[remark])
    return remark


def test_a_change_reaches_the_marks_that_follow_the_remark_and_all_its_feedback(tab, sign):
    assert tab.desk.new_totals() == ["9", "9", "6"]
    changed = tab.remark("Mind the sign", "2,5", old=sign, count=2)
    assert [row[3] for row in tab.desk.rows()[1:]] == ["1.5", "3", ""]
    assert tab.desk.new_totals() == ["7.5", "9", "6"]
    assert "Mind the sign (−2.5)" in tab.desk.feedback("a")
    assert "Mind the sign<" in tab.desk.feedback("b")
    assert "Mind" not in tab.desk.feedback("c")
    tab.remark("The sign is lost", "1", old=changed)
    assert tab.desk.new_totals() == ["9", "9", "6"]


def test_a_deleted_remark_leaves_its_answers_unmarked_until_it_is_brought_back(tab, sign):
    deleted = tab.remark(sign["words"], "1", old=sign, count=2, deleted=True)
    assert tab.desk.new_totals() == ["6", "9", "6"]
    assert tab.desk.grades("q2-why")["a"] == ""
    assert "sign" not in tab.desk.feedback("a").partition("</style>")[2]
    assert tab.remark("Another", "")["key"] == sign["key"]
    assert tab.remark(sign["words"], "1", old=deleted)["key"] != sign["key"]
    assert tab.desk.new_totals() == ["9", "9", "6"]


def test_a_remark_is_private_until_the_marker_says_otherwise(tab, sign):
    path = tab.desk.out / "remarks.json"
    path.write_text(path.read_text().replace(',\n   "public": false', ""))
    assert "public" not in path.read_text()
    assert not tab.server.state()["remarks"][0]["public"]
    shown = tab.remark(sign["words"], "1", old=sign, public=True)
    assert tab.remark("Other words", "1", old=shown)["public"]


def test_a_remark_or_its_undoing_that_is_sent_twice_is_done_once(tab):
    made = [tab.remark("Sign", "1", id="m00abcd") for _ in range(2)]
    undone = [tab.remark("Sign", "1", old=made[0], count=0, deleted=True) for _ in range(2)]
    assert tab.server.state()["remarks"] == undone[:1] == [made[1] | {"deleted": True}]


def test_a_tab_cannot_apply_a_remark_that_another_has_deleted(tab, sign):
    tab.remark(sign["words"], "1", old=sign, deleted=True)
    with pytest.raises(RefusedError, match="has been deleted"):
        tab.save("c", remarks=[sign])


def test_a_change_is_refused_if_the_marker_was_shown_something_else(tab, sign):
    with pytest.raises(RefusedError, match="now on 2 answers"):
        tab.remark("New", "2", old=sign, count=1)
    tab.remark("From another tab", "1", old=sign)
    with pytest.raises(RefusedError, match="changed elsewhere"):
        tab.remark("New", "2", old=sign, count=2)


@pytest.mark.parametrize(
    ("words", "deduction"), [(" ", "1"), ("a", "5"), ("a", "one"), ("a", "nan"), ("a", "+1")]
)
def test_a_bad_remark_is_refused(tab, words, deduction):
    with pytest.raises(RefusedError):
        tab.remark(words, deduction)


@pytest.mark.parametrize(
    ("deductions", "mark"),
    [([""], 4), (["-1"], 3), (["−1"], 3), (["3", "2"], 0), ([".1", ".2"], 3.7)],
)
def test_deductions_add_up_within_the_questions_range(tab, deductions, mark):
    tab.save("a", remarks=[tab.remark("Words", each) for each in deductions])
    assert tab.entry("a")["worth"] == mark


def test_on_a_test_deductions_come_off_whatever_it_gives_now(tab):
    remarks = [tab.remark("Hard to read", x, question="q1-double") for x in ("1", "+3")]
    tab.save("a", remarks=remarks[:1], question="q1-double")
    tab.save("b", remarks=remarks[1:], question="q1-double")
    assert tab.desk.new_totals() == ["5", "6", "6"]
    for path in tab.desk.out.glob("cache/*"):
        path.write_bytes(path.read_bytes().replace(b"6.0", b"0.0"))
    assert tab.desk.new_totals() == ["0", "3", "0"]


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_spreadsheet_shows_the_mark_and_can_overrule_it(tab, sign, delimiter):
    tab.save("c", remarks=[sign])
    opened = tab.desk.rows()
    opened[3][3] = "0,5"
    tab.remark(sign["words"], "1.5", old=sign)
    tab.desk.save(opened, "cp1252", delimiter=delimiter)
    assert tab.desk.new_totals() == ["8.5", "9", "6.5"]
    assert tab.desk.new_totals() == ["8.5", "9", "6.5"]


def test_a_spreadsheet_from_before_the_remarks_loses_none(tab):
    opened = [[*row, "remarks" if row[0] == "student" else "mine"] for row in tab.desk.rows()]
    tab.desk.save(opened)
    remark = tab.remark("Why?", "1")
    for student in "ab":
        tab.save(student, remarks=[remark])
    opened[2][3] = "4"
    tab.desk.save(opened)
    assert any("Both the page and a spreadsheet changed q2-why for b" in x for x in tab.notes())
    assert tab.desk.new_totals() == ["9", "10", "6"]
    assert [row[7] for row in tab.desk.rows()] == ["remarks", "mine", "mine", "mine"]


def test_a_typed_mark_and_remarks_from_two_tabs_clash(tab):
    tab.save("a", 4)
    with pytest.raises(RefusedError, match="the mark 4"):
        tab.save("a", remarks=[tab.remark("Wrong", "4")], old=NOTHING)


def test_changing_a_remark_confirms_no_mark_for_earlier_work(tab, sign):
    tab.desk.download({"a_1_30_q2.png": b"\x89PNG"})
    tab.remark("Other words", "2", old=sign)
    assert tab.entry("a")["stale"]
    assert b"Fully marked: 1." in tab.server.class_page()
    tab.desk.regrade()
    assert (tab.desk.out / "class.html").read_bytes() == tab.server.class_page()
    assert tab.desk.grades("status")["a"] == "marked before the work changed: q2-why"


def test_emptying_the_mark_that_remarks_gave_takes_them_off(tab, sign):
    tab.desk.mark("a", "")
    assert tab.desk.new_totals() == ["6", "9", "6"]
    assert sign["words"] not in tab.desk.feedback("a")


def second_marker(tab, tmp_path_factory):
    return Tab(Desk(shutil.copytree(tab.desk.folder, tmp_path_factory.mktemp("other") / "copy")))


def test_two_markers_versions_of_one_remark_stop_the_grader(tab, sign, tmp_path_factory, capsys):
    other = second_marker(tab, tmp_path_factory)
    other.remark(sign["words"], "2", old=sign)
    shutil.copy(other.desk.out / "remarks.json", tab.desk.out / "remarks-2.json")
    assert tab.desk.regrade() == 1
    assert "(−1) of q2-why is “The sign is lost” (−2)" in capsys.readouterr().err


@pytest.mark.parametrize("own_columns", [[], ["mine", "mine too"]])
def test_rows_pasted_without_their_headings_lose_no_remark(
    tab, tmp_path_factory, capsys, own_columns
):
    other = second_marker(tab, tmp_path_factory)
    other.save("b", remarks=[other.remark("Theirs", "2")])
    header, *rows = tab.desk.rows()
    tab.desk.save([header + own_columns, *rows, *other.desk.rows()[1:]])
    shutil.copy(other.desk.out / "remarks.json", tab.desk.out / "remarks-2.json")
    if own_columns:
        assert tab.desk.regrade() == 1
        assert "row of headings" in capsys.readouterr().err
    else:
        tab.remark("Now ours", "1", old=tab.server.state()["remarks"][0], count=1)
        assert tab.desk.new_totals() == ["6", "9", "6"]
        assert "Now ours (−1)" in tab.desk.feedback("b")


def test_two_markers_remarks_are_joined(tab, tmp_path_factory, capsys):
    other = second_marker(tab, tmp_path_factory)
    tab.save("a", remarks=[tab.remark("Mine", "1")])
    other.save("b", remarks=[other.remark("Theirs", "2")])
    tab.desk.save([*tab.desk.rows(), *other.desk.rows()])
    assert tab.desk.regrade() == 1
    assert "remarks-2.json" in capsys.readouterr().err
    shutil.copy(other.desk.out / "remarks.json", tab.desk.out / "remarks-2.json")
    assert tab.desk.new_totals() == ["9", "8", "6"]
    assert [each["key"] for each in tab.server.state()["remarks"]] == ["b", "c"]


@pytest.mark.usefixtures("sign")
def test_damaged_remarks_stop_the_grader_and_change_no_mark(tab, capsys):
    before = tab.desk.marks.read_bytes()
    (tab.desk.out / "remarks.json").write_bytes(b'{"format": 1, "rem')
    assert tab.desk.regrade() == 1
    assert "remarks.json is damaged" in capsys.readouterr().err
    assert tab.desk.marks.read_bytes() == before


@pytest.mark.parametrize("seed", range(5))
def test_any_mix_of_page_spreadsheet_and_grader_gives_the_marks_that_were_meant(tab, seed):
    draw, remarks = random.Random(seed), [tab.remark(f"Remark {n}", "1") for n in range(3)]
    typed, carried, sheets = dict.fromkeys("abc"), {x: [] for x in "abc"}, []
    for _ in range(25):
        student, place = draw.choice("abc"), draw.randrange(3)
        action = draw.choice(["apply", "apply", "type", "change", "open", "save", "grade"])
        if action in {"apply", "type"}:
            if action == "type":
                typed[student] = draw.choice([None, None, 1, 3])
            else:
                carried[student] = draw.sample(range(3), draw.randrange(3))
            tab.save(student, typed[student], remarks=[remarks[n] for n in carried[student]])
        elif action == "change":
            remarks[place] = tab.remark("Changed", draw.choice("0123"), old=remarks[place])
        elif action == "open":
            sheets.append(tab.desk.rows())
        elif action == "save" and sheets:
            tab.desk.save(draw.choice(sheets))
        elif action == "grade":
            tab.desk.regrade()
    tab.desk.regrade()
    for student, mark in tab.desk.grades("q2-why").items():
        left = max(0, 4 - sum(remarks[n]["deduction"] for n in carried[student]))
        meant = typed[student] or (left if carried[student] else None)
        assert mark == ("" if meant is None else f"{meant:g}")
