"""Read marking/class.json, which has the class and its questions as they were last graded."""

import json
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from wrmc._handouts.files import CourseError
from wrmc._handouts.ids import digest, file_name
from wrmc_grader.entries import Slot

People = dict[str, Any]  # the file, with its "version" and each student's "former_ids"


def read_people(path: Path) -> People:
    """Callers share the result, so they must not change it."""
    try:
        return _parsed(path.read_bytes())
    except (ValueError, LookupError, TypeError):
        raise CourseError(
            f"{path} is damaged. Delete it, and run wrmc mark again. No mark is in it."
        ) from None


def points_in(people: People) -> dict[str, float]:
    return {question["name"]: question["points"] for question in people["questions"]}


@lru_cache(maxsize=1)
def _parsed(data: bytes) -> People:
    people: People = dict(json.loads(data), version=digest(data)[:16])
    holders = Counter(each["label"] for each in people["students"])
    for student in people["students"]:
        items = [student["questions"][name] for name in points_in(people)]
        if not all(Slot(**item["slot"]).students and item["stamp"] for item in items):
            raise ValueError
        # An earlier release made the id from the feedback's address. A tab that was opened on
        # such a class.json still uses that id after the next grading.
        labels = (label for label in items[0]["slot"]["students"] if holders[label] < 2)
        addresses = {
            unquote(student["feedback"]),
            *(f"feedback/{file_name(x)}.html" for x in labels),
        }
        student["former_ids"] = sorted(digest(address)[:16] for address in addresses)
    return people
