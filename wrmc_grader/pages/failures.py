"""Say how each test failed, in words that are the same for all who failed in that way.

An error's message may hold a student's own numbers, or their name. So none of it is repeated: it
only chooses among our words and those of the master's visible cells, which the class has seen.
"""

import ast
import builtins
import re
from functools import lru_cache

from wrmc._handouts.masters import Assignment
from wrmc._work.outcome import MISHAPS, Outcome
from wrmc_grader.submission import Submission

# The messages of wrmc.coursework's checks, and what each comes to.
CHECKS = {
    r"calls wrmc's": "Calls wrmc, where NumPy alone was asked for",
    r"singular system": "Solves a singular system",
    r"returned nothing|got None": "Returns nothing",
    r"must return \d+ things|got (?:shape|one number)": "The result has the wrong shape",
    r"expected numbers": "The result is not made of numbers",
    r"got nan": "The result holds nan",
}
COMPARISON = re.compile(r"(.*?)(?:, entry \[.*?\])?: got \S+, expected \S+\.(.*)", re.DOTALL)
SHORTEST_HINT = 12  # characters. Shorter texts turn up in a message by chance.


def failures(each: Submission, assignment: Assignment) -> dict[str, str]:
    code = [c for c in assignment.cells if c.cell_type == "code" and c.kind in {"given", "test"}]
    texts = [text for cell in code for text in _texts_in(cell.source)]
    found, cause = {}, None
    for piece, done in each.steps:
        if piece.kind == "answer" and done.error:
            cause = done
        elif piece.kind == "test":
            # When an answer cell fails, its test only finds that a name is missing.
            first = cause if cause and done.error == "NameError" else done
            if done.mark is not None and done.error and not done.follows:
                found[piece.name] = _in_general(first, texts)
            cause = None
    return found


def _in_general(done: Outcome, texts: list[str]) -> str:
    if done.hidden:
        return "Passes the visible tests, but fails a hidden one"
    if done.error == "NotImplementedError":
        return "Not answered, or needs an earlier answer that is missing"
    if done.error in MISHAPS:
        return MISHAPS[done.error].capitalize()
    if done.error != "AssertionError":
        return f"Stops with {done.error if done.error in vars(builtins) else 'another error'}"
    for pattern, words in CHECKS.items():
        if re.search(pattern, done.message):
            return words
    if compared := COMPARISON.fullmatch(done.message):
        subject, hint = (_pieces_of(part, texts, 1) for part in compared.groups())
        return f"{subject or 'The result'}: wrong value. {hint}".strip()
    return _pieces_of(done.message, texts, SHORTEST_HINT) or "An assertion fails"


def _pieces_of(message: str, texts: list[str], shortest: int) -> str:
    """Return those of the texts that stand in a message, with … for the rest of it."""
    longest_first = sorted({x for x in texts if len(x) >= shortest}, key=lambda x: (-len(x), x))
    pattern = "|".join(
        rf"(?<!\w){re.escape(text)}(?!\w)" for text in longest_first if text in message
    )
    return " … ".join(re.findall(pattern, message)) if pattern else ""


@lru_cache(maxsize=256)
def _texts_in(source: str) -> list[str]:
    try:
        constants = [x.value for x in ast.walk(ast.parse(source)) if isinstance(x, ast.Constant)]
    except SyntaxError:  # a cell with one of Jupyter's own commands
        return []
    return [value.strip() for value in constants if isinstance(value, str)]
