"""A lecturer's folder, with the submissions in `inbox` and the results in `out`."""

import csv
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from contextlib import contextmanager

from bs4 import BeautifulSoup

from tests.standalone.coursework.notebooks import FROZEN, ROOT, Notebook, read_rows
from wrmc.cli import main


def quiz(student, answer="It is even."):
    return Notebook(student, "quiz", FROZEN / "course").set("q2-why", answer)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def table(text):
    return list(csv.reader(io.StringIO(text, newline="")))


class Desk:
    def __init__(self, folder):
        self.folder, self.inbox, self.out = folder, folder / "inbox", folder / "out"
        self.marks = self.out / "marks.csv"
        self.course = folder / "course" if (folder / "course").exists() else FROZEN / "course"

    def grade(self, *options, source="inbox"):
        places = ["--out", str(self.out), "--course", str(self.course)]
        return main(
            ["grade", "quiz", str(self.folder / source), *places, "--timeout=120", *options]
        )

    def download(self, files, *options):
        """Grade these files as a zip, saved over any earlier one."""
        (self.folder / "submissions.zip").write_bytes(zipped(files))
        assert self.grade(*options, source="submissions.zip") == 0

    def regrade(self, *options):
        return self.grade(*options, source="submissions.zip")

    def grades(self, column):
        return {row["student"]: row[column] for row in read_rows(self.out / "grades.csv")}

    def totals(self):
        return self.grades("total")

    def new_totals(self):
        """Grade the zip again, and list the totals."""
        assert self.regrade() == 0
        return list(self.totals().values())

    def uploaded(self):
        """Return the rows of the upload, and its feedback by name."""
        with zipfile.ZipFile(self.out / "upload" / "feedback.zip") as archive:
            feedback = {name: archive.read(name).decode() for name in archive.namelist()}
        return table(
            (self.out / "upload" / "grades.csv").read_bytes().decode("utf-8-sig")
        ), feedback

    def rows(self):
        return table(self.marks.read_bytes().decode("utf-8-sig"))

    def save(self, rows, encoding="utf-8", **dialect):
        text = io.StringIO()
        csv.writer(text, **dialect).writerows(rows)
        self.marks.write_bytes(text.getvalue().encode(encoding))

    def mark(self, student, mark, comment=""):
        """Mark the written answer, as in a spreadsheet."""
        rows = self.rows()
        *_, row = (row for row in rows if row[:2] == [student, "q2-why"])
        row[3:5] = mark, comment
        self.save(rows)

    def hand_in(self, name, student, answer):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_bytes(quiz(student, answer).bytes())

    def feedback(self, student):
        return (self.out / "feedback" / f"{student}.html").read_text(encoding="utf-8")

    def people(self):
        return json.loads((self.out / "marking" / "class.json").read_bytes())

    def shown(self, label, question="q2-why"):
        """Return what the marking page shows of one answer."""
        (student,) = (each for each in self.people()["students"] if each["label"] == label)
        work = json.loads((self.out / student["work"]).read_bytes())
        return BeautifulSoup(work[question], "html.parser")

    @contextmanager
    def marking(self, *options):
        """Run ``wrmc mark``, and yield its process and the address that it prints."""
        places = ["--out", self.out, "--course", self.course]
        command = [sys.executable, "-m", "wrmc", "mark", *places, "--no-browser", *options]
        environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, encoding="utf-8", env=environment
        ) as process:
            try:
                found = (re.search(r"http://\S+", line) for line in process.stdout)
                yield process, next(filter(None, found))[0]
            finally:
                process.kill()
