"""A student's feedback as a notebook, since Canvas gives it the name of the file handed in."""

import json
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from markdown_it.token import Token

from wrmc._handouts.masters import KERNEL, Assignment
from wrmc._work.outcome import Outcome
from wrmc_grader.pages.feedback import (
    headline,
    markers_words,
    photographs,
    problems,
    score,
    verdict,
)
from wrmc_grader.pages.markup import COMMENT
from wrmc_grader.pages.maths import FORMULAS, is_display
from wrmc_grader.submission import Submission

# What Markdown would act on: some letters anywhere, and some where they would start a list. The
# first kind become entities, since after a backslash they start mathematics in some viewers.
SPECIAL = re.compile(r"(?m)(?P<entity>[\\$\[<&]|^[ \t])|[*_`~#|>]|^[-+=]|(?<=\d)[.)](?= |$)")


def feedback_notebook(each: Submission, assignment: Assignment) -> bytes:
    verdicts = {}
    for name, question in assignment.questions.items():
        error = textwrap.indent(verdict(each, name), "    ")
        said = map(as_typed, markers_words(each, name))
        verdicts[name] = "\n\n".join([f"**{name}: {score(each, question)}**", *said, error]).strip()
    heading = f"# {assignment.name}: {headline(each, assignment)}"
    cells = [_text("\n\n".join([heading, *map(_plain, problems(each)), *verdicts.values()]))]
    for piece, done in each.steps:
        is_code = piece.cell_type == "code"
        cells.append(_code(piece.source, done) if is_code else _text(piece.source, piece.pictures))
        if piece.kind in {"test", "written"}:
            cells.append(_text(verdicts[piece.name]))
    for title, kind, data in photographs(each):
        cells.append(_text(f"{_plain(title)}\n\n![](attachment:photo)", {"photo": {kind: data}}))
    metadata = {"kernelspec": KERNEL}
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook).encode()


def as_typed(comment: str) -> str:
    """Return Markdown that shows a marker's words as the feedback page does."""
    tokens: Sequence[Token] = COMMENT.parseInline(comment)[0].children or []
    parts = []
    for token in tokens:
        if token.type in FORMULAS:
            dollars = "$$" if is_display(token) else "$"
            parts.append(f"{dollars}{token.content}{dollars}")
        elif token.type == "code_inline":
            parts.append(f"{token.markup} {token.content} {token.markup}")
        else:
            parts.append(_plain(token.content))
    return "".join(parts)


def _plain(text: str) -> str:
    escaped = SPECIAL.sub(lambda x: f"&#{ord(x[0])};" if x["entity"] else f"\\{x[0]}", text)
    return escaped.replace("\n", "  \n")  # two spaces keep the line break


def _text(source: str, pictures: dict[str, Any] | None = None) -> dict[str, Any]:
    attached = {"attachments": pictures} if pictures else {}
    return {"cell_type": "markdown", "metadata": {}, "source": source, **attached}


def _code(source: str, done: Outcome) -> dict[str, Any]:
    shown = [
        {"output_type": "display_data", "metadata": {}, "data": {kind: content}}
        for kind, content in done.outputs
    ]
    start = {"cell_type": "code", "metadata": {}, "source": source}
    return {**start, "execution_count": None, "outputs": shown}
