"""The build and its Sphinx extension, on a book of a few cells."""

import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.support.paths import ROOT
from tools.tidy import tidied
from wrmc_site.build import execution

pytestmark = pytest.mark.kernel

THEOREM = ":::{prf:theorem}\n:label: %s\nTrue.\n:::\n\n:::{prf:proof}\nClear.\n:::"
EXERCISE = ":::{exercise}\n:label: ex\nWhy?\n:::\n\n:::{solution} ex\n:class: dropdown\nSo.\n:::"


def text(*paragraphs):
    return new_markdown_cell("\n\n".join(paragraphs))


def code(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


class Book:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "tools", folder / "tools")
        (folder / "book").mkdir()
        for name in ("_config.yml", "_toc.yml", "book/bibliography.md", "book/logo.svg"):
            shutil.copy(ROOT / name, folder / name)
        self.write("book/index.md", "# Front")
        self.write("wrmc/__init__.py", "ANSWER = 'first'")

    def write(self, name, content):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(content, encoding="utf-8")

    def chapter(self, name, *cells):
        notebook = tidied(new_notebook(cells=[text("# Title"), *cells]), name)
        self.write(f"book/{name}.ipynb", nbformat.writes(notebook))

    def build(self):
        return subprocess.run(
            [sys.executable, "-X", "utf8", "-m", "tools.build"],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )

    def article(self, name):
        path = self.folder / "_build" / "html" / "book" / f"{name}.html"
        return BeautifulSoup(path.read_bytes(), "html.parser").select_one("article")


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path / "my café")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("book"))
    book.write("book/a-facts.md", f"# A. Facts\n\n{THEOREM % 'fact'}")
    book.chapter("02-early", text(THEOREM % "early", "$$\nx\n$$ (sum)"))
    book.chapter(
        "06-late",
        text(THEOREM % "late", "$$\ny\n$$", "$$\nz\n$$ (last)"),
        text("{eq}`last` [Theorem 2.1](02-early.ipynb#early) [(2.1)](02-early.ipynb#sum)"),
        text(EXERCISE),
        code("assert 'dropped'", "remove-cell"),
        code("print(6 * 7)", "solution"),
    )
    run = book.build()
    assert run.returncode == 0, run.stderr
    return book


def test_numbers_follow_the_file_name(built):
    article = built.article("06-late")
    numbers = [node.get_text().strip("# ") for node in article.select("h1, .caption-number, .eqno")]
    assert numbers == ["6. Title", "Theorem 6.1", "(6.1)", "(6.2)", "Exercise 6.1"]
    assert "enumerator" not in article.get_text()
    assert "Theorem A.1" in built.article("a-facts").get_text()


def test_links_reach_labels_in_other_chapters(built):
    links = built.article("06-late").select("a.reference")
    assert {link.get_text(): link["href"] for link in links} == {
        "(6.2)": "#equation-last",
        "Theorem 2.1": "02-early.html#early",
        "(2.1)": "02-early.html#equation-sum",
    }


def test_a_solution_holds_its_code_and_output(built):
    article = built.article("06-late")
    assert article.select_one("details.solution .cell_output").get_text().strip() == "42"
    assert "dropped" not in article.get_text()


def test_outputs_are_kept_until_the_package_changes(book):
    book.chapter("01-one", code("import uuid, wrmc\nprint(wrmc.ANSWER, uuid.uuid4())"))

    def output():
        assert book.build().returncode == 0
        return book.article("01-one").select_one(".cell_output").get_text().split()

    assert output() == output()
    book.write("wrmc/__init__.py", "ANSWER = 'second'")
    assert output()[0] == "second"


@pytest.mark.parametrize(
    ("name", "reruns"),
    [
        *((x, False) for x in ("_kernel/run.py", "cli.py", "__main__.py")),
        *((x, True) for x in ("chain.py", "live/live.js", "live/cli.py", "coursework/_ids.py")),
    ],
)
def test_only_the_grader_can_change_without_a_rerun(tmp_path, monkeypatch, name, reruns):
    package = tmp_path / "_kernel" / "wrmc"  # the folders above the package must not matter
    (package / name).parent.mkdir(parents=True)
    spec = SimpleNamespace(submodule_search_locations=[package])
    monkeypatch.setattr(execution, "find_spec", lambda _: spec)
    (package / name).write_bytes(b"first")
    before = execution._software_digest()
    (package / name).write_bytes(b"second")
    assert (execution._software_digest() != before) == reruns


def test_errors_warnings_and_widgets_fail_the_build(book):
    book.chapter("01-error", code("1 / 0"))
    book.chapter("02-warning", code("import warnings\nwarnings.warn('hm')", "remove-cell"))
    book.chapter("03-widget", code("import ipywidgets\nipywidgets.IntSlider()"))
    run = book.build()
    assert run.returncode
    assert "ZeroDivisionError" in run.stderr
    assert "02-warning.ipynb, cell 2 wrote to stderr" in run.stderr
    assert "03-widget.ipynb, cell 2 shows a widget" in run.stderr


def test_wrong_links_fail_the_build(book):
    book.write("book/a-facts.md", f"# A. Facts\n\n{THEOREM % 'fact'}")
    book.write(
        "book/index.md",
        "# Front\n\n[Theorem A.2](a-facts.md#fact) [x](a-facts.md#typo) [y](05-absent.ipynb)",
    )
    run = book.build()
    assert run.returncode
    assert "'Theorem A.2' leads to number A.1" in run.stderr
    assert "typo" in run.stderr
    assert "05-absent" in run.stderr


def test_a_formula_that_cannot_be_typeset_fails_the_build(book):
    book.write("book/index.md", "# Front\n\n$\\nosuch x$")
    run = book.build()
    assert run.returncode
    assert "Undefined control sequence" in run.stderr


def test_with_nothing_to_download_from_the_book_builds_and_says_why(book, tmp_path, monkeypatch):
    monkeypatch.setenv("WRMC_CACHE", str(tmp_path / "empty"))
    monkeypatch.setenv("WRMC_NPM_MIRROR", (tmp_path / "nowhere").as_uri())
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent))  # no npm
    book.chapter("01-one", code("6 * 7"))
    run = book.build()
    assert run.returncode == 0, run.stderr
    assert "no Run buttons, because neither npm nor" in run.stdout
    assert book.article("01-one").select("button, [data-runnable]") == []
    assert "42" in book.article("01-one").get_text()


def test_a_prediction_without_an_explanation_and_a_stray_starter_fail_the_build(book):
    asked = text(":::{admonition} Predict\n:class: predict\nWhich?\n\n1. This\n2. That\n:::")
    book.chapter("01-one", asked, code("answer = ...", "starter"))
    run = book.build()
    assert run.returncode
    assert "has no explanation" in run.stderr
    assert "between an exercise and its 'check'" in run.stderr
