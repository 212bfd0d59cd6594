"""Canvas gives a row's mark to the student's whole group, so a group must never get two rows.

Its gradebook has no groups. Its download has a group's name, and the number of a member whom it
picks afresh each time. So nothing is merged here: the rows are held until the instructor decides.
"""

from collections.abc import Sequence
from dataclasses import replace

from wrmc._handouts.ids import without_accents
from wrmc_grader.submission import Submission
from wrmc_grader.upload.roster import Roster, letters, same_id

ONE_GROUP = "one group twice"
UNKNOWN_GROUP = "group unknown"


def hold_groups(rows: Sequence[Submission], roster: Roster) -> list[Submission]:
    """Hold each submission whose mark may replace another's in Canvas."""
    sent = [each for each in rows if _name(each)]
    groups = [each for each in sent if _is_groups(each)]
    is_group_work = roster.platform == "canvas" and 2 * len(groups) > len(sent)

    def checked(each: Submission) -> Submission:
        if _name(each):
            if not (others := [x for x in sent if x is not each and _is_one_group(each, x)]):
                return each
            names = " and ".join(sorted(x.file.name for x in [each, *others]))
            flag = ONE_GROUP
            reason = (
                f"{names} seem to be from one group, and Canvas would give it whichever mark came "
                "last. Withdraw the earlier work, and grade again. If they are not from one group, "
                "enter their totals from grades.csv yourself."
            )
        elif is_group_work and each.members:
            flag = UNKNOWN_GROUP
            reason = (
                f"{each.file.name} did not come through Canvas, which would give its mark to the "
                "student's whole group. If it should count for that group, withdraw the group's "
                "other work, and enter its total from grades.csv yourself."
            )
        else:
            return each
        return replace(each, flags=[flag, *each.flags], held=reason)

    return list(map(checked, rows))


def _name(each: Submission) -> str:
    """Return the name that Canvas's download gives the sender, if the work came in one."""
    origins = [paper.origin for paper in each.papers if paper.origin and paper.origin.prefix]
    return next((x.name for x in reversed(origins) if x.platform == "canvas"), "")


def _is_groups(each: Submission) -> bool:
    """Tell whether the name is not the student's own, whose words Canvas runs together."""
    sender = sorted(letters(without_accents(_name(each))))
    listed = [sorted(letters(without_accents(x.name))) for x in each.members if x.name]
    return bool(listed) and sender not in listed


def _is_one_group(one: Submission, other: Submission) -> bool:
    if _name(one) == _name(other):
        return _is_groups(one) or _is_groups(other)  # or else they are namesakes
    # A group may have been renamed too.
    return bool(_ids(one) & _ids(other)) and _is_groups(one) and _is_groups(other)


def _ids(each: Submission) -> set[str]:
    ids = [each.paper.typed_id, *(x for member in each.members for x in member.ids)]
    return set(map(same_id, ids)) - {""}
