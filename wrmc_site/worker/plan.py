"""Say which cells a cell sees, and choose those that must run before it.

Running every cell above would always be right, but slow. A cell is left out only if it cannot
matter: it gives no name that is needed, and it cannot change anything in place. The book's own
code changes nothing in place outside its cell, and a test holds it to that.
"""

import builtins
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from .names import CellNames, names_in

ALWAYS_THERE = {"np", "wrmc", "display", *vars(builtins)}


class PageCell(NamedTuple):
    id: str
    kind: Literal["cell", "solution", "exercise", "own"]
    source: str  # as the reader has it
    original: str = ""  # as the book has it
    within: str = ""  # the solution that holds it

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
        for place in range(len(cells)):
            self._link(place)
        self.required = {cells[place].id for place in self._rests_on[-1]}
        self.steps = [cells[place] for place in sorted(self._with_side_effects())]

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

    def _with_side_effects(self) -> set[int]:
        """Add each cell that may change what the last one gets, until there is none to add."""
        last = self.cells[-1]
        waiting = {
            place
            for place, cell in enumerate(self.cells[:-1])
            if last.sees(cell) and not cell.kind == last.kind == "exercise"
        }
        chosen, held = set(self._rests_on[-1]), set(self._lineage[-1])
        while more := {place for place in waiting if self._matters(place, held)}:
            waiting -= more
            chosen = chosen.union(*(self._rests_on[place] for place in more))
            held = held.union(*(self._lineage[place] for place in more))
        return chosen

    def _matters(self, place: int, held: set[int]) -> bool:
        lineage = [self.cells[each] for each in self._lineage[place]]
        if any(cell.names.uses_global_state for cell in lineage):
            return True
        if self._lineage[place] & held and any(cell.source != cell.original for cell in lineage):
            return True
        # A cell that was added may have stored a function in something that we hold.
        added = held - self._lineage[-1]
        return bool(self.cells[place].names.gives & self._later(added))
