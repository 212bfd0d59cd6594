"""Brightspace: ``<user>-<folder> - <name> - <date>/<file>``, a folder for each attempt."""

import re
from collections.abc import Sequence
from datetime import datetime

from wrmc._handouts.ids import without_accents
from wrmc_grader.files import File, Origin, Origins

NAME = re.compile(r"(?:.*?/)??(\d+)-\d+ - ([^/]+?) ?- ([^/]*?\d{4}[^/]*?)(?:/| - )")
MONTHS = [
    "january januari januar janvier enero janeiro gennaio",
    "february februari februar fevrier febrero fevereiro febbraio",
    "march maart mrt marz mars marzo marco",
    "april avril abril aprile",
    "may mei mai maj mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august augustus augusti aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
]
FILLERS = {"at", "a", "as", "de", "kl", "om", "um", "las"}
TIME = re.compile(r"(.*) (\d\d?)(?:[_:.]| ?[hu] ?)?(\d\d) ?(?:([ap])\.? ?m\.?)?")


def origins(files: Sequence[File]) -> Origins:
    return {
        file.name: [Origin("brightspace", found[1], found[2], found[0], _time(found[3]), found[3])]
        for file in files
        if (found := NAME.match(file.name))
    }


def _time(text: str) -> int:
    """Return a date such as Oct 3, 2026 105 PM as 202610031305, or 0 if it is in any doubt."""
    if not (found := TIME.fullmatch(" ".join(without_accents(text).split()))):
        return 0
    date, hour, minute, half = found.groups()
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    numbers = [int(digits) for digits in re.findall(r"\d+", date)]
    words = [word for word in re.findall(r"[^\W\d_]+", date) if word not in FILLERS]
    if len(words) == 1 and len(numbers) == 2:
        year, month, day = max(numbers), _month(words[0]), min(numbers)
    elif not words and len(numbers) == 3 and numbers[0] > 31:
        year, month, day = numbers  # with the year last, 2-10 may be in February or in October
    else:
        return 0
    try:
        return int(f"{datetime(year, month, day, hours, int(minute)):%Y%m%d%H%M}")
    except (ValueError, OverflowError):
        return 0


def _month(word: str) -> int:
    """Return the number of the one month whose name may be shortened to this, or else 0."""
    found = [number for number, names in enumerate(MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0
