"""remarks.json: the words and the deduction of each shared remark.

A row of marks.csv holds only the ids of its remarks, so one change here reaches every answer.
"""

import json
import math
import secrets
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path

from wrmc._handouts.files import CourseError, back_up, write
from wrmc_grader.entries import Remark

FORMAT = 1
# With no vowel among them, the page can tell a word that is typed by mistake, such as "bad".
KEYS = "bcdfghjklmnpqrstvwxz"


def read_remarks(out: Path) -> dict[str, Remark]:
    """Return the remarks by id, after taking in any other marker's remarks-NAME.json."""
    remarks = {each.id: each for path in out.glob("remarks.json") for each in _read(path)}
    for path in sorted(out.glob("remarks-*.json")):
        for theirs in _read(path):
            ours = remarks.setdefault(theirs.id, _with_own_key(theirs, remarks))
            if replace(theirs, key=ours.key) != ours:
                raise CourseError(
                    f"The remark {ours.quoted} of {ours.question} is {theirs.quoted} in {path}. "
                    "Agree on one, put it into that file or into remarks.json, and try again."
                )
        _write(out, remarks)
        back_up(path)
        path.unlink()
    return remarks


def save_remark(out: Path, known: Mapping[str, Remark], remark: Remark) -> None:
    """Add a remark, or put it in the place of the one with its id."""
    others = {name: each for name, each in known.items() if name != remark.id}
    _write(out, {**known, remark.id: _with_own_key(remark, others)})


def new_id() -> str:
    """It is random, so that two markers' remarks can be joined."""
    return f"m{secrets.token_hex(3)}"


def _with_own_key(remark: Remark, others: Mapping[str, Remark]) -> Remark:
    taken = {x.key for x in others.values() if x.question == remark.question and not x.deleted}
    free = [key for key in [remark.key, *KEYS] if key and key not in taken]
    return replace(remark, key=free[0] if free else "")


def _write(out: Path, remarks: Mapping[str, Remark]) -> None:
    if (path := out / "remarks.json").exists():
        back_up(path)
    saved = {"format": FORMAT, "remarks": list(map(asdict, remarks.values()))}
    write(path, json.dumps(saved, indent=1).encode())


def _read(path: Path) -> list[Remark]:
    try:
        saved = json.loads(path.read_bytes())
        if saved["format"] > FORMAT:
            raise CourseError(f"{path} was written by a later wrmc. Upgrade wrmc.")
        remarks = [Remark(**each) for each in saved["remarks"]]
        if all(isinstance(x.words, str) and math.isfinite(x.deduction) for x in remarks):
            return remarks
    except CourseError:
        raise
    except (ValueError, KeyError, TypeError):
        pass
    raise CourseError(f"{path} is damaged. Earlier versions are in {path.parent / 'backups'}.")
