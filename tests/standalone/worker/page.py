"""A page of cells, with the worker's Python run here on CPython."""

import json
import re
import secrets

from wrmc_site.worker.session import Session

SHOWN = {"stdout", "stderr", "error", "note", "feedback", "verdict", "picture"}


class Page:
    """A cell is its source, or a pair of its kind and source. Its id is its place."""

    def __init__(self, *cells):
        pairs = [("cell", cell) if isinstance(cell, str) else cell for cell in cells]
        self.kinds, self.sources = (list(column) for column in zip(*pairs, strict=True))
        self.originals = ["" if kind == "own" else source for kind, source in pairs]
        self.seeds = [secrets.token_hex() for _ in pairs]
        self.heard = []
        self.reload()

    def reload(self):
        self.session = Session(lambda kind, text: self.heard.append((kind, text)))

    def cells(self, place):
        rows = list(zip(self.kinds, self.sources, self.originals, strict=True))[: place + 1]
        return [
            {"id": str(at), "kind": kind, "source": source, "original": original}
            | {"seed": self.seeds[at]}
            | ({"within": str(at)} if kind == "solution" else {})
            for at, (kind, source, original) in enumerate(rows)
        ]

    def run(self, place, edit=None, check=""):
        if edit is not None:
            self.sources[place] = edit
        self.seeds[place] = secrets.token_hex()
        self.heard.clear()
        self.session.run(self.cells(place), check)
        return self.shown()

    def slide(self, place, panel=0, **values):
        self.heard.clear()
        self.session.slide(self.cells(place), panel, values)
        return self.shown()

    def reset(self, place):
        self.sources[place] = self.originals[place]

    def shown(self):
        """Return the output, with each link as [its words](its cell)."""
        text = "".join(text for kind, text in self.heard if kind in SHOWN).strip()
        return re.sub("\x02(.*?)\x1f(.*?)\x03", r"[\2](\1)", text)

    def basis(self):
        return json.loads(dict(self.heard)["basis"])

    def ran_first(self):
        """Return the cells that the last Run had to run again."""
        said = "".join(text for kind, text in self.heard if kind == "status")
        return [int(place) for place in re.findall("\x02(.*?)\x1f", said)]
