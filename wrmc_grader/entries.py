"""What a marker gives an answer: a mark, a comment, and remarks that other answers may share."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from wrmc._handouts.ids import digest


class Given(NamedTuple):
    mark: float | None = None  # only one that was typed outright
    comment: str = ""
    remarks: tuple[str, ...] = ()  # their ids

    @classmethod
    def from_json(cls, parts: Sequence[Any]) -> "Given":
        return cls(parts[0], parts[1], tuple(sorted(parts[2])) if len(parts) > 2 else ())

    def as_json(self) -> list[object]:
        """Stored digests are of this list, which was a pair before there were remarks."""
        return [self.mark, self.comment, *[list(self.remarks)] * bool(self.remarks)]


NOTHING = Given()


@dataclass(frozen=True)
class Slot:
    """Where one student's mark for one question is in marks.csv, or would go."""

    question: str
    students: Sequence[str]
    key: str = ""


@dataclass(frozen=True)
class Entry:
    """What marks.csv holds for one answer."""

    rows: tuple[int, ...]  # more than one where two markers' files were joined
    student: str
    question: str
    key: str
    given: Given
    saved: frozenset[str]  # the marking page's receipts: see marks/journal.py
    worked_out: float | None = None  # the mark that its row shows its remarks to give
    version: str = ""  # of the work, if a grading has changed that: see marks/old_sheets.py
    flag: str = ""  # is set where a spreadsheet's change was for an earlier version

    @property
    def address(self) -> str:
        return self.key or f"{self.question} {self.student.lstrip('0')}"

    @property
    def flag_as_it_stands(self) -> str:
        """A flag is a digest of its entry, so it lapses at the marker's next change or save."""
        return f"u{digest(json.dumps([self.given, sorted(filter(None, self.saved))]))[:8]}"

    @property
    def is_flagged(self) -> bool:
        return bool(self.flag) and self.flag == self.flag_as_it_stands


@dataclass(frozen=True)
class Remark:
    id: str
    question: str
    key: str  # the letter that applies it
    words: str
    deduction: float
    deleted: bool = False  # it is kept, so that the deletion can be undone
    public: bool = False  # the marker chose to show its words on class.html

    @property
    def cost(self) -> str:
        return f"{-self.deduction:+g}".replace("-", "\N{MINUS SIGN}") if self.deduction else ""

    @property
    def with_cost(self) -> str:
        return f"{self.words} ({self.cost})" if self.cost else self.words

    @property
    def quoted(self) -> str:
        return f"“{self.words}” ({'deleted' if self.deleted else self.cost or 'no deduction'})"


@dataclass(frozen=True)
class Award:
    """What an answer gets in the end."""

    mark: float | None = None
    comment: str = ""
    remarks: tuple[Remark, ...] = ()
    outright: bool = False  # the mark was typed, so the remarks' deductions do not count


def award(
    given: Given, known: Mapping[str, Remark], automatic: float | None, points: float
) -> Award:
    """A typed mark stands. Otherwise deductions come off the tests' mark, or off full marks."""
    remarks = tuple(x for x in known.values() if x.id in given.remarks and not x.deleted)
    if given.mark is not None:
        return Award(given.mark, given.comment, remarks, outright=True)
    if not remarks:
        return Award(automatic, given.comment)
    left = (points if automatic is None else automatic) - sum(x.deduction for x in remarks)
    return Award(float(round(min(max(0, left), points), 3)), given.comment, remarks)
