"""Real kernels. What the machine does costs a student nothing, and a notebook leaves nothing."""

import errno
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.standalone.coursework.desk import Desk, quiz, zipped
from tests.standalone.coursework.notebooks import COURSE, FROZEN, ROOT, Notebook
from wrmc._kernel.installs import without_installs
from wrmc._work.outcome import Outcome
from wrmc.cli import main

pytestmark = [pytest.mark.kernel, pytest.mark.filterwarnings("ignore::DeprecationWarning")]

FULL = "raise OSError(errno.ENOSPC, 'No space left on device')"
# What goes wrong inside a right answer, and for which input. Only a hidden test gives -3.
FAULTS = {
    "full": (FULL, "True"),
    "hidden": (FULL, "x == -3"),
    "wrapped": (f"\n        try: {FULL}\n        except OSError: raise ValueError", "True"),
    "interrupted": ("signal.raise_signal(signal.SIGINT)", "True"),
}


def grader(desk, download):
    places = [desk.folder / download, "--out", desk.out, "--course", desk.course]
    command = [sys.executable, "-m", "wrmc", "grade", "quiz", *places, "--timeout=120"]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    return subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=environment)


def survivors(pids):
    """Return those of a notebook's processes that go on running, and end them."""
    left = []
    for pid in pids:
        with suppress(psutil.NoSuchProcess):
            if (process := psutil.Process(pid)).status() != "zombie":
                left.append(process)
    alive = psutil.wait_procs(left, timeout=20)[1]
    for process in alive:
        process.kill()
    return alive


def test_a_fault_of_the_machine_gives_no_mark_and_is_not_remembered(tmp_path, capsys):
    (broken := tmp_path / "broken").touch()
    answer = """import errno, os, signal
def double(x):
    if os.path.exists({!r}) and {}: {}
    return 2 * x"""
    answers = {x: answer.format(str(broken), when, how) for x, (how, when) in FAULTS.items()}
    answers["own"] = "def double(x): return open('no such file')"
    desk = Desk(tmp_path)
    desk.download({f"{x}.ipynb": quiz(x).set("q1-code", y).bytes() for x, y in answers.items()})
    assert desk.grades("q1-double") == desk.totals() == dict.fromkeys(FAULTS, "") | {"own": "0"}
    statuses = desk.grades("status")
    assert [x for x in answers if statuses[x].startswith("machine fault in q1-double")] == [*FAULTS]
    assert "this machine failed to run: 4" in capsys.readouterr().out
    broken.unlink()
    desk.regrade()
    assert desk.totals() == dict.fromkeys(FAULTS, "6") | {"own": "0"}


def test_no_room_to_start_a_kernel_is_the_machines_fault(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "mkdtemp", full)
    (desk := Desk(tmp_path)).download({"a.ipynb": quiz("a").bytes()})
    assert desk.grades("status") == {"a": "machine fault in start-up: the disk is full"}


def test_harmless_habits_cost_nothing(tmp_path):
    habits = [
        *(f"{name} = 0" for name in ("globals", "exec", "__import__", "get_ipython", "sum")),
        "for abs in range(3): pass",
        "!pip install numpy \\\n    scipy\n%pip -q install x",
    ]
    master = (FROZEN / "course/source/quiz/quiz.ipynb").read_bytes()
    (path := tmp_path / "course/source/quiz/quiz.ipynb").parent.mkdir(parents=True)
    path.write_bytes(master.replace(b"-3), -6)", b"-3), sum([-abs(6)]))"))
    assert path.read_bytes() != master
    right = quiz("a")["q1-code"]["source"]
    files = {
        f"{n}.ipynb": quiz(f"s{n}").set("q1-code", f"{habit}\n{right}").bytes()
        for n, habit in enumerate(habits)
    }
    (desk := Desk(tmp_path)).download(files)
    assert list(desk.totals().values()) == ["6"] * len(habits)


@pytest.mark.parametrize(
    ("cell", "left"),
    [
        ("!pip install a \\\n b\nx = 1", "pass\nx = 1"),
        ("if colab:\n    !{sys.executable} -m pip \\\n install a\nx", "if colab:\n    pass\nx"),
        ("said = !conda install a\n!apt-get -y install b", "pass\npass"),
        ("pip install a\nimport a", "pass\nimport a"),
        ('def f():\n    """Needs\n    pip install a"""', None),
        ("!ls install\n# pip install a", None),
    ],
)
def test_only_commands_that_install_are_skipped(cell, left):
    assert without_installs(cell) == (left or cell)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can find every such process")
def test_a_notebooks_processes_end_with_it(tmp_path):
    start = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(300)'], {}).pid"
    ways = {
        "session": f"note({start.format('start_new_session=True')})",
        "bare": f"note({start.format('start_new_session=True, env=dict()')})",
        "orphan": f"note({start.format('start_new_session=True')}); os._exit(1)",
        "daemon": "if not (child := os.fork()):\n    os.setsid()\n"
        "    if pid := os.fork(): note(pid)\n    else: time.sleep(300)\n"
        "    os._exit(0)\nos.waitpid(child, 0)",
    }
    note = "import os, pathlib, subprocess, sys, time\n"
    note += "note = lambda pid: pathlib.Path({!r}).write_text(str(pid))\n"
    files = {
        f"{x}.ipynb": quiz(x).add("setup", note.format(str(tmp_path / x)) + way).bytes()
        for x, way in ways.items()
    }
    Desk(tmp_path).download(files)
    pids = [int((tmp_path / name).read_text()) for name in ways]
    assert survivors(pids) == []


def test_a_second_grader_waits_and_a_killed_one_leaves_no_lock(tmp_path):
    desk, gate = Desk(tmp_path), tmp_path / "gate"
    wait = f"import os, time\nwhile not os.path.exists({str(gate)!r}): time.sleep(0.05)"
    desk.download({"a.ipynb": quiz("a").bytes()})
    (tmp_path / "b.zip").write_bytes(zipped({"b.ipynb": quiz("b").add("setup", wait).bytes()}))
    (tmp_path / "c.zip").write_bytes(zipped({"c.ipynb": quiz("c").bytes()}))

    with grader(desk, "b.zip") as first:
        try:
            assert first.stdout.readline().startswith("[1/2] a")
            with grader(desk, "c.zip") as second:
                said = second.stdout.readline()
                first.kill()
                gate.touch()
                second.communicate()
        finally:
            gate.touch()
    assert said.startswith("Another wrmc grade is using")
    assert (second.returncode, desk.totals()) == (0, dict.fromkeys("abc", "6"))


@pytest.mark.parametrize(
    ("number", "cause"), [(errno.ENOSPC, "the disk is full"), (errno.EROFS, "is read-only")]
)
def test_a_folder_that_cannot_be_written_is_named_as_the_cause(
    tab, monkeypatch, capsys, number, cause
):
    def refuse(_):
        raise OSError(number, os.strerror(number))

    tab.save("a", 1)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", refuse)
        assert tab.desk.regrade() == 1
        with pytest.raises(ValueError, match=cause):
            tab.save("b", 2)
    assert cause in capsys.readouterr().err
    assert tab.desk.new_totals()[0] == "7"
    assert not list(tab.desk.out.rglob("*.tmp"))


@pytest.mark.usefixtures("quick_desk")
@pytest.mark.parametrize(("stripped", "named"), [(False, "ps2"), (True, "another assignment")])
def test_a_wrong_assignment_is_named_and_claims_no_folder(tmp_path, capsys, stripped, named):
    def grade(name, students, of):
        notebooks = {f"{x}.ipynb": Notebook(x, of) for x in students}
        files = {path: (x.strip() if stripped else x).bytes() for path, x in notebooks.items()}
        (tmp_path / "all.zip").write_bytes(zipped(files))
        places = [str(tmp_path / "all.zip"), "--out", str(tmp_path / "out")]
        return main(["grade", name, *places, "--course", str(COURSE)])

    assert grade("ps1", "ab", "ps2") == 1
    assert f"are for {named}, and not for ps1" in capsys.readouterr().err
    assert grade("ps2", "ab", "ps2") == 0
    assert grade("ps2", "cde", "ps3") == 1
    assert grade("ps2", "f", "ps3") == 0
    assert Desk(tmp_path).totals() == {"a": "26", "b": "26", "f": ""}


def test_a_master_with_nothing_to_grade_is_named_as_the_cause(tmp_path, capsys):
    (path := Path(tmp_path, "course/source/quiz/quiz.ipynb")).parent.mkdir(parents=True)
    path.write_text(json.dumps({"cells": [{"cell_type": "code", "source": 'student_id = ""'}]}))
    assert Desk(tmp_path).grade() == 1
    assert "nbgrader metadata" in capsys.readouterr().err


def test_a_drive_without_locks_is_graded_with_a_warning(tab, monkeypatch, capsys):
    def refuse(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("filelock.FileLock.acquire", refuse)
    assert tab.desk.new_totals() == ["6"] * 3
    assert "one wrmc grade at a time" in capsys.readouterr().out


def test_a_deduction_waits_for_the_test_that_it_comes_off(tab, monkeypatch):
    tab.save("a", remarks=[tab.remark("Untidy", "1", question="q1-double")], question="q1-double")
    shutil.rmtree(tab.desk.out / "cache")
    fault = Outcome(error="OSError", fault="the disk is full")
    monkeypatch.setattr("wrmc._kernel.run.run", lambda work, *_: [fault] * len(work.pieces))
    assert tab.desk.new_totals() == [""] * 3


@pytest.mark.parametrize("lost", [False, True])
def test_a_test_that_has_lost_its_metadata_is_pointed_out(quick_desk, capsys, lost):
    master = (
        shutil.copytree(FROZEN / "course", quick_desk.folder / "course") / "source/quiz/quiz.ipynb"
    )
    notebook = json.loads(master.read_bytes())
    if lost:
        notebook["cells"][4].update(metadata={}, source="assert double(1) == 2")
    master.write_text(json.dumps(notebook))
    Desk(quick_desk.folder).download({"a.pdf": b"%PDF"})
    assert ("q1-double of the master looks like a test" in capsys.readouterr().out) == lost


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process with no warning")
def test_a_terminated_grader_ends_the_notebooks_processes(tmp_path):
    code = """import os, pathlib, signal, subprocess, time
child = subprocess.Popen(["sleep", "300"], start_new_session=True)
pathlib.Path({!r}).write_text(str(child.pid))
os.kill(os.getppid(), signal.SIGTERM)"""
    notebook = quiz("a").add("setup", code.format(str(tmp_path / "pid")))
    (tmp_path / "a.ipynb").write_bytes(notebook.bytes())
    with grader(Desk(tmp_path), "a.ipynb") as process:
        process.communicate()
    assert (process.returncode, survivors([int((tmp_path / "pid").read_text())])) == (130, [])
