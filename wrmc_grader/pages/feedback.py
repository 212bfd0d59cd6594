"""A student's feedback: their marks, and their notebook as it ran. No `secret` is used here."""

import base64
from collections.abc import Iterator

from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.outcome import Outcome
from wrmc._work.work import Piece
from wrmc_grader.entries import Award
from wrmc_grader.pages.documents import kind_of, when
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
from wrmc_grader.pages.maths import macros_in
from wrmc_grader.status import status
from wrmc_grader.submission import Submission


def feedback_page(each: Submission, assignment: Assignment) -> bytes:
    questions, style = assignment.questions, Style(macros=macros_of(each))
    parts = [tag("p", headline(each, assignment), "total")]
    parts += [tag("p", f"File: {paper.file.name}") for paper in [each.paper, *each.beside]]
    if (said := status(each)) != "ok":
        parts.append(tag("p", f"Status: {said}", "box lost"))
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
    return page(f"{assignment.name}: feedback for {each.student}", parts)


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
            title = f"Handed in: {paper.own_name}{when(paper, each)}"
            yield title, kind, base64.b64encode(paper.file.data).decode()


def score(each: Submission, question: Cell) -> str:
    mark = each.marks.get(question.name)
    text = "not marked" if mark is None else f"{mark:g} / {question.points:g}"
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def headline(each: Submission, assignment: Assignment) -> str:
    if (total := each.total(assignment)) is None:
        return "Not graded"
    unfinished = assignment.questions.keys() - each.marks.keys()
    return f"{total:g} out of {assignment.points:g}{' so far' if unfinished else ''}"


def markers_words(each: Submission, question: str) -> list[str]:
    """Return an answer's remarks, and then its comment. A typed mark owes nothing to deductions."""
    award = each.awards.get(question, Award())
    remarks = [remark.words if award.outright else remark.with_cost for remark in award.remarks]
    return [*remarks, *[award.comment] * bool(award.comment)]


def said_of(each: Submission, question: str) -> str:
    error = each.tests.get(question, Outcome()).explanation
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
