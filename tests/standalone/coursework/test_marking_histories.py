"""Markers type in two tabs and a spreadsheet, among regrades, resubmissions, kills and undos.

The server and the grader's stages are the real ones, on a folder in memory. A model keeps what
each answer should have. web/marking/histories.test.ts does as much for the page.
"""

import copy
import csv
import io
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import count

import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from tests.standalone.coursework import course_in_memory
from tests.standalone.coursework.course_in_memory import CODE, PEOPLE, WRITTEN, Course
from tests.standalone.coursework.desk import table
from tests.standalone.coursework.memory import keep_marks_in_memory
from wrmc_grader import grade
from wrmc_grader.entries import NOTHING, Given
from wrmc_grader.marking.markbook import Markbook, RefusedError
from wrmc_grader.marks.upload_age import WARNING

REMARK = "m000001"
MARKS = "out/marks.csv"


@dataclass
class Screen:
    """What a tab was last shown, and the edits that it can undo."""

    people: dict
    state: dict
    sent: dict
    steps: list = field(default_factory=list)


class Model:
    """What each answer should have. An answer is a person, a question and any written words."""

    def __init__(self):
        self.given = defaultdict(lambda: NOTHING)
        self.deduction = 1
        self.marked = defaultdict(set)  # the versions of its work that a marker has marked
        self.in_doubt = set()  # a marker was told of a clash or loss there, or must be told
        self.owed = set()  # those of which they must yet be told

    @staticmethod
    def answer(person, question, sent):
        return person, question, sent[person].words if question == WRITTEN else ""

    def worth(self, answer):
        mark, _, remarks = self.given[answer]
        return mark if mark is not None or not remarks else 4 - self.deduction

    def results(self):
        return {x: (self.worth(x), each[1:]) for x, each in self.given.items() if each != NOTHING}


class History:
    def __init__(self, printed):
        self.course, self.model, self.printed = Course(), Model(), printed
        self.files, self.numbers = self.course.memory.files, count(1)
        self.labels, self.graded, self.as_saved = defaultdict(set), {}, {}
        self.server, self.sheet, self.tabs = Markbook(self.course.out, None), None, [None, None]
        self.grade()
        self.send_remark(None, "1")
        self.look(0)
        self.look(1)

    def copy(self):
        """Return a history that goes on from this one, in which nothing has been typed yet."""
        other = copy.copy(self)
        other.course, other.model, other.numbers = self.course.copy(), Model(), count(1)
        other.files, other.server = other.course.memory.files, Markbook(other.course.out, None)
        other.labels, other.graded = copy.deepcopy(self.labels), dict(self.graded)
        other.tabs = [replace(screen, steps=[]) for screen in self.tabs]
        return other

    # ---- Events. Each takes those of a step's values that it needs.

    def look(self, tab, **_):
        state = self.server.state()
        steps = self.tabs[tab].steps if self.tabs[tab] else []
        self.tabs[tab] = Screen(self.server.people(), state, self.on_page, steps)
        self.read(state["notes"])
        if state["notes"]:
            self.server.dismiss({"notes": state["notes"]})
        self.check_backups()
        self.check_screen(self.tabs[tab])

    def mark(self, **step):
        self.type(lambda old: old._replace(mark=next(self.numbers) / 16), True, **step)

    def comment(self, **step):
        self.type(lambda old: old._replace(comment=f"w{next(self.numbers)}"), False, **step)

    def enter(self, **step):
        self.type(lambda old: old, True, **step)

    def letter(self, **step):
        def toggled(old):
            return old._replace(mark=None, remarks=() if old.remarks else (REMARK,))

        self.type(toggled, True, **step | {"question": WRITTEN})

    def undo(self, tab, kill, **_):
        if self.tabs[tab].steps:
            edit, answer, work = self.tabs[tab].steps.pop()
            stale = edit["wasStale"] and edit["confirms"]
            back = edit | {"old": edit["new"], "new": edit["old"], "confirms": False}
            self.send(back | {"stale": stale}, answer, work, kill)

    def deduct(self, tab, kill, **_):
        (old,) = self.tabs[tab].state["remarks"]
        deduction = old["deduction"] % 3 + 1
        reply = self.until_answered(lambda: self.send_remark(old, deduction), kill)
        if not isinstance(reply, RefusedError):
            self.model.deduction = deduction
            self.check_backups()
            self.check_upload()

    def open_sheet(self, **_):
        rows = table(self.files[MARKS].decode("utf-8-sig"))
        people, model = self.server.people(), self.model
        # Until wrmc next writes the file, it has only what the last spreadsheet had.
        graded, given = dict(self.graded), self.as_saved.get(self.files[MARKS], model.given).copy()
        self.sheet = Sheet(rows, people, self.on_page, graded, given, set(model.in_doubt))

    def type_in_sheet(self, person, question, tab, **_):
        if not self.sheet:
            self.open_sheet()
        number = next(self.numbers)
        part = {"comment": f"w{number}"} if tab else {"mark": number / 16}
        self.sheet.type(person, question, part)

    def save_sheet(self, **_):
        """It is closed too. A part that the page has changed since it was opened is a clash."""
        if not (sheet := self.sheet):
            return
        self.course.memory.put(MARKS, sheet.bytes())
        self.sheet, model = None, self.model
        self.as_saved = {self.files[MARKS]: sheet.given}
        model.in_doubt |= sheet.in_doubt
        for answer, parts in sheet.typed.items():
            now, then = model.given[answer], sheet.given[answer]
            if any(getattr(now, part) != getattr(then, part) for part in parts):
                model.owed |= {answer} - model.in_doubt
            model.given[answer], sheet.given[answer] = now._replace(**parts), then._replace(**parts)
            person, question, _ = answer
            model.marked[answer] |= {x[person].work(question) for x in (sheet.sent, sheet.graded)}
        self.server.watch_upload()
        self.check_upload()

    def hand_in(self, person, **change):
        self.course.hand_in(person, self.course.sent[person]._replace(**change))

    def rewrite(self, person, tab, **_):
        self.hand_in(person, words=["It is even.", "It is 2k."][tab])

    def recode(self, person, **_):
        self.hand_in(person, code="pass" if self.course.sent[person].code != "pass" else "None")

    def photo(self, person, **_):
        self.hand_in(person, photos=self.course.sent[person].photos + 1)

    def new_id(self, person, tab, **_):
        self.hand_in(person, typed_id=["z", "abc"[int(person) - 2]][tab])

    def withdraw(self, person, **_):
        sent = self.course.sent[person]
        self.course.sent[person] = sent._replace(withdrawn=not sent.withdrawn)

    def grade(self, kill=None, meanwhile=list, **_):
        course, record, results = self.course, self.course.out.record, self.model.results()
        with course.memory.killing_after(kill):
            self.now = course.read_the_marks()
            meanwhile()
            course.write_results(self.now)
            self.on_page = dict(course.sent)
            grade.check_upload_age(self.now)
            self.uploaded = results
            self.check_upload()
            self.check_backups()
        if course.out.record is not record:
            self.graded |= {person: x for person, x in course.sent.items() if not x.withdrawn}
            for receipt in course.out.record.files:
                self.labels[receipt.file.split("_")[1]] |= set(receipt.labels)
        self.read(self.printed)
        self.printed.clear()

    def mark_while_grading(self, **step):
        """New work has been read, and the page does not have it yet."""
        (self.photo if step["question"] == WRITTEN else self.recode)(**step)
        self.grade(meanwhile=lambda: self.mark(**step | {"kill": None}))
        self.look(**step)

    def type_while_grading(self, **step):
        """The spreadsheet stays open, so a later step saves it."""
        self.type_in_sheet(**step)
        (self.photo if step["question"] == WRITTEN else self.recode)(**step)
        self.grade(**step)

    def lose_remarks(self, tab, **_):
        self.look(tab)
        self.course.memory.put("out/remarks.json", self.newest_backup("remarks"))

    def lose_last_row(self, tab, **_):
        self.look(tab)
        *rows, last = self.files[MARKS].splitlines(keepends=True)
        if last.split(b",")[1] == CODE.encode():
            self.course.memory.put(MARKS, b"".join(rows))
            self.look(tab)

    # ---- What the events share

    def type(self, change, confirms, tab, person, question, kill):
        screen = self.tabs[tab]
        for student in (x for x in screen.people["students"] if x["person"] == person):
            entry = screen.state["entries"][student["id"]].get(question, {})
            old = Given.from_json(entry.get("given", NOTHING))
            stamp = student["questions"][question]["stamp"]
            edit = {"student": student["id"], "question": question, "stamp": stamp}
            edit |= {"old": old, "new": change(old), "confirms": confirms}
            answer = Model.answer(person, question, screen.sent)
            work = screen.sent[person].work(question)
            if reply := self.send(edit, answer, work, kill):
                step = edit | reply["saved"] | {"wasStale": entry.get("stale", False)}
                screen.steps.append((step, answer, work))
            self.look(tab)

    def send(self, edit, answer, work, kill):
        edit, model = edit | {"id": f"e{next(self.numbers)}"}, self.model
        reply = self.until_answered(lambda: self.server.save(edit), kill)
        if isinstance(reply, RefusedError):
            now = self.on_page[answer[0]]
            is_there = not now.withdrawn and now.work(edit["question"]) == work
            assert "Elsewhere" in str(reply) or not is_there, "refused for no reason"
            return None
        self.read(reply["notes"])
        there = reply["saved"]["old"]
        assert there == model.given[answer] or answer in model.in_doubt, "lost unsaid"
        parts = zip(there, edit["old"], edit["new"], strict=True)
        model.given[answer] = Given(*(kept if old == new else new for kept, old, new in parts))
        assert reply["saved"]["new"] == model.given[answer]
        if edit.get("stale"):
            model.marked[answer].discard(work)
        elif edit["confirms"] or there == NOTHING:
            model.marked[answer].add(work)
        self.check_upload()
        self.check_backups()
        return reply

    def send_remark(self, old, deduction):
        sent = {"id": REMARK, "question": WRITTEN, "words": "Sign", "deduction": deduction}
        return self.server.save_remark(sent | {"old": old, "count": None, "deleted": False})

    def until_answered(self, request, kill):
        """Return the reply or the refusal. If the server is killed, the tab tries again."""
        try:
            if kill is not None:
                with self.course.memory.killing_after(kill):
                    request()
                self.server = Markbook(self.course.out, None)
            return request()
        except RefusedError as refusal:
            return refusal

    def read(self, notes):
        for words in (x for x in notes if x.startswith(("Both the page", "marks.csv no longer"))):
            for answer in list(self.model.given):
                person, question, _ = answer
                if any(f"{question} for {label}" in words for label in self.labels[person]):
                    self.model.in_doubt.add(answer)
                    self.model.owed.discard(answer)

    def newest_backup(self, stem):
        paths = self.course.out.glob(f"backups/{stem}-*")
        return max(paths, key=lambda path: path.stat().st_mtime_ns).read_bytes()

    # ---- What must hold

    def check_backups(self):
        for name in "marks.csv", "remarks.json":
            if data := self.files.get(f"out/{name}"):
                assert self.newest_backup(name.split(".")[0]) == data, "an old backup is newest"

    def check_screen(self, screen):
        for student in screen.people["students"]:
            for question, entry in screen.state["entries"][student["id"]].items():
                answer = Model.answer(person := student["person"], question, screen.sent)
                is_marked = screen.sent[person].work(question) in self.model.marked[answer]
                is_in_order = is_marked or entry["stale"] or answer in self.model.in_doubt
                assert is_in_order or entry["given"][0] is None, "shown as confirmed"

    def check_upload(self):
        now, then = self.model.results(), self.uploaded
        is_older = any(now.get(x) != then.get(x) for x in {*now, *then} - self.model.in_doubt)
        assert not is_older or f"out/{WARNING}" in self.files, "the upload is older, unsaid"

    def check_results(self):
        model, sent = self.model, self.course.sent
        for person in PEOPLE:
            sent[person] = sent[person]._replace(withdrawn=False)
        self.save_sheet()
        self.grade()
        assert not model.owed, "a spreadsheet replaced the page's save, unsaid"
        assert f"out/{WARNING}" not in self.files
        for each in self.now.rows:
            for question, award in each.awards.items():
                answer = Model.answer(person := each.paper.origin.number, question, sent)
                if answer in model.in_doubt:
                    continue
                worth = model.worth(answer)
                worth = each.automatic_marks.get(question) if worth is None else worth
                assert (award.mark, award.comment) == (worth, model.given[answer].comment)
                if model.given[answer] != NOTHING and question not in each.stale:
                    assert sent[person].work(question) in model.marked[answer], "not confirmed"


@dataclass
class Sheet:
    """marks.csv in a spreadsheet, with all that was so when it was opened."""

    rows: list
    people: dict
    sent: dict
    graded: dict  # differs from `sent` only after a grading that was killed half way
    given: dict
    in_doubt: set
    typed: dict = field(default_factory=lambda: defaultdict(dict))

    def type(self, person, question, part):
        for student in (x for x in self.people["students"] if x["person"] == person):
            slot = student["questions"][question]["slot"]
            own = (x for x in self.rows if x[1] == question and x[5] == slot["key"])
            if not (row := next((x for x in own if x[5] or x[0] in slot["students"]), None)):
                self.rows.append(row := [student["label"], question, "", "", "", slot["key"]])
            for name, value in part.items():
                row[self.rows[0].index(name)] = value
            self.typed[Model.answer(person, question, self.sent)] |= part

    def bytes(self):
        text = io.StringIO()
        csv.writer(text).writerows(self.rows)
        return text.getvalue().encode()


ON_THE_PAGE = ["look", "mark", "mark", "comment", "comment", "enter", "letter", "undo", "deduct"]
IN_THE_FILES = ["open_sheet", "type_in_sheet", "type_in_sheet", "save_sheet", "save_sheet"]
MISHAPS = ["lose_remarks", "lose_last_row", "grade", "mark_while_grading", "type_while_grading"]
# Each of these is graded at once.
FROM_STUDENTS = ["rewrite", "recode", "photo", "new_id", "withdraw"]
STEPS = [
    (event, {"tab": tab, "person": person, "question": question, "kill": kill})
    for kill in (*[None] * 7, *range(7))
    for person in ("1", "1", "1", *PEOPLE)
    for question in (WRITTEN, CODE)
    for tab in (0, 1)
    for event in (*ON_THE_PAGE, *IN_THE_FILES, *MISHAPS, *FROM_STUDENTS)
]


def steps_in(data):
    """Two bytes choose a step. Given a list, Hypothesis mostly tries near copies of a few."""
    pairs = zip(data[::2], data[1::2], strict=False)
    return [STEPS[(256 * high + low) % len(STEPS)] for high, low in pairs]


@pytest.mark.parametrize("histories", [400, pytest.param(2000, marks=pytest.mark.slow)])
def test_every_mark_and_word_reaches_its_answer_or_the_marker_is_told(monkeypatch, histories):
    printed = []
    keep_marks_in_memory(monkeypatch)
    monkeypatch.setattr(grade, "save_record", course_in_memory.save_record)
    monkeypatch.setattr(grade.report, "notes", printed.extend)
    # These only put things into words.
    monkeypatch.setattr("wrmc_grader.marking.markbook.comment", str)
    monkeypatch.setattr("wrmc_grader.pages.for_marker.status", lambda _: "")
    monkeypatch.setattr("wrmc_grader.pages.for_marker.failures", lambda *_: {})
    monkeypatch.setattr(grade.report, "on_the_files", lambda *_: [])

    start = History(printed)

    @settings(derandomize=True, database=None, deadline=None, max_examples=histories)
    @given(st.binary(min_size=16, max_size=28))
    def play(data):
        printed.clear()
        history = start.copy()
        for event, values in steps_in(data):
            note(f"{event} {values}")
            getattr(history, event)(**values)
            if event in FROM_STUDENTS:
                history.grade(**values)
        history.check_results()

    play()
