"""A class of three on Canvas, graded by the real stages with no disk and no kernel."""

import json
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from tests.standalone.coursework.desk import quiz
from tests.standalone.coursework.memory import Memory, MemoryPath
from tests.standalone.coursework.notebooks import FROZEN
from wrmc._handouts.masters import read_master
from wrmc._work.outcome import Outcome
from wrmc_grader import grade
from wrmc_grader.files import File, Origin
from wrmc_grader.intake.papers import open_paper
from wrmc_grader.pages import for_marker
from wrmc_grader.record import GradingRecord, Receipt

PEOPLE = ("1", "2", "3")  # the platform's numbers
WRITTEN, CODE = "q2-why", "q1-double"
QUIZ = read_master(FROZEN / "course", "quiz")
QUESTIONS = [
    {"name": name, "points": cell.points, "written": name == WRITTEN}
    for name, cell in QUIZ.questions.items()
]


class Sent(NamedTuple):
    """What one person has handed in. At first everybody has the very same answers."""

    typed_id: str
    words: str = "It is even."
    code: str = "pass"
    photos: int = 0
    withdrawn: bool = False

    def work(self, question):
        """Return all that the marker of that question sees."""
        return (self.words, self.photos) if question == WRITTEN else self.code


@cache
def opened(typed_id, words, code):
    data = quiz(typed_id, words).add("title", code).bytes()
    paper = open_paper(File("quiz.ipynb", data), None, QUIZ)
    return replace(paper, file=replace(paper.file, data=repr((typed_id, words, code)).encode()))


class Course:
    def __init__(self):
        self.memory = Memory()
        self.out = MemoryPath(self.memory, "out")
        self.out.record = GradingRecord()  # stands for record.json
        self.sent, self.papers, self.printed = {}, [], []
        for person, typed_id in zip(PEOPLE, "abc", strict=True):
            self.hand_in(person, Sent(typed_id))

    def hand_in(self, person, sent):
        before, self.sent[person] = self.sent.get(person), sent
        serial = len(self.papers) + 1
        origin = Origin("canvas", person, "student", f"student_{person}_{serial}_", serial)
        paper = opened(sent.typed_id, sent.words, sent.code)
        own_name, data = "quiz.ipynb", paper.file.data
        if before and sent.photos > before.photos:
            own_name, data = f"q2-photo{serial}.png", b"\x89PNG%d" % serial
            paper = open_paper(File(own_name, data), origin, QUIZ)
        name = origin.prefix + own_name
        file = File(name, data, copy=name, first=serial, last=serial)
        self.papers.append(replace(paper, file=file, origin=origin))

    def read_the_marks(self):
        """Grade as far as marks.csv and the record."""
        receipts = {each.copy: each for each in self.out.record.files}
        papers = []
        for paper in self.papers:
            file = paper.file
            new = Receipt(file.name, file.copy, "", "", file.first, file.last)
            labels = receipts.setdefault(file.copy, new).labels
            withdrawn = self.sent[paper.origin.number].withdrawn
            papers.append(replace(paper, file=replace(file, labels=labels, withdrawn=withdrawn)))
        record = replace(self.out.record, files=list(receipts.values()))
        now = grade.Grading(grade.Options(self.out, FROZEN), QUIZ, record, papers=papers)
        now = grade.find_people(now)
        return grade.add_marks(replace(now, rows=list(map(_passed, now.rows))))

    def write_results(self, now):
        (self.out / "upload/grades.csv").replace_with(now.marks_digest.encode())
        students = [
            for_marker._student(each, for_marker.feedback_address(each), QUIZ)
            | {"person": each.paper.origin.number}
            for each in now.rows
        ]
        people = {"questions": QUESTIONS, "students": students}
        (self.out / for_marker.CLASS).replace_with(json.dumps(people).encode())


def _passed(each):
    marks = [QUIZ.questions[CODE].points if p.kind == "test" else None for p in each.work.pieces]
    return replace(each, outcomes=[Outcome(mark=mark) for mark in marks])


def save_record(out, record):
    (out / "record.json").replace_with(b"%d" % next(out.memory.clock))
    out.record = record
