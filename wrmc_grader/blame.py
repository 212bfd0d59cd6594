"""Find the earlier answers through which a test fails, so that one mistake is blamed once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from wrmc._handouts.masters import Assignment, Part
from wrmc._kernel.client import TIMEOUT
from wrmc._kernel.trial import Trial
from wrmc._work.outcome import Outcome
from wrmc._work.work import Piece, Work


class UnsettledError(Exception):
    """A trial did not get as far as its test."""


class Inquiry:
    """One serves a whole class. A part of the assignment is known by its place among the parts."""

    def __init__(self, assignment: Assignment, run: Callable[[Trial], dict[str, bool]]) -> None:
        self.assignment, self.parts, self.run = assignment, assignment.parts, run
        self.part_of = {x.name: n for n, part in enumerate(self.parts) for x in part.tests}
        self._needs_own_answer: dict[str, bool] = {}

    def blamed(self, work: Work, outcomes: Sequence[Outcome]) -> list[Outcome]:
        """Return the outcomes, where each failed test now says which questions it follows from."""
        steps = list(zip(work.pieces, outcomes, strict=True))
        failed = {
            p.name: x for p, x in steps if p.kind == "test" and x.error and x.mark is not None
        }
        pending = [name for name in failed if self._may_follow(name, work)]
        timed_out = [place for place, done in enumerate(outcomes) if done.error == TIMEOUT]
        known: dict[tuple[str, frozenset[int]], bool] = {}

        def passes(test: str, replaced: frozenset[int]) -> bool:
            if (test, replaced) not in known:
                # The later tests are likely to need the same trial, so it goes on to them.
                later = [x for x in pending[pending.index(test) :] if failed[x].error != TIMEOUT]
                verdicts = self.run(Trial(work, replaced, {test, *later}, timed_out))
                known.update({(name, replaced): passed for name, passed in verdicts.items()})
            if (test, replaced) not in known:
                raise UnsettledError
            return known[test, replaced]

        for test in pending:
            wrong = {self.part_of.get(x, -1) for x, done in failed.items() if not done.follows}
            try:
                culprits = self._culprits(test, wrong, passes)
                if culprits and self._tests_own_answer(test, work):
                    names = [_question_of(self.parts[n], failed) for n in sorted(culprits)]
                    undetected = [name for name in names if name not in failed]
                    failed[test] = replace(failed[test], follows=names, undetected=undetected)
            except UnsettledError:
                failed[test] = replace(failed[test], unsettled=True)
        return [failed.get(p.name, done) if p.kind == "test" else done for p, done in steps]

    def _may_follow(self, test: str, work: Work) -> bool:
        """Tell whether there is an earlier answer, and whether this one may have been written."""
        if not (number := self.part_of.get(test)):
            return False
        blank = {cell.name: cell.source.strip() for cell in self.parts[number].answers}
        theirs = [p for p in work.pieces if p.name in blank and p.cell_type == "code"]
        # An answer that was given in an earlier cell has no piece of its own.
        return not theirs or any(piece.source.strip() != blank[piece.name] for piece in theirs)

    def _culprits(
        self, test: str, wrong: set[int], passes: Callable[[str, frozenset[int]], bool]
    ) -> frozenset[int]:
        """Return parts whose model answers make the test pass, and none that it can do without.

        There are none if it then passes with no model answer at all, as one that is left to
        chance may do.
        """
        earlier = frozenset(range(self.part_of[test]))
        likely_first = (each for each in (earlier & wrong, earlier) if each and passes(test, each))
        culprits = next(likely_first, frozenset())
        # Where either of two would do, what stays is the one that failed, and then the earlier.
        for number in sorted(culprits, key=lambda number: (number in wrong, -number)):
            if passes(test, culprits - {number}):
                culprits -= {number}
        return culprits

    def _tests_own_answer(self, test: str, work: Work) -> bool:
        """Tell whether the model answers before a test's own are not enough to pass it."""
        if test not in self._needs_own_answer:
            cells = [cell for cell in self.assignment.cells if cell.kind != "answer"]
            pieces = [Piece(cell.name, cell.kind, cell.cell_type, cell.source) for cell in cells]
            unanswered = replace(work, student_id="", pieces=pieces)
            verdicts = self.run(Trial(unanswered, range(self.part_of[test]), {test}, lend_all=True))
            if test not in verdicts:
                raise UnsettledError
            self._needs_own_answer[test] = not verdicts[test]
        return self._needs_own_answer[test]


def _question_of(part: Part, failed: dict[str, Outcome]) -> str:
    """Return the question by which a student knows a part's answer."""
    names = [test.name for test in part.tests]
    return next((name for name in names if name in failed), names[0])
