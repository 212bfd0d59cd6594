"""What the grader prints."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from wrmc._handouts.masters import Assignment
from wrmc_grader.files import File
from wrmc_grader.status import status, the_first
from wrmc_grader.submission import Submission
from wrmc_grader.upload.enrol import UNLISTED


def progress(each: Submission, done: int, count: int) -> None:
    _say(f"[{done}/{count}] {_line(each)}")


def notes(given: Iterable[str]) -> None:
    for note in given:
        _say(f"Note: {note}")


def on_following(rows: Sequence[Submission], has_marks: bool) -> Iterator[str]:
    if count := sum(bool(done.follows) for each in rows for done in each.outcomes):
        advice = (
            "They have their marks. To take those away, give --no-follow-through."
            if has_marks
            else "They get 0. To give them their marks, add --follow-through."
        )
        yield f"Tests that fail only through an earlier answer: {count}. {advice}"


def on_awaited(copies: Sequence[str], out: Path) -> str:
    return (
        f"There is no upload, because {out / 'copies'} has files that were graded before "
        f"record.json was lost, and not since: {the_first(copies, 3)}. Grade their downloads "
        f"again, the oldest first. If one should not count, move it to {out / 'withdrawn'}."
    )


def on_the_files(
    rows: Sequence[Submission], withdrawn: Sequence[Submission], unowned: Sequence[File], out: Path
) -> Iterator[str]:
    for each in rows:
        if each.file.repaired:
            yield f"Your repair of copies/{each.file.copy} is used. The original is in backups/."
        if each.work and each.work.student_id != each.paper.typed_id:
            yield (
                f"{each.labels[0]} is still tested on the model that they worked with, that of "
                f"the id {each.work.student_id!r}."
            )
    for file in unowned:
        yield f"{file.name} is left out, since it seems to be nobody's work."
    for path in sorted(out.glob("marks*")):
        if path.name != "marks.csv":
            yield f"{path.name} is not read. Marks count only when saved as marks.csv."
    if withdrawn:
        yield f"Withdrawn: {', '.join(x.file.name for each in withdrawn for x in each.papers)}."


def summary(
    rows: Sequence[Submission], assignment: Assignment, out: Path, upload: Sequence[str]
) -> None:
    handed_in = [each for each in rows if not each.absent]
    flagged = [each for each in handed_in if status(each) != "ok"]
    print(f"\nSubmissions: {len(handed_in)}. To look at: {len(flagged)}.")
    for each in flagged:
        _say(f"  {_line(each)}")
    if any(each.paper.failure or each.duplicate for each in flagged):
        print(f"To take a file out, move its copy from {out / 'copies'} to {out / 'withdrawn'}.")
    absent = [each for each in rows if each.absent]
    unlisted = [each for each in rows if UNLISTED in each.flags]
    for title, people in ("Absent", absent), ("Handed in, but not on the list", unlisted):
        if people:
            _say(f"{title} ({len(people)}): {', '.join(each.labels[0] for each in people)}")
    if groups := sum(each.is_group for each in rows):
        print(f"Groups: {groups}. Each is marked once, and all its members get the marks.")
    print(f"Grades are in {out / 'grades.csv'}, and feedback in {out / 'feedback'}.")
    print(f"How the class did is in {out / 'class.html'}.")
    if upload:
        print(f"The files for your platform are in {out / 'upload'}.")
    for line in upload:
        _say(f"  {line}")
    if left := sum(len(each.to_mark(assignment)) for each in handed_in):
        print(f'Answers to mark: {left}. Run wrmc mark --out "{out}", and then this command again.')
    if failed := sum(each.machine_failed for each in handed_in):
        print(
            f"Notebooks that this machine failed to run: {failed}. They have lost no marks. Put "
            "right the fault that their status names, and run this command again."
        )


def _line(each: Submission) -> str:
    return f"{each.labels[0]} ({each.file.name}): {status(each)}"


def _say(line: str) -> None:
    print("".join(letter if letter.isprintable() else "?" for letter in line), flush=True)
