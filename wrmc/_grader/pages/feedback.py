"""A student's feedback: their marks, and their notebook as it ran. No `secret` is used here."""

import json
import re
from typing import Any

from wrmc._grader.pages.markup import cell, comment, outputs, page, table, tag
from wrmc._grader.submission import Submission
from wrmc._handouts.masters import KERNEL, Assignment, Cell
from wrmc._work.outcome import Outcome
from wrmc._work.work import Piece


def feedback_page(submission: Submission, assignment: Assignment) -> bytes:
    questions = assignment.questions
    parts = [tag("p", _headline(submission, assignment), "total")]
    parts += [
        tag("p", f"File: {paper.file.name}") for paper in [submission.paper, *submission.beside]
    ]
    if submission.status != "ok":
        parts.append(tag("p", f"Status: {submission.status}", "box lost"))
    ran = {piece.name: done for piece, done in submission.steps if piece.kind == "test"}
    rows = [
        [
            f'<a href="#{name}">{name}</a>' if submission.work else name,
            tag("span", score(submission, question)),
            f'<span class="remark">{_remark(submission, name, ran.get(name, Outcome()))}</span>',
        ]
        for name, question in questions.items()
    ]
    parts.append(table(["Question", "Mark", "Comment"], rows))
    for piece, done in submission.steps:
        if piece.kind in {"test", "written"}:
            parts.append(_question(submission, questions[piece.name], piece, done))
        else:
            parts += [cell(piece), *outputs(done)]
            parts += [tag("pre", done.explanation, "box lost")] if done.error else []
    return page(f"{assignment.name}: feedback for {submission.student}", parts)


def feedback_notebook(submission: Submission, assignment: Assignment) -> bytes:
    """Return the same as a notebook, since Canvas gives it the name of the file handed in."""
    ran = {piece.name: done for piece, done in submission.steps if piece.kind == "test"}
    verdicts = {}
    for name, question in assignment.questions.items():
        entry, error = submission.entries.get(name), ran.get(name, Outcome()).explanation
        words = [f"**{name}: {score(submission, question)}**", entry.comment if entry else ""]
        verdicts[name] = "\n\n".join(
            filter(None, [*words, error and re.sub(r"(?m)^", "    ", error)])
        )
    heading = f"# {assignment.name}: {_headline(submission, assignment)}"
    cells = [_cell("markdown", "\n\n".join([heading, *verdicts.values()]))]
    for piece, done in submission.steps:
        cells.append(_cell(piece.cell_type, piece.source, piece.pictures, done))
        if piece.kind in {"test", "written"}:
            cells.append(_cell("markdown", verdicts[piece.name]))
    metadata = {"kernelspec": KERNEL}
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook).encode()


def score(submission: Submission, question: Cell) -> str:
    mark = submission.marks.get(question.name)
    text = "not marked" if mark is None else f"{mark:g} / {question.points:g}"
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def _headline(submission: Submission, assignment: Assignment) -> str:
    if (total := submission.total(assignment)) is None:
        return "Not graded"
    unfinished = assignment.questions.keys() - submission.marks.keys()
    return f"{total:g} out of {assignment.points:g}{' so far' if unfinished else ''}"


def _question(submission: Submission, question: Cell, piece: Piece, done: Outcome) -> str:
    mark = submission.marks.get(question.name)
    style = "" if mark is None else "won" if mark == question.points else "lost"
    body = cell(piece)
    if piece.kind == "test":
        body = f"<details><summary>The visible tests</summary>{body}</details>"
    return (
        f'<section id="{question.name}" class="box {style}">'
        f"<h3>{question.name}: {score(submission, question)}</h3>{body}{''.join(outputs(done))}"
        f'<div class="remark">{_remark(submission, question.name, done)}</div></section>'
    )


def _remark(submission: Submission, name: str, done: Outcome) -> str:
    entry = submission.entries.get(name)
    parts = [entry and comment(entry.comment), done.error and tag("span", done.explanation)]
    return "\n".join(part for part in parts if part)


def _cell(
    kind: str, source: str, pictures: dict[str, Any] | None = None, done: Outcome | None = None
) -> dict[str, Any]:
    start: dict[str, Any] = {"cell_type": kind, "metadata": {}, "source": source}
    if kind != "code":
        return start | ({"attachments": pictures} if pictures else {})
    shown = [
        {"output_type": "display_data", "metadata": {}, "data": {mime: content}}
        for mime, content in (done.outputs if done else [])
    ]
    return start | {"execution_count": None, "outputs": shown}
