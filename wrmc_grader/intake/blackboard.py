"""Blackboard: ``<title>_<username>_attempt_<time>_<file>``, and a receipt for each attempt."""

import re
from collections.abc import Sequence

from wrmc_grader.files import File, Origin, Origins

NAME = re.compile(r"(?:.*?/)??([^/]+_([^/_]+))_[^\W\d_]+_(\d{4}(?:-\d\d){5})(?:_|(?=\.txt$))")
SENDER = re.compile(r"[^:\n]*: *(.*) \((\S+)\)\s*$", re.MULTILINE)
SILENCE = b"There is no student submission text data", b"There are no student comments"


def origins(files: Sequence[File]) -> Origins:
    matches = [(file, found) for file in files if (found := NAME.match(file.name))]
    # Both the title and the username may hold underscores. Only a receipt says where they part.
    senders = {
        found[1]: line.groups()
        for file, found in matches
        if is_receipt(file) and (line := SENDER.match(file.data.decode("utf-8-sig", "replace")))
    }
    result = {}
    for file, found in matches:
        name, username = senders.get(found[1], (found[2], found[2]))
        parts = found[1].split("_")
        guesses = tuple("_".join(parts[start:]) for start in range(1, len(parts)))
        time, ids = found[3], (username,) if found[1] in senders else guesses
        serial = int(time.replace("-", ""))
        result[file.name] = [Origin("blackboard", found[1], name, found[0], serial, time, ids)]
    return result


def is_receipt(file: File) -> bool:
    return bool((found := NAME.match(file.name)) and file.name[found.end() :] == ".txt")


def says_nothing(file: File) -> bool:
    """Tell whether this is a receipt into which the student typed nothing."""
    return is_receipt(file) and all(words in file.data for words in SILENCE)
