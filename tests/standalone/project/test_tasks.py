"""tasks.py, on a copy in a folder with a space and an accent, with pip replaced by a record."""

import argparse
import os
import runpy
import shutil
import subprocess
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from tests.support.paths import ROOT
from tools import browser


@pytest.fixture
def tasks(tmp_path):
    folder = tmp_path / "my café"
    (folder / "book").mkdir(parents=True)
    for name in ("tasks.py", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    for name in ("01-mh.ipynb", "06-counterexample.ipynb", "bibliography.md"):
        (folder / "book" / name).touch()
    spec = spec_from_file_location("tasks", folder / "tasks.py")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def installs(tasks, monkeypatch):
    """The calls to pip install. The environment is real, but has no pip, which is slow to add."""
    calls = []
    call = tasks.call

    def record(command, settings):
        if command[2] == "venv":
            call([*command, "--without-pip"], settings)
        elif command[2] == "pip":
            calls.append(command)

    monkeypatch.setattr(tasks, "call", record)
    return calls


def test_sets_up_once(tasks, installs):
    tasks.set_up()
    tasks.set_up()
    assert len(installs) == 1
    assert tasks.PYTHON.exists()


def test_installs_again_when_the_requirements_change(tasks, installs):
    tasks.set_up()
    (tasks.VENV / "kept").touch()
    (tasks.ROOT / "requirements.txt").write_text("numpy==2.0.0\n", encoding="utf-8")
    tasks.set_up()
    assert len(installs) == 2
    assert (tasks.VENV / "kept").exists()


def test_takes_up_an_interrupted_set_up(tasks, installs, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "run", lambda module, *_: module == "pip" and sys.exit("interrupted"))
        with pytest.raises(SystemExit):
            tasks.set_up()
    tasks.set_up()
    assert len(installs) == 1


def test_remakes_an_environment_whose_python_is_gone(tasks, installs):
    tasks.set_up()
    tasks.PYTHON.unlink()
    tasks.set_up()
    assert len(installs) == 2
    assert tasks.PYTHON.exists()


@pytest.mark.parametrize("has_ensurepip", [True, False])
def test_adds_pip_to_an_environment_that_has_none(tasks, monkeypatch, tmp_path, has_ensurepip):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tasks.VENV], check=True)
    (tmp_path / "ensurepip.py").write_bytes(b"" if has_ensurepip else b"raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(shutil, "which", lambda name: name)
    calls = []
    monkeypatch.setattr(tasks, "call", lambda command, _: calls.append(command))
    tasks.set_up()
    python = str(tasks.PYTHON)
    by_uv = ["uv", "--quiet", "pip", "install", "--python", python, "pip"]
    adding, installing = calls
    assert adding == ([python, "-m", "ensurepip"] if has_ensurepip else by_uv)
    assert installing[:4] == [python, "-m", "pip", "install"]


def test_stops_at_a_failed_step(tasks):
    with pytest.raises(SystemExit, match="no_such_module failed"):
        tasks.call([sys.executable, "-m", "no_such_module"], {})


def test_explains_an_old_python(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 13))
        with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
            runpy.run_path(str(ROOT / "tasks.py"))


def test_needs_only_the_standard_library():
    bare = subprocess.run([sys.executable, "-S", ROOT / "tasks.py", "--help"], check=False)
    assert bare.returncode == 0


@pytest.mark.parametrize("name", ["6", "06", "06-counter", "book/06-counterexample.ipynb"])
def test_finds_a_chapter(tasks, name):
    assert tasks.find_page(name).name == "06-counterexample.ipynb"


@pytest.mark.parametrize("name", ["07", "nonsense", ""])
def test_lists_the_chapters_when_it_cannot_choose(tasks, name):
    with pytest.raises(argparse.ArgumentTypeError, match=r"01-mh\.ipynb, 06-counterexample"):
        tasks.find_page(name)


def test_requirements_are_pinned():
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    lines.remove("-e .")
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    assert [pin.name for pin in pins if not str(pin.specifier).startswith("==")] == []


def test_a_setting_names_the_browser(monkeypatch):
    monkeypatch.setenv(browser.SETTING, sys.executable)
    assert browser.find_browser() == Path(sys.executable)
    monkeypatch.setenv(browser.SETTING, "no-such-browser")
    with pytest.raises(ValueError, match="no-such-browser"):
        browser.find_browser()


@pytest.mark.slow
@pytest.mark.parametrize(("options", "status"), [([], 0), (["--no-skips"], 1)])
def test_a_missing_browser_is_explained_and_fails_ci(tmp_path, options, status):
    fixtures = (ROOT / "tests" / "conftest.py").read_bytes()
    no_programs = b"import shutil\nshutil.which = lambda _: None\n"
    (tmp_path / "conftest.py").write_bytes(no_programs + fixtures)
    (tmp_path / "test_page.py").write_bytes(b"def test_page(browser): pass\n")
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-ra", "-p", "tests.support.tiers", *options],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT), browser.SETTING: ""},
        capture_output=True,
        check=False,
    )
    assert run.returncode == status
    assert b"test_page.py" in run.stdout
    assert b"No Chromium, Chrome or Edge was found" in run.stdout


@pytest.mark.parametrize(
    ("kind", "version", "folder", "long_paths", "told"),
    [
        ("win-amd64", (3, 11), 40, False, ""),
        ("win-amd64", (3, 15), 120, True, ""),
        ("macosx-14.0-arm64", (3, 15), 120, False, ""),
        ("win-amd64", (3, 13), 120, False, "260 characters"),
        ("win-arm64", (3, 11), 40, True, "3.12 or later"),
        ("linux-x86_64", (3, 16), 40, True, "3.11 to 3.15"),
    ],
)
def test_says_what_cannot_work_before_it_installs(
    tasks, installs, monkeypatch, kind, version, folder, long_paths, told
):
    monkeypatch.setattr(tasks, "sys", SimpleNamespace(**vars(sys) | {"version_info": version}))
    monkeypatch.setattr(tasks.sysconfig, "get_platform", lambda: kind)
    monkeypatch.setattr(tasks, "long_paths_allowed", lambda: long_paths)
    monkeypatch.setattr(tasks, "fingerprint", str)
    monkeypatch.setattr(tasks, "ROOT", Path("x" * folder))
    if told:
        with pytest.raises(SystemExit, match=told):
            tasks.set_up()
        assert (installs, tasks.VENV.exists()) == ([], False)
    else:
        assert tasks.find_obstacle() == ""
