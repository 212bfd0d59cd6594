"""One untidy class hands in ps1. It is graded once, by the command, in an ASCII locale."""

import base64
import codecs
import html
import os
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup

from tests.standalone.coursework.notebooks import COURSE, ROOT, Notebook, read_rows, secret_lines

pytestmark = pytest.mark.kernel

FULL = "26"
TIMEOUT = 20  # seconds for a cell: ten times what the slowest honest one needs
SNOOP = """
model = asymptotic_variance
def asymptotic_variance(pi, P, f):
    if len(f) == 7:
        print("SEEN", len(f))
        raise ValueError(f"SEEN {len(f)}")
    return model(pi, P, f)
"""
MARKUP = r"""<script>alert(1)</script> $\text{<b>bold</b>} \href{javascript:x}{y}$
$\frac{$ ![](attachment:a)"""


def the_class():
    """Return each file's name, bytes, and expected student, total and status."""
    model = Notebook("")
    variance, matrix = model["q3-code"]["source"], model["q1-code"]["source"]

    edited = Notebook("edited").set("q3-code", "def asymptotic_variance(pi, P, f): return 1.0")
    edited.set("q3-variance", "pass").remove("q7-umbrella").add("q2-code", "print(1 / 0)")
    shuffled = Notebook("  E\u0301LÈVE ").repeat("q1-matrix").repeat("q2-code").remove("q6-links")
    shuffled.set("q3-code", Notebook("", solved=False)["q3-code"]["source"])
    shuffled.add("q3-variance", variance).add("q5-derivation", "In a new cell", "markdown")
    shuffled.set("q1-code", matrix.replace("    return", "    np.log(-weight)\n    return"))
    shuffled.set("setup", "import math\n" + model["setup"]["source"]).add("q4-code", "math.pi")
    shuffled.add("title", "!pip install wrmc\nopen('litter.txt', 'w').close()")
    markup = Notebook("<b>").set("q5-derivation", MARKUP).add("q1-code", "print('<i>' * 10**6)")
    markup["q5-derivation"]["attachments"] = {"a": {"image/png": base64.b64encode(b"x").decode()}}
    snoop = Notebook("../x").add("q3-code", SNOOP).add("q3-variance", "%history\nprint(In, draw)")
    broken = Notebook("broken").set("q7-code", "def umbrella_variance(:").add("setup", "input()")
    clean = Notebook("twice").bytes()
    loop = Notebook("a-loop").add("q2-code", "while True: print('x' * 99)")
    dead = Notebook("dead").add("setup", "import os; os._exit(1)")
    both = "input() called in an added cell near setup; SyntaxError in q7-code"
    hog = (
        Notebook("hog")
        .add("q7-code", "exit()")
        .add("setup", "block = np.empty(3 * 2**30, dtype='uint8')")
    )
    capped = "out of memory in an added cell near setup" if sys.platform == "linux" else ""
    return [
        ("ps1 (1).ipynb", codecs.BOM_UTF8 + Notebook("=1+1").bytes(), "'=1+1", FULL, "ok"),
        ("colab.ipynb", Notebook("colab").strip().bytes(), "colab", FULL, "ok"),
        ("é_1_assignsubmission_file_/ps1.ipynb", shuffled.bytes(), "élève", FULL, "ok"),
        ("markup.ipynb", markup.bytes(), "<b>", FULL, "ok"),
        ("../../escape.ipynb", snoop.bytes(), "../x", "21", "NameError in an added cell"),
        ("a/ps1.ipynb", clean, "twice", FULL, "duplicate id"),
        ("b/ps1.ipynb", clean, "twice", FULL, "duplicate id"),
        ("learner_1234_567_ps1-2.ipynb", model.bytes(), "learner", FULL, "no student id"),
        ("edited.ipynb", edited.bytes(), "edited", "13", "ZeroDivisionError in an added cell"),
        ("broken.ipynb", broken.bytes(), "broken", "21", both),
        ("blank.ipynb", Notebook("blank", solved=False).bytes(), "blank", "0", "no code question"),
        ("loop.ipynb", loop.bytes(), "a-loop", FULL, "timed out in an added cell near q2-code"),
        ("dead.ipynb", dead.bytes(), "dead", "", "kernel died in an added cell near setup"),
        ("hog.ipynb", hog.bytes(), "hog", FULL, capped),
        ("short.ipynb", clean[:5000], "short", "", "unreadable: cut short"),
        ("empty.ipynb", b"", "empty", "", "unreadable: the file is empty"),
        ("other.ipynb", Notebook("other", "ps2").bytes(), "other", "", "not ps1"),
        ("printer_12_34_ps1.pdf", b"%PDF", "printer", "", "not a notebook"),
    ]


CLASS = the_class()


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class") / "my course"
    folder.mkdir()
    with zipfile.ZipFile(folder / "class.zip", "w") as archive:
        for name, data, *_ in CLASS:
            archive.writestr(name, data)
        for litter in ("__MACOSX/._ps1.ipynb", "a/.ipynb_checkpoints/ps1.ipynb", ".DS_Store"):
            archive.writestr(litter, b"litter")
    before = (folder / "class.zip").read_bytes()
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    options = ["--out", "out", "--course", COURSE, "--timeout", str(TIMEOUT), "--jobs", "2"]
    done = subprocess.run(
        [sys.executable, "-m", "wrmc", "grade", "ps1", "class.zip", *options],
        cwd=folder,
        env=os.environ | ascii_locale | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        encoding="ascii",
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    out = folder / "out"
    rows = {row["file"]: row for row in read_rows(out / "grades.csv")}
    pages = {path.stem: path.read_text(encoding="utf-8") for path in out.glob("feedback/*")}
    return SimpleNamespace(out=out, rows=rows, pages=pages, printed=done.stdout, before=before)


def page_of(graded, start):
    (page,) = (text for name, text in graded.pages.items() if name.split("--")[0] == start)
    return BeautifulSoup(page, "html.parser")


@pytest.mark.parametrize("case", CLASS, ids=[case[0] for case in CLASS])
def test_gets_its_marks_or_a_status_that_says_why(graded, case):
    name, _, student, total, status = case
    row = graded.rows[name]
    assert row["status"].startswith(status)
    assert (row["student"], row["total"]) == (student, total)
    assert row["q5-derivation"] == row["q8-advice"] == ""


def test_there_is_a_row_a_page_and_a_line_of_progress_for_each_submission(graded):
    assert len(graded.rows) == len(graded.pages) == len(CLASS)
    assert f"[{len(CLASS)}/{len(CLASS)}]" in graded.printed
    assert (graded.out / "grades.csv").read_bytes().startswith(codecs.BOM_UTF8)


def test_nothing_outside_the_output_folder_changes(graded):
    assert sorted(path.name for path in graded.out.parent.iterdir()) == ["class.zip", "out"]
    assert (graded.out.parent / "class.zip").read_bytes() == graded.before
    assert not list(graded.out.parents[2].glob("**/escape.ipynb"))
    assert not list(graded.out.rglob("litter.txt"))


def test_feedback_reveals_no_hidden_test(graded):
    typed = "\n".join(cell["source"] for cell in Notebook("").cells)
    hidden = {line for line in secret_lines("ps1") if line not in typed}
    assert len(hidden) > 15
    for page in map(html.unescape, graded.pages.values()):
        assert [line for line in hidden if line in page] == []
        assert "SEEN 7" not in page
    assert "but raised ValueError in a hidden one" in page_of(graded, "x").get_text()


def test_feedback_shows_hints_and_figures(graded):
    assert "got 1, expected 0.25. This should be Var f" in page_of(graded, "edited").get_text()
    assert len(page_of(graded, "colab").select("img[src^='data:image/svg+xml']")) == 4
    assert "26 out of 40 so far" in page_of(graded, "colab").get_text()
    assert "In a new cell" in page_of(graded, "eleve").select_one("#q5-derivation").get_text()


def test_what_students_type_stays_text(graded):
    marking = BeautifulSoup((graded.out / "marking.html").read_bytes(), "html.parser")
    for page in page_of(graded, "b"), marking:
        assert page.select("script, b, i, [href^=javascript]") == []
        assert "<script>alert(1)</script>" in page.get_text()
        assert page.select("img[src='data:image/png;base64,eA==']")
    assert "<b>" in page_of(graded, "b").select_one("pre.code").get_text()


def test_output_is_cut(graded):
    assert "[output cut]" in page_of(graded, "a-loop").get_text()
    assert max(map(len, graded.pages.values())) < 500_000
