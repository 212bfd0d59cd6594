"""Take the class's names and ids out of a marker's words."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import permutations
from typing import Any

from wrmc._handouts.ids import without_accents

HIDDEN = "[name]"
WORD = re.compile(r"[^\W_]+(?:['’][^\W_]+)*")


class Names:
    def __init__(self, people: Mapping[str, Any]) -> None:
        """`people` is marking/class.json."""
        everyone = [*people["students"], *people.get("absent", [])]
        known = " ".join(" ".join([x["label"], x["name"], *x.get("ids", [])]) for x in everyone)
        self._words = set(WORD.findall(without_accents(known)))
        # A group's name is followed by its members'.
        names = [WORD.findall(name) for x in everyone for name in re.split("[:;]", x["name"])]
        pairs = {pair for name in names for pair in permutations(name, 2)}
        self._pairs = {(_plain(first), _plain(second)) for first, second in pairs}
        # Chinese, Japanese and Korean join a name to the words around it.
        joined = {*map("".join, pairs), *(word for name in names for word in name)}
        unspaced = [name for name in joined if len(name) > 1 and _is_unspaced(name)]
        self._unspaced = sorted(unspaced, key=lambda name: (-len(name), name))
        asked = " ".join(f"{x['prompt']} {x['model']} {x['rubric']}" for x in people["questions"])
        self._asked = set(WORD.findall(f"{asked} {asked.lower()}"))

    def taken_from(self, text: str) -> str:
        words = [_plain(word) for word in WORD.findall(text)]
        starts = [i for i in range(len(words)) if tuple(words[i : i + 2]) in self._pairs]
        in_full_name = {i + offset for i in starts for offset in (0, 1)}
        places = iter(range(len(words)))

        def shown(found: re.Match[str]) -> str:
            return HIDDEN if next(places) in in_full_name or self._is_name(found[0]) else found[0]

        text = WORD.sub(shown, text)
        for name in self._unspaced:
            text = text.replace(name, HIDDEN)
        return re.sub(rf"(?:{re.escape(HIDDEN)} )+(?={re.escape(HIDDEN)})", "", text)

    def _is_name(self, word: str) -> bool:
        """Tell whether a word points to somebody by itself."""
        # An initial, a short number or a word such as "an" points to nobody.
        shortest = 4 if word.isdigit() else 3 if word.islower() and word.isalpha() else 2
        if word.isascii() and len(word) < shortest:
            return False
        # The assignment's "long" is no excuse for "Long".
        return _plain(word) in self._words and _unpossessed(word) not in self._asked


def _unpossessed(word: str) -> str:
    return re.sub("['’]s$", "", word)


def _plain(word: str) -> str:
    return without_accents(_unpossessed(word))


def _is_unspaced(name: str) -> bool:
    return all(unicodedata.east_asian_width(letter) == "W" for letter in name)
