"""One person's submission, from its files to its marks. Each stage makes a fuller copy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from wrmc._handouts.ids import normalised
from wrmc._handouts.masters import Assignment, Cell
from wrmc._work.outcome import FAULT, Outcome
from wrmc._work.work import Piece, Work
from wrmc_grader.entries import Award, Entry, Slot
from wrmc_grader.files import File, Origin


@dataclass(frozen=True)
class Paper:
    """A file, opened."""

    file: File
    student: str  # the typed id, or else the sender's name
    origin: Origin | None = None
    work: Work | None = None
    failure: str = ""  # why it could not be graded
    guessed: bool = False  # only its being beside a notebook ties it to its owner
    typed_id: str = ""  # as it now stands. After a repair, `work` is still run with the old one.

    @property
    def own_name(self) -> str:
        """The name that the student gave it."""
        return self.file.name.removeprefix(self.origin.prefix if self.origin else "")

    @property
    def serial(self) -> int:
        return self.origin.serial if self.origin else 0

    @property
    def attempt(self) -> tuple[int, str]:
        return self.file.first, self.origin.attempt if self.origin else ""

    def answered(self, assignment: Assignment) -> int:
        return len(self.work.answers(assignment)) if self.work else 0

    def own_words(self, assignment: Assignment) -> list[str]:
        answers = self.work.answers(assignment) if self.work else []
        return [piece.source for piece in answers if piece.kind == "written"]


@dataclass(frozen=True, eq=False)
class Member:
    """A student on the class list."""

    number: str  # the platform's, or the id on a plain list
    name: str
    ids: list[str]  # what they may have typed into their notebook, the likeliest first
    cells: list[str]
    excused: bool = False
    group: str = ""

    @property
    def label(self) -> str:
        return normalised(self.ids[0] if self.ids else f"{self.name} ({self.number})")


@dataclass(frozen=True)
class Submission:
    paper: Paper  # the one that is graded
    # From intake/
    papers: Sequence[Paper] = ()  # all that the sender has sent
    withdrawn: bool = False
    beside: Sequence[Paper] = ()  # photos, PDFs and the like, the latest attempt's first
    left_out: Sequence[Paper] = ()  # other versions, and the unreadable
    repeats: Sequence[Paper] = ()  # the same bytes under another name
    labels: Sequence[str] = ()  # its names in marks.csv, the current first
    duplicate: bool = False
    # From the class list
    members: Sequence[Member] = ()  # who gets its marks
    is_group: bool = False
    flags: Sequence[str] = ()
    held: str = ""  # why its marks must not be uploaded, and what to do
    # From running.py
    outcomes: Sequence[Outcome] = ()
    # From marks/, by question
    stamps: Mapping[str, str] = field(default_factory=dict)  # digests of the work
    slots: Mapping[str, Slot] = field(default_factory=dict)
    entries: Mapping[str, Entry] = field(default_factory=dict)
    awards: Mapping[str, Award] = field(default_factory=dict)
    stale: Sequence[str] = ()  # marked before the work changed

    @property
    def student(self) -> str:
        return self.paper.student

    @property
    def file(self) -> File:
        return self.paper.file

    @property
    def work(self) -> Work | None:
        return self.paper.work

    @property
    def absent(self) -> bool:
        return not self.file.name

    @property
    def documents(self) -> list[Paper]:
        """What there is to read, apart from a notebook."""
        return [*[self.paper] * bool(self.file.data and not self.file.is_notebook), *self.beside]

    @property
    def lost_pictures(self) -> list[str]:
        """The pictures that the notebook links to, and that did not come with it."""
        handed_in = {normalised(paper.own_name).rpartition("/")[2] for paper in self.beside}
        links = self.work.links if self.work else []
        return [name for name in links if normalised(name) not in handed_in]

    @property
    def written_answers(self) -> list[Piece]:
        return [piece for piece in self.work.pieces if piece.kind == "written"] if self.work else []

    @property
    def steps(self) -> list[tuple[Piece, Outcome]]:
        pieces = self.work.pieces if self.work else []
        return list(zip(pieces, self.outcomes or [Outcome() for _ in pieces], strict=True))

    def results(self, section: Sequence[Cell]) -> list[Outcome]:
        """Return what the given code of a question's section did with this student's work."""
        names = {x.name for x in section if (x.kind, x.cell_type) == ("given", "code")}
        return [done for piece, done in self.steps if piece.kind == "given" and piece.name in names]

    @property
    def tests(self) -> dict[str, Outcome]:
        return {piece.name: done for piece, done in self.steps if piece.kind == "test"}

    @property
    def machine_failed(self) -> bool:
        return self.paper.failure.startswith(FAULT) or any(done.fault for done in self.outcomes)

    @property
    def automatic_marks(self) -> dict[str, float]:
        return {name: done.mark for name, done in self.tests.items() if done.mark is not None}

    @property
    def marks(self) -> dict[str, float]:
        """The marks given so far. The instructor's replace the automatic ones."""
        # Deductions come off what a test gives, so they must wait until it has been run.
        unrun = self.tests.keys() - self.automatic_marks.keys() if self.machine_failed else set()
        given = {
            name: each.mark
            for name, each in self.awards.items()
            if each.mark is not None and (each.outright or name not in unrun)
        }
        return self.automatic_marks | given

    def total(self, assignment: Assignment) -> float | None:
        """Return the sum so far, or None while a question that needs running has no mark."""
        tests = {name for name, cell in assignment.questions.items() if cell.kind == "test"}
        marks = self.marks
        if (self.paper.failure or self.machine_failed) and not (marks and tests <= marks.keys()):
            return None
        return sum(marks.values())

    def to_mark(self, assignment: Assignment) -> set[str]:
        """Return the questions that have no mark, or one that needs confirming."""
        return (assignment.questions.keys() - self.marks.keys()) | set(self.stale)


def sections(assignment: Assignment) -> dict[str, list[Cell]]:
    """Return the cells of each question: those since the question before it, and itself."""
    found = {}
    cells: list[Cell] = []
    for each in assignment.cells:
        cells = [] if each.kind == "id" else [*cells, each]
        if each.name in assignment.questions:
            found[each.name], cells = cells, []
    return found
