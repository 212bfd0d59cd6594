"""Show the marker a file that was handed in beside a notebook, or say that it cannot be shown."""

import html
import re
from urllib.parse import quote

from wrmc._handouts.files import CourseError
from wrmc._work.pictures import as_markdown
from wrmc._work.work import Piece
from wrmc_grader.files import File
from wrmc_grader.intake.blackboard import says_nothing
from wrmc_grader.pages.markup import Style, cell, picture, tag
from wrmc_grader.sheets import decode
from wrmc_grader.submission import Paper, Submission

# A file's first bytes decide what it is, and never its name.
SIGNATURES = {
    rb"\x89PNG": "image/png",
    rb"\xff\xd8\xff": "image/jpeg",
    rb"GIF8": "image/gif",
    rb"RIFF....WEBP": "image/webp",
    rb"%PDF": "application/pdf",
}
TEXTS = {".txt", ".md", ".tex", ".py", ".csv", ".html", ".htm", ""}
LONGEST = 20_000  # characters


def kind_of(data: bytes) -> str:
    return next(
        (kind for start, kind in SIGNATURES.items() if re.match(start, data, re.DOTALL)), ""
    )


def can_show(file: File) -> bool:
    return bool(kind_of(file.data)) or _text(file) is not None


def link(file: File) -> str:
    return f'<a class="file" href="copies/{quote(file.copy)}">{html.escape(file.name)}</a>'


def when(paper: Paper, each: Submission) -> str:
    """Say which attempt a file came with, if its sender made more than one."""
    if len({other.attempt for other in each.papers}) < 2:
        return ""
    by_platform = paper.origin.attempt if paper.origin else ""
    date = f", graded on {paper.file.date}" if paper.file.date else ""
    return f" (attempt {by_platform})" if by_platform else f" (download {paper.file.first}{date})"


def document(paper: Paper, each: Submission, style: Style) -> str:
    file = paper.file
    address, kind = f"copies/{quote(file.copy)}", kind_of(file.data)
    if says_nothing(file):
        return f"<p>A receipt, with no message: {link(file)}</p>"
    if kind == "application/pdf":
        # The marking page puts the browser's PDF viewer in this place.
        body = f'<div data-pdf="{address}"></div>'
    elif kind:
        body = picture(address, file.name)
    elif (text := _text(file)) is None:
        body = tag("p", "Left out: this kind of file cannot be shown. Open it by its link.", "lost")
    else:
        typeset = file.suffix in {".md", ".html", ".htm", ".txt"}
        length = len(re.sub(r"data:image/[^\s)]+", "", text))
        body = cell(Piece("", "added", "markdown" if typeset else "code", text), style)
        if length > LONGEST:
            body = tag("pre", text[:LONGEST]) + tag(
                "p", "The rest is left out: see the file.", "lost"
            )
    title = f"Handed in: {link(file)}{html.escape(when(paper, each))}"
    return f'<section class="box"><h4>{title}</h4>{body}</section>'


def _text(file: File) -> str | None:
    try:
        text = decode(file.data, None).content if file.suffix in TEXTS else "\0"
    except CourseError:
        return None
    if file.suffix in {".html", ".htm"}:
        # Only the words are kept. What is left is escaped like any answer.
        text = re.sub(r"(?is)<(script|style|head)\b.*?(?:</\1>|$)", "", text)
        text = re.sub(r"""(?i)<a\b[^<>]*?href=["']([^"']*)[^<>]*>""", r"\1 ", as_markdown(text))
        text = re.sub(r"(?i)</?(?:p|div|br|li|tr|h\d)\b[^<>]*>", "\n\n", text)
        text = html.unescape(re.sub(r"(?m)^[ \t]+", "", re.sub(r"</?[a-zA-Z!][^<>]*>", "", text)))
    return None if "\0" in text else text
