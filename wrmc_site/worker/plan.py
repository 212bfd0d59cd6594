"""Say which cells a cell sees, and choose those that must run before it.

Running every cell above would always be right, but slow. Whatever the reader has written runs,
since it may do anything. A cell of the book's is left out if it cannot matter.
"""

import builtins
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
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
    def is_edited(self) -> bool:
        return self.source != self.original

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
        seen = [place for place in range(self.last) if self._is_affected_by(cells[place])]
        stopped = {place for place in seen if cells[place].stopped}
        willing = [place for place in seen if not self._rests_on[place] & stopped]
        self._places = self._closure(willing, self._is_in_doubt)
        self.steps = [cells[place] for place in sorted(self._places)]
        self.left_out = [cells[place] for place in sorted(stopped - self._places)]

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

    def _is_affected_by(self, above: PageCell) -> bool:
        """An exercise takes only names from an earlier one, which so runs only if it gives one."""
        last = self.cells[-1]
        return last.sees(above) and not above.kind == last.kind == "exercise"

    def _closure(self, places: Iterable[int], matters: Callable[[int, set[int]], bool]) -> set[int]:
        """Add to what the last cell rests on each of `places` that matters, until none does.

        `matters` is also given the cells whose objects are held so far.
        """
        waiting, chosen, held = set(places), set(self._rests_on[-1]), set(self._lineage[-1])
        while more := {place for place in waiting if matters(place, held)}:
            waiting -= more
            chosen = chosen.union(*(self._rests_on[place] for place in more))
            held = held.union(*(self._lineage[place] for place in more))
        return chosen

    def _is_in_doubt(self, place: int, held: set[int]) -> bool:
        cell, lineage = self.cells[place], [self.cells[each] for each in self._lineage[place]]
        if cell.is_edited or any(each.names.may_act for each in lineage):
            return True
        # An author who seeds a shared generator, say, may go on to draw from it in any cell.
        if any(x.kind == "cell" and x.original_names.may_act for x in self.cells[:place]):
            return True
        if self._lineage[place] & held and any(each.is_edited for each in lineage):
            return True
        # A cell that was added may have stored a function in something that we hold.
        return bool(cell.names.gives & self._later(held - self._lineage[-1]))

    def influences(self, acted: Container[str]) -> list[str]:
        """Return the steps whose results may reach the last. Those in `acted` were seen to act."""

        def can_reach(place: int, held: set[int]) -> bool:
            cell = self.cells[place]
            return cell.id in acted or cell.names.may_act or bool(self._lineage[place] & held)

        return [self.cells[place].id for place in sorted(self._closure(self._places, can_reach))]

    def borrowed_names(self) -> list[str] | None:
        """Return the names that an earlier answer could lend, or None if it could be any."""
        places = [place for place in self._rests_on[-1] if self.cells[place].kind == "exercise"]
        if any(self.cells[place].names.introspects for place in places):
            return None
        asked = (x.original_names.gives for x in self.cells[:-1] if x.kind == "exercise")
        sought = set().union(*(self._sought[place] for place in places))
        return sorted(sought - self._taken.difference(*asked))
