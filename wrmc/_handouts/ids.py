"""A student's id in its standard form, and the digests and file names that come from text."""

import hashlib
import os
import re
import unicodedata

WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
# These letters are not made of a plain one and an accent.
STAND_INS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def normalised(student_id: str) -> str:
    return unicodedata.normalize("NFC", student_id).strip().lower()


def without_accents(name: str) -> str:
    """Return a name in lower case, as it would be typed on an English keyboard."""
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(STAND_INS)
    return re.sub("[\u0300-\u036f'’`]", "", letters)


def digest(content: str | bytes) -> str:
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()


def slug(text: str) -> str:
    """Return a short ASCII name that is safe as part of a file name."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return re.sub(r"[^a-z0-9_]+", "-", letters)[:40].strip("-") or "student"


def file_name(text: str, code: str = "") -> str:
    """Return a name that is safe on any system, and keeps letters of any script.

    Any `code` is added. So is one of its own if that was not enough to keep two texts apart.
    """
    text = normalised(text)
    kept = (x if x == "_" or unicodedata.category(x)[0] in "LMN" else "-" for x in text)
    name = re.sub("-+", "-", "".join(kept))[:40].strip("-") or "student"
    try:
        os.fsencode(name)
    except UnicodeError:
        name = slug(name)
    if code or name != text or name.casefold() != name or WINDOWS_DEVICE.fullmatch(name):
        return f"{name}--{digest(text + code)[:8]}"
    return name
