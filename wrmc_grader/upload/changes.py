"""Say whose marks differ from those that were last written for upload."""

from collections.abc import Mapping, Sequence

from wrmc._handouts.masters import Assignment
from wrmc_grader.status import the_first
from wrmc_grader.submission import Submission
from wrmc_grader.upload.files import MOST_NAMED, final_marks
from wrmc_grader.upload.roster import Roster

Uploaded = Mapping[str, Mapping[str, float]]  # each person's marks, by question


def changes_since(
    before: Uploaded, roster: Roster, rows: Sequence[Submission], assignment: Assignment
) -> tuple[list[str], Uploaded]:
    """Return what to tell the instructor, and the marks to compare with the next time.

    Those of a student who has dropped out of the upload are kept, since the platform has them.
    """
    final = final_marks(roster, rows, assignment)
    after, changed, dropped = dict(before), [], []
    for member in roster.members:
        old = before.get(person := f"{roster.platform} {member.number}")
        if member in final:
            after[person] = new = final[member].marks
            changed += [f"{member.label} {_difference(old, new)}"] if old and old != new else []
        elif old:
            dropped.append(member.label)
    lists = {
        "Marks have changed since the last upload was written": changed,
        "An earlier upload had marks for these, and this one has none to replace them": dropped,
    }
    return [f"{words}: {the_first(x, MOST_NAMED)}." for words, x in lists.items() if x], after


def _difference(old: Mapping[str, float], new: Mapping[str, float]) -> str:
    questions = [name for name in {**new, **old} if old.get(name) != new.get(name)]
    return f"from {sum(old.values()):g} to {sum(new.values()):g} ({' and '.join(questions)})"
