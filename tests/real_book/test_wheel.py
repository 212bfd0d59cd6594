"""Install the wheel in a clean environment, away from the checkout. This needs pip's index."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile

import pytest

from tests.support.paths import ROOT
from wrmc._handouts.masters import assignment_names, read_master

pytestmark = pytest.mark.slow

NOT_SOURCE = shutil.ignore_patterns(".*", "_build", "node_modules", "*.egg-info", "__pycache__")
# No help from the checkout, and as far as Python allows, no UTF-8.
ENVIRONMENT = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
ENVIRONMENT |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
# Not `jupyter execute`, which reads the notebook in the locale's encoding.
RUN_CHAPTER = """
import nbclient, nbformat
chapter = nbclient.execute(nbformat.read("06-counterexample.ipynb", as_version=4))
print(ascii([cell.get("outputs") for cell in chapter.cells[:3]]))
"""


def run(*command, cwd, fails=False):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, check=False)
    output = (done.stdout + done.stderr).decode(errors="replace")
    assert bool(done.returncode) == fails, output
    return output


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("wheel")
    shutil.copytree(ROOT, scratch / "source", ignore=NOT_SOURCE)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "./source", cwd=scratch)
    return next(scratch.glob("wrmc-*.whl"))


def test_the_wheel_has_its_types_and_no_solution_or_hidden_test(wheel):
    with zipfile.ZipFile(wheel) as archive:
        assert "wrmc/py.typed" in archive.namelist()
        shipped = b"".join(archive.read(name) for name in archive.namelist()).decode()
    course = ROOT / "coursework"
    for name in assignment_names(course):
        for cell in read_master(course, name).cells:
            # Notebooks hold each line apart, with quotes and backslashes escaped.
            lines = [line.strip() for line in cell.secret.splitlines() if not {*'"\\'} & {*line}]
            if len(longest := max(lines, key=len, default="")) > 50:
                assert longest not in shipped, f"{name}, {cell.name}"


def test_the_sites_wheel_holds_the_same_package(wheel, site):
    def package(path):
        with zipfile.ZipFile(path) as archive:
            return {x: archive.read(x) for x in archive.namelist() if ".dist-info/" not in x}

    ours, built = package(site / "assignments" / wheel.name), package(wheel)
    assert [name for name in ours | built if ours.get(name) != built.get(name)] == []


@pytest.mark.page("06-counterexample")
def test_a_reader_installs_the_sites_wheel_and_runs_a_chapter(site, tmp_path):
    (wheel,) = site.glob("assignments/*.whl")
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    python, wrmc = scripts / "python", scripts / "wrmc"
    pins = (ROOT / "requirements.txt").read_text(encoding="utf-8").replace("-e .", "")
    (tmp_path / "pins.txt").write_text(pins, encoding="utf-8")
    install = python, "-m", "pip", "install", "--no-compile", "--constraint", "pins.txt"

    run(*install, wheel, cwd=tmp_path)
    listed = run(python, "-m", "pip", "list", "--format=freeze", cwd=tmp_path)
    names = {line.partition("==")[0] for line in listed.splitlines() if "==" in line}
    assert names - {"pip", "setuptools"} == {"numpy", "scipy", "wrmc"}
    variance = "import wrmc; chain, f = wrmc.models.counterexample(); print(chain.variance(f, f))"
    assert "0.082948" in run(python, "-c", variance, cwd=tmp_path)
    assert "wrmc[figures]" in run(python, "-c", "import wrmc.live", cwd=tmp_path, fails=True)
    assert "wrmc[grader]" in run(wrmc, "grade", "ps1", ".", "--out=x", cwd=tmp_path, fails=True)

    assert "wrmc[book]" in run(wrmc, "copy", "mon livre é", cwd=tmp_path)
    run(*install, f"{wheel}[figures]", "ipykernel", "nbclient", cwd=tmp_path)
    book = tmp_path / "mon livre é" / "book"
    assert "recycled 0.082948" in run(python, "-c", RUN_CHAPTER, cwd=book)
