"""A short account of an error, in the reader's own lines, with what to do about it."""

import linecache
import re
import traceback
from itertools import groupby

from .integers import explained
from .plan import PageCell, Plan

MAX_FRAMES = 4
FILE = re.compile(r"<cell (.*)>")
OUT_OF_MEMORY = "Out of memory. Use smaller arrays, or keep fewer of them."


def link(cell_id: str, words: str) -> str:
    """Return what the page shows as a link to a cell."""
    return f"\x02{cell_id}\x1f{words}\x03"


def file_name(cell_id: str, source: str) -> str:
    """Give a cell a name under which a traceback can find its lines."""
    name = f"<cell {cell_id}>"
    linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
    return name


def account(error: BaseException, plan: Plan, failed: PageCell) -> str:
    """Return the lines that led to an error in `failed`, which may be above the cell that ran."""
    places = [
        (frame.filename, frame.lineno, frame.line)
        for frame in traceback.extract_tb(error.__traceback__)
    ]
    if isinstance(error, SyntaxError) and FILE.match(str(error.filename)):
        places.append((str(error.filename), error.lineno, (error.text or "").strip()))
    lines = []
    for (file, number, line), _ in groupby(places):
        if found := FILE.match(file):
            here = found[1] == plan.cells[-1].id
            where = "" if here else f" of {link(found[1], 'a cell above')}"
            lines.append(f"Line {number}{where}: {line!s:.200}")
    lines = [*lines[-MAX_FRAMES:], _message(error)]
    if failed.original.startswith("student_id ="):
        lines[-1] = 'Put your id between straight quotes, as in student_id = "ab123".'
    if isinstance(error, NameError) and error.name:
        lines += _whereabouts(error.name, plan, failed)
    return "\n".join(lines)


def _message(error: BaseException) -> str:
    kind = type(error).__name__
    if isinstance(error, SyntaxError):
        return _instead_of_magic((error.text or "").strip()) or f"{kind}: {error.msg}"
    if isinstance(error, ImportError):
        return (
            f"{kind}: {_reason(error)} The page has NumPy, wrmc and most of the standard library. "
            "Draw with wrmc.plot, or download the notebook and open it in Jupyter."
        )
    if isinstance(error, NotImplementedError) and not error.args:
        return (
            "This is not answered yet. Put your code in place of the line that starts with raise."
        )
    return explained("".join(traceback.format_exception_only(error)).strip()[:2_000])


def _whereabouts(name: str, plan: Plan, failed: PageCell) -> list[str]:
    """Say which cell above would be expected to give a missing name, and why it does not."""
    for cell in reversed(plan.cells[: plan.cells.index(failed)]):
        if name in cell.original_names.gives - cell.names.gives and failed.sees(cell):
            there = link(cell.id, "a cell above")
            return [f"Your edit removed {name} from {there}. Put it back, or Reset that cell."]
        if name in cell.names.gives and cell.kind == "own" and not failed.sees(cell):
            there = link(cell.id, "a cell of your own")
            return [f"{name} is set in {there}, which the book's cells do not see. Copy it here."]
        if name not in cell.names.gives and re.search(rf"(?m)^# Set .*\b{name}\b", cell.source):
            return [f"Set {name} in {link(cell.id, 'your answer')} first."]
    return []


def _instead_of_magic(line: str) -> str:
    if re.match(r"[!%]*\s*(pip3?|conda|mamba) ", line):
        return (
            "Nothing can be installed in the page, which has NumPy and wrmc already. Delete this "
            "line. For other packages, download the notebook and open it in Jupyter."
        )
    if line.startswith("%matplotlib"):
        return "The page has no matplotlib. Delete this line, and draw with wrmc.plot(x, y)."
    if re.match(r"%%?time", line):
        return "Only Jupyter has %time. Call time.perf_counter() before and after instead."
    if line.startswith(("%", "!")):
        return "A line that starts with % or ! works only in Jupyter. Delete it."
    if re.fullmatch(r"\?*[\w.]+\?+|\?+[\w.]+", line):
        return f"Only Jupyter has ?. Write help({line.strip('?')}) instead."
    return ""


def _reason(error: ImportError) -> str:
    """Leave out the runtime's own paths, and its advice to install from the network."""
    return str(error).splitlines()[0].partition(" (/")[0].rstrip(".") + "." if str(error) else ""
