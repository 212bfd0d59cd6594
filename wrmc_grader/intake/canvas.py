"""Canvas: ``<name>_[LATE_]<user>_<attachment>_<file>``, or ``[LATE_]anon_<code>_…``."""

import re
from collections import Counter
from collections.abc import Sequence

from wrmc_grader.files import File, Origin, Origins

NAME = re.compile(
    r"(?:.*?/)??(?:(?:LATE_)?anon_(?P<code>[^\W_]+)|(?P<name>[^/]*?)_(?:(?i:LATE)_)?(?P<user>\d+))_"
    r"(?:(?P<attachment>\d+)_(?=[^/]+(?:$|(?i:\.zip)/))|(?=(?:text|link)\.html$))"
)
# People and cameras write numbers into names too: ps1_12_3_me, me_2026_11_30_ps1, IMG_1_2_3.
LOOK_ALIKE = re.compile(
    r"(?i)(?:.*/)?(?:(?:(?:ps|hw|assignment|homework)\d*|img|pxl|scan|screenshot|photo)_\d"
    r"|.*_20\d\d_(?:0\d|1[012])_$|.*_0\d*_\d+_$|.*_0\d*_$)"
)


def origins(files: Sequence[File]) -> Origins:
    matches = {file.name: found for file in files if (found := NAME.match(file.name))}
    # An attachment's number is never given to two files.
    uploads = {(found[0], name[found.end() :].partition("/")[0]) for name, found in matches.items()}
    uses = Counter(prefix for prefix, _ in uploads)
    return {
        name: [_origin(found)]
        for name, found in matches.items()
        if not LOOK_ALIKE.match(found[0]) and (uses[found[0]] == 1 or not found["attachment"])
    }


def _origin(found: re.Match[str]) -> Origin:
    serial = int(found["attachment"] or 0)
    if found["code"]:
        return Origin("canvas-anonymous", found["code"], f"anon_{found['code']}", found[0], serial)
    return Origin("canvas", found["user"], found["name"], found[0], serial, ids=(found["user"],))
