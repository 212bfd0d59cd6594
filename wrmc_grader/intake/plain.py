"""Work out whose files are whose, where no platform says. When in doubt, they are two people's."""

import re
from pathlib import PurePosixPath

from wrmc._handouts.ids import normalised
from wrmc._handouts.masters import Assignment
from wrmc_grader.submission import Paper

WORK = {".pdf", ".doc", ".docx", ".odt", ".jpg", ".jpeg", ".png", ".heic", ".zip", ".py", ".html"}
GUESS = 1  # the weakest claim
NAMELESS = re.compile(r"(?:q|question|proof|answer|img|image|photo|scan|page|[\d\W_])+")


def has_same_sender(new: Paper, old: Paper, assignment: Assignment) -> bool:
    """Tell whether two notebooks are from one sender. `new` did not arrive before `old`."""
    # One that cannot be graded has no id, but its name may hold the other's.
    for good, bad in (new, old), (old, new):
        if not bad.work and _mentions(normalised(bad.file.name), good.typed_id):
            return True
    if new.file.first == old.file.first:
        return False
    same_name = new.file.name == old.file.name
    if new.typed_id and new.typed_id == old.typed_id:
        # Under another name, it may be a friend's copy with the id left in.
        return same_name or new.file.data == old.file.data
    if _is_generic(new.file.name, assignment) or _is_generic(old.file.name, assignment):
        same_name = False
    if new.typed_id and old.typed_id:
        answers = new.own_words(assignment)
        return same_name and bool(answers) and answers == old.own_words(assignment)
    return same_name or (new.student == old.student and bool(new.typed_id or old.typed_id))


def claim(notebook: Paper, other: Paper, assignment: Assignment) -> int:
    """Return how strongly a notebook claims another file, or 0 if nothing ties them."""
    ours, theirs = (PurePosixPath(normalised(each.file.name)) for each in (notebook, other))
    stem, folder = ours.name.partition(".")[0], str(ours.parent)
    names = [notebook.typed_id, *([] if _is_generic(ours.name, assignment) else [stem])]
    if named := [len(name) for name in names if _mentions(str(theirs), name)]:
        return 1_000 + max(named)
    if not theirs.is_relative_to(ours.parent):
        return 0
    if notebook.work and theirs.name in map(normalised, notebook.work.links):
        return 500 + len(ours.parts)
    # A folder is one student's, unless it is the whole download or a group of named notebooks.
    whole = normalised(notebook.file.root or ".") == folder
    shared = (whole or _mentions(stem, notebook.typed_id)) and not folder.endswith(".zip")
    # A name such as q3.png is nobody's, so it goes with a notebook that it came alone with.
    nameless = NAMELESS.fullmatch(theirs.stem) and notebook.file.last == other.file.last
    return GUESS * bool(nameless) if shared else GUESS + len(ours.parts)


def _is_generic(name: str, assignment: Assignment) -> bool:
    stem = rf"(?i)(?:{re.escape(assignment.name)}|untitled|notebook|submission|solutions?)"
    return bool(re.fullmatch(rf"{stem}[ _-]*\(?\d*\)?(\.\w+)*", name))


def _mentions(text: str, word: str) -> bool:
    # The id 3 is not meant by q3.png or page_3.jpg, and ab-1 is not meant by ab-12.
    start = r"(?<![^\W_])" if len(word) > 3 else r"(?:^|/)"
    return bool(word and re.search(rf"{start}{re.escape(word)}(?![^\W_])", text))
