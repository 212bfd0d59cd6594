"""What every committed notebook keeps to. None is run here."""

import ast
import re
import sys
from fnmatch import fnmatchcase

import pytest
import yaml
from IPython.core.inputtransformer2 import TransformerManager

from tests.support.pages import CHAPTERS, NOTEBOOKS, notebook_of, pages
from tests.support.paths import ROOT
from tools.tidy import read, tidied

# All that a reader who only runs the chapters has installed.
READERS_MODULES = {"IPython", "ipywidgets", "matplotlib", "numpy", "scipy", "wrmc"}


@pytest.fixture(params=pages(NOTEBOOKS))
def path(request):
    return notebook_of(request.param)


def sources(path, cell_type):
    return [cell.source for cell in read(path).cells if cell.cell_type == cell_type]


def test_has_no_outputs(path):
    assert not [cell.source for cell in read(path).cells if cell.get("outputs")]


def test_is_tidy(path):
    notebook = read(path)
    assert notebook == tidied(notebook, path.name), f"Run: python tasks.py check {path.stem}"


def test_imports_no_build_tool(path):
    imported = set()
    for source in sources(path, "code"):
        for node in ast.walk(ast.parse(TransformerManager().transform_cell(source))):
            if isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    packages = {name.partition(".")[0] for name in imported}
    assert not packages - READERS_MODULES - sys.stdlib_module_names


def test_is_in_the_table_of_contents(path):
    toc = yaml.safe_load((ROOT / "_toc.yml").read_bytes())
    entries = [entry for part in toc["parts"] for entry in part["chapters"]]
    patterns = [toc["root"], *(entry.get("file") or entry["glob"] for entry in entries)]
    assert any(fnmatchcase(f"book/{path.stem}", pattern) for pattern in patterns)


@pytest.mark.page("index")
@pytest.mark.parametrize("chapter", pages(CHAPTERS))
def test_the_front_page_lists_the_chapter(chapter):
    is_listed = any(f"({chapter}.ipynb)" in x for x in sources(notebook_of("index"), "markdown"))
    assert is_listed, f"Add {chapter}.ipynb to the list of chapters in book/index.ipynb."


def test_markup_works_in_jupyterlab(path):
    text = "\n\n".join(sources(path, "markdown"))
    assert not re.findall(r"\{(?:cite\S*|doc|\w+-start|\w+-end)\}(?=[`\s])", text)
    open_solutions = re.findall(r"\{solution\} (\S+)\n(?!:class: dropdown)", text)
    assert not open_solutions, "the line after {solution} must be ':class: dropdown'"
    labels = set(re.findall(r"^:label: (\S+)", text, re.MULTILINE))
    labels |= set(re.findall(r"\$\$ *\((\S+)\)", text))
    labels |= set(re.findall(r"^\((\S+)\)=", text, re.MULTILINE))
    cited = set(re.findall(r"\{(?:prf:ref|eq|ref|numref)\}`(?:[^`<]*<)?([^`>]+)>?`", text))
    assert not cited - labels, "link to another chapter with [text](file.ipynb#label)"
