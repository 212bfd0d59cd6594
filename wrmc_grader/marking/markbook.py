"""What the marking page reads and saves. Every call looks at the files afresh."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from wrmc._handouts.files import CourseError, InUseError
from wrmc_grader.entries import Award, Remark, Slot
from wrmc_grader.marking.edits import RefusedError, changed_remark, is_stale, save_for
from wrmc_grader.marking.people import People, points_in, read_people
from wrmc_grader.marks.ledger import Ledger, open_ledger
from wrmc_grader.marks.remarks import ID, new_id, with_remark, write_remarks
from wrmc_grader.marks.upload_age import is_graded, warn_if_older
from wrmc_grader.pages.class_page import class_page
from wrmc_grader.pages.markup import comment

SHOWN_OF_A_REMARK = ("words", "deduction", "deleted", "public")


class Markbook:
    def __init__(self, out: Path, encoding: str | None) -> None:
        self.out, self.encoding = out, encoding
        self._seen: object = None  # marks.csv and remarks.json, as they were last read or written
        self._watched: object = None

    def people(self) -> People:
        return read_people(self.out / "marking" / "class.json")

    def watch_upload(self) -> None:
        """Notice a spreadsheet's save even while no tab is open. The page reports any slip."""
        with suppress(CourseError, OSError):
            if self._watched != (now := self._on_disk()):
                with open_ledger(self.out, points_in(self.people()), self.encoding) as ledger:
                    warn_if_older(self.out, ledger.digest)
                self._watched = now

    def last_words(self) -> str:
        """Say whether the marks, as they now stand, still need grading."""
        with (
            suppress(CourseError, OSError),
            open_ledger(self.out, points_in(self.people()), self.encoding) as ledger,
        ):
            if is_graded(self.out, ledger.digest):
                return "No mark has changed since the last grading."
        return "Run wrmc grade again, to bring the grades, the feedback and the upload up to date."

    def state(self) -> dict[str, Any]:
        with self._open() as (people, ledger):
            return self._state(people, ledger)

    def class_page(self) -> bytes:
        with self._open() as (people, ledger):
            awards = _awards(people, ledger)
            for student, own in zip(people["students"], awards, strict=True):
                own |= {q: Award() for q, x in student["questions"].items() if is_stale(x, ledger)}
            return class_page(people, awards)

    def save(self, sent: Mapping[str, Any]) -> dict[str, Any]:
        """Save what was typed over `old` while the work with that `stamp` was shown."""
        with self._open() as (people, ledger):
            # An edit whose reply was lost comes again, and must not undo what was done since.
            done = (x for x in ledger.journal.saves.values() if x.edit and x.edit == sent.get("id"))
            if not (save := next(done, None)):
                save = save_for(sent, people, ledger)
                ledger.marks.change([(save.slot, save.cells(save.new))])
                warn_if_older(self.out, ledger.digest)
                ledger.journal.add(save)  # before marks.csv, so that a kill loses nothing
            return self._state(people, ledger) | {"saved": {"old": save.old, "new": save.new}}

    def save_remark(self, sent: Mapping[str, Any]) -> dict[str, Any]:
        """Make a remark, or change the `old` one, which was shown to be on `count` answers."""
        with self._open() as (people, ledger):
            question, old = sent["question"], sent["old"]
            # The page names a new remark, so that one which is sent twice is made once.
            name = old["id"] if old else sent.get("id") or new_id()
            if name not in ledger.remarks and (old or not ID.fullmatch(name)):
                raise RefusedError("This remark is no longer in remarks.json.")
            before = ledger.remarks.get(name, Remark(name, question, "", "", 0))
            remark = changed_remark(before, sent, people)
            if remark == before:
                return self._state(people, ledger) | {"saved": name}
            if old and any(old[x] != vars(before)[x] for x in SHOWN_OF_A_REMARK if x in old):
                raise RefusedError(f"This remark has been changed elsewhere, to {before.quoted}.")
            count = sum(before in each[question].remarks for each in _awards(people, ledger))
            if sent["count"] not in {None, count}:
                raise RefusedError(f"This remark is now on {count} answer{'s' * (count != 1)}.")
            changed = replace(ledger, remarks=with_remark(ledger.remarks, remark))
            warn_if_older(self.out, changed.digest)
            write_remarks(self.out, changed.remarks)
            return self._state(people, changed) | {"saved": name}

    def dismiss(self, sent: Mapping[str, Any]) -> dict[str, Any]:
        with self._open() as (people, ledger):
            ledger.unread.remove(set(sent["notes"]))
            return self._state(people, ledger)

    @contextmanager
    def _open(self) -> Iterator[tuple[People, Ledger]]:
        people = self.people()
        with open_ledger(self.out, points_in(people), self.encoding) as ledger:
            # While a spreadsheet locks the file, the same repairs are made at every call.
            if self._seen != self._on_disk():
                ledger.keep_what_was_found()
            try:
                yield people, ledger
            finally:
                self._seen = self._on_disk()

    def _on_disk(self) -> list[tuple[bytes, int]]:
        paths = (self.out / name for name in ("marks.csv", "remarks.json"))
        return [(path.read_bytes(), path.stat().st_mtime_ns) for path in paths if path.exists()]

    def _state(self, people: People, ledger: Ledger) -> dict[str, Any]:
        awards, warning = _awards(people, ledger), ""
        try:
            ledger.save()
        except InUseError:
            warning = (
                "Close marks.csv in your spreadsheet, and any backup of it. Your marks are safe, "
                "and will go in then."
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
            vars(remark) | {"cost": remark.cost, "typeset": comment(remark.words)}
            for remark in ledger.remarks.values()
        ]
        return {
            "version": people["version"],
            "entries": entries,
            "remarks": remarks,
            "notes": ledger.unread.notes,
            "warning": warning,
            "upload": warn_if_older(self.out, ledger.digest),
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
        "stale": is_stale(item, ledger),
    }
