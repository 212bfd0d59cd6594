"""upload/ says so whenever it is older than the marks, and only then."""

import time

import pytest

from wrmc_grader import grade
from wrmc_grader.marks.upload_age import CHANGED, SOURCE, UNKNOWN, WARNING


@pytest.fixture
def remark(tab):
    """The upload has a's mark, which this remark gives."""
    (roster := tab.desk.folder / "list.csv").write_text("id,name\na,A\nb,B\nc,C\n")
    tab.save("a", remarks=[remark := tab.remark("Sign", "1")])
    assert tab.desk.regrade(f"--roster={roster}") == 0
    return remark


def warning(tab):
    path = tab.desk.out / WARNING
    return path.read_text().strip() if path.exists() else ""


CHANGES = {
    "a mark": lambda tab, _: tab.save("b", 2),
    "a comment": lambda tab, remark: tab.save("a", None, "Good", [remark]),
    "a deduction": lambda tab, remark: tab.remark("Sign", "2", old=remark),
    "a remark's words": lambda tab, remark: tab.remark("Signs", "1", old=remark),
    "a deletion": lambda tab, remark: tab.remark("Sign", "1", old=remark, deleted=True),
    "a spreadsheet": lambda tab, _: (tab.desk.mark("b", "2"), tab.server.watch_upload()),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_said_until_the_next_grading(tab, remark, change):
    CHANGES[change](tab, remark)
    assert warning(tab) == tab.server.state()["upload"] == CHANGED
    assert tab.desk.regrade() == 0
    assert warning(tab) == tab.server.state()["upload"] == ""


@pytest.mark.usefixtures("remark")
def test_wrmc_mark_notices_a_spreadsheets_save_with_no_tab_open(tab):
    with tab.desk.marking():
        tab.desk.mark("b", "2")
        patience = time.monotonic() + 60
        while not warning(tab) and time.monotonic() < patience:
            time.sleep(0.05)
    assert warning(tab) == CHANGED


@pytest.mark.usefixtures("remark")
def test_a_confirmation_is_a_change(tab):
    tab.desk.download({"a_1_30_q2.png": b"\x89PNG"})
    assert warning(tab) == ""
    tab.server.save(tab.edit("a", tab.entry("a")["given"]))
    assert warning(tab) == CHANGED


def test_what_changes_no_upload_is_not_said(tab, remark):
    tab.remark("On no answer", "1")
    tab.remark("Sign", "1", old=remark, public=True)
    tab.desk.save(sorted(tab.desk.rows()), "utf-16", delimiter="\t")
    assert tab.server.state()["upload"] == ""
    tab.save("b", 2)
    tab.save("b", None)
    assert warning(tab) == ""


@pytest.mark.usefixtures("remark")
def test_a_save_while_the_results_are_written_is_said(tab, monkeypatch, capsys):
    def mark_meanwhile(now, write_results=grade.write_results):
        tab.save("b", 2)
        return write_results(now)

    monkeypatch.setattr(grade, "write_results", mark_meanwhile)
    assert tab.desk.regrade() == 0
    assert warning(tab) == CHANGED
    assert CHANGED in capsys.readouterr().out


@pytest.mark.usefixtures("remark")
def test_an_earlier_releases_upload_is_in_doubt(tab):
    (tab.desk.out / SOURCE).unlink()
    assert tab.server.state()["upload"] == UNKNOWN


def test_with_no_upload_nothing_is_said(tab):
    assert tab.save("a", 1)["upload"] == ""
    assert not (tab.desk.out / "upload").exists()
