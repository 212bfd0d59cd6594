"""Students' notebooks, made from the released ones, and ways to read the results."""

import copy
import csv
import json

from tests.support.paths import ROOT
from wrmc._handouts.masters import _released, read_master

COURSE = ROOT / "coursework"
FROZEN = ROOT / "tests" / "released" / "coursework" / "frozen"
NAMES = ["ps1", "ps2", "ps3", "ps4"]


class Notebook:
    """A released notebook with the master's code answers typed in."""

    def __init__(self, student, name="ps1", course=COURSE, solved=True):
        self.json = copy.deepcopy(_released(read_master(course, name)))
        self.cells = self.json["cells"]
        master = json.loads((course / "source" / name / f"{name}.ipynb").read_bytes())
        for cell, model in zip(self.cells, master["cells"], strict=True):
            answered = solved and "YOUR CODE HERE" in "".join(cell["source"])
            cell["source"] = "".join((model if answered else cell)["source"])
        self.set("student-id", f"student_id = {student!r}")

    def __getitem__(self, name):
        return next(cell for cell in self.cells if cell.get("id") == name)

    def set(self, name, source):
        self[name]["source"] = source
        return self

    def add(self, after, source, cell_type="code"):
        cell = {"cell_type": cell_type, "metadata": {}, "source": source}
        self.cells.insert(self.cells.index(self[after]) + 1, cell)
        return self

    def remove(self, name):
        self.cells.remove(self[name])
        return self

    def repeat(self, name):
        self.cells.insert(self.cells.index(self[name]), copy.deepcopy(self[name]))
        return self

    def strip(self):
        """Lose every cell's metadata and id, and name another kernel."""
        for cell in self.cells:
            cell["metadata"] = {}
            cell.pop("id", None)
        self.json["metadata"] = {"kernelspec": {"name": "conda-env-py", "display_name": "base"}}
        return self

    def bytes(self):
        return json.dumps(self.json, ensure_ascii=False).encode()


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def secret_lines(name):
    """Return the longer lines of an assignment's solutions and hidden tests."""
    cells = read_master(COURSE, name).cells
    shown = "\n".join(cell.source for cell in cells)
    lines = {line.strip() for cell in cells for line in f"{cell.secret}\n{cell.rubric}".split("\n")}
    return {line for line in lines if len(line) > 35 and line not in shown}
