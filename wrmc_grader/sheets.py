"""Tables as spreadsheets open and save them."""

import codecs
import csv
import io
import locale
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wrmc._handouts.files import CourseError

MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
DELIMITERS = ",;\t|"
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
FORMULA = re.compile(r"\s*[=+\-@].", re.DOTALL)
Value = str | float | None


@dataclass(frozen=True)
class Text:
    """A file's text, and how it was saved."""

    content: str
    encoding: str
    guessed: bool
    mark: bytes  # its byte-order mark, if any


def decode(data: bytes, chosen: str | None) -> Text:
    mark = next((mark for mark in MARKED_ENCODINGS if data.startswith(mark)), b"")
    marked = MARKED_ENCODINGS.get(mark)
    if not marked and b"\0" in data[:2]:
        marked = "utf-16-le" if data[0] else "utf-16-be"
    # Excel's plain "CSV" is in the code page of the Windows that it runs on.
    system = locale.getencoding()
    guess = system if system.startswith("cp") else "cp1252"
    for encoding in [marked] if marked else ["utf-8", chosen or guess]:
        try:
            content = data.removeprefix(mark).decode(encoding)
        except UnicodeError:
            continue
        except LookupError:
            raise CourseError(f"there is no encoding called {encoding!r}") from None
        return Text(content, encoding, not (marked or chosen or encoding == "utf-8"), mark)
    raise CourseError(
        'its encoding is unknown, or mixed, as in two files joined. Save it as "CSV UTF-8", '
        "or give --encoding"
    )


def number(text: str) -> float | None:
    """Read a cell such as 2.5, 2,5 or 4E+00."""
    text = text.strip().removeprefix("'")
    return float(text.replace(",", ".")) if NUMBER.fullmatch(text) else None


def heading(text: str) -> str:
    return " ".join(text.strip('\ufeff"').lower().split())


def guarded(value: Value) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    # Without the apostrophe, a spreadsheet would run the text as a formula.
    return "'" * bool(FORMULA.match(value)) + value.replace("\0", "")


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text[1:]) else text


def as_lines(rows: Iterable[Iterable[str]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def new_sheet(rows: Iterable[Sequence[Value]], mark: bytes = codecs.BOM_UTF8) -> bytes:
    """Return a CSV file. Excel needs the byte-order mark to show accents."""
    return mark + as_lines(map(guarded, row) for row in rows).encode("utf-8", "replace")


def read_table(data: bytes, encoding: str | None) -> list[list[str]]:
    """Return the rows of a CSV or Excel file that are not empty, all of one length."""
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0", b"%PDF")):
        rows = _workbook(data)
    else:
        content = re.sub(r'\A"?sep=."?\s', "", decode(data, encoding).content)
        try:
            rows = max((_split(content, delimiter) for delimiter in DELIMITERS), key=_regularity)
        except csv.Error as error:
            raise CourseError(f"it is not a table: {error}") from error
    rows = [[unguarded(cell.strip()) for cell in row] for row in rows]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows if any(row)]


def _split(content: str, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(content, newline="")
    return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))


def _regularity(rows: list[list[str]]) -> int:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max((width * count for width, count in widths.items()), default=0)


def _workbook(data: bytes) -> list[list[str]]:
    from openpyxl import load_workbook

    try:
        sheet = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets[0]
        return [
            ["" if x is None else str(x) for x in row] for row in sheet.iter_rows(values_only=True)
        ]
    except Exception as error:  # a damaged workbook raises errors with no common base
        raise CourseError('it is not CSV or .xlsx. Save it as "CSV UTF-8"') from error
