"""What the instructor should know about a submission, in a line."""

from collections.abc import Sequence

from wrmc._work.outcome import FAULT, MISHAPS, describe
from wrmc_grader.submission import Submission


def status(each: Submission) -> str:
    notes = [each.paper.failure] if each.paper.failure else []
    notes += ["duplicate id"] * each.duplicate + _about_the_files(each) + list(each.flags)
    if each.stale:
        notes.append(f"marked before the work changed: {', '.join(each.stale)}")
    return "; ".join(notes + _about_the_run(each)) or "ok"


def the_first(names: Sequence[str], most: int) -> str:
    """List some names, and count the rest."""
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _about_the_files(each: Submission) -> list[str]:
    notes = []
    ids = {paper.typed_id for paper in [each.paper, *each.left_out]} - {""}
    if len(ids) > 1:
        notes.append("two ids from one sender")
    if others := [x for x in each.left_out if x.work and x.attempt != each.paper.attempt]:
        notes.append("resubmitted")
    together = [paper for paper in others if paper.file.first == each.file.first]
    if together and any(paper.attempt[1] and not paper.serial for paper in [each.paper, *together]):
        notes.append("order unknown")
    if each.left_out:
        names = [paper.file.name for paper in each.left_out]
        names = [f"another version of {x}" if x == each.file.name else x for x in names]
        notes.append(f"left out: {', '.join(names)}")
    if guessed := [paper.file.name for paper in each.beside if paper.guessed]:
        notes.append(f"owner guessed: {', '.join(guessed)}")
    if each.lost_pictures:
        notes.append(f"picture not handed in: {', '.join(each.lost_pictures)}")
    return notes


def _about_the_run(each: Submission) -> list[str]:
    notes = []
    if each.work and each.work.id_problem:
        notes.append(each.work.id_problem)
    if each.work and each.work.missing:
        notes.append(f"answer cell missing: {', '.join(each.work.missing)}")
    # Later errors of a kind usually follow from the first.
    errors: dict[str, str] = {}
    for piece, done in each.steps:
        if done.fault:
            return [*notes, f"{FAULT} in {describe(piece)}: {done.fault}"]
        theirs = piece.kind not in {"test", "given"} and done.error != "NotImplementedError"
        if done.error in MISHAPS or (done.error and theirs):
            errors.setdefault(MISHAPS.get(done.error, done.error), describe(piece))
    notes += [f"{error} in {place}" for error, place in errors.items()]
    tests = each.tests.values()
    is_explained = errors or (each.work and each.work.missing)
    if tests and not is_explained and all(done.error for done in tests):
        blank = all(done.error in {"NotImplementedError", "NameError"} for done in tests)
        notes.append("no code question answered" if blank else "no test passed")
    if unsettled := [name for name, done in each.tests.items() if done.unsettled]:
        notes.append(f"not tried on the model answers: {', '.join(unsettled)}")
    return notes + _doubts(each)


def _doubts(each: Submission) -> list[str]:
    """Return signs that marks were lost to the notebook's layout, and not to a wrong answer."""
    lost = {name: done for name, done in each.tests.items() if done.error}
    if not (each.work and lost):
        return []
    passed = [name for name in lost if name in each.work.passed and not lost[name].hidden]
    signs = {"passed when saved": passed, "set in another cell": each.work.misplaced_names}
    return [f"{sign}: {', '.join(names)}" for sign, names in signs.items() if names]
