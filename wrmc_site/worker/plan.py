"""Say which cells a cell sees, and choose those that must run before it.

Running every cell above would always be right, but slow. So the book's own cells are left out if
they give no name that is needed, down to the first cell whose effects are in doubt. From there on,
every cell runs, except one that the reader had to stop.
"""

import builtins
from collections.abc import Container, Iterator, Sequence
from itertools import dropwhile
from typing import Literal, NamedTuple

from .names import CellNames, names_in

ALWAYS_THERE = {"np", "wrmc", "display", *vars(builtins)}


class PageCell(NamedTuple):
    id: str
    kind: Literal["cell", "solution", "exercise", "own"]
    source: str  # as the reader has it
    original: str = ""  # as the book has it
    within: str = ""  # the solution that holds it
    seed: str = ""  # of whatever it draws with no seed of its own
    stopped: bool = False  # the reader stopped this very code, so it may never end

    @property
    def is_in_doubt(self) -> bool:
        """Tell whether it may do more than set names. The reader's code may do anything."""
        return self.source != self.original or self.names.may_act

    @property
    def names(self) -> CellNames:
        """If an edit does not compile, the cell is still the one that should give its names."""
        return names_in(self.source) or self.original_names

    @property
    def original_names(self) -> CellNames:
        return names_in(self.original) or CellNames()

    def sees(self, above: "PageCell") -> bool:
        if above.kind == "solution":
            return self.kind == "solution" or self.within == above.within
        if above.kind == "exercise":
            return self.kind in ("exercise", "own")
        return above.kind == "cell" or self.kind == "own"


class Plan:
    """The last of `cells` is the one to run."""

    def __init__(self, cells: Sequence[PageCell]) -> None:
        self.cells, self.last = cells, len(cells) - 1
        self._taken = ALWAYS_THERE.union(*(x.names.gives for x in cells if x.kind == "cell"))
        # For each cell: all that it rests on, and those of them whose objects it may hold.
        self._rests_on: list[set[int]] = []
        self._lineage: list[set[int]] = []
        self._sought: list[set[str]] = []  # the names that each cell looks for above
        for place in range(len(cells)):
            self._link(place)
        self.required = {cells[place].id for place in self._rests_on[-1]}
        doubtful = self._from_first_in_doubt()
        stopped = {place for place in doubtful if cells[place].stopped}
        places = [self.last, *(x for x in doubtful if not self._rests_on[x] & stopped)]
        chosen = set().union(*(self._rests_on[place] for place in places))
        self.steps = [cells[place] for place in sorted(chosen)]
        self.left_out = [cells[place] for place in sorted(stopped - chosen)]

    def lends(self, giver: PageCell, taker: PageCell, name: str) -> bool:
        """One exercise gets another's answer, but not its changes to the book's names."""
        if giver.kind == taker.kind == "exercise":
            return name in giver.original_names.gives or name not in self._taken
        return taker.sees(giver)

    def _link(self, place: int) -> None:
        cell, rests_on, lineage = self.cells[place], {place}, {place}
        wanted, sought = set(cell.names.needs), set()
        if cell.names.introspects:
            wanted = wanted.union(*(above.names.gives for above in self.cells[:place]))
        while wanted:
            sought.add(name := wanted.pop())
            for giver in self._givers(name, place):
                rests_on |= self._rests_on[giver]
                if name not in self.cells[giver].names.imports:
                    lineage |= self._lineage[giver]
                    # A function from above sees the names as they are when we call it.
                    wanted |= self._later(self._lineage[giver]) - sought
        self._rests_on.append(rests_on)
        self._lineage.append(lineage)
        self._sought.append(sought)

    def _givers(self, name: str, place: int) -> Iterator[int]:
        setters = [cell.names for cell in self.cells[:place] if name in cell.names.gives]
        if all(name in names.standard for names in setters):
            return  # the page has imported it, so a slow first cell need not run for that
        for above in reversed(range(place)):
            giver = self.cells[above]
            if name in giver.names.gives and self.lends(giver, self.cells[place], name):
                yield above
                if name in giver.names.surely:
                    return

    def _later(self, places: set[int]) -> set[str]:
        return set().union(*(self.cells[place].names.later for place in places))

    def _from_first_in_doubt(self) -> list[int]:
        """An exercise takes only names from an earlier one, which so runs only if it gives one."""
        last = self.cells[-1]
        seen = [
            place
            for place, cell in enumerate(self.cells[:-1])
            if last.sees(cell) and not cell.kind == last.kind == "exercise"
        ]
        return list(dropwhile(lambda place: not self.cells[place].is_in_doubt, seen))

    def influences(self, acted: Container[str] = ()) -> list[str]:
        """Return the steps whose results may reach the last. Those in `acted` were seen to act."""
        waiting = {place for place, cell in enumerate(self.cells) if cell in self.steps}
        chosen, held = set(self._rests_on[-1]), set(self._lineage[-1])

        def can_reach(place: int) -> bool:
            cell = self.cells[place]
            return cell.id in acted or cell.names.may_act or bool(self._lineage[place] & held)

        while more := set(filter(can_reach, waiting)):
            waiting -= more
            chosen = chosen.union(*(self._rests_on[place] for place in more))
            held = held.union(*(self._lineage[place] for place in more))
        return [self.cells[place].id for place in sorted(chosen)]

    def borrowed_names(self) -> list[str] | None:
        """Return the names that an earlier answer could lend, or None if it could be any."""
        places = [place for place in self._rests_on[-1] if self.cells[place].kind == "exercise"]
        if any(self.cells[place].names.introspects for place in places):
            return None
        asked = (x.original_names.gives for x in self.cells[:-1] if x.kind == "exercise")
        sought = set().union(*(self._sought[place] for place in places))
        return sorted(sought - self._taken.difference(*asked))
