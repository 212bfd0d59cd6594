"""One person's submission, from its files to its marks and status."""

from dataclasses import dataclass, field

from wrmc._grader.intake.files import File, Origin
from wrmc._grader.marks.table import Entry, Slot
from wrmc._handouts.ids import normalised
from wrmc._handouts.masters import Assignment
from wrmc._work.outcome import MISHAPS, Outcome, describe
from wrmc._work.rebuild import rebuild
from wrmc._work.work import Piece, UngradableError, Work


@dataclass
class Paper:
    """A file, opened."""

    file: File
    student: str  # the typed id, or else the sender's name
    origin: Origin | None = None
    work: Work | None = None
    failure: str = ""  # why it could not be graded
    guessed: bool = False  # only its being beside a notebook ties it to its owner

    @property
    def typed_id(self) -> str:
        return self.work.student_id if self.work else ""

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


def open_paper(file: File, origin: Origin | None, assignment: Assignment) -> Paper:
    if origin:
        name = origin.ids[-1] if origin.platform == "blackboard" else origin.name or origin.number
    else:
        name = file.name[: len(file.name) - len(file.suffix)]
    paper = Paper(file, normalised(name), origin, failure=file.problem)
    if not (file.problem or file.is_notebook):
        paper.failure = "no notebook in the zip" if ".zip/" in file.name else "not a notebook"
    if not paper.failure:
        try:
            paper.work = rebuild(file.data, assignment)
            paper.student = paper.typed_id or paper.student
        except UngradableError as error:
            paper.failure = str(error)
    return paper


@dataclass
class Submission:
    paper: Paper  # the one that is graded
    withdrawn: bool = False
    beside: list[Paper] = field(default_factory=list)  # photos, PDFs and the like
    left_out: list[Paper] = field(default_factory=list)  # other versions, and the unreadable
    repeats: list[Paper] = field(default_factory=list)  # the same bytes under another name
    labels: list[str] = field(default_factory=list)  # its names in marks.csv, the current first
    duplicate: bool = False
    flags: list[str] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    slots: dict[str, Slot] = field(default_factory=dict)  # by question, as are the next three
    entries: dict[str, Entry] = field(default_factory=dict)  # the instructor's
    stamps: dict[str, str] = field(default_factory=dict)  # digests of the work
    stale: list[str] = field(default_factory=list)  # marked before the work changed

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
        return [self.paper] * bool(self.file.data and not self.file.is_notebook) + self.beside

    @property
    def written_answers(self) -> list[Piece]:
        return [piece for piece in self.work.pieces if piece.kind == "written"] if self.work else []

    @property
    def steps(self) -> list[tuple[Piece, Outcome]]:
        pieces = self.work.pieces if self.work else []
        return list(zip(pieces, self.outcomes or [Outcome() for _ in pieces], strict=True))

    @property
    def automatic_marks(self) -> dict[str, float]:
        return {piece.name: done.mark for piece, done in self.steps if done.mark is not None}

    @property
    def marks(self) -> dict[str, float]:
        """The marks given so far. The instructor's replace the automatic ones."""
        given = {name: entry.mark for name, entry in self.entries.items() if entry.mark is not None}
        return self.automatic_marks | given

    def total(self, assignment: Assignment) -> float | None:
        """Return the sum so far, or None while a question that needs running has no mark."""
        tests = {name for name, cell in assignment.questions.items() if cell.kind == "test"}
        marks = self.marks
        if self.paper.failure and not (marks and tests <= marks.keys()):
            return None
        return sum(marks.values())

    def is_final(self, assignment: Assignment) -> bool:
        return assignment.questions.keys() <= self.marks.keys() and not self.stale

    @property
    def status(self) -> str:
        notes = [self.paper.failure] if self.paper.failure else []
        notes += ["duplicate id"] * self.duplicate + self._about_files + self.flags
        if self.stale:
            notes.append(f"marked before the work changed: {', '.join(self.stale)}")
        return "; ".join(notes + self._about_the_run) or "ok"

    @property
    def _about_files(self) -> list[str]:
        notes = []
        if len({paper.typed_id for paper in [self.paper, *self.left_out]} - {""}) > 1:
            notes.append("two ids from one sender")
        if any(paper.work and paper.attempt != self.paper.attempt for paper in self.left_out):
            notes.append("resubmitted")
        if self.left_out:
            notes.append(f"left out: {', '.join(paper.file.name for paper in self.left_out)}")
        if guessed := [paper.file.name for paper in self.beside if paper.guessed]:
            notes.append(f"owner guessed: {', '.join(guessed)}")
        if self.work:
            handed_in = {normalised(paper.own_name).rpartition("/")[2] for paper in self.beside}
            if lost := [name for name in self.work.links if normalised(name) not in handed_in]:
                notes.append(f"picture not handed in: {', '.join(lost)}")
        return notes

    @property
    def _about_the_run(self) -> list[str]:
        notes = []
        if self.work and self.work.id_problem:
            notes.append(self.work.id_problem)
        if self.work and self.work.missing:
            notes.append(f"answer cell missing: {', '.join(self.work.missing)}")
        # Later errors of a kind usually follow from the first.
        errors: dict[str, str] = {}
        for piece, done in self.steps:
            theirs = piece.kind not in {"test", "given"} and done.error != "NotImplementedError"
            if done.error in MISHAPS or (done.error and theirs):
                errors.setdefault(MISHAPS.get(done.error, done.error), describe(piece))
        notes += [f"{error} in {place}" for error, place in errors.items()]
        tests = [done for piece, done in self.steps if piece.kind == "test"]
        if not notes and tests and all(done.error for done in tests):
            blank = all(done.error in {"NotImplementedError", "NameError"} for done in tests)
            notes.append("no code question answered" if blank else "no test passed")
        return notes + self._doubts

    @property
    def _doubts(self) -> list[str]:
        """Signs that marks were lost to the notebook's layout, and not to a wrong answer."""
        lost = {p.name: done for p, done in self.steps if p.kind == "test" and done.error}
        if not (self.work and lost):
            return []
        passed = [name for name in lost if name in self.work.passed and not lost[name].hidden]
        signs = {"passed when saved": passed, "set in another cell": self.work.strays}
        return [f"{sign}: {', '.join(names)}" for sign, names in signs.items() if names]
