"""A student's feedback: their marks, and their notebook as it ran.

It holds only what is the student's, so neither a `secret` nor the status is used here.
"""

import base64
from collections.abc import Iterator
from dataclasses import replace

from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.outcome import Outcome
from wrmc._work.work import Piece
from wrmc_grader.entries import Award
from wrmc_grader.pages.documents import kind_of
from wrmc_grader.pages.macros import macros_in
from wrmc_grader.pages.markup import (
    Style,
    cell,
    comment,
    inline,
    outputs,
    page,
    picture,
    table,
    tag,
)
from wrmc_grader.submission import Submission


def feedback_page(each: Submission, assignment: Assignment) -> bytes:
    questions, style = assignment.questions, Style(macros=macros_of(each))
    parts = [tag("p", headline(each, assignment), "total")]
    files = [paper for paper in [each.paper, *each.beside] if not paper.guessed]
    parts += [tag("p", f"File: {paper.own_name}") for paper in files]
    parts += [tag("p", problem, "box lost") for problem in problems(each)]
    rows = [
        [
            f'<a href="#{name}">{name}</a>' if each.work else name,
            tag("span", score(each, question)),
            f'<span class="remark">{said_of(each, name)}</span>',
        ]
        for name, question in questions.items()
    ]
    parts.append(table(["Question", "Mark", "Comment"], rows))
    for piece, done in each.steps:
        if piece.kind in {"test", "written"}:
            parts.append(_question(each, questions[piece.name], piece, done, style))
        else:
            parts += [cell(piece, style), *outputs(done)]
            parts += [tag("pre", done.explanation, "box lost")] if done.error else []
    for title, kind, data in photographs(each):
        shown = picture(inline(kind, data), title)
        parts.append(f'<section class="box">{tag("h4", title)}{shown}</section>')
    return page(f"{assignment.name}: feedback{_for_whom(each)}", parts)


def problems(each: Submission) -> list[str]:
    """Return what kept some of the student's work from being seen or marked."""
    failure = each.paper.failure
    return [
        *[f"The tests could not be run on this file: {failure}."] * bool(failure),
        *(f"The picture {name} is linked, but was not handed in." for name in each.lost_pictures),
        *(f"What the marker gave {name} was for an earlier version of it." for name in each.stale),
    ]


def _for_whom(each: Submission) -> str:
    """The typed id may be a stranger's, so the name is the class list's or the platform's."""
    origin = each.paper.origin
    names = [member.name or member.label for member in each.members]
    name = "; ".join(names) or (origin.name if origin else "")
    return f" for {name}" * bool(name)


def macros_of(each: Submission) -> str:
    pieces = each.work.pieces if each.work else []
    by_question = each.work.outside_answers if each.work else {}
    outside = [piece for own in by_question.values() for piece in own]
    return macros_in(piece.source for piece in [*outside, *pieces] if piece.cell_type != "code")


def photographs(each: Submission) -> Iterator[tuple[str, str, str]]:
    """Yield the title, type and base64 of each picture that came beside the notebook."""
    # One whose owner is a guess may be a classmate's.
    papers = [paper for paper in each.documents if not paper.guessed]
    for paper in papers:
        if (kind := kind_of(paper.file.data)).startswith("image/"):
            title = f"Handed in: {paper.own_name}"
            yield title, kind, base64.b64encode(paper.file.data).decode()


def score(each: Submission, question: Cell) -> str:
    mark = each.marks.get(question.name)
    text = "not marked" if mark is None else f"{mark:g} / {question.points:g}"
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def headline(each: Submission, assignment: Assignment) -> str:
    if (total := each.total(assignment)) is None:
        return "Not graded"
    unfinished = each.to_mark(assignment)
    return f"{total:g} out of {assignment.points:g}{' so far' if unfinished else ''}"


def markers_words(each: Submission, question: str) -> list[str]:
    """Return an answer's remarks, and then its comment. A typed mark owes nothing to deductions."""
    award = each.awards.get(question, Award())
    remarks = [remark.words if award.outright else remark.with_cost for remark in award.remarks]
    return [*remarks, *[award.comment] * bool(award.comment)]


def verdict(each: Submission, question: str) -> str:
    """Return why a test failed, unless the marker has overruled it, or what it missed."""
    done = each.tests.get(question, Outcome())
    mark, award = each.marks.get(question), each.awards.get(question, Award())
    is_raised = mark is not None and mark > (done.mark or 0)
    if done.error and (is_raised or (award.outright and mark != done.mark)):
        return "Your marker gave this mark, in place of the test's."
    if later := [name for name, test in each.tests.items() if question in test.undetected]:
        return f"This passed its tests, but has a fault that shows in {' and '.join(later)}."
    # Remarks may have taken off some of the marks that it would keep.
    return (done if mark == done.mark else replace(done, mark=None)).explanation


def said_of(each: Submission, question: str) -> str:
    error = verdict(each, question)
    return "\n".join(
        [*map(comment, markers_words(each, question)), *[tag("span", error)] * bool(error)]
    )


def _question(each: Submission, question: Cell, piece: Piece, done: Outcome, style: Style) -> str:
    mark = each.marks.get(question.name)
    colour = "" if mark is None else "won" if mark == question.points else "lost"
    body = cell(piece, style)
    if piece.kind == "test":
        body = f"<details><summary>The visible tests</summary>{body}</details>"
    elif done.error:
        body += tag("pre", done.explanation)
    return (
        f'<section id="{question.name}" class="box {colour}">'
        f"<h3>{question.name}: {score(each, question)}</h3>{body}{''.join(outputs(done))}"
        f'<div class="remark">{said_of(each, question.name)}</div></section>'
    )
