"""What a student is told before handing in."""

import pytest

from tests.standalone.coursework.notebooks import Notebook
from wrmc.coursework import check_notebook

pytestmark = [pytest.mark.kernel, pytest.mark.filterwarnings("ignore::DeprecationWarning")]


def finished(student):
    return Notebook(student).set("q5-derivation", "A proof").set("q8-advice", "Advice")


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    def told(notebook):
        (tmp_path / "my work.ipynb").write_bytes(notebook.bytes())
        monkeypatch.chdir(tmp_path)
        check_notebook()
        return capsys.readouterr().out.splitlines()[1:]

    return told


@pytest.mark.parametrize("lost_metadata", [False, True])
def test_finished_work_is_ready(check, lost_metadata):
    (line,) = check(finished("a").strip() if lost_metadata else finished("a"))
    assert line.startswith("Ready to hand in")


def test_each_slip_is_named(check):
    notebook = Notebook("").set("q5-derivation", "![](C:/photos/proof.png)")
    notebook.set("q6-code", "def link_costs(pi, P, f): return np.ones(len(f) - 1)")
    notebook.set("q6-links", "pass")
    starts = [
        "- No student id",
        "- q8-advice is not answered",
        "- The picture proof.png is only linked",
        "- The test q6-links fails. Costs, entry [0]: got 1, expected 9",
        "Put these right",
    ]
    assert [
        line[: len(start)] for line, start in zip(check(notebook), starts, strict=True)
    ] == starts


def test_a_missing_file_gets_advice(tmp_path, capsys):
    check_notebook(tmp_path / "ps1.ipynb")
    assert "Save it, and give its name" in capsys.readouterr().out


def test_a_photo_beside_the_notebook_is_an_answer_that_must_go_too(check, tmp_path):
    (tmp_path / "q5.jpg").touch()
    reminder, verdict = check(Notebook("a").set("q8-advice", "Advice"))
    assert reminder.startswith("- q5.jpg is not inside the notebook")
    assert verdict.startswith("Ready")
