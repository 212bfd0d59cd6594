"""Take away what Python, R, MATLAB and spreadsheets print around their numbers.

Every change keeps the length of the text, so that a place in it stays the same place.
"""

import re
from typing import NamedTuple

# R and MATLAB print a wide matrix in blocks of columns, each under such a heading.
BLOCK_HEADING = re.compile(r"^[ \t]*(?:(?:\[,\d+\][ \t]*)+|Columns? \d+.*)$", re.MULTILINE)
# MATLAB takes out a common factor.
FACTOR = re.compile(r"^[ \t]*1\.0+e([+-]\d+)[ \t]*\*[ \t]*$", re.MULTILINE)
SURROUNDINGS = re.compile(
    r"""
      ^[ \t]*(?:>{1,3}|In[ ]?\[\d+\]:)[ ][A-Za-z_][^\d\n]*$   # a prompt, and what was asked
    | ^[ \t]*(?:>{1,3}[ ]|Out\[\d+\]:)
    | ^[ \t]*[^\W\d]\w*[ \t]*(?:=|<-)
    | ^[ \t]*(?:\[\d+\]|\[\d+,\])(?=[ \t]+[-+.\d])            # R numbers its lines
    | \b(?:np\.|numpy\.)?(?:array|matrix|float\d+|int\d+)(?=\() | \bc(?=\()
    | ,\s*dtype=[\w.']+ | ,\s*shape=\([\d, ]*\) | ^(?:Name:.*)?dtype:.*$
    | \.\.\.[ \t]*\n                                          # MATLAB goes on in the next line
    | ^[ \t]*\d+[×x]\d+[ ][a-z].*$                             # MATLAB gives a size and a type
    | \ufeff
    """,
    re.MULTILINE | re.VERBOSE,
)


class Printout(NamedTuple):
    text: str
    blocks: list[int]  # the places at which a block of columns starts
    power: int  # of ten, by which every number is to be multiplied
    names: list[list[str]]  # of the columns, and of the rows


def cleaned(text: str) -> Printout:
    text = re.sub(r"\r(?=\n)", " ", text).replace("\r", "\n")
    text = re.sub("[−–]", "-", text)
    blocks = [heading.start() for heading in BLOCK_HEADING.finditer(text)]
    power = int(factor[1]) if (factor := FACTOR.search(text)) else 0
    for pattern in BLOCK_HEADING, FACTOR, SURROUNDINGS:
        text = pattern.sub(_blank, text)
    if '"' in text:  # then a comma parts cells only outside the quotes
        text = re.sub(r'"([^"]*)"|,', lambda x: "\t" if x[1] is None else f" {x[1]} ", text)
    if re.search(
        r"\[\s*\[", text
    ):  # then brackets end the rows, and NumPy breaks lines within them
        text = text.replace("\n", " ")
    text, names = _without_names(text.replace("(", " ").replace(")", " "))
    return Printout(text, blocks, power, names)


def without_index(printout: Printout) -> Printout | None:
    """Blank a first line or a first column that counts from 0 or 1, as pandas and R write them."""
    text = printout.text
    lines = list(re.finditer(r"[^\n]*\S[^\n]*", text))
    if len(lines) > 1 and _counts(re.findall(r"[^\s,;]+", lines[0][0])):
        text = text[: lines[0].start()] + _blank(lines[0]) + text[lines[0].end() :]
    first = re.compile(r"^[ \t]*(\d+)[ \t,;]+(?=[-+.\d])", re.MULTILINE)
    if _counts(numbers := first.findall(text)) and len(numbers) == len(_lines(text)):
        text = first.sub(_blank, text)
    return printout._replace(text=text) if text != printout.text else None


def _counts(words: list[str]) -> bool:
    countings = ([str(first + k) for k in range(len(words))] for first in (0, 1))
    return len(words) > 1 and words in countings


def _without_names(text: str) -> tuple[str, list[list[str]]]:
    """Blank a heading that has no number, and a name at the start of every row. Return both."""
    name, names = r"(?!(?i:nan?|inf)\b)[^\W\d][^\s,;]*+", []
    if heading := re.match(rf"\s*[,;]?(?:{name}[ \t,;]*)+\n(?=[\s\S]*\d)", text):
        names.append(re.findall(name, heading[0]))
        text = _blank(heading)[:-1] + "\n" + text[heading.end() :]
    label = re.compile(rf"^[ \t]*({name})[ \t,;]+(?=[^\s,;])", re.MULTILINE)
    if len(rows := _lines(text)) > 1 and all(map(label.match, rows)):
        names.append(label.findall(text))
        text = label.sub(_blank, text)
    return text, names


def _lines(text: str) -> list[str]:
    return [line for line in text.split("\n") if line.strip()]


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])
