"""What the marking page reads and saves. Every call looks at the files afresh."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from wrmc._handouts.files import CourseError, InUseError
from wrmc._handouts.ids import digest
from wrmc_grader.entries import NOTHING, Award, Given, Remark, Slot
from wrmc_grader.marks.journal import Save, in_words, merge
from wrmc_grader.marks.ledger import Ledger, open_ledger
from wrmc_grader.marks.remarks import new_id, read_remarks, save_remark
from wrmc_grader.marks.table import checked_mark
from wrmc_grader.pages.class_page import class_page
from wrmc_grader.pages.markup import comment
from wrmc_grader.sheets import number

LONGEST_COMMENT = 10_000
EARLIER = "earlier"  # stands for the stamp, where Undo brings back a mark for earlier work
People = dict[str, Any]  # marking/class.json, and its "version"


class RefusedError(CourseError):
    """This change will never be saved as it stands, so the marker must decide."""


class Markbook:
    def __init__(self, out: Path, encoding: str | None) -> None:
        self.out, self.encoding = out, encoding
        self.notes: dict[str, str] = {}  # by subject, until the marker dismisses them
        self._seen: tuple[bytes, int] | None = None  # marks.csv, as it was last read or written

    def people(self) -> People:
        data = (self.out / "marking" / "class.json").read_bytes()
        return dict(json.loads(data), version=digest(data)[:16])

    def state(self) -> dict[str, Any]:
        with self._open() as (people, ledger):
            return self._state(people, ledger)

    def class_page(self) -> bytes:
        with self._open() as (people, ledger):
            awards = _awards(people, ledger)
            for student, own in zip(people["students"], awards, strict=True):
                own |= {q: Award() for q, x in student["questions"].items() if _is_stale(x, ledger)}
            return class_page(people, awards)

    def save(self, sent: Mapping[str, Any]) -> dict[str, Any]:
        """Save what was typed over `old` while the work with that `stamp` was shown."""
        with self._open() as (people, ledger):
            items = {each["id"]: each["questions"] for each in people["students"]}
            item = items.get(sent["student"], {}).get(sent["question"])
            if not item or item["stamp"] != sent["stamp"]:
                raise RefusedError("The work changed before this was saved.")
            slot = Slot(**item["slot"])
            entry = ledger.marks.find(slot)
            there = entry.given if entry else NOTHING
            typed = _checked(sent["new"], slot.question, ledger)
            new, clash = merge(Given.from_json(sent["old"]), typed, there)
            if clash:
                raise RefusedError(f"Elsewhere this got {in_words(there, ledger.remarks)}.")
            if entry and not entry.key:
                slot = replace(slot, students=[entry.student, *slot.students])
            save = Save(slot, there, new, EARLIER if sent.get("stale") else item["stamp"])
            ledger.marks.change([(slot, save.cells(new))])
            ledger.journal.add(save)  # first, so that a kill between the two loses nothing
            return self._state(people, ledger) | {"saved": {"old": there, "new": new}}

    def save_remark(self, sent: Mapping[str, Any]) -> dict[str, Any]:
        """Make a remark, or change the `old` one, which was shown to be on `count` answers."""
        with self._open() as (people, ledger):
            question, old = sent["question"], sent["old"]
            before = ledger.remarks[old["id"]] if old else Remark(new_id(), question, "", "", 0)
            if old and any(old[x] != vars(before)[x] for x in ("words", "deduction", "deleted")):
                raise RefusedError(f"This remark has been changed elsewhere, to {before.quoted}.")
            count = sum(before in each[question].remarks for each in _awards(people, ledger))
            if sent["count"] not in {None, count}:
                raise RefusedError(f"This remark is now on {count} answers. Look at them again.")
            remark = replace(
                before,
                words=_words(sent["words"]),
                deduction=_deduction(str(sent["deduction"]), ledger.marks.points[question]),
                deleted=bool(sent["deleted"]),
                public=bool(sent.get("public", before.public)),
            )
            is_written = any(x["written"] for x in people["questions"] if x["name"] == question)
            if is_written and remark.deduction < 0:
                raise RefusedError(
                    "A written answer starts from full marks, so a remark can only take some off. "
                    "Write how many it loses."
                )
            if not remark.words:
                raise RefusedError("A remark needs some words, for the student to read.")
            save_remark(self.out, ledger.remarks, remark)
            changed = replace(ledger, remarks=read_remarks(self.out))
            return self._state(people, changed) | {"saved": remark.id}

    def dismiss(self, sent: Mapping[str, Any]) -> dict[str, Any]:
        dismissed = set(sent["notes"])
        self.notes = {key: note for key, note in self.notes.items() if note not in dismissed}
        return self.state()

    @contextmanager
    def _open(self) -> Iterator[tuple[People, Ledger]]:
        people = self.people()
        points = {question["name"]: question["points"] for question in people["questions"]}
        with open_ledger(self.out, points, self.encoding) as ledger:
            # While a spreadsheet locks the file, the same repairs are made at every call.
            if self._seen != self._on_disk():
                ledger.marks.back_up()
                self.notes |= ledger.notes
            try:
                yield people, ledger
            finally:
                self._seen = self._on_disk()

    def _on_disk(self) -> tuple[bytes, int] | None:
        path = self.out / "marks.csv"
        return (path.read_bytes(), path.stat().st_mtime_ns) if path.exists() else None

    def _state(self, people: People, ledger: Ledger) -> dict[str, Any]:
        awards, warning = _awards(people, ledger), ""
        try:
            ledger.marks.save()
        except InUseError:
            warning = (
                "Close marks.csv in your spreadsheet. Your marks are safe, and will go in then."
            )
        except CourseError as error:
            warning = f"{error} The marks that were saved will go into it then."
        entries: dict[str, dict[str, Any]] = {}
        for student, own in zip(people["students"], awards, strict=True):
            entries[student["id"]] = {
                name: shown
                for name, item in student["questions"].items()
                if (shown := _entry(item, own[name], ledger))
            }
        remarks = [
            asdict(remark) | {"cost": remark.cost, "typeset": comment(remark.words)}
            for remark in ledger.remarks.values()
        ]
        return {
            "version": people["version"],
            "entries": entries,
            "remarks": remarks,
            "notes": list(self.notes.values()),
            "warning": warning,
        }


def _awards(people: People, ledger: Ledger) -> list[dict[str, Award]]:
    items = [item for student in people["students"] for item in student["questions"].values()]
    awards = iter(ledger.awards((Slot(**item["slot"]), item["automatic"]) for item in items))
    return [{name: next(awards) for name in each["questions"]} for each in people["students"]]


def _entry(item: Mapping[str, Any], award: Award, ledger: Ledger) -> dict[str, Any] | None:
    if not (entry := ledger.marks.find(Slot(**item["slot"]))):
        return None
    return {
        "given": entry.given,
        "worth": award.mark,
        "typeset": comment(award.comment),
        "stale": _is_stale(item, ledger),
    }


def _is_stale(item: Mapping[str, Any], ledger: Ledger) -> bool:
    if not (entry := ledger.marks.find(Slot(**item["slot"]))):
        return False
    was_flagged = bool(item["stale"]) and Given.from_json(item["stale"]) == entry.given
    is_old = was_flagged or ledger.journal.stamp_of(entry) == EARLIER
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
