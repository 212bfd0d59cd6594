"""The marking page's server, as its page and others might call it."""

import http.client
import json
import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.standalone.coursework.desk import quiz
from tests.standalone.coursework.page import NOTHING
from wrmc._handouts.ids import digest
from wrmc_grader.marking.markbook import RefusedError


def call(address, path, body=None, **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc)
    try:
        target = path.format(token=parts.query)
        connection.request("POST" if body else "GET", target, body, headers)
        response = connection.getresponse()
        return response.status, response.headers, response.read()
    finally:
        connection.close()


def test_a_mark_that_was_answered_survives_a_kill(tab):
    sent = tab.edit("b", ["2,5", "=Bien, 李", []])
    with tab.desk.marking() as (_, address):
        assert call(address, "/entries?{token}", json.dumps(sent))[0] == 200
    assert tab.desk.rows()[2][3:5] == ["2.5", "'=Bien, 李"]
    assert tab.desk.new_totals() == ["6", "8.5", "6"]
    assert ">=Bien, 李" in tab.desk.feedback("b")


def test_it_comes_back_at_the_same_address_unless_that_is_taken(tab):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    with tab.desk.marking("--port", str(port)) as (_, first):
        assert urlsplit(first).port == port
        with tab.desk.marking() as (_, second):
            assert urlsplit(second).port != port
            assert call(second, "/entries?{token}")[0] == 200
    with tab.desk.marking() as (_, again):
        assert again == first


def test_it_needs_the_token_and_serves_nothing_else(tab):
    (desk := tab.desk).download({"a_1_20_page.html": b"<script>alert(1)</script>"})
    (desk.folder / "secret.json").write_text("{}")
    (copy,) = desk.out.glob("copies/*.html")
    with desk.marking() as (_, address):
        assert urlsplit(address).hostname == "127.0.0.1"
        ours = "/", "/entries", "/class", "/class.html", "/marking/class.json", "/page.js"
        for path in *ours, f"/copies/{copy.name}":
            assert call(address, path + "?{token}")[0] == 200
            assert (
                call(address, path)[0]
                == call(address, path + "?token=é".replace("é", "%C3%A9"))[0]
                == 403
            )
            assert call(address, path + "?{token}", Host="example.org")[0] == 403
        for path in "/entries", "/remarks", "/notes":
            assert call(address, path, "{}")[0] == 403
            assert call(address, path + "?{token}", "[1]")[0] == 400
        for path in "/marking/../../secret.json", "/copies/%2e%2e/%2e%2e/secret.json", "/../x":
            assert call(address, path + "?{token}")[0] == 404
        headers = call(address, f"/copies/{copy.name}?{{token}}")[1]
        assert headers["Content-Disposition"] == "attachment"
        assert "sandbox" in headers["Content-Security-Policy"]


def test_a_spreadsheet_that_was_open_meanwhile_loses_neither_side(tab):
    opened = tab.desk.rows()
    tab.save("a", 1, "From the page")
    tab.save("c", 2, question="q1-double")
    opened[2][3] = "3"
    tab.desk.save(opened, "cp1252", delimiter=";")
    assert tab.desk.new_totals() == ["7", "9", "2"]
    assert "From the page" in tab.desk.feedback("a")


@pytest.mark.parametrize(("typed", "total"), [("4", "10"), ("", "6")])
def test_a_later_edit_in_a_spreadsheet_stands(tab, typed, total):
    tab.save("a", 1)
    tab.desk.mark("a", typed)
    assert tab.desk.new_totals()[0] == total


def test_a_clash_is_said_plainly_once_and_again_when_it_comes_again(tab):
    opened = tab.desk.rows()
    opened[1][3] = "3"
    for _ in range(2):
        tab.save("a", 1)
        tab.desk.save(opened)
        said = (
            "Both the page and a spreadsheet changed q2-why for a. The page had the mark 1. "
            "The spreadsheet's change counts, so it now has the mark 3."
        )
        assert tab.notes() == tab.notes() == [said]
        assert tab.server.dismiss({"notes": [said]})["notes"] == []


def test_a_deleted_row_that_comes_back_is_named_with_the_way_to_remove_it(tab):
    tab.save("c", 2, question="q1-double")
    for _ in range(2):
        tab.desk.save(tab.desk.rows()[:-1])
        (note,) = tab.notes()
        assert "q1-double for c" in note
        assert "empty its cell" in note
    *rows, last = tab.desk.rows()
    tab.desk.save([*rows, [*last[:3], "", *last[4:]]])
    assert tab.desk.new_totals() == ["6", "6", "6"]


def test_a_second_tab_cannot_overwrite_what_it_has_not_seen(tab):
    tab.save("a", 1)
    with pytest.raises(RefusedError, match="Elsewhere this got the mark 1"):
        tab.save("a", 2, old=NOTHING)
    tab.save("a", None, "Only a comment", old=NOTHING)
    assert tab.desk.rows()[1][3:5] == ["1", "Only a comment"]


def test_an_edit_that_is_sent_twice_is_no_clash(tab):
    edit = tab.edit("a", [1, "Once", []])
    assert tab.server.save(edit)["entries"] == tab.server.save(edit)["entries"]


def test_marks_wait_safely_while_a_spreadsheet_locks_the_file(tab, monkeypatch):
    replace = Path.replace

    def locked(draft, target):
        if target == tab.desk.marks:
            raise PermissionError
        return replace(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        tab.save("a", 1)
        state = tab.save("b", 2)
        assert "Close marks.csv" in state["warning"]
        assert state["notes"] == []
    assert tab.desk.new_totals() == ["7", "8", "6"]


@pytest.mark.parametrize("typed", ["5", "-1", "good", "nan"])
def test_a_bad_mark_is_refused(tab, typed):
    with pytest.raises(RefusedError, match="The mark is not"):
        tab.save("a", typed)


def test_a_new_photo_makes_a_mark_stale_until_it_is_confirmed(tab):
    tab.save("b", 0)
    late = tab.edit("b", [4, "", []])
    tab.desk.download({"b_2_30_q2.png": b"\x89PNG"})
    assert tab.desk.grades("status")["b"] == "marked before the work changed: q2-why"
    with pytest.raises(RefusedError, match="The work changed"):
        tab.server.save(late)
    tab.save("b", 0)
    tab.desk.regrade()
    assert tab.desk.grades("status")["b"] == "ok"


@pytest.mark.parametrize("graded_between", [False, True])
def test_undoing_a_confirmation_makes_the_mark_stale_again(tab, graded_between):
    tab.save("b", 0)
    tab.desk.download({"b_2_30_q2.png": b"\x89PNG"})
    tab.save("b", 3)
    if graded_between:
        tab.desk.regrade()
    tab.save("b", 0, stale=True)
    assert tab.entry("b")["stale"]
    tab.desk.regrade()
    assert tab.desk.grades("status")["b"] == "marked before the work changed: q2-why"


@pytest.mark.parametrize("said", [{}, {"confirms": False}])
def test_a_comment_alone_confirms_no_mark(tab, said):
    tab.save("b", 0)
    tab.desk.download({"b_2_30_q2.png": b"\x89PNG"})
    tab.save("b", 0, "Half a thou", **said)
    tab.desk.regrade()
    assert tab.desk.grades("status")["b"] == "marked before the work changed: q2-why"
    tab.save("b", 0, "Half a thought", confirms=True)
    tab.desk.regrade()
    assert tab.desk.grades("status")["b"] == "ok"


def test_an_edit_follows_its_person_and_not_the_id_that_they_typed(tab):
    for_a = tab.edit("a", [1, "For the first", []])
    swapped = {"a_1_21_quiz.ipynb": quiz("z").bytes(), "d_4_22_quiz.ipynb": quiz("a").bytes()}
    tab.desk.download(swapped)
    tab.server.save(for_a)
    tab.desk.regrade()
    pages = tab.desk.out.glob("feedback/*")
    assert [path.stem for path in pages if b"For the first" in path.read_bytes()] == ["z"]


def test_an_edit_whose_reply_was_lost_undoes_nothing_and_can_be_undone(tab):
    edit = tab.edit("a", [1, "", []]) | {"id": "first"}
    saved = tab.server.save(edit)["saved"]
    tab.save("a", None)
    assert tab.server.save(edit)["saved"] == saved
    assert tab.entry("a")["worth"] is None


def test_an_undo_cannot_take_away_a_mark_that_another_tab_gave_too(tab):
    given = [3, "", []]
    tab.save("a", 3, id="first")
    tab.save("a", 3, old=NOTHING, id="second")
    with pytest.raises(RefusedError, match="Another tab has given it the same"):
        tab.save("a", None, isUndo=True, takesBack=["first"])
    tab.save("a", 3, old=given, isUndo=True, takesBack=["second"])
    tab.save("a", None, isUndo=True, takesBack=["first"])
    assert tab.entry("a")["worth"] is None


def test_an_edit_may_name_its_student_as_an_earlier_releases_class_did(tab):
    former_id = digest("feedback/b.html")[:16]
    tab.server.save(tab.edit("b", [2, "", []]) | {"student": former_id})
    assert tab.desk.new_totals() == ["6", "8", "6"]


def test_a_confirmation_that_was_graded_and_then_undone_no_longer_counts(tab):
    tab.save("b", 0)
    tab.desk.download({"b_2_30_q2.png": b"\x89PNG"})
    tab.save("b", 0, confirms=True, id="enter")
    tab.desk.regrade()
    assert tab.desk.grades("status")["b"] == "ok"
    tab.save("b", 0, confirms=False, stale=True, isUndo=True, takesBack=["enter"])
    tab.desk.regrade()
    assert tab.desk.grades("status")["b"] == "marked before the work changed: q2-why"
    assert tab.entry("b")["stale"]


def test_the_marker_is_told_to_grade_again_only_if_a_mark_has_changed(tab):
    assert tab.server.last_words().startswith("No mark has changed")
    tab.save("a", 3)
    assert tab.server.last_words().startswith("Run wrmc grade again")
    tab.desk.regrade()
    assert tab.server.last_words().startswith("No mark has changed")
    tab.desk.marks.write_text("damaged")
    assert tab.server.last_words().startswith("Run wrmc grade again")
