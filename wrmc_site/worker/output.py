"""What a cell shows: its text and its pictures, cut at a limit."""

import io
from collections.abc import Callable

MAX_LETTERS, MAX_LINES, MAX_PICTURES = 20_000, 300, 12
MAX_PICTURE_BYTES = 2_000_000

Send = Callable[[str, str], None]  # the kind of output, and its text


class Output:
    """Passes a cell's output to the page, until there is too much."""

    def __init__(self, send: Send) -> None:
        self._send = send
        self._letters = self._lines = self._pictures = 0
        self._cut = False
        self._notes: set[str] = set()

    @property
    def is_empty(self) -> bool:
        return not (self._letters or self._pictures)

    def write(self, kind: str, text: str) -> None:
        if self._cut or not text:
            return
        lines = text[: MAX_LETTERS - self._letters].splitlines(keepends=True)
        kept = "".join(lines[: MAX_LINES - self._lines])
        self._letters, self._lines = self._letters + len(kept), self._lines + kept.count("\n")
        self._send(kind, kept)
        if len(kept) < len(text):
            self._stop()

    def display(self, *values: object) -> None:
        """Show each value as a picture if it has one, and otherwise as text."""
        for value in values:
            draw = None if isinstance(value, type) else getattr(value, "_repr_svg_", None)
            svg = draw() if callable(draw) else None
            if not isinstance(svg, str) or len(svg) > MAX_PICTURE_BYTES:
                self.write("stdout", f"{value!r}\n")
            elif self._pictures == MAX_PICTURES:
                self._stop()
            elif not self._cut:
                self._pictures += 1
                self._send("picture", svg)

    def note(self, words: str) -> None:
        """Say this once, though it may come from a loop."""
        if words not in self._notes:
            self._notes.add(words)
            self._send("note", words)

    def sliders(self, description: str) -> None:
        """Put up the sliders of `wrmc.interact`, with room below for what they show."""
        self._send("sliders", description)

    def _stop(self) -> None:
        if not self._cut:
            self._cut = True
            self._send("note", "The rest of the output is cut.")


class Stream(io.TextIOBase):
    """Stands in for sys.stdout or sys.stderr."""

    def __init__(self, output: Output, kind: str) -> None:
        self._output, self._kind = output, kind

    def write(self, text: str) -> int:
        self._output.write(self._kind, text)
        return len(text)
