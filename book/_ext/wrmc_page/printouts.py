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
    | \ufeff
    """,
    re.MULTILINE | re.VERBOSE,
)


class Printout(NamedTuple):
    text: str
    blocks: list[int]  # the places at which a block of columns starts
    power: int  # of ten, by which every number is to be multiplied


def cleaned(text: str) -> Printout:
    text = re.sub(r"\r(?=\n)", " ", text).replace("\r", "\n").replace("−", "-")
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
    return Printout(_without_names(text.replace("(", " ").replace(")", " ")), blocks, power)


def _without_names(text: str) -> str:
    """Blank a heading that has no number, and a name at the start of every row."""
    name = r"(?!(?i:nan?|inf)\b)[^\W\d][^\s,;]*"
    if heading := re.match(rf"\s*[,;]?(?:{name}[ \t,;]*)+\n(?=[\s\S]*\d)", text):
        text = _blank(heading) + text[heading.end() :]
    rows = [line for line in text.split("\n") if line.strip()]
    label = re.compile(rf"^[ \t]*{name}[ \t,;]+(?=[-+.\d])", re.MULTILINE)
    return label.sub(_blank, text) if len(rows) > 1 and all(map(label.match, rows)) else text


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])
