"""Brightspace: ``<user>-<folder> - <name> - <date>/<file>``, a folder for each attempt."""

import contextlib
import re
from collections.abc import Sequence
from datetime import datetime

from wrmc_grader.files import File, Origin, Origins

NAME = re.compile(r"(?:.*?/)??(\d+)-\d+ - ([^/]+?) ?- ([^/]*?\d{4}[^/]*?)(?:/| - )")
DATES = "%b %d %Y %H%M", "%B %d %Y %H%M", "%d %b %Y %H%M", "%d %B %Y %H%M", "%Y %m %d %H%M"


def origins(files: Sequence[File]) -> Origins:
    return {
        file.name: [Origin("brightspace", found[1], found[2], found[0], _time(found[3]), found[3])]
        for file in files
        if (found := NAME.match(file.name))
    }


def _time(text: str) -> int:
    """Return a date such as Oct 3, 2026 105 PM as 202610031305, or 0 if it is in another form."""
    if found := re.fullmatch(r"(?i)(.*) (\d\d?)[_:.]?(\d\d)\s*([ap]m)?", text):
        day, hour, minute, half = found.groups()
        hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
        for form in DATES:
            with contextlib.suppress(ValueError):
                words = " ".join(re.findall(r"\w+", day))
                return int(f"{datetime.strptime(f'{words} {hours:02}{minute}', form):%Y%m%d%H%M}")
    return 0
