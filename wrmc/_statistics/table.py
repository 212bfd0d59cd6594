"""A table that prints as text, and shows as HTML in a notebook."""

import html
import textwrap
from collections.abc import Sequence


class TextTable:
    """Rows of text under a header, with notes below. The first and last columns hold words."""

    def __init__(self, rows: Sequence[Sequence[str]], notes: Sequence[str]) -> None:
        self._rows, self._notes = rows, notes

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._rows, strict=True)]
        lines = [
            "  ".join(
                cell.ljust(width) if self._holds_words(i) else cell.rjust(width)
                for i, (cell, width) in enumerate(zip(row, widths, strict=True))
            ).rstrip()
            for row in self._rows
        ]
        notes = [textwrap.fill(note, 88, subsequent_indent="  ") for note in self._notes]
        return "\n".join([*lines, *notes])

    def _repr_html_(self) -> str:
        header, *body = self._rows
        rows = "".join(self._html_row(row, "td") for row in body)
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self._notes)
        # The classes keep MathJax, in Jupyter and in Sphinx, from reading a name as TeX.
        return (
            '<div class="wrmc-summary tex2jax_ignore mathjax_ignore"><table>'
            f"<thead>{self._html_row(header, 'th')}</thead><tbody>{rows}</tbody></table>"
            f"{notes}</div>"
        )

    def _html_row(self, row: Sequence[str], tag: str) -> str:
        cells = [
            f'<{tag} style="white-space: nowrap; text-align: '
            f'{"left" if self._holds_words(i) else "right"}">{html.escape(cell)}</{tag}>'
            for i, cell in enumerate(row)
        ]
        return f"<tr>{''.join(cells)}</tr>"

    def _holds_words(self, column: int) -> bool:
        return column in (0, len(self._rows[0]) - 1)
