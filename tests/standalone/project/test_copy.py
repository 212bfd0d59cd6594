"""`wrmc copy` writes the book, and never overwrites an edit."""

import sys
from pathlib import Path

import pytest

from tests.support.paths import ROOT
from wrmc._handouts.book import book_files
from wrmc.cli import main


def test_a_copy_has_every_page_and_no_master(tmp_path):
    assert main(["copy", str(tmp_path / "mon livre é")]) == 0
    copied = {path.name for path in (tmp_path / "mon livre é" / "book").iterdir()}
    assert copied >= {path.name for path in ROOT.glob("book/*.*") if path.name[0] != "."}
    assignments = sorted(tmp_path.glob("*/assignments/*"))
    assert [path.stem for path in assignments] == ["ps1", "ps2", "ps3", "ps4"]
    assert not [path for path in assignments if b"BEGIN " in path.read_bytes()]


def test_a_copy_holds_content_and_no_engine():
    kinds = {name.suffix for name in book_files(ROOT)}
    assert kinds.isdisjoint({".py", ".js", ".css", ".html"})


@pytest.mark.parametrize(
    ("package", "command"),
    [("wrmc_site", ["copy", "new"]), ("wrmc_grader", ["grade", "ps1", ".", "--out=new"])],
)
def test_the_wheel_of_an_early_copy_says_what_it_lacks(
    tmp_path, monkeypatch, capsys, package, command
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, package, None)
    assert main(command) == 1
    assert f"needs {package}" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_second_copy_keeps_edits_and_restores_what_is_missing(tmp_path, capsys):
    main(["copy", str(tmp_path)])
    edited, deleted = tmp_path / "book" / "index.ipynb", tmp_path / "_toc.yml"
    edited.write_bytes(b"mine")
    deleted.unlink()
    assert main(["copy", str(tmp_path)]) == 0
    assert edited.read_bytes() == b"mine"
    assert deleted.read_bytes() == (ROOT / "_toc.yml").read_bytes()
    printed = capsys.readouterr().out
    assert printed.count("Kept your") == 1
    assert "index.ipynb" in printed


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "notes").write_bytes(b"mine")
    assert main(["copy", str(tmp_path / "notes")]) == 1
    assert "is a file" in capsys.readouterr().err
    assert (tmp_path / "notes").read_bytes() == b"mine"


def test_checkpoints_and_caches_are_left_behind(tmp_path):
    for name in ("a.ipynb", ".ipynb_checkpoints/a.ipynb", "__pycache__/a.pyc"):
        path = tmp_path / "book" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert list(book_files(tmp_path)) == [Path("book/a.ipynb")]
