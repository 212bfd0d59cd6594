"""Run a class's notebooks, several at once, and remember the results."""

import json
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path

from wrmc._grader.submission import Submission
from wrmc._handouts.files import write
from wrmc._handouts.ids import digest
from wrmc._handouts.masters import Assignment
from wrmc._work.outcome import MISHAPS, Outcome
from wrmc._work.work import UngradableError, Work


class Runs:
    """A saved run holds for as long as the tests and the package that they call are the same."""

    def __init__(self, folder: Path, assignment: Assignment) -> None:
        self.folder, self.assignment = folder, assignment
        package = sorted(Path(__file__).parents[2].rglob("*.py"))
        self.setting = [digest(path.read_bytes()) for path in package]
        self.setting += [f"{c.points} {c.secret}" for c in assignment.cells if c.kind == "test"]

    def recall(self, submission: Submission) -> bool:
        """Give a submission its saved outcomes. Tell whether it now needs no run."""
        if submission.work:
            try:
                saved = json.loads(self._path(submission.work).read_bytes())
                submission.outcomes = [Outcome(**outcome) for outcome in saved]
            except (OSError, ValueError, TypeError):
                return False
        return True

    def run_all(
        self, submissions: list[Submission], timeout: int, jobs: int
    ) -> Iterator[Submission]:
        """Yield each submission as it is finished."""
        waiting = []
        for each in submissions:
            if self.recall(each):
                yield each
            else:
                waiting.append(each)
        if not waiting:
            return
        from wrmc._grader.running.run import fork_server  # slow to import, and often not needed

        stop = threading.Event()
        with (
            fork_server() if len(waiting) > 2 else nullcontext() as parent,
            ThreadPoolExecutor(jobs) as pool,
        ):
            try:
                running = [pool.submit(self._run, each, timeout, stop, parent) for each in waiting]
                yield from (finished.result() for finished in as_completed(running))
            finally:
                stop.set()
                pool.shutdown(cancel_futures=True)

    def _run(
        self, each: Submission, timeout: int, stop: threading.Event, parent: object
    ) -> Submission:
        from wrmc._grader.running.run import run

        assert each.work
        try:
            each.outcomes = run(each.work, self.assignment, timeout, stop, parent)
        except UngradableError as error:
            each.paper.failure = str(error)
        # A mishap may be the machine's fault, so such work is tried again next time.
        if each.outcomes and not any(done.error in MISHAPS for done in each.outcomes):
            write(self._path(each.work), json.dumps(list(map(asdict, each.outcomes))).encode())
        return each

    def _path(self, work: Work) -> Path:
        code = [(p.name, p.kind, p.cell_type == "code" and p.source) for p in work.pieces]
        return (
            self.folder / f"{digest(json.dumps([self.setting, work.student_id, code]))[:20]}.json"
        )
