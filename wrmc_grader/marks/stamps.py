"""Notice the marks and comments that were given before the work changed.

A stamp is a digest of all that the marker of one answer is shown. Where the results of the
student's code stand beside a written answer, a digest of those follows, after a hyphen.
"""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from wrmc._handouts.ids import digest
from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.outside_answers import questions_named
from wrmc._work.work import Piece
from wrmc_grader.entries import NOTHING, Slot
from wrmc_grader.intake.blackboard import is_receipt
from wrmc_grader.marks.journal import EARLIER, Journal
from wrmc_grader.record import GradingRecord
from wrmc_grader.submission import Submission, sections

# The stamp of a PDF that format 1 listed and did not keep. Its marker read it in the download.
UNSEEN = "unseen"


def stamps_of(each: Submission, assignment: Assignment) -> dict[str, str]:
    if not each.file.data and each.file.problem in {"not a notebook", "no notebook in the zip"}:
        return dict.fromkeys(assignment.questions, UNSEEN)
    pieces, outside = (each.work.pieces, each.work.outside_answers) if each.work else ([], {})
    code = [p.source for p in pieces if p.cell_type == "code" and p.kind in {"answer", "added"}]
    papers = [paper for paper in each.documents if not is_receipt(paper.file)]
    files = [(questions_named(p.own_name, assignment), digest(p.file.data)) for p in papers]

    def shown(name: str) -> object:
        if each.work and assignment.questions[name].kind == "test":
            return code
        return [
            [answer_code(piece) for piece in each.written_answers if piece.name == name],
            [[piece.source, piece.pictures] for piece in outside.get(name, [])],
            sorted(content for about, content in files if name in about or not about),
        ]

    def results(name: str, section: Sequence[Cell]) -> str:
        was_run = each.work and (each.outcomes or each.paper.failure)
        outputs = [done.outputs for done in each.results(section)]
        if not (was_run and outputs and assignment.questions[name].kind == "written"):
            return ""
        return f"-{digest(json.dumps([x for of_cell in outputs for x in of_cell]))[:8]}"

    return {
        name: digest(json.dumps(shown(name)))[:12] + results(name, section)
        for name, section in sections(assignment).items()
    }


def _matches(seen: str, now: str) -> bool:
    """An earlier release's stamp says nothing of the results, so any results match it."""
    return seen in {now, now.partition("-")[0]}


def answer_code(answer: Piece) -> str:
    content = json.dumps([answer.name, answer.source.split(), answer.pictures], sort_keys=True)
    return f"a{digest(content)[:10]}"


def find_stale(
    submissions: Sequence[Submission], record: GradingRecord, journal: Journal
) -> tuple[list[Submission], GradingRecord]:
    """Flag each entry that has stayed as it was while its work changed."""
    marked, checked = dict(record.marked), []
    holders = Counter(each.labels[0] for each in submissions)
    for each in submissions:
        shown, stale = _last_shown(each, record), []
        for name, entry in each.entries.items():
            # Two files under one name have no one history. Neither is uploaded.
            if entry.given == NOTHING or holders[each.labels[0]] > 1:
                continue
            given, now = digest(json.dumps(entry.given.as_json()))[:12], each.stamps[name]
            was, seen = marked.get(entry.address, ["", ""])
            if was != given or journal.stamp_of(entry) == EARLIER:
                # A new entry is for the work on the page, or else that of the last grading.
                seen = journal.stamp_of(entry) or shown.get(name, now)
            # A new edition of the master may change a stamp, where the student has changed nothing.
            is_same = seen == shown.get(name) and _has_same_files(each, name, record)
            is_same = is_same or _matches(seen, now)
            if is_same or journal.vouches_for(entry, now) or (seen == UNSEEN and not each.work):
                seen = now
            marked[entry.address] = [given, seen]
            stale += [name] * (seen != now)
        checked.append(replace(each, stale=stale))
    stamps = {**record.shown, **{each.labels[0]: each.stamps for each in submissions}}
    graded = {**record.graded, **{each.labels[0]: _files_digest(each) for each in submissions}}
    return checked, replace(record, marked=marked, shown=stamps, graded=graded)


def changed_work(
    submissions: Sequence[Submission], record: GradingRecord
) -> list[tuple[Slot, str]]:
    """Return the slot and the stamp of each answer whose work is not what was last graded."""
    holders = Counter(each.labels[0] for each in submissions)
    return [
        (each.slots[name], each.stamps[name])
        for each in submissions
        for name, seen in _last_shown(each, record).items()
        if not _matches(seen, each.stamps.get(name, seen))
        and holders[each.labels[0]] == 1
        # Format 1 kept only notebooks, so the other files that came with them merely seem new.
        and not (record.notebooks_only and not each.file.date)
        and not _has_same_files(each, name, record)
    ]


def _last_shown(each: Submission, record: GradingRecord) -> Mapping[str, str]:
    return next((record.shown[label] for label in each.labels if label in record.shown), {})


def _has_same_files(each: Submission, question: str, record: GradingRecord) -> bool:
    """Tell whether an answer comes from the same files as at the last grading."""
    if then := next((record.graded[x] for x in each.labels if x in record.graded), None):
        return then == _files_digest(each)
    # A record without those digests has no dates either, so a file with a date has come since.
    files = [paper.file for paper in each.papers]
    return question in each.tests and not any(x.date or x.repaired or x.withdrawn for x in files)


def _files_digest(each: Submission) -> str:
    return digest("".join(digest(paper.file.data) for paper in [each.paper, *each.beside]))[:12]
