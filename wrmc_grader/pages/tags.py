"""Show the few HTML tags that people write in Markdown for their effect on text.

Every other tag, and any with an attribute or without its partner, stays as it was typed.
"""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.token import Token

PAIRED = {"b": "strong", "strong": "strong", "i": "em", "em": "em", "sub": "sub", "sup": "sup"}
TAG = re.compile(rf"(?i)(</?br\s*/?>|</?(?:{'|'.join(PAIRED)})>)")


def add_tags(parser: MarkdownIt) -> MarkdownIt:
    parser.core.ruler.after("inline", "tags", _find_tags)
    return parser


def _find_tags(state: StateCore) -> None:
    for block in state.tokens:
        if block.children and "<" in block.content:
            block.children = _paired([part for each in block.children for part in _split(each)])


def _split(token: Token) -> list[Token]:
    if token.type != "text":
        return [token]
    return [Token("text", "", 0, content=part) for part in TAG.split(token.content) if part]


def _paired(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    opened: list[tuple[str, int]] = []
    for token in tokens:
        is_tag = token.type == "text" and TAG.fullmatch(token.content)
        name = token.content.strip("</> ").lower() if is_tag else ""
        if name == "br":
            result.append(Token("hardbreak", "br", 0))
        elif token.content.startswith("</") and opened and opened[-1][0] == name:
            result[opened.pop()[1]] = Token("tag_open", PAIRED[name], 1)
            result.append(Token("tag_close", PAIRED[name], -1))
        else:
            if name in PAIRED and not token.content.startswith("</"):
                opened.append((name, len(result)))
            result.append(token)
    return result
