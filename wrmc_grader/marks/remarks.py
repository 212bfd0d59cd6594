"""remarks.json: the words and the deduction of each shared remark.

A row of marks.csv holds only the ids of its remarks, so one change here reaches every answer.
"""

import contextlib
import json
import math
import re
import secrets
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path

from wrmc._handouts.files import CourseError, write
from wrmc_grader.entries import Remark
from wrmc_grader.marks.backups import Backups, contents

FORMAT = 1
ID = re.compile(r"m[0-9a-f]{6}")
# With no vowel among them, the page can tell a word that is typed by mistake, such as "bad".
KEYS = "bcdfghjklmnpqrstvwxz"


def read_remarks(out: Path, points: Mapping[str, float]) -> dict[str, Remark]:
    """Return the remarks by id, after taking in any other marker's remarks-NAME.json."""
    own = out / "remarks.json"
    remarks = _read(own, points, how_to_restore(out)) if own.exists() else {}
    for path in sorted(out.glob("remarks-*.json")):
        for theirs in _read(path, points, "Ask its marker for it again.").values():
            ours = remarks.setdefault(theirs.id, _with_own_key(theirs, remarks))
            if replace(theirs, key=ours.key, public=ours.public) != ours:
                raise CourseError(
                    f"The remark {ours.quoted} of {ours.question} is {theirs.quoted} in {path}. "
                    "Agree on one, put it into that file or into remarks.json, and try again."
                )
        Backups(own).keep_earlier(path.read_bytes())
        write_remarks(out, remarks)
        path.unlink()
    return remarks


def with_remark(known: Mapping[str, Remark], remark: Remark) -> dict[str, Remark]:
    """Add a remark, or put it in the place of the one with its id."""
    others = {name: each for name, each in known.items() if name != remark.id}
    return {**known, remark.id: _with_own_key(remark, others)}


def write_remarks(out: Path, remarks: Mapping[str, Remark]) -> None:
    back_up_remarks(out)
    saved = {"format": FORMAT, "remarks": list(map(asdict, remarks.values()))}
    write(out / "remarks.json", json.dumps(saved, indent=1).encode())
    back_up_remarks(out)


def back_up_remarks(out: Path) -> None:
    """Make the latest backup what the file is now, and keep the one that it replaces."""
    backups = Backups(path := out / "remarks.json")
    if (data := contents(path)) and data != (before := contents(backups.latest)):
        if before:
            backups.keep_earlier(before)
        backups.keep_current(data)


def changes_by_hand(out: Path, remarks: Mapping[str, Remark]) -> dict[str, str]:
    """Return a note, by its subject, on each remark that is not as wrmc last had it."""
    before: dict[str, Remark] = {}
    if (latest := Backups(out / "remarks.json").latest).exists():
        with contextlib.suppress(CourseError):
            before = _read(latest, {}, "")
    return {
        name: f"remarks.json was changed outside the marking page. The remark {was.quoted} of "
        f"{was.question} is now {remarks[name].quoted if name in remarks else 'gone'}."
        for name, was in before.items()
        if (remarks[name].quoted != was.quoted if name in remarks else not was.deleted)
    }


def how_to_restore(out: Path) -> str:
    if (latest := Backups(path := out / "remarks.json").latest).exists():
        return f"Copy {latest} to {path}: it has the remarks as they last were."
    return (
        f"Copy the newest remarks-….json in {latest.parent} to {path}. It may lack the last "
        "change, so then check each remark on the marking page."
    )


def new_id() -> str:
    """It is random, so that two markers' remarks can be joined."""
    return f"m{secrets.token_hex(3)}"


def _with_own_key(remark: Remark, others: Mapping[str, Remark]) -> Remark:
    taken = {x.key for x in others.values() if x.question == remark.question and not x.deleted}
    free = [key for key in [remark.key, *KEYS] if key and key not in taken]
    return replace(remark, key=free[0] if free else "")


def _read(path: Path, points: Mapping[str, float], advice: str) -> dict[str, Remark]:
    try:
        saved = json.loads(path.read_bytes())
        is_later = saved["format"] > FORMAT
        listed = [] if is_later else [Remark(**each) for each in saved["remarks"]]
        is_whole = all(map(_is_whole, listed)) and len({x.id for x in listed}) == len(listed)
    except json.JSONDecodeError as error:
        raise CourseError(f"{path} is damaged, at line {error.lineno}. {advice}") from None
    except (ValueError, KeyError, TypeError):
        is_whole = False
    if not is_whole:
        raise CourseError(f"{path} is damaged. {advice}")
    if is_later:
        raise CourseError(f"{path} was written by a later wrmc. Upgrade wrmc.")
    for each in listed:
        if not each.deleted and abs(each.deduction) > (most := points.get(each.question, math.inf)):
            raise CourseError(
                f"In {path}, the remark {each.quoted} is worth more than the {most:g} marks of "
                f"{each.question}. Correct its deduction there."
            )
    return {each.id: each for each in listed}


def _is_whole(remark: Remark) -> bool:
    return (
        all(isinstance(x, str) for x in (remark.id, remark.question, remark.key, remark.words))
        and all(isinstance(x, bool) for x in (remark.deleted, remark.public))
        and type(remark.deduction) in {int, float}
        and math.isfinite(remark.deduction)
    )
