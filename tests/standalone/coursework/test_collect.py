"""Finding submissions and recognising their cells. No kernel is started."""

from dataclasses import replace

import pytest

from tests.standalone.coursework.desk import zipped
from tests.standalone.coursework.notebooks import COURSE, NAMES, Notebook
from wrmc._handouts.files import CourseError
from wrmc._handouts.masters import read_master
from wrmc._work.rebuild import rebuild
from wrmc._work.work import UngradableError
from wrmc_grader.intake.collect import collect
from wrmc_grader.intake.platforms import owner

PS1 = read_master(COURSE, "ps1")


def found(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_bytes(data)
    return {file.name: file.problem for file in collect(folder, folder / "out")}


@pytest.mark.parametrize(
    ("name", "student"),
    [
        ("learner_1234_567_ps1-2.ipynb", "learner"),
        ("all/learner_LATE_1234_567_ps1.ipynb", "learner"),
        ("Student Été_88_assignsubmission_file_/ps1.ipynb", "student été"),
        ("ps1 (1).ipynb", "ps1 (1)"),
    ],
)
def test_a_file_name_points_to_its_owner(name, student):
    assert owner(name) == student


def test_finds_notebooks_among_other_things(tmp_path):
    files = {
        "a_1_2_work.zip": zipped({"w/ps1.ipynb": "{}", "w/x.png": "x", "__MACOSX/._ps1.ipynb": ""}),
        "a_1_3_notes.pdf": b"%PDF",
        "b.ipynb.txt": b'{"cell_type"',
        "c.zip": zipped({"essay.docx": "x"}),
        "d.zip": b"PK cut short",
        ".ipynb_checkpoints/e.ipynb": b"{}",
        "out/copies/f.ipynb": b"{}",
    }
    assert found(tmp_path, files) == {
        "a_1_2_work.zip/w/ps1.ipynb": "",
        "a_1_2_work.zip/w/x.png": "",
        "a_1_3_notes.pdf": "",
        "b.ipynb.txt": "",
        "c.zip/essay.docx": "",
        "d.zip": "unreadable zip: File is not a zip file",
    }


def test_reads_the_names_in_a_macs_zip(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({"XX.ipynb": "{}"}).replace(b"XX", "é".encode()))
    assert [file.name for file in collect(tmp_path / "a.zip", tmp_path)] == ["é.ipynb"]


def test_refuses_what_is_too_large(tmp_path, monkeypatch):
    monkeypatch.setattr("wrmc_grader.intake.collect.MAX_FILE", 1000)
    monkeypatch.setattr("wrmc_grader.intake.collect.MAX_ARCHIVE", 5000)
    problems = found(tmp_path, {"a.ipynb": bytes(1001), "b.zip": zipped({"b.ipynb": bytes(5001)})})
    assert all("too large" in problem for problem in problems.values())
    nested = zipped({f"{k}.zip": zipped({"a.ipynb": bytes(999)}) for k in range(6)})
    (tmp_path / "c.zip").write_bytes(nested)
    for name in "b.zip", "c.zip":
        with pytest.raises(CourseError, match="too large"):
            collect(tmp_path / name, tmp_path / "out")


@pytest.mark.parametrize(
    "data", [b"[]", b'{"cells": [3]}', b'{"cells": [{}]}', b"\xff{", b"[" * 10**5], ids=range(5)
)
def test_a_strange_file_is_unreadable(data):
    with pytest.raises(UngradableError, match="unreadable"):
        rebuild(data, PS1)


@pytest.mark.parametrize("name", NAMES)
def test_cells_are_recognised_without_metadata_and_only_in_their_own_assignment(name):
    def cells(notebook, assignment):
        pieces = rebuild(notebook.bytes(), read_master(COURSE, assignment)).pieces
        return [replace(x, cell_id="") for x in pieces if "student_id =" not in x.source]

    assert cells(Notebook("s", name).strip(), name) == cells(Notebook("s", name), name)
    for other in set(NAMES) - {name}:
        with pytest.raises(UngradableError, match=f"not {other}"):
            cells(Notebook("s", name), other)


@pytest.mark.parametrize("line", ['student_id="A1" # me', "student_id = A1", "student_id = “a1”"])
def test_an_id_is_read_however_it_is_typed(line):
    assert rebuild(Notebook("").set("student-id", line).bytes(), PS1).student_id == "a1"


@pytest.mark.parametrize(
    "typed",
    [
        lambda nb: nb.set("q5-derivation", "My proof").strip(),
        lambda nb: nb.add("q5", "My proof", "markdown"),
        lambda nb: nb.add("q5", "My proof", "raw").remove("q5-derivation"),
        lambda nb: nb.add("q5-derivation", "# My proof"),
        lambda nb: nb.set("q5", nb["q5"]["source"] + "\n\nMy proof"),
    ],
)
def test_a_written_answer_reaches_the_marker_wherever_it_was_typed(typed):
    work = rebuild(typed(Notebook("s")).bytes(), PS1)
    (answer,) = (p for p in work.pieces if (p.name, p.kind) == ("q5-derivation", "written"))
    assert "My proof" in answer.source
    assert work.missing == []


def test_a_deleted_answer_is_reported():
    notebook = Notebook("s").remove("q6-code").remove("q8-advice")
    assert rebuild(notebook.bytes(), PS1).missing == ["q6-code", "q8-advice"]
