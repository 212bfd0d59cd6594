"""Everything that a student handed in for one question, and what the master says of it."""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from wrmc._handouts.ids import normalised
from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.outside_answers import questions_named
from wrmc._work.work import Piece
from wrmc_grader.pages.documents import can_show, document, link, when
from wrmc_grader.pages.markup import Style, cell, outputs, prose, tag
from wrmc_grader.submission import Paper, Submission


def guidance(cells: list[Cell]) -> dict[str, Any]:
    """Return a question, its model answer and its rubric."""
    question = cells[-1]
    asked = [each.source for each in cells if (each.kind, each.cell_type) == ("given", "markdown")]
    answers = [each for each in cells if each.kind in {"answer", "written"}]
    titles = re.findall(r"(?m)^#{2,} +(.*?)(?: *\(\d+ marks?\))? *$", "\n".join(asked))
    return {
        "name": question.name,
        "title": titles[-1] if titles else "",
        "revise": question.revise,
        "points": question.points,
        "written": question.kind == "written",
        "prompt": "".join(map(prose, asked)),
        "model": "".join(cell(Piece(c.name, c.kind, c.cell_type, c.secret)) for c in answers),
        "rubric": prose(question.rubric),
    }


def evidence(each: Submission, cells: list[Cell], assignment: Assignment, style: Style) -> str:
    question, names = cells[-1], {one.name for one in cells}
    steps = [(piece, done) for piece, done in each.steps if piece.name in names]
    if not each.work:
        parts = [tag("p", f"There is no notebook to show: {each.paper.failure}.")] * (
            not each.documents
        )
    elif question.kind == "test":
        parts = []
        for piece, done in steps:
            parts += [cell(piece, style)] if piece.kind in {"answer", "added"} else []
            parts += [tag("pre", done.explanation, "box lost")] if done.error else []
    else:
        parts = [cell(piece, style) for piece, _ in steps if piece.kind == "written"]
        parts += _boxed(
            "Outside the answer cell", each.work.outside_answers.get(question.name, []), style
        )
    if not each.work or question.kind == "written":
        parts += _files(each, question.name, assignment, style)
    if each.work and question.kind == "written":
        parts += _boxed("Elsewhere in the notebook", each.work.outside_answers.get("", []), style)
        if figures := [x for done in each.results(cells) for x in outputs(done, style)]:
            parts.append(f'<section class="box"><h4>Their results</h4>{"".join(figures)}</section>')
    return "".join([*parts, *_accounts(each)])


def _boxed(title: str, pieces: list[Piece], style: Style) -> list[str]:
    body = "".join(cell(piece, style) for piece in pieces)
    return [f'<section class="box"><h4>{title}</h4>{body}</section>'] if pieces else []


def _files(each: Submission, question: str, assignment: Assignment, style: Style) -> Iterator[str]:
    for paper in each.documents:
        about = _about(paper, each, assignment) if each.work else set()
        if about and question not in about and can_show(paper.file):
            yield f"<p>Shown at {', '.join(sorted(about))}: {link(paper.file)}</p>"
        else:
            yield document(paper, each, style)


def _about(paper: Paper, each: Submission, assignment: Assignment) -> set[str]:
    """Return the written questions that show a file, or that its name gives."""
    name = normalised(paper.own_name).rpartition("/")[2]
    outside = each.work.outside_answers if each.work else {}
    mentions = {
        answer.name
        for answer in each.written_answers
        for piece in [answer, *outside.get(answer.name, [])]
        if name in normalised(unquote(piece.source))
    }
    return mentions | set(questions_named(name, assignment))


def _accounts(each: Submission) -> Iterator[str]:
    if each.file.is_notebook or each.file.problem:
        repaired = ", as you repaired it" if each.file.repaired else ""
        yield f"<p>Graded{repaired}: {link(each.file)}</p>"
    for paper in each.left_out:
        reason = (
            paper.file.problem or (paper.file.is_notebook and paper.failure) or "another version"
        )
        why = tag("span", f"({reason}){when(paper, each)}")
        yield f'<p class="box lost">Left out: {link(paper.file)} {why}</p>'
    for paper in each.repeats:
        yield f"<p>The same file came again: {link(paper.file)}</p>"
