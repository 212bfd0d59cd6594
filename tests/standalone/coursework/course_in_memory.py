"""A class of three on Canvas, graded by the real stages with no disk and no kernel."""

import copy
import json
from dataclasses import replace
from functools import cache
from itertools import zip_longest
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


@cache
def paper_of(serial, person, sent, is_photo):
    origin = Origin("canvas", person, "student", f"student_{person}_{serial}_", serial)
    paper = opened(sent.typed_id, sent.words, sent.code)
    own_name, data = "quiz.ipynb", paper.file.data
    if is_photo:
        own_name, data = f"q2-photo{serial}.png", b"\x89PNG%d" % serial
        paper = open_paper(File(own_name, data), origin, QUIZ)
    name = origin.prefix + own_name
    file = File(name, data, copy=name, first=serial, last=serial)
    return replace(paper, file=file, origin=origin)


@cache
def people_in(handed_in, labels, withdrawn):
    """Grade as far as the marks. `labels` has those of each file that was graded before."""
    papers, receipts = [], []
    for serial, (sent, own) in enumerate(zip_longest(handed_in, labels, fillvalue=()), start=1):
        paper = paper_of(serial, *sent)
        file = replace(paper.file, labels=own, withdrawn=paper.origin.number in withdrawn)
        papers.append(replace(paper, file=file))
        receipts.append(Receipt(file.name, file.copy, "", "", file.first, file.last))
    now = grade.Grading(None, QUIZ, GradingRecord(files=receipts), papers=papers)
    now = grade.find_people(now)
    return replace(now, rows=list(map(_passed, now.rows)))


class Course:
    def __init__(self):
        self.memory = Memory()
        self.out = MemoryPath(self.memory, "out")
        self.out.record = GradingRecord()  # stands for record.json
        self.sent, self.handed_in = {}, ()
        for person, typed_id in zip(PEOPLE, "abc", strict=True):
            self.hand_in(person, Sent(typed_id))

    def copy(self):
        other = copy.copy(self)
        other.memory, other.sent = self.memory.copy(), dict(self.sent)
        other.out = MemoryPath(other.memory, "out")
        other.out.record = self.out.record
        return other

    def hand_in(self, person, sent):
        is_photo = sent.photos > self.sent.get(person, sent).photos
        self.sent[person] = sent
        self.handed_in += ((person, sent, is_photo),)

    def read_the_marks(self):
        """Grade as far as marks.csv and the record."""
        record = self.out.record
        labels = tuple(tuple(each.labels) for each in record.files)
        withdrawn = frozenset(person for person, sent in self.sent.items() if sent.withdrawn)
        found = people_in(self.handed_in, labels, withdrawn)
        record = replace(record, files=found.record.files)
        options = grade.Options(self.out, FROZEN)
        return grade.add_marks(replace(found, options=options, record=record))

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
    (out / "record.json").replace_with(b"%d" % next(Memory.clock))
    out.record = record
