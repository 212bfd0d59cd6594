"""Turn Markdown, TeX and pictures into HTML that needs no script and no network."""

import base64
import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token

from wrmc._work.outcome import Outcome
from wrmc._work.pictures import IMAGE, as_markdown, attachment
from wrmc._work.work import Piece
from wrmc_grader.pages.macros import macros_in
from wrmc_grader.pages.maths import add_maths, render_with_maths
from wrmc_grader.pages.tags import add_tags

POLICY = "default-src 'none'; img-src data: 'self' file:; style-src 'unsafe-inline'"
PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp")
SVG = "image/svg+xml"
STYLE = files("wrmc_grader.pages").joinpath("page.css").read_text(encoding="utf-8")


def page(title: str, parts: list[str], kind: str = "") -> bytes:
    head = (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<link rel="icon" href="data:,">'
        f"{tag('title', title)}<style>{STYLE}</style>"
        f'<main class="{kind}">{tag("h1", title)}'
    )
    return "\n".join([head, *parts, "</main></html>\n"]).encode("utf-8", "replace")


def tag(name: str, text: str, style: str = "") -> str:
    """Return an element that shows `text` as it is."""
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{html.escape(text)}</{name}>"


def table(header: list[str], rows: list[list[str]]) -> str:
    """Return a table whose cells are HTML already."""
    lines = ["".join(tag("th", name) for name in header)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return f'<div class="wide"><table><tr>{"</tr><tr>".join(lines)}</tr></table></div>'


def inline(kind: str, data: str) -> str:
    return f"data:{kind};base64,{data}"


@dataclass(frozen=True)
class Style:
    """How one student's cells are shown."""

    place: Callable[[str, str], str] = inline  # a picture's address, from its type and its base64
    macros: str = ""  # the TeX that their notebook defines


PLAIN = Style()


def picture(address: str, name: str = "A picture from the notebook") -> str:
    return f'<img alt="{html.escape(name)}" loading="lazy" src="{html.escape(address)}">'


def cell(piece: Piece, style: Style = PLAIN) -> str:
    """Return a cell with every picture that it holds, or else that picture's name."""
    unshown = dict(piece.pictures)
    pictures = []

    # The pictures are taken out first, since the parser is slow on megabytes of base64.
    def take_out(found: re.Match[str]) -> str:
        if data := re.fullmatch(r"data:(image/[\w+]+);base64,(.*)", found[1].strip()):
            pictures.append(_held("pasted here", {data[1]: data[2]}, style))
        elif name := attachment(piece, found[1]):
            unshown.pop(name, None)
            pictures.append(_held(name, piece.pictures[name], style))
        else:
            pictures.append(tag("em", f"[A link to the picture {unquote(found[1])}]"))
        return f"![]({len(pictures) - 1})"

    if piece.cell_type == "code":
        shown = tag("pre", piece.source, "code")
    else:
        text = IMAGE.sub(take_out, as_markdown(piece.source))
        if pictures:
            shown = render_with_maths(MARKDOWN, text, style.macros, {"pictures": pictures})
        else:
            shown = prose(text, style.macros)
    return shown + "".join(_held(name, kinds, style) for name, kinds in unshown.items())


@lru_cache(maxsize=256)  # each question's text is on every student's page
def prose(text: str, macros: str = "") -> str:
    return render_with_maths(MARKDOWN, text, macros or macros_in([text]), {"pictures": []})


def comment(text: str) -> str:
    """Return a marker's words as they were typed, but for mathematics and `code`."""
    return str(COMMENT.renderInline(text))


def outputs(done: Outcome, style: Style = PLAIN) -> list[str]:
    return [
        tag("pre", content) if kind == "text/plain" else _held("a figure", {kind: content}, style)
        for kind, content in done.outputs
    ]


def _held(name: str, versions: dict[str, Any], style: Style) -> str:
    for kind in PICTURES:
        if isinstance(data := versions.get(kind), str | list):
            return picture(
                style.place(kind, data if isinstance(data, str) else "".join(map(str, data)))
            )
    if isinstance(drawing := versions.get(SVG), str | list):
        # Never a file of its own, which could be opened and run a script. In an image it cannot.
        text = "".join(map(str, drawing)).encode("utf-8", "replace")
        is_text = text.lstrip().startswith(b"<")  # an attachment is in base64 already
        return picture(inline(SVG, (base64.b64encode(text) if is_text else text).decode()))
    return tag("em", f"[Left out: {name}, of a kind that cannot be shown. Open the notebook.]")


def _image(_self: object, tokens: Sequence[Token], at: int, _options: object, env: Any) -> str:  # noqa: ANN401
    address = str(tokens[at].attrs["src"])
    if address.isdecimal() and int(address) < len(env["pictures"]):
        return str(env["pictures"][int(address)])
    return tag("em", f"[A link to the picture {unquote(address)[:100]}]")


MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
add_tags(MARKDOWN).add_render_rule("image", _image)
COMMENT = add_maths(MarkdownIt("zero").enable("backticks"))
