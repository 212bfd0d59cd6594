"""Run a class's notebooks, several at once, and remember the results."""

import builtins
import json
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from dataclasses import asdict, replace
from importlib.resources import files
from pathlib import Path

from wrmc._handouts.files import write
from wrmc._handouts.ids import digest
from wrmc._handouts.masters import Assignment
from wrmc._work.outcome import MISHAPS, Outcome
from wrmc._work.work import UngradableError, Work
from wrmc_grader.submission import Submission

PACKAGES = ("wrmc", "wrmc_grader")
# Errors that may not come again, so that work which met one is always run afresh.
PASSING = {*MISHAPS, "KeyboardInterrupt"} | {
    name
    for name, kind in vars(builtins).items()
    if isinstance(kind, type) and issubclass(kind, OSError | ImportError)
}


class Runs:
    """A saved run holds while the tests, the model answers, wrmc and the grader are the same."""

    def __init__(self, folder: Path, assignment: Assignment) -> None:
        self.folder, self.assignment = folder, assignment
        sources = [path for name in PACKAGES for path in sorted(_folder_of(name).rglob("*.py"))]
        self.setting = [digest(path.read_bytes()) for path in sources]
        self.setting += [f"{c.points} {c.secret}" for c in assignment.cells if c.kind == "test"]
        self.setting += [cell.model for cell in assignment.cells]

    def recalled(self, each: Submission) -> Submission:
        """Return a submission with its saved outcomes, if there are any."""
        try:
            saved = json.loads(self._path(each.work).read_bytes()) if each.work else []
            return replace(each, outcomes=[Outcome(**outcome) for outcome in saved])
        except (OSError, ValueError, TypeError):
            return each

    def run_all(
        self, submissions: Sequence[Submission], timeout: int, jobs: int
    ) -> Iterator[tuple[int, Submission]]:
        """Yield each submission with its outcomes, and its place in the list, as it is finished."""
        waiting = {}
        for place, each in enumerate(map(self.recalled, submissions)):
            if each.work and not each.outcomes:
                waiting[place] = each
            else:
                yield place, each
        if not waiting:
            return
        # These are slow to import, and often not needed.
        from wrmc._kernel.run import fork_server, run
        from wrmc._kernel.trial import run_trial
        from wrmc_grader.blame import Inquiry

        stop = threading.Event()
        with (
            fork_server() if len(waiting) > 2 else nullcontext() as parent,
            ThreadPoolExecutor(jobs) as pool,
        ):
            how = self.assignment, timeout, stop, parent
            inquiry = Inquiry(self.assignment, lambda trial: run_trial(trial, *how))

            def outcomes_of(work: Work) -> list[Outcome]:
                return inquiry.blamed(work, run(work, *how))

            try:
                places = {
                    pool.submit(_with_outcomes, each, outcomes_of): place
                    for place, each in waiting.items()
                }
                for finished in as_completed(places):
                    # In this thread, so that nothing which ends after Ctrl+C is remembered.
                    self._remember(finished.result())
                    yield places[finished], finished.result()
            finally:
                stop.set()
                pool.shutdown(cancel_futures=True)

    def _remember(self, each: Submission) -> None:
        is_sure = not any(x.fault or x.unsettled or x.error in PASSING for x in each.outcomes)
        if each.work and each.outcomes and is_sure:
            write(self._path(each.work), json.dumps(list(map(asdict, each.outcomes))).encode())

    def _path(self, work: Work) -> Path:
        code = [(p.name, p.kind, p.cell_type == "code" and p.source) for p in work.pieces]
        name = digest(json.dumps([self.setting, work.student_id, code]))[:20]
        return self.folder / f"{name}.json"


def with_follow_through(each: Submission, assignment: Assignment) -> Submission:
    """Give its marks to each test that fails only through an earlier answer."""
    outcomes = [
        replace(done, mark=assignment.questions[piece.name].points) if done.follows else done
        for piece, done in each.steps
    ]
    return replace(each, outcomes=outcomes) if each.outcomes else each


def _with_outcomes(each: Submission, run: Callable[[Work], list[Outcome]]) -> Submission:
    assert each.work
    try:
        return replace(each, outcomes=run(each.work))
    except UngradableError as error:
        return replace(each, paper=replace(each.paper, failure=str(error)))


def _folder_of(package: str) -> Path:
    return Path(str(files(package)))
