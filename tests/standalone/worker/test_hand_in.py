"""The page's check says what `check_notebook` says, and owns up to what it cannot run."""

import base64
import json
import sys

import pytest

from tests.standalone.coursework.notebooks import Notebook
from tests.support.paths import ROOT
from wrmc.coursework import check_notebook
from wrmc_site.worker import assignment

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


ANSWERED = json.loads((ROOT / "web" / "assignment" / "answered.cases.json").read_bytes())


def said(notebook, kind="finding"):
    heard = []
    assignment.check_notebook(notebook.bytes().decode(), lambda *pair: heard.append(pair))
    return [text for each, text in heard if each == kind]


def test_the_findings_are_those_of_check_notebook(tmp_path, capsys):
    notebook = Notebook("").set("q5-derivation", "![](proof.png)").add("q1-code", "1 / 0")
    notebook.set("student-id", "student_id = ab123").set("q6-code", "link_costs = np.add")
    (path := tmp_path / "mine.ipynb").write_bytes(notebook.bytes())
    check_notebook(path)
    lines = [line[2:] for line in capsys.readouterr().out.splitlines() if line.startswith("- ")]
    assert said(notebook) == lines
    assert len(lines) >= 5


@pytest.mark.parametrize("line", ["import matplotlib", "%matplotlib inline"])
def test_what_only_the_grader_can_run_is_no_fault(line, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    notebook = Notebook("a").set("q5-derivation", "A proof").set("q8-advice", "Advice")
    notebook.set("q4-code", f"{line}\n{notebook['q4-code']['source']}")
    assert said(notebook) == []
    assert "could not check q4-code" in said(notebook, "unchecked")[0]


@pytest.mark.parametrize("case", ANSWERED["cases"], ids=str)
def test_a_question_is_answered_when_the_page_says_that_it_is(case):
    name, notebook = ANSWERED["questions"][case["to"]]["id"], Notebook("a", solved=False)
    if "text" in case:
        notebook.set(name, case["text"])
    if "below" in case:
        notebook.add(name, case["below"])
    is_missed = any(each.startswith(f"{name} is not answered") for each in said(notebook))
    assert is_missed != case["answered"]


def test_a_cell_that_was_added_in_the_page_comes_back_as_it_was():
    notebook = Notebook("a", solved=False)
    sources = {"q1-code": notebook["q1-code"]["source"] + " ", "q2-code": "", "q5-derivation": "So"}
    for name, source in sources.items():
        notebook.add(name, source, "markdown" if source == "So" else "code")
        notebook.cells[notebook.cells.index(notebook[name]) + 1]["id"] = f"own-{name}"
    blank = Notebook("", solved=False).bytes().decode()
    opened = assignment.open_notebook(blank, base64.b64encode(notebook.bytes()))
    added = [(each["id"], each["after"], each["text"]) for each in opened["added"]]
    assert added == [(f"own-{name}", name, source) for name, source in sources.items()]
    assert all(opened["answers"][name]["isBlank"] for name in sources)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_was_typed_into_our_cells_is_opened_too(encoding):
    notebook = Notebook("é")
    notebook.set("setup", notebook["setup"]["source"] + "\nimport math")
    notebook.set("q1-matrix", notebook["q1-matrix"]["source"] + "\nprint(got)")
    for cell in notebook.cells:
        cell["source"] = cell["source"].replace("\n", "\r\n")
    file = notebook.bytes().decode().encode(encoding)
    opened = assignment.open_notebook(Notebook("").bytes().decode(), base64.b64encode(file))
    assert opened["answers"]["student-id"]["text"] == "student_id = 'é'"
    endings = [(each["after"], each["text"].splitlines()[-1]) for each in opened["added"]]
    assert endings == [("student-id", "import math"), ("q1-code", "# print(got)")]
