"""Try some of a notebook's tests again, with model answers in place of earlier ones.

A trial has a kernel and a scratch folder of its own. All that leaves it is whether each test
passed, so nothing that the student's code prints, draws or raises there can reach anybody.
"""

import re
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass

from nbclient.exceptions import DeadKernelError

from wrmc._handouts.masters import Assignment, Cell
from wrmc._kernel import run
from wrmc._kernel.client import TIMEOUT, Client
from wrmc._kernel.copies import without_copies
from wrmc._work.work import Work


@dataclass(frozen=True)
class Trial:
    work: Work
    replaced: Collection[int]  # the parts of the assignment that get their model answers
    tests: Collection[str]  # which are in later parts than those
    timed_out: Collection[int] = ()  # the places of the pieces that did so in the real run
    lend_all: bool = False  # also lend the names that a model answer has only for its own use


def run_trial(
    trial: Trial, assignment: Assignment, timeout: int, stop: threading.Event, parent: object
) -> dict[str, bool]:
    """Return whether each test passed. Those that the trial could not settle are left out."""
    deadline = time.monotonic() + run.NOTEBOOK_TIMEOUTS * timeout
    passed: dict[str, bool] = {}

    def go_through() -> None:
        with (
            suppress(DeadKernelError, RuntimeError, OSError),
            run.kernel(timeout, parent) as client,
        ):
            for verdict in _verdicts(client, trial, assignment):
                passed.update(verdict)
                if len(passed) == len(trial.tests) or stop.is_set() or time.monotonic() > deadline:
                    break

    run.in_own_thread(go_through)
    return passed


def _verdicts(client: Client, trial: Trial, assignment: Assignment) -> Iterator[dict[str, bool]]:
    """Run the pieces, and after each yield what it has settled. Stop if the machine fails."""
    _call(client, "begin()")
    places = {cell.name: place for place, cell in enumerate(assignment.cells)}
    last = max(trial.replaced, default=-1)
    ahead = [
        (number, part, cell)
        for number, part in enumerate(assignment.parts[: last + 2])
        for cell in part.answers
    ]
    for place, piece in enumerate(without_copies(trial.work.pieces, trial.replaced, assignment)):
        # This goes by the master's order, since a student may have answered in an earlier cell.
        while ahead and places[ahead[0][2].name] <= places.get(piece.name, -1):
            number, part, cell = ahead.pop(0)
            if cell is part.answers[0]:
                _call(client, "let_go()")
            if number <= last:
                asked = _asked(cell, part.tests, trial) if number in trial.replaced else None
                _call(client, f"work_out({cell.model!r}, {asked!r})")
        is_tried = piece.kind == "test" and piece.name in trial.tests
        if piece.kind == "test" and not is_tried and place in trial.timed_out:
            continue
        # The other tests are run too, since later cells may use what their visible lines define.
        done = run.run_piece(client, piece, trial.work, assignment, hidden=is_tried)
        if done.fault or (done.error == TIMEOUT and place not in trial.timed_out):
            return
        yield {piece.name: not done.error} if is_tried else {}


def _asked(answer: Cell, tests: list[Cell], trial: Trial) -> list[str]:
    """Return the words of an answer's blank cell and of its tests. Its names are among them."""
    texts = [answer.source, *(f"{test.source} {test.secret}" for test in tests)]
    texts += [answer.model] * trial.lend_all
    return sorted(set(re.findall(r"\w+", " ".join(texts))))


def _call(client: Client, call: str) -> None:
    done = client.run(f"import wrmc._kernel.models as _wrmc_models; _wrmc_models.{call}")
    # Any other error in a model answer comes from the student's names, and its test will fail.
    if done.error in {TIMEOUT, "MemoryError"}:
        raise RuntimeError(done.error)
