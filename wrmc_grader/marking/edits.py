"""Check what the marking page sends against the work and the marks as they now are."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wrmc._handouts.files import CourseError
from wrmc_grader.entries import NOTHING, Given, Remark, Slot
from wrmc_grader.marking.people import People
from wrmc_grader.marks.journal import EARLIER, Save, in_words, merge, new_receipt
from wrmc_grader.marks.ledger import Ledger
from wrmc_grader.marks.sheet import checked_mark
from wrmc_grader.sheets import number

LONGEST_COMMENT = 10_000


class RefusedError(CourseError):
    """This change will never be saved as it stands, so the marker must decide."""


def save_for(sent: Mapping[str, Any], people: People, ledger: Ledger) -> Save:
    own = (x for x in people["students"] if sent["student"] in [x["id"], *x["former_ids"]])
    if not (item := next((each["questions"].get(sent["question"]) for each in own), None)):
        raise RefusedError("That work is no longer among the submissions.")
    if item["stamp"] != sent["stamp"]:
        raise RefusedError("The work changed before this was saved.")
    slot = Slot(**item["slot"])
    entry = ledger.marks.find(slot)
    there = entry.given if entry else NOTHING
    old, typed = Given.from_json(sent["old"]), _checked(sent["new"], slot.question, ledger)
    new, clash = merge(old, typed, there)
    if clash:
        raise RefusedError(f"Elsewhere this got {in_words(there, ledger.remarks)}.")
    takes_back = list(map(str, sent.get("takesBack", ())))
    if sent.get("isUndo") and new != there and ledger.journal.is_repeated(takes_back):
        raise RefusedError("Another tab has given it the same since.")
    for name in set(new.remarks) - set(there.remarks):
        if ledger.remarks[name].deleted:
            raise RefusedError(f"The remark “{ledger.remarks[name].words}” has been deleted.")
    if entry and not entry.key:
        slot = replace(slot, students=[entry.student, *slot.students])
    # A tab of an earlier release does not say whether it confirms. Its autosaves never do.
    is_autosave = old != typed and old._replace(comment=typed.comment) == typed
    confirms = sent.get("confirms", not is_autosave)
    stays_stale = sent.get("stale") or (is_stale(item, ledger) and not confirms)
    stamp = EARLIER if stays_stale else item["stamp"]
    parts = zip(old, typed, there, strict=True)
    return Save(
        slot,
        there,
        new,
        stamp,
        new_receipt(stamp),
        edit=str(sent.get("id", "")),
        follows=sorted(entry.saved) if entry else [],
        repeats=not takes_back and any(was != mine == theirs for was, mine, theirs in parts),
        takes_back=takes_back,
    )


def changed_remark(remark: Remark, sent: Mapping[str, Any], people: People) -> Remark:
    (question,) = (each for each in people["questions"] if each["name"] == remark.question)
    deduction = _deduction(str(sent["deduction"]), question["points"])
    if question["written"] and deduction < 0:
        raise RefusedError(
            "A written answer starts from full marks, so a remark can only take some off. "
            "Write how many it loses."
        )
    if not (words := _words(sent["words"])):
        raise RefusedError("A remark needs some words, for the student to read.")
    deleted, public = bool(sent["deleted"]), bool(sent.get("public", remark.public))
    return replace(remark, words=words, deduction=deduction, deleted=deleted, public=public)


def is_stale(item: Mapping[str, Any], ledger: Ledger) -> bool:
    if not (entry := ledger.marks.find(Slot(**item["slot"]))) or entry.given == NOTHING:
        return False
    was_flagged = bool(item["stale"]) and Given.from_json(item["stale"]) == entry.given
    seen = ledger.journal.stamp_of(entry)
    # A save can come after wrmc grade has read the marks, and before the page has the new work.
    graded = Given.from_json(item.get("graded", entry.given))
    came_late = seen not in {"", item["stamp"]} and entry.given != graded
    is_old = was_flagged or came_late or seen == EARLIER
    return is_old and not ledger.journal.vouches_for(entry, item["stamp"])


def _checked(typed: list[Any], question: str, ledger: Ledger) -> Given:
    mark, words, remarks = typed
    if any(x not in ledger.remarks or ledger.remarks[x].question != question for x in remarks):
        raise RefusedError("One of its remarks is no longer in remarks.json.")
    try:
        mark = checked_mark("" if mark is None else str(mark), ledger.marks.points[question])
    except CourseError as error:
        raise RefusedError(f"The mark {error}.") from None
    return Given.from_json([mark, _words(words), set(remarks)])


def _words(typed: object) -> str:
    words = str(typed).replace("\0", "").encode("utf-8", "replace").decode().strip()
    if len(words) > LONGEST_COMMENT:
        raise RefusedError(f"A comment or remark may have at most {LONGEST_COMMENT:,} characters.")
    return words


def _deduction(typed: str, points: float) -> float:
    """Read "1" and "-1" alike as a mark off, since people write both. "+1" gives one back."""
    size = number(typed.replace("\N{MINUS SIGN}", "-")) if typed.strip() else 0.0
    if size is None or abs(size) > points:
        raise RefusedError(f"The deduction must be a number between 0 and {points:g}.")
    return -size + 0.0 if typed.strip().startswith("+") else abs(size)
