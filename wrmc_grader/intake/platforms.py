"""Tell which platform each file came from, whichever folders and zips it is in."""

import re
from collections.abc import Mapping, Sequence

from wrmc._handouts.ids import normalised
from wrmc_grader.files import File, Origins
from wrmc_grader.intake import blackboard, brightspace, canvas, gradescope, moodle

INDEXES = "index.html", gradescope.INDEX


def origins(files: Sequence[File], listed: Mapping[str, str] | None = None) -> Origins:
    """Return the senders of each file that a platform named. `listed` has names by number."""
    found: Origins = {}
    # Canvas is last, because its names are the easiest to write by chance.
    others = [each.origins(files) for each in (moodle, blackboard, brightspace, gradescope)]
    for named in *others, canvas.origins(files, listed):
        for name, senders in named.items():
            # The platform's part comes first. What follows it is the student's own.
            if name not in found or _depth(senders[0].prefix) < _depth(found[name][0].prefix):
                found[name] = senders
    return found


def is_index(file: File) -> bool:
    return file.name.rpartition("/")[2] in INDEXES


def owner(name: str) -> str:
    """Return whom a file's name points to. Format 1's marks are tied to exactly this."""
    found = re.search(r"(?:^|/)([^/]+?)_\d+_assignsubmission_", name)
    found = found or re.search(r"(?i)(?:^|/)([^/_]+)_(?:LATE_)?\d+_\d+_", name)
    return normalised(found[1] if found else re.sub(r"\.\w+$", "", name))


def _depth(prefix: str) -> int:
    return prefix.removesuffix("/").count("/")
