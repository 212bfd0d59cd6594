"""Every save of the marking page, so that no later save of marks.csv can undo one unnoticed.

A spreadsheet that was open meanwhile writes back the rows as they were. So each save also puts
a receipt into its row. A row without it has not seen that save. A row with it was edited since.
"""

import json
import os
import secrets
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from itertools import dropwhile
from pathlib import Path

from wrmc._handouts.files import writing
from wrmc_grader.entries import NOTHING, Entry, Given, Remark, Slot
from wrmc_grader.marks.backups import contents
from wrmc_grader.marks.rows import Cells
from wrmc_grader.marks.table import Marks, cells_for
from wrmc_grader.status import the_first

MOST_NAMED = 5
EARLIER = "earlier"  # stands for the stamp, where a save leaves a mark unconfirmed
# Such a save's receipt begins with this, so that its row says so even without this journal.
UNCONFIRMED = "u"


@dataclass(frozen=True)
class Save:
    slot: Slot
    old: Given
    new: Given
    stamp: str  # of the work that was on the screen
    receipt: str
    edit: str = ""  # the page's id for it, by which one that is sent twice is saved once
    follows: Sequence[str] = ()  # the receipts that its row had
    repeats: bool = False  # another tab or a spreadsheet had just given the same
    takes_back: Sequence[str] = ()  # the ids of the edits that it undoes

    def cells(self, given: Given) -> Cells:
        return {**cells_for(given), "saved": self.receipt}


def new_receipt(stamp: str) -> str:
    return (UNCONFIRMED if stamp == EARLIER else "r") + secrets.token_hex(4)


class Journal:
    def __init__(self, out: Path) -> None:
        self.path = out / "backups" / "marking-page.jsonl"
        read = map(_save_in, (contents(self.path) or b"").splitlines())
        self.saves = {save.receipt: save for save in read if save}

    def add(self, save: Save) -> None:
        with writing(self.path), self.path.open("ab") as file:
            file.write(b"\n" + json.dumps(vars(save) | {"slot": vars(save.slot)}).encode())
            file.flush()
            os.fsync(file.fileno())
        self.saves[save.receipt] = save

    def vouches_for(self, entry: Entry, stamp: str) -> bool:
        """Tell whether the page saved this entry while it showed the work with that stamp."""
        saves = (self.saves[each] for each in entry.saved if each in self.saves)
        return not entry.is_flagged and any(save.stamp == stamp for save in saves)

    def stamp_of(self, entry: Entry) -> str:
        """Return the stamp of the work for which just this entry was given, if that is known."""
        if entry.is_flagged or any(x.startswith(UNCONFIRMED) for x in self.unknown_receipts(entry)):
            return EARLIER
        saves = (self.saves[each] for each in sorted(entry.saved) if each in self.saves)
        return next((save.stamp for save in saves if save.new == entry.given), "")

    def is_repeated(self, edits: Sequence[str]) -> bool:
        """Tell whether another edit, which still stands, has since given the same as these."""
        if not (later := list(dropwhile(lambda x: x.edit not in edits, self.saves.values()))):
            return False
        undone = {*edits, *(edit for save in later for edit in save.takes_back)}
        return any(x.repeats and x.slot == later[0].slot and x.edit not in undone for x in later)

    def unknown_receipts(self, entry: Entry) -> set[str]:
        """They are another marker's, or their lines have been lost."""
        return {each for each in entry.saved if each and each not in self.saves}

    def restore(self, marks: Marks, before: Marks, remarks: Mapping[str, Remark]) -> dict[str, str]:
        """Put back into `marks` the saves that it has not seen. Return notes, by their subjects.

        `before` has the marks as wrmc last saved them.
        """
        order = {receipt: place for place, receipt in enumerate(self.saves)}

        def seen(entries: list[Entry]) -> int:
            return max((order.get(each, -1) for e in entries for each in e.saved), default=-1)

        history: dict[object, list[Save]] = defaultdict(list)
        for save in self.saves.values():
            history[save.slot.key or (save.slot.students[0], save.slot.question)].append(save)
        whole_file = seen(marks.entries)
        accepted = {each for entry in before.entries for each in self.unknown_receipts(entry)}
        changes, notes, back = [], {}, []
        for saves in (each for each in history.values() if each[0].slot.question in marks.points):
            last = saves[-1]
            entry = marks.find(slot := last.slot)
            there = entry.given if entry else NOTHING
            reached = seen([entry] if entry else [])
            if not slot.key and reached < 0 and there == NOTHING:
                # If the file has seen later saves, then this row was deleted on purpose.
                reached = whole_file
            missed = [save for save in saves if order[save.receipt] > reached]
            if entry and (lost := entry.saved & accepted):
                # The line of this row's last save is gone. It came after all that do not name it.
                missed = _following(lost, missed)
            if not missed:
                if _is_garbled(there.comment, last.new.comment):
                    changes.append((slot, last.cells(there._replace(comment=last.new.comment))))
                continue
            given, clash = merge(missed[0].old if entry else NOTHING, last.new, there)
            changes.append((slot, last.cells(given)))
            answer = f"{slot.question} for {slot.students[0]}"
            if clash:
                notes[answer] = (
                    f"Both the page and a spreadsheet changed {answer}. The page had "
                    f"{in_words(last.new, remarks)}. The spreadsheet's change counts, so it now "
                    f"has {in_words(given, remarks)}."
                )
            elif given != there:
                back.append((answer, entry is None))
        marks.change(changes)
        return ({"restored": _put_back(back)} if back else {}) | notes


def merge(old: Given, ours: Given, theirs: Given) -> tuple[Given, bool]:
    """Combine two edits of one entry. Where both changed a part, take theirs, and say so."""
    parts = list(zip(old, ours, theirs, strict=True))
    merged = Given.from_json([mine if other == was else other for was, mine, other in parts])
    clash = any(mine != was != other != mine for was, mine, other in parts)
    # A typed mark overrules remarks, so the one on one side clashes with the other on the other.
    for one, other in (ours, theirs), (theirs, ours):
        is_typed = one.mark not in {old.mark, other.mark, None}
        clash |= is_typed and other.remarks not in {old.remarks, one.remarks}
    return merged, clash


def in_words(given: Given, remarks: Mapping[str, Remark]) -> str:
    parts = [
        "" if given.mark is None else f"the mark {given.mark:g}",
        *(f"the remark {each.quoted}" for each in remarks.values() if each.id in given.remarks),
        f"the comment “{given.comment}”" if given.comment else "",
    ]
    return " and ".join(filter(None, parts)) or "no mark"


@lru_cache(maxsize=2**16)  # the whole journal is read at every request of the page
def _save_in(line: bytes) -> Save | None:
    """A line that cannot be read was damaged, or cut short before the page called it saved."""
    try:
        read = json.loads(line)
        slot, old, new = Slot(**read["slot"]), *map(Given.from_json, (read["old"], read["new"]))
        known = {field.name: read[field.name] for field in fields(Save) if field.name in read}
        save = replace(Save(**known), slot=slot, old=old, new=new)
        texts = [slot.question, slot.key, slot.students[0], *slot.students]
        texts += [save.stamp, save.receipt, save.edit, *save.follows, *save.takes_back]
        texts += [old.comment, new.comment, *old.remarks, *new.remarks]
    except (ValueError, LookupError, TypeError):
        return None
    are_marks = all(isinstance(given.mark, int | float | None) for given in (old, new))
    return save if are_marks and all(isinstance(text, str) for text in texts) else None


def _following(receipts: frozenset[str], saves: list[Save]) -> list[Save]:
    return list(dropwhile(lambda save: receipts.isdisjoint(save.follows), saves))


def _put_back(answers: list[tuple[str, bool]]) -> str:
    """`answers` has each one's name, and whether its whole row was gone."""
    names = the_first([name for name, _ in answers], MOST_NAMED)
    advice = " To take a mark away, empty its cell and keep its row."
    return (
        f"marks.csv was saved without what the page had given to {names}. That is now back."
        + advice * any(is_gone for _, is_gone in answers)
    )


def _is_garbled(there: str, written: str) -> bool:
    """Tell whether an old encoding has turned some letters of a comment into question marks."""
    pairs = zip(there, written, strict=True)
    same_length = there != written and len(there) == len(written)
    return same_length and all(a == b or (a == "?" and not b.isascii()) for a, b in pairs)
