"""Read the rows of marks.csv, and change some of them without touching the others."""

import codecs
import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from wrmc._handouts.files import CourseError
from wrmc_grader.sheets import DELIMITERS, Value, as_lines, decode, guarded, heading

Cells = Mapping[str, Value]
# This column holds, say, "m3fa9c1 m77b2e0 = 2.5": two remarks, and the mark that they give.
# If the column `mark` differs from that 2.5, a marker typed it in place of the remarks' mark.
REMARKS = "shared remarks"
VERSION = "work version"
# The columns that are added when they are first needed, and what their cells look like. Each
# brings those before it, so that two markers' files have them in the same places.
ADDED_WHEN_NEEDED = {
    "saved": re.compile(r"[ru][0-9a-f]{8}"),
    REMARKS: re.compile(r"m[0-9a-f]{6}(?: m[0-9a-f]{6})*(?: = \S+)?"),
    VERSION: re.compile(r"w[0-9a-f]{8}(?: u[0-9a-f]{8})?"),
}


@dataclass
class CsvRow:
    text: str  # as it stands in the file
    cells: list[str]
    header: list[str]  # joined files each have their own
    is_header: bool = False

    def __getitem__(self, column: str) -> str:
        return self._by_column.get(column, "").strip()

    @cached_property
    def _by_column(self) -> dict[str, str]:
        return dict(zip(self.header, self.cells, strict=False))


class Rows:
    """A CSV file whose header, wherever sorting has put it, has the `needed` columns."""

    def __init__(self, data: bytes, needed: Sequence[str], encoding: str | None) -> None:
        self.saved = decode(data, encoding)
        for self.delimiter in DELIMITERS:
            if rows := self._split(needed):
                self.rows = rows
                return
        raise CourseError(f"it must be saved as CSV, with the columns {', '.join(needed)}")

    def edited(self, changed: Mapping[int, Cells], added: Sequence[Cells], exact: bool) -> bytes:
        """Return the file with these rows, counted from 1, changed and those added.

        If the file's encoding lacks a letter it becomes UTF-8 if `exact`, and else gets a "?".
        """
        headers = {id(row.header): list(row.header) for row in self.rows}
        rows = [
            CsvRow(x.text, list(x.cells), headers[id(x.header)], x.is_header) for x in self.rows
        ]
        new = [CsvRow("", [], rows[-1].header) for _ in added]
        edits = [
            *((rows[n - 1], cells) for n, cells in changed.items()),
            *zip(new, added, strict=True),
        ]
        width = max(len(row.cells) for row in rows)
        for row, cells in edits:
            for column in _missing_columns(row, cells):
                row.header += [*[""] * (width - len(row.header)), column]
                for title in (x for x in rows if x.is_header and x.header is row.header):
                    self._fill(title, {column: column})
            self._fill(row, cells)
        text = "".join(row.text for row in rows)
        if new and not text.endswith(("\r", "\n")):
            text += "\r\n"
        text += "".join(row.text for row in new)
        try:
            return self.saved.mark + text.encode(
                self.saved.encoding, "strict" if exact else "replace"
            )
        except UnicodeError:
            return codecs.BOM_UTF8 + text.encode("utf-8", "replace")

    def _fill(self, row: CsvRow, cells: Cells) -> None:
        row.cells += [""] * (len(row.header) - len(row.cells))
        for column, value in cells.items():
            if column in row.header:
                # Where semicolons part the cells, a spreadsheet would take 2.5 for a date.
                comma = self.delimiter == ";" and isinstance(value, float)
                shown = guarded(value)
                row.cells[row.header.index(column)] = shown.replace(".", ",") if comma else shown
        row.text = as_lines([row.cells], self.delimiter)

    def _split(self, needed: Sequence[str]) -> list[CsvRow]:
        lines = list(io.StringIO(self.saved.content, newline=""))
        reader = csv.reader(lines, delimiter=self.delimiter, strict=True)
        header: list[str] = []  # one list for all the rows under it, and above the first
        rows: list[CsvRow] = []
        start = 0
        try:
            for cells in reader:
                names = list(map(heading, cells))
                if is_header := set(needed) <= set(names):
                    if any(names.count(name) > 1 for name in needed):
                        raise CourseError(f"row {len(rows) + 1} repeats the name of a column")
                    header = [] if header else header
                    header += names
                rows.append(
                    CsvRow("".join(lines[start : reader.line_num]), cells, header, is_header)
                )
                start = reader.line_num
        except csv.Error as error:
            if header:
                raise CourseError(
                    f"a quotation mark is unpaired near row {len(rows) + 1}, or two files with "
                    "different separators were joined"
                ) from error
        for row in rows if header else ():
            _name_columns(row)
        return rows if header else []


def _missing_columns(row: CsvRow, cells: Cells) -> list[str]:
    columns = list(ADDED_WHEN_NEEDED)
    while columns and (columns[-1] in row.header or not cells.get(columns[-1])):
        columns.pop()
    return [column for column in columns if column not in row.header]


def _name_columns(row: CsvRow) -> None:
    """A second marker's rows may have been pasted under a header that lacks the page's columns."""
    for place, cell in enumerate(row.cells):
        for column, looks in ADDED_WHEN_NEEDED.items():
            is_unnamed = not any(row.header[place : place + 1])
            if is_unnamed and column not in row.header and looks.fullmatch(cell.strip()):
                row.header += [""] * (place + 1 - len(row.header))
                row.header[place] = column
