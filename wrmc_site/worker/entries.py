"""Read the numbers that a reader types or pastes into the workbench, and say where one is bad.

A comma may part two numbers, mark the decimals or group the thousands. Nothing here guesses: each
way that makes sense of the text is a reading, and the workbench takes the one that makes a chain.
"""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import groupby, product
from typing import Literal, NamedTuple

from .printouts import Printout, cleaned, without_index

MAX_LETTERS = 5_000
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_GAPS = " \u00a0\u202f'’"  # these too may group thousands

Comma = Literal["parts", "decimals", "thousands"]


class EntryError(ValueError):
    """A fault in the letters from `start` up to `end` of one field."""

    def __init__(self, field: str, message: str, start: int = 0, end: int = 0) -> None:
        super().__init__(message)
        self.field, self.start, self.end = field, start, end


class ParsedEntry(NamedTuple):
    value: float
    text: str  # in plain digits, for a link
    start: int
    end: int


Rows = list[list[ParsedEntry]]


def matrices(field: str, text: str, decimal_commas: bool = False) -> list[Rows]:
    """Return each different way of reading a field, the likeliest first.

    `decimal_commas` tells that another field seems to have them.
    """
    if len(text) > MAX_LETTERS:
        raise EntryError(field, f"This is past the limit of {MAX_LETTERS:,} characters.")
    printout = cleaned(text)
    found: dict[str, Rows] = {}
    faults = []
    for each in filter(None, [printout, without_index(printout)]):
        for comma, ends in product(_commas(each.text, decimal_commas), _row_ends(each.text)):
            try:
                rows = _rows(field, each, comma, ends)
                found.setdefault(repr([[x.value for x in row] for row in rows]), rows)
            except EntryError as error:
                faults.append(error)
    if not found:
        raise faults[0]
    return list(found.values())


def vectors(field: str, text: str, decimal_commas: bool) -> list[list[ParsedEntry]]:
    """The same for numbers that stand in a row or a column, or are wrapped over lines."""
    ways = matrices(field, text, decimal_commas)
    flat = ([entry for row in rows for entry in row] for rows in ways)
    return list({tuple(x.value for x in entries): entries for entries in flat}.values())


def check_names(fields: dict[str, str]) -> None:
    """States are taken by position, so names must not say anything else."""
    first: dict[frozenset[str], list[str]] = {}
    for field, text in fields.items():
        for names in cleaned(text).names:
            if totals := [name for name in names if name.lower() in ("total", "sum", "all")]:
                raise EntryError(field, f"“{totals[0]}” is not a state. Leave it out.")
            if (order := first.setdefault(frozenset(names), names)) != names:
                here, there = ", ".join(names), ", ".join(order)
                raise EntryError(
                    field, f"The states come both as {there} and as {here}. Use one order."
                )


def require(
    field: str, entries: list[ParsedEntry], test: Callable[[float], bool], demand: str
) -> None:
    """Point at the first entry that fails the test."""
    for entry in entries:
        if not test(entry.value):
            raise EntryError(field, demand, entry.start, entry.end)


def _commas(text: str, decimal_commas: bool) -> Iterator[Comma]:
    """Yield what a comma between two digits can be doing."""
    lines = [line for line in text.split("\n") if line.strip()]
    is_ragged = len({line.count(",") for line in lines}) > 1 and not re.search(r",\s*\n|\[", text)
    is_parted = re.search(r"[\d%][ \t\u00a0]+[-+.]?\d", text) or is_ragged
    if not (is_parted and re.search(r"\d,\d", text)):
        yield "parts"
    # A spreadsheet with decimal commas writes twelve hundred as 1.200. One with points would drop
    # those zeros, and seldom has three decimals beside whole hundreds.
    is_from_a_sheet = not re.search(r"\d +-?\d|\[", text)
    is_round = re.search(r"\.\d\d0\b|(?<![\d.])\d{3}(?![\d.])", text)
    if re.search(r"\d,\d", text) or (is_from_a_sheet and (is_round or decimal_commas)):
        yield "decimals"
    yield "thousands"
    if is_parted and re.search(r"\d,\d+\.\d+,|\.\d+,\d*\.", text):
        yield "parts"  # as in "0.5,0.25 0.25", where nothing else makes sense


def _row_ends(text: str) -> list[str]:
    """A semicolon ends MATLAB's rows, but parts the cells of many a spreadsheet's file."""
    if ";" not in text or "[" in text or "\n" not in text.strip():
        return ["\n;]"]
    return ["\n]", "\n;]"]


def _rows(field: str, printout: Printout, comma: Comma, ends: str) -> Rows:
    text, rows = printout.text, []
    # A space can be within a number only if tabs, semicolons or lines part the numbers.
    has_cells = comma != "parts" and re.search(r"[\t;\n\u202f]", text.strip())
    gaps = _GAPS if has_cells else "'’"
    grouped = rf"[+-]?[1-9]\d{{0,2}}(?:[{gaps}]\d{{3}})+(?:[.,]\d+)?(?=[ ]*(?:[\t;\n]|$))"
    letter = r"[^\s,;/\[]" if comma == "parts" else r"(?:[^\s,;/\[]|(?<=\d),(?=\d))"
    word = re.compile(rf"{grouped}|{letter}+(?: */ *{letter}*)?(?:[{_GAPS}]%)?|/")
    for line in re.finditer(f"[^{re.escape(ends)}]+", text):
        words = word.finditer(text, line.start(), line.end())
        rows.append([_entry(field, each, comma, printout.power) for each in words])
    if not (rows := [row for row in rows if row]):
        raise EntryError(field, "Enter some numbers, such as 0.5 or 1/3, with spaces between them.")

    for entry in (entry for row in rows for entry in row if "%" in text):
        if abs(entry.value) > 1 and "%" not in text[entry.start : entry.end]:
            message = "Other numbers here are percentages. Is this one's % missing?"
            raise EntryError(field, message, entry.start, entry.end)

    def block_of(row: list[ParsedEntry]) -> int:
        return sum(start <= row[0].start for start in printout.blocks)

    blocks = [list(group) for _, group in groupby(rows, block_of)]
    if len({len(block) for block in blocks}) > 1:
        raise EntryError(field, "These blocks of columns have different numbers of rows.")
    return [[entry for part in parts for entry in part] for parts in zip(*blocks, strict=True)]


def _entry(field: str, word: re.Match[str], comma: Comma, power: int) -> ParsedEntry:
    start, end = word.span()
    power -= 2 * word[0].endswith("%")
    parts = [_plain(part.strip(), comma) for part in word[0].removesuffix("%").split("/")]
    if len(parts) > 2 or not all(len(x) < 40 and _NUMBER.fullmatch(x) for x in parts):
        raise EntryError(field, "This is not a number, such as 0.5 or 1/3.", start, end)
    top, bottom = Fraction(parts[0]), Fraction(parts[1] if parts[1:] else 1)
    if not bottom:
        raise EntryError(field, "This divides by 0.", start, end)
    value = top / bottom * Fraction(10) ** max(-999, min(power, 999))
    if top and not 1e-50 <= abs(value) <= 1e50:
        raise EntryError(field, "A number must be 0, or from 1e-50 to 1e50 in size.", start, end)
    # Without its last zeros, 1.200 cannot be taken for a thousand and more.
    digits = re.sub(r"(\.\d*[1-9])0+$|\.0*$", r"\1", "/".join(parts).lower())
    text = repr(float(value)) if power else digits if digits.strip("+-") else "0"
    return ParsedEntry(float(value), text, start, end)


def _plain(number: str, comma: Comma) -> str:
    """Write a number with a decimal point and no grouping. What cannot be so is made unreadable."""
    number = re.sub(rf"(?<=\d)[{_GAPS}](?=\d{{3}})", "", number)
    if comma == "parts":
        return number
    mark, point = (".", ",") if comma == "decimals" else (",", ".")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{point}\d*)?", number):
        number = number.replace(mark, "")
    return "?" if mark in number else number.replace(point, ".")
