"""Give each submission its entries of marks.csv, and notice those that are for earlier work."""

import json
from collections import Counter

from wrmc._grader.intake.blackboard import is_receipt
from wrmc._grader.marks.journal import Journal
from wrmc._grader.marks.rows import Cells
from wrmc._grader.marks.table import NOTHING, Entry, Marks, Slot
from wrmc._grader.store import Store
from wrmc._grader.submission import Submission
from wrmc._handouts.ids import digest
from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.asides import questions_named
from wrmc._work.work import Piece

# The stamp of a PDF that format 1 listed and did not keep. Its marker read it in the download.
UNSEEN = "unseen"


def give_entries(everyone: list[Submission], marks: Marks, assignment: Assignment) -> list[str]:
    """Add a row for each new written answer, fill in `slots` and `entries`, and return notes."""
    present = [each for each in everyone if not each.withdrawn]
    keys = _keys(everyone, marks, assignment)
    taken = {label for each in everyone for label in each.labels}
    for each in present:
        # A spreadsheet turns the id 007 into 7.
        short = {label.lstrip("0") for label in each.labels if label.isdigit()} - taken
        for name in assignment.questions:
            key = keys.get((id(each), name), "")
            each.slots[name] = Slot(name, [*each.labels, *sorted(short)], key)
            if entry := marks.find(each.slots[name]):
                each.entries[name] = entry

    by_hand = [each for each in present if not (each.work or each.absent)]
    slots = [(each, slot) for each in by_hand for slot in each.slots.values()]
    rowless = {
        (each.labels[0], slot.question): slot
        for each, slot in slots
        if slot.question not in each.entries
    }
    if rowless:
        marks.change([(slot, {"answer": "(no notebook)"}) for slot in rowless.values()])

    used = {entry.address for each in present for entry in each.entries.values()}
    notes = [
        f"Row {entry.rows[0]} of marks.csv ({entry.student}, {entry.question}) is kept but not "
        f"counted: {_why_unused(entry, present)}."
        for entry in [*marks.keyed.values(), *marks.by_name.values()]
        if entry.address not in used and entry.given != NOTHING
    ]
    notes += [
        f"Row {row} of marks.csv names no question, and is not counted." for row in marks.ignored
    ]
    comments = [entry.comment for each in present for entry in each.entries.values()]
    if marks.rows.saved.guessed and (accented := [text for text in comments if not text.isascii()]):
        notes.append(
            f"marks.csv is not UTF-8, and was read as {marks.rows.saved.encoding}. If no comment "
            f"should say {accented[0][:80]!r}, give --encoding, such as mac-roman or cp1250."
        )
    return notes


def _why_unused(entry: Entry, present: list[Submission]) -> str:
    meant = [each.labels[0] for each in present if each.student == entry.student]
    if meant and not entry.key:
        return f"more than one student has had that id, so write {' or '.join(meant)}"
    return "that answer has changed, or is not among the submissions"


def take_stamps(each: Submission, assignment: Assignment) -> None:
    """Digest what each mark would be for, so that a later change to it can be noticed."""
    pieces = each.work.pieces if each.work else []
    code = [p.source for p in pieces if p.cell_type == "code" and p.kind in {"answer", "added"}]
    papers = [paper for paper in each.documents if not is_receipt(paper.file)]
    files = [(questions_named(p.own_name, assignment), digest(p.file.data)) for p in papers]
    if not each.file.data and each.file.problem in {"not a notebook", "no notebook in the zip"}:
        each.stamps = dict.fromkeys(assignment.questions, UNSEEN)
        return
    for name, question in assignment.questions.items():
        if each.work and question.kind == "test":
            each.stamps[name] = digest(json.dumps(code))[:12]
            continue
        answer = [_answer_code(piece) for piece in each.written_answers if piece.name == name]
        aside = (
            [[p.source, p.pictures] for p in each.work.asides.get(name, [])] if each.work else []
        )
        beside = sorted(content for about, content in files if name in about or not about)
        each.stamps[name] = digest(json.dumps([answer, aside, beside]))[:12]


def find_stale(submissions: list[Submission], store: Store, journal: Journal) -> None:
    """Flag each mark that has stayed as it was while its work changed."""
    for each in submissions:
        shown = next((store.shown[label] for label in each.labels if label in store.shown), {})
        for name, entry in each.entries.items():
            if entry.mark is None or each.duplicate:
                continue
            given, now = digest(json.dumps(entry.given))[:12], each.stamps[name]
            # A new mark is for the work that the last grading showed.
            was, seen = store.marked.get(entry.address, ["", ""])
            seen = seen if was == given else shown.get(name, now)
            if journal.vouches_for(entry, now) or (seen == UNSEEN and not each.work):
                seen = now
            store.marked[entry.address] = [given, seen]
            each.stale += [name] * (seen != now)
    store.shown |= {each.labels[0]: each.stamps for each in submissions}


def _keys(
    everyone: list[Submission], marks: Marks, assignment: Assignment
) -> dict[tuple[int, str], str]:
    """Return the key of each written answer's row, adding the rows that are missing."""
    owned = {digest(label)[:8] for each in everyone for label in each.labels}
    spare = [key for key in marks.keyed if key[-8:] not in owned]
    answers = [(s, piece) for s in everyone if not s.withdrawn for piece in s.written_answers]
    options = [[f"{_answer_code(p)}-s{digest(x)[:8]}" for x in s.labels] for s, p in answers]
    wanted = Counter(key for keys in options for key in keys)
    found = {}
    new: dict[str, tuple[Slot, Cells]] = {}
    for (each, piece), (own, *former) in zip(answers, options, strict=True):
        question = assignment.questions[piece.name]
        # The same answer under a name that has gone: a renamed file, or a corrected id.
        # Blank answers are all the same, so they say nothing about whose they are.
        same = [key for key in spare if key[:11] == own[:11] and piece.source != question.source]
        rows = [key for key in [own, *former, *same * (len(same) == 1)] if key in marks.keyed]
        key = next(
            (key for key in rows if marks.keyed[key].given != NOTHING), rows[0] if rows else own
        )
        key = own if own in marks.keyed and wanted[key] > 1 else key
        if key in spare:
            spare.remove(key)
        # Two people who shared a name and a row each get a copy of it.
        if key not in marks.keyed or (key != own and wanted[key] > 1):
            mark, comment = marks.keyed[key].given if key in marks.keyed else NOTHING
            cells: Cells = {"mark": mark, "comment": comment, "answer": _start(piece, question)}
            key, new[own] = own, (Slot(piece.name, each.labels, own), cells)
        found[id(each), piece.name] = key
    order = list(assignment.questions)
    marks.add(sorted(new.values(), key=lambda row: order.index(row[0].question)))
    return found


def _answer_code(answer: Piece) -> str:
    content = json.dumps([answer.name, answer.source.split(), answer.pictures], sort_keys=True)
    return f"a{digest(content)[:10]}"


def _start(answer: Piece, question: Cell) -> str:
    text = answer.source.removeprefix(question.source.partition("\n")[0])
    return "(blank)" if answer.source == question.source else " ".join(text[:999].split())[:80]
