"""Give each submission its entries of marks.csv."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from wrmc._handouts.ids import digest
from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.work import Piece
from wrmc_grader.entries import NOTHING, Entry, Slot
from wrmc_grader.marks.ledger import Ledger
from wrmc_grader.marks.rows import Cells
from wrmc_grader.marks.stamps import answer_code, stamps_of
from wrmc_grader.marks.table import Marks, cells_for
from wrmc_grader.submission import Submission


def with_marks(
    present: Sequence[Submission],
    withdrawn: Sequence[Submission],
    ledger: Ledger,
    assignment: Assignment,
) -> list[Submission]:
    """Return the submissions with their marks so far, adding a row for each that is to be given."""
    marks, taken = ledger.marks, {x for each in [*present, *withdrawn] for x in each.labels}
    keys = _keys(present, taken, marks, assignment)
    slotted = []
    for each in present:
        # A spreadsheet turns the id 007 into 7.
        short = {label.lstrip("0") for label in each.labels if label.isdigit()} - taken
        names = [*each.labels, *sorted(short)]
        slots = {q: Slot(q, names, keys.get((id(each), q), "")) for q in assignment.questions}
        slotted.append(replace(each, slots=slots, stamps=stamps_of(each, assignment)))

    by_hand = [x for each in slotted if not (each.work or each.absent) for x in each.slots.values()]
    rowless = {(x.students[0], x.question): x for x in by_hand if not marks.find(x)}
    marks.change([(slot, {"answer": "(no notebook)"}) for slot in rowless.values()])

    answers = [(x, each.automatic_marks.get(q)) for each in slotted for q, x in each.slots.items()]
    awards = iter(ledger.awards(answers))
    return [
        replace(
            each,
            entries={q: entry for q, slot in each.slots.items() if (entry := marks.find(slot))},
            awards={q: next(awards) for q in each.slots},
        )
        for each in slotted
    ]


def person_id(each: Submission) -> str:
    """Return what the marking page knows a sender by, which no typed id can change or pass on.

    That is the platform's number, or where there is none, the first file that they sent.
    """
    people = [paper.origin.person for paper in [each.paper, *each.papers] if paper.origin]
    first = min(each.papers, key=lambda paper: paper.file.first, default=each.paper)
    return digest(repr(people[0]) if people else first.file.copy)[:16]


def notes_on(marks: Marks, present: Sequence[Submission]) -> Iterator[str]:
    """Say which rows do not count, and whether the comments may have been misread."""
    used = {entry.address: entry for each in present for entry in each.entries.values()}
    for entry in marks.entries:
        if entry.address not in used and entry.given != NOTHING:
            yield (
                f"Row {entry.rows[0]} of marks.csv ({entry.student}, {entry.question}) is kept but "
                f"not counted: {_why_unused(entry, present)}."
            )
    for row in marks.ignored:
        yield f"Row {row} of marks.csv names no question, and is not counted."
    accented = [entry.given.comment for entry in used.values() if not entry.given.comment.isascii()]
    if marks.rows.saved.guessed and accented:
        yield (
            f"marks.csv is not UTF-8, and was read as {marks.rows.saved.encoding}. If no comment "
            f"should say {accented[0][:80]!r}, give --encoding, such as mac-roman or cp1250."
        )


def _why_unused(entry: Entry, present: Sequence[Submission]) -> str:
    meant = [each.labels[0] for each in present if each.student == entry.student]
    if meant and not entry.key:
        return f"more than one student has had that id, so write {' or '.join(meant)}"
    return "that answer has changed, or is not among the submissions"


def _keys(
    present: Sequence[Submission], taken: set[str], marks: Marks, assignment: Assignment
) -> dict[tuple[int, str], str]:
    """Return the key of each written answer's row, adding the rows that are missing."""
    owned = {digest(label)[:8] for label in taken}
    spare = [key for key in marks.keyed if key[-8:] not in owned]
    answers = [(s, piece) for s in present for piece in s.written_answers]
    options = [[f"{answer_code(p)}-s{digest(x)[:8]}" for x in s.labels] for s, p in answers]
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
            given = marks.keyed[key].given if key in marks.keyed else NOTHING
            cells: Cells = {**cells_for(given), "answer": _start(piece, question)}
            key, new[own] = own, (Slot(piece.name, each.labels, own), cells)
        found[id(each), piece.name] = key
    order = list(assignment.questions)
    marks.add(sorted(new.values(), key=lambda row: order.index(row[0].question)))
    return found


def _start(answer: Piece, question: Cell) -> str:
    text = answer.source.removeprefix(question.source.partition("\n")[0])
    return "(blank)" if answer.source == question.source else " ".join(text[:999].split())[:80]
