"""What students are given, and that no solution or hidden test is in it."""

import json
import shutil
import subprocess
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup

from tests.standalone.coursework.notebooks import COURSE, FROZEN, NAMES, ROOT, secret_lines
from wrmc.cli import main

SECRETS = set().union(*map(secret_lines, NAMES))


def leaks(text):
    return [line for line in SECRETS if line in text or json.dumps(line)[1:-1] in text]


def release(out, course=COURSE):
    return main(["release", "--out", str(out), "--course", str(course)])


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    out = tmp_path_factory.mktemp("released")
    assert release(out) == 0
    return out


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", NAMES)
def test_the_release_is_what_nbgrader_would_make(released, name):
    from nbgrader.preprocessors import CheckCellMetadata, ClearHiddenTests, ClearSolutions

    path = COURSE / "source" / name / f"{name}.ipynb"
    assert leaks(path.read_text(encoding="utf-8"))
    master, ours = nbformat.read(path, 4), nbformat.read(released / path.name, 4)
    assert not any(cell.get("outputs") for cell in master.cells)
    for step in CheckCellMetadata, ClearSolutions, ClearHiddenTests:
        step().preprocess(master, {})
    nbformat.validate(ours)
    assert [cell.source for cell in ours.cells] == [cell.source for cell in master.cells]
    assert leaks((released / path.name).read_text(encoding="utf-8")) == []


@pytest.mark.page("09-coursework")
def test_the_site_offers_the_released_notebooks(site, released):
    page = BeautifulSoup((site / "book" / "09-coursework.html").read_bytes(), "html.parser")
    offered = [site / "book" / link["href"] for link in page.select("a[download][href$='.ipynb']")]
    assert [path.read_bytes() for path in offered] == [
        (released / f"{name}.ipynb").read_bytes() for name in NAMES
    ]


def test_the_installed_package_holds_no_secret(tmp_path):
    for name in "wrmc", "wrmc_grader", "wrmc_site", "coursework", "docs":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    build = [sys.executable, "-c", "import setuptools; setuptools.setup()", "build", "-b", "built"]
    subprocess.run(build, cwd=tmp_path, check=True, capture_output=True)
    files = [path for path in (tmp_path / "built").rglob("*") if path.is_file()]
    assert "page.css" in {path.name for path in files}
    for path in files:
        text = path.read_text(encoding="utf-8", errors="replace")
        assert leaks(text) == [], path
        assert "## Rubrics" not in text, path


def test_without_the_grader_release_works_and_grade_names_the_extra(tmp_path):
    script = (
        "import sys\n"
        "for name in 'nbgrader nbformat matplotlib IPython'.split(): sys.modules[name] = None\n"
        "from wrmc.cli import main\n"
        "assert main(['release', '--out', sys.argv[1]]) == 0\n"
        "sys.exit(main(['grade', 'ps1', sys.argv[1], '--out', sys.argv[1] + '/out']))"
    )
    command = [sys.executable, "-c", script, tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    assert done.returncode == 1
    assert done.stderr.strip().endswith(b'pip install ".[grader]"')


def test_the_command_gives_its_version_and_points_to_the_folder_that_was_meant(tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert f'version = "{capsys.readouterr().out.strip()}"' in (ROOT / "pyproject.toml").read_text(
        "utf-8"
    )
    assert release(tmp_path, ROOT) == 1
    assert f"--course {COURSE}" in capsys.readouterr().err
    assert main(["mark", "--out", str(FROZEN / "canvas")]) == 1
    assert f"Did you mean {FROZEN / 'canvas' / 'out'}?" in capsys.readouterr().err


@pytest.fixture
def master(tmp_path):
    return shutil.copytree(FROZEN / "course", tmp_path / "course") / "source/quiz/quiz.ipynb"


def edit(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def test_a_release_replaces_an_old_one_but_no_ones_work(master, tmp_path, capsys):
    course, out = master.parents[2], tmp_path / "out"
    assert release(out, course) == 0
    edit(master, "A quiz", "A new quiz")
    assert release(out, course) == 0
    edit(out / "quiz.ipynb", "A new quiz", "My work")
    assert release(out, course) == release(master.parent, course) == 1
    assert "has been edited" in capsys.readouterr().err
    assert b"My work" in (out / "quiz.ipynb").read_bytes()
    assert b"BEGIN SOLUTION" in master.read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("END HIDDEN TESTS", "END", "has no END HIDDEN TESTS"),
        ("BEGIN HIDDEN TESTS", "BEGIN HIDDEN TEST", "misspelt"),
        ("HIDDEN TESTS", "hidden tests", "misspelt"),
        ('"solution": true', '"solution": false', "wrong kind of cell"),
        ('"grade_id": "q2-why"', '"grade_id": "q1-double"', "is taken"),
        ('"points": 4', '"points": "four"', "must be a number"),
        ("student_id = ", "name = ", "the first code cell"),
        ('"nbgrader"', '"lost"', "no nbgrader metadata"),
        ('"cells"', "cells", "not a readable notebook"),
    ],
)
def test_a_slip_in_a_master_stops_the_release(master, tmp_path, capsys, old, new, message):
    edit(master, old, new)
    assert release(tmp_path / "out", master.parents[2]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_jupyterlab_is_told_to_hide_the_grader(tmp_path, monkeypatch):
    from jupyterlab_server.config import get_page_config

    import tasks

    monkeypatch.setattr(tasks, "VENV", tmp_path)
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", str(tmp_path / "etc" / "jupyter"))
    tasks.hide_grader()
    config = get_page_config([f"{sys.prefix}/share/jupyter/labextensions"])
    (grader,) = (
        each["name"] for each in config["federated_extensions"] if "nbgrader" in each["name"]
    )
    assert grader in config["disabledExtensions"]
