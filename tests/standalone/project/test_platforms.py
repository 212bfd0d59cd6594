"""What differs on Windows and macOS, as far as another system can try it."""

import re
import sys
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from tests.support.paths import ROOT
from tools import pins
from wrmc._handouts import files


def pins_for(target, patch):
    environment = target.environment | {
        "python_full_version": f"{target.python}.{patch}",
        "os_name": "nt" if target.system == "win32" else "posix",
    }
    wanted = map(Requirement, pins.pins_in(pins.PINS))
    return [pin.name for pin in wanted if not pin.marker or pin.marker.evaluate(environment)]


@pytest.mark.parametrize("patch", [0, 20])
def test_each_machine_gets_one_version_of_a_package(patch):
    for target in pins.TARGETS:
        names = pins_for(target, patch)
        assert len(names) == len(set(names))
        assert {"numpy", "jupyterlab", "nbconvert"} <= set(names)
        assert ("pywinpty" in names) == (target.system == "win32")


def test_the_pins_name_no_index():
    assert pins.PINS.read_text(encoding="utf-8").splitlines() == [
        *pins.HEADER.splitlines(),
        *pins.pins_in(pins.PINS),
    ]


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))


@pytest.mark.usefixtures("windows")
@pytest.mark.parametrize(
    ("path", "room", "result"),
    [
        (r"C:\class", 100, r"C:\class"),
        (r"C:\class\..\out", 259, r"\\?\C:\out"),
        (r"\\server\share\out", 259, r"\\?\UNC\server\share\out"),
        (r"\\?\C:\out", 259, r"\\?\C:\out"),
    ],
)
def test_a_path_that_may_grow_too_long_takes_windowss_prefix(path, room, result):
    assert str(files.reachable(PureWindowsPath(path), room)) == result


@pytest.mark.usefixtures("windows")
@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (99, b"old")])
def test_a_file_held_for_a_moment_is_waited_for(tmp_path, monkeypatch, refusals, content):
    path, replace, tries = tmp_path / "marks.csv", Path.replace, iter(range(100))
    path.write_bytes(b"old")

    def held(draft, target):
        if next(tries) < refusals:
            raise PermissionError
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)
    if content == b"new":
        files.write(path, b"new")
    else:
        with pytest.raises(files.CourseError, match="open in Excel"):
            files.write(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [content]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_class_is_graded_without_forking_and_on_a_selector_loop(tmp_path, monkeypatch):
    from tests.standalone.coursework.desk import Desk, quiz
    from wrmc._kernel import run

    asked, ensure = [], run.ensure_event_loop
    monkeypatch.setattr(run, "sys", SimpleNamespace(platform="win32", executable=sys.executable))
    monkeypatch.setattr(run, "ensure_event_loop", lambda **how: asked.append(how) or ensure(**how))
    monkeypatch.setitem(sys.modules, "wrmc._kernel.fork_server", None)
    desk = Desk(tmp_path)
    desk.download({f"{name}.ipynb": quiz(name).bytes() for name in "abc"})
    assert desk.totals() == dict.fromkeys("abc", "6")
    assert asked == [{"prefer_selector_loop": True}] * 3


@pytest.mark.any_page
def test_cmd_can_read_every_command_in_the_docs():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("book/*.md")]
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    commands = re.findall(
        r"(?m)(?:^    |`)((?:\w+=\S+ )?(?:python|pip|wrmc|jupyter\S*) [^`\n]*)", text
    )
    assert len(commands) > 20
    assert [each for each in commands if re.search(r"['#$]|^\w+=|\\$", each)] == []
