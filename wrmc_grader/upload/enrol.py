"""Decide whose marks each submission earns. Without evidence it is nobody's, and is flagged.

The platform's word is best, then the id that was typed, and then a name that only one student has.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from wrmc._handouts.ids import without_accents
from wrmc_grader.files import File, Origin
from wrmc_grader.submission import Member, Paper, Submission
from wrmc_grader.upload.canvas_groups import hold_groups
from wrmc_grader.upload.roster import Roster, letters, same_id, words

UNLISTED = "not on the list"
NO_SUCH_GROUP = "no group on the list has its name"
BORROWED = "the id is another student's"


def enrol(handed_in: Sequence[Submission], roster: Roster) -> list[Submission]:
    """Return the submissions with their `members`, and after them one for each absentee."""
    origins = [each.paper.origin for each in handed_in if each.paper.origin]
    names = [origin.name for origin in origins if origin.prefix]
    anonymous = len(names) > 1 and len(set(names)) == 1
    placed = [_by_platform(each, roster, anonymous) for each in handed_in]
    placed = _by_name(_by_typed_id(placed, roster), roster)
    placed = [_for_whole_group(each, roster) for each in placed]
    placed = hold_groups(placed, roster)

    counts = Counter(member for each in placed for member in each.members)
    taken = {label for each in placed for label in each.labels}
    return [
        *(
            replace(x, duplicate=x.duplicate or any(counts[m] > 1 for m in x.members))
            for x in placed
        ),
        *(_absentee(member, taken) for member in roster.members if not counts[member]),
    ]


def has_other_groups(rows: Sequence[Submission], roster: Roster) -> bool:
    """Tell whether the list's groups share only their names with those that handed in.

    One group may type an outsider's id, and several may copy the same one. Most cannot differ.
    """
    groups = [each for each in rows if each.is_group and _typed(each, roster)]
    outsiders = {each.student for each in groups if BORROWED in each.flags}
    return len(outsiders) > max(1, len(groups) / 2)


def may_be_from(roster: Roster, emailed: Paper, sender: Origin) -> bool:
    """Tell whether a file may join a sender's work. It may be a friend's, with the id left in."""
    alone, joined = Submission(emailed), Submission(replace(emailed, origin=sender))
    typed = list(filter(None, [_typed(alone, roster)]))
    meant = _named(alone, roster) or typed
    numbered = _by_platform(joined, roster, anonymous=False).members
    theirs = numbered or _named(joined, roster) or typed
    return not meant or not set(meant).isdisjoint(theirs)


def _by_platform(each: Submission, roster: Roster, anonymous: bool) -> Submission:
    if not (origin := each.paper.origin):
        return each
    if origin.group:
        group = [member for member in roster.members if member.group == origin.group]
        if origin.group in roster.ungrouped:
            return replace(each, members=[x for x in group if x is _typed(each, roster)])
        return replace(each, members=group, is_group=True)
    if origin.platform != roster.platform:
        found = [roster.by_id[x] for x in map(same_id, origin.ids) if x in roster.by_id]
        return replace(each, members=found[:1])
    if not (member := roster.by_number.get(same_id(origin.number))):
        return each
    # A number in Moodle may be a group's, and each assignment numbers its participants afresh.
    if origin.platform == "moodle" and not _is_same_person(each, origin, member, roster, anonymous):
        why = NO_SUCH_GROUP if roster.has_groups else "its number is somebody else's on the list"
        return replace(each, flags=[*each.flags, why])
    return replace(each, members=[member])


def _is_same_person(
    each: Submission, origin: Origin, member: Member, roster: Roster, anonymous: bool
) -> bool:
    """Tell whether a Moodle folder may be from the participant who has its number."""
    if roster.has_groups:
        # A member's folder has been given its group by now, unless they are in none.
        return not member.group and letters(origin.name) == letters(member.name)
    nameless = letters(roster.nameless) in {letters(origin.name), letters(member.name)}
    if anonymous or nameless or "?" in member.name or _typed(each, roster) is member:
        return True
    ours, theirs = (set(words(without_accents(each.name))) for each in (origin, member))
    return ours <= theirs or theirs <= ours


def _by_typed_id(placed: list[Submission], roster: Roster) -> list[Submission]:
    # An emailed file does not hold back what the platform has, unless it may replace a group's.
    certain = {member for each in placed if not each.is_group for member in each.members}
    senders = Counter(each.file.name for each in placed)
    result = []
    for each in placed:
        typed, borrowed = _typed(each, roster), _is_borrowed(each, roster)
        # Where each member of a group has the file, only one of their ids can be in it.
        flags = [BORROWED] * (borrowed and senders[each.file.name] == 1)
        is_free = not (each.members or borrowed or _is_numbered(each, roster) or typed in certain)
        members = [typed] if typed and is_free else each.members
        result.append(replace(each, members=members, flags=[*each.flags, *flags]))
    return result


def _by_name(placed: list[Submission], roster: Roster) -> list[Submission]:
    senders = Counter(map(_sender, placed))

    def guess(each: Submission) -> Member | None:
        # A platform's name outweighs a typed id, unless there are namesakes.
        sure = senders[_sender(each)] == 1 if _sender(each) else not _is_borrowed(each, roster)
        named = _named(each, roster)
        return named[0] if sure and len(named) == 1 else None

    guesses = [None if each.members else guess(each) for each in placed]
    claims = Counter([*guesses, *(member for each in placed for member in each.members)])
    result = []
    for each, member in zip(placed, guesses, strict=True):
        if each.members:
            result.append(each)
        elif member and claims[member] == 1:
            result.append(replace(each, members=[member], flags=[*each.flags, "matched by name"]))
        else:
            result.append(replace(each, flags=[*each.flags, UNLISTED]))
    return result


def _for_whole_group(each: Submission, roster: Roster) -> Submission:
    """What one member sends by email is the group's. Moodle does not vouch for that, so say it."""
    origin = each.paper.origin
    if not each.members or (origin and origin.prefix):
        return each
    team = roster.team_of(each.members[0])
    if len(team) == 1:
        return each
    flag = f"emailed for the group {team[0].group}"
    return replace(each, members=team, is_group=True, flags=[*each.flags, flag])


def _absentee(member: Member, taken: set[str]) -> Submission:
    label = f"{member.label} (absent)" if member.label in taken else member.label
    return Submission(Paper(File(""), label, failure="absent"), labels=[label], members=[member])


def _typed(each: Submission, roster: Roster) -> Member | None:
    return roster.by_id.get(same_id(each.student))


def _is_borrowed(each: Submission, roster: Roster) -> bool:
    typed, named = _typed(each, roster), each.members or _named(each, roster)
    return bool(each.paper.typed_id and typed and named and typed not in named)


def _is_numbered(each: Submission, roster: Roster) -> bool:
    return bool(each.paper.origin and each.paper.origin.platform == roster.platform)


def _named(each: Submission, roster: Roster) -> list[Member]:
    """Return those whom the sender's name points to, or else the file's."""
    if _is_numbered(each, roster):
        return []
    if sender := _sender(each):
        return roster.by_name.get(sender, [])
    parts = words(each.file.name)
    runs = ("".join(parts[i:j]) for i in range(len(parts)) for j in range(i + 1, i + 6))
    found = (roster.by_name.get(run, []) + roster.by_letters.get(run, []) for run in runs)
    return list(dict.fromkeys(member for members in found for member in members))


def _sender(each: Submission) -> str:
    """Return the letters of the name that a platform gives, if any."""
    return letters(each.paper.origin.name) if each.paper.origin else ""
