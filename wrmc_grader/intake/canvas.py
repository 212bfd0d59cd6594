"""Canvas: ``<name>_[LATE_]<user>_<attachment>_<file>``, or ``[LATE_]anon_<code>_…``."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from wrmc_grader.files import File, Origin, Origins

FOLDERS = r"(?:.*?/)??"
ENDING = r"_(?:(?P<attachment>\d+)_(?=[^/]+(?:$|(?i:\.zip)/))|(?=(?:text|link)\.html$))"
NAME = re.compile(
    rf"{FOLDERS}(?:(?:LATE_)?anon_(?P<code>[^\W_]+)|(?P<name>[^/]*?)_(?:(?i:LATE)_)?(?P<user>\d+))"
    + ENDING
)
# A group's name may end in a number, and a student's file may begin with one. So the user of
# team_1_501_9001_ps1.ipynb is 501, and that of lee_501_9001_1_ps1.ipynb is 501 too.
NUMBERED_NAME = re.compile(rf"{FOLDERS}(?P<name>[^/]*?_\d+)_(?P<user>[1-9]\d*){ENDING}")
# People and cameras write numbers into names too: ps1_12_3_me, me_2026_11_30_ps1, IMG_1_2_3.
LOOK_ALIKE = re.compile(
    r"(?i)(?:.*/)?(?:(?:(?:ps|hw|assignment|homework)\d*|img|pxl|scan|screenshot|photo)_\d"
    r"|.*_20\d\d_(?:0\d|1[012])_(?:\d\d?_)?$|.*_0\d*_\d+_$|.*_0\d*_$)"
)
Reading = re.Match[str]


def origins(files: Sequence[File], listed: Mapping[str, str] | None = None) -> Origins:
    """`listed` has each person's name by each of their numbers, if there is a class list."""
    plain = {file.name: found for file in files if (found := NAME.match(file.name))}
    reused = _reused(plain)
    names = Counter(user for user, _ in {(x["user"], x["name"]) for x in plain.values()})
    chosen = dict(plain)
    for name, found in plain.items():
        other = NUMBERED_NAME.match(name)
        if other and other.start("name") == found.start("name"):
            user = found["user"]
            is_odd = name in reused or names[user] > 1 or user.startswith("0")
            chosen[name] = _likelier(found, other, is_odd, listed or {})
    reused = _reused(chosen)
    return {
        name: [_origin(found)]
        for name, found in chosen.items()
        if name not in reused and not LOOK_ALIKE.match(found[0])
    }


def _likelier(
    plain: Reading, numbered: Reading, is_odd: bool, listed: Mapping[str, str]
) -> Reading:
    """Go by the class list, and else by whether the other files contradict the plain reading."""
    if not numbered["attachment"]:  # a typed answer, whose name ends in the user's number
        return numbered
    if numbered["user"] in listed:
        # Canvas runs the words of a person's name together.
        theirs = re.findall(r"[^\W_]", listed.get(plain["user"], "").lower())
        return plain if sorted(theirs) == sorted(plain["name"].lower()) else numbered
    return numbered if is_odd and plain["user"] not in listed else plain


def _reused(readings: Mapping[str, Reading]) -> set[str]:
    """Return the files that would share an attachment's number, which no two files do."""
    uploads = {(x[0], name[x.end() :].partition("/")[0]) for name, x in readings.items()}
    uses = Counter(prefix for prefix, _ in uploads)
    return {name for name, found in readings.items() if found["attachment"] and uses[found[0]] > 1}


def _origin(found: Reading) -> Origin:
    serial = int(found["attachment"] or 0)
    if code := found.groupdict().get("code"):
        return Origin("canvas-anonymous", code, f"anon_{code}", found[0], serial)
    return Origin("canvas", found["user"], found["name"], found[0], serial, ids=(found["user"],))
