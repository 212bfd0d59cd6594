"""Run a cell so that it shows what a fresh run of the page's code would give.

No namespace outlasts a Run. Each cell starts from the names that were set by the cells it sees.
"""

import gc
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any

from wrmc._interact.sliders import Panel

from . import errors, randomness, settings, surroundings
from .checkpoints import Checkpoints
from .execution import execute, first_names, showing
from .names import names_in
from .output import Output, Send
from .plan import PageCell, Plan

DELETED = object()


@dataclass
class State:
    """All that the cells so far have left. From `bindings` on, the fields go by cells' ids."""

    names: dict[str, Any] = field(default_factory=dict)  # the globals of their functions
    changed: settings.Settings = field(default_factory=dict)
    seeded: set[str] = field(default_factory=set)  # the shared generators that were given a seed
    bindings: dict[str, dict[str, Any]] = field(default_factory=dict)
    panels: dict[str, list[Panel]] = field(default_factory=dict)
    failed: set[str] = field(default_factory=set)
    unseeded: set[str] = field(default_factory=set)  # these drew with no seed
    acted: set[str] = field(default_factory=set)  # these ran in, or left, changed surroundings


class StoppedError(Exception):
    """A cell has failed, and this is the account of it."""


class Session:
    def __init__(self, send: Send) -> None:
        self._send = send
        self._checkpoints = Checkpoints()

    def run(
        self, cells: Sequence[Mapping[str, Any]], check: str = "", sliders: Sequence[Any] = ()
    ) -> None:
        """Run the last of these cells, and then an exercise's `check`.

        `sliders` describes those that the cell had, each with the `value` at which it stood.
        """
        right = False
        with self._new_run(cells) as run:
            for cell in run.plan.left_out:
                there = errors.link(cell.id, "A cell above")
                self._send("note", f"{there} was stopped, so this Run leaves it out.")
            run.catch_up(len(run.plan.steps) - 1)
            self._send("basis", json.dumps(run.basis()))
            run.step(Output(self._send))
            for number, panel in enumerate(run.panels):
                self._show(run, number, _resumed(panel, sliders))
            right = bool(check) and self._check(run, check)
        if check:
            self._send("verdict", "right" if right else "wrong")

    def slide(
        self, cells: Sequence[Mapping[str, Any]], panel: int, values: Mapping[str, float]
    ) -> None:
        """Show one of the last cell's panels with its sliders at these values."""
        with self._new_run(cells) as run:
            run.catch_up(len(run.plan.steps))
            self._show(run, panel, run.panels[panel].settled(values))

    @contextmanager
    def _new_run(self, cells: Sequence[Mapping[str, Any]]) -> Iterator["PlanRun"]:
        plan, out_of_memory = Plan([PageCell(**cell) for cell in cells]), False
        with settings.kept() as start, surroundings.watched() as around:
            run = PlanRun(plan, start, around, self._checkpoints, self._send)
            try:
                yield run
            except StoppedError as stopped:
                self._send("error", str(stopped))
            except MemoryError:
                out_of_memory = True
            run.state = State()
        if out_of_memory:
            # Even a message needs room, so all is let go first.
            self._checkpoints.clear()
            gc.collect()
            self._send("error", errors.OUT_OF_MEMORY)
            self._send("restart", "")

    def _show(self, run: "PlanRun", number: int, values: Mapping[str, float]) -> None:
        self._send("panel", json.dumps({"number": number, "values": values}))
        output = Output(self._send)
        try:
            with run.accounting(run.plan.cells[-1]), run.new_draws(), showing(output):
                if (result := run.panels[number].function(**values)) is not None:
                    output.display(result)
            if output.is_empty:
                self._send("note", "The function showed nothing. Make it print, or return a plot.")
        except StoppedError as stopped:
            self._send("error", str(stopped))
        self._send("panel", "null")

    def _check(self, run: "PlanRun", check: str) -> bool:
        cell, asked = run.plan.cells[-1], names_in(check)
        wanted = asked.needs & cell.original_names.gives if asked else set()
        # An answer to an earlier exercise must not stand in for one that is missing here.
        given = {k: v for k, v in run.state.bindings[cell.id].items() if v is not DELETED}
        if missing := sorted(wanted - given.keys()):
            self._send("feedback", f"Not yet. Keep the name {missing[0]} for your answer.")
            return False
        # The check has names of its own, so that the reader's cannot disturb it, nor it theirs.
        with run.accounting(cell), run.new_draws(), showing(Output(self._send)):
            verdict: Any = execute(check, "<check>", {name: given[name] for name in wanted})
        self._send("feedback", repr(verdict))
        return bool(verdict.right)


def _resumed(panel: Panel, earlier: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    """A slider stays where the reader left it, unless they have changed its range or its start."""
    values = panel.start()
    for slider in panel.description():
        for old in earlier:
            if slider.items() <= old.items():
                values[slider["name"]] = old["value"]
    return panel.settled(values)


class PlanRun:
    """Takes the steps of a plan, in order."""

    def __init__(
        self,
        plan: Plan,
        start: settings.Settings,
        around: surroundings.Surroundings,
        checkpoints: Checkpoints,
        send: Send,
    ) -> None:
        self.plan, self.state, self._done = plan, State(), 0
        self._start, self._around = start, around
        self._checkpoints, self._send = checkpoints, send
        self._files = {cell.id: errors.file_name(cell.id, cell.source) for cell in plan.steps}

    @property
    def panels(self) -> list[Panel]:
        return self.state.panels[self.plan.cells[-1].id]

    def basis(self) -> dict[str, list[str]]:
        """Tell the page on what the result rests, so that it can tell when that has changed."""
        uses, borrows = self.plan.influences(self.state.acted), self.plan.borrowed_names()
        draws = [cell for cell in uses if cell in self.state.unseeded]
        if borrows is None:
            return {"draws": draws}
        return {"uses": uses, "borrows": borrows, "draws": draws}

    def new_draws(self) -> AbstractContextManager[object]:
        return randomness.drawing("", set(self.state.seeded))

    def catch_up(self, count: int) -> None:
        """Take the first `count` steps in silence, from the furthest checkpoint."""
        self._done, state = self._checkpoints.furthest(self._keys(count))
        if state and state.failed & self.plan.required:
            self._done, state = 0, None  # to meet that error again, and report it
        self.state = state or State()
        settings.apply(self.state.changed)
        for cell in self.plan.steps[self._done : count]:
            if cell != self.plan.cells[-1]:
                self._send("status", f"Running {errors.link(cell.id, 'a cell above')} first…")
            self.step(Output(lambda *_: None))
            self._send("status", "Running…")

    def step(self, output: Output) -> None:
        state, cell = self.state, self.plan.steps[self._done]
        names = {} if self._is_apart(cell) else state.names
        before = self._names_for(cell)
        names.clear()
        names |= before
        try:
            with (
                self.accounting(cell),
                randomness.drawing(cell.seed, state.seeded) as draws,
                showing(output, state.panels.setdefault(cell.id, [])),
            ):
                value = execute(cell.source, self._files[cell.id], names, watched=cell.is_edited)
                if value is not None:
                    output.display(value)
        except StoppedError:
            # A cell that gives no name is here for what it may change, and has now changed that.
            if cell.id in self.plan.required:
                raise
            state.failed.add(cell.id)
        surely = set() if cell.id in state.failed else cell.names.surely
        state.bindings[cell.id] = dict.fromkeys(before.keys() - names.keys(), DELETED) | {
            name: value
            for name, value in names.items()
            if name in surely or before.get(name, DELETED) is not value
        }
        self._done += 1
        if draws.is_unseeded:
            state.unseeded.add(cell.id)
        if self._around.have_changed():
            state.acted.add(cell.id)
        else:
            state.changed = settings.changed_since(self._start)
            self._checkpoints.keep(self._keys(self._done), state)

    @contextmanager
    def accounting(self, cell: PageCell) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except BaseException as error:  # sys.exit() too must leave the session standing
            raise StoppedError(errors.account(error, self.plan, cell)) from None

    def _names_for(self, cell: PageCell) -> dict[str, Any]:
        names = first_names()
        for giver in self.plan.steps[: self._done]:
            bindings = self.state.bindings[giver.id].items()
            names |= {k: v for k, v in bindings if self.plan.lends(giver, cell, k)}
        return {name: value for name, value in names.items() if value is not DELETED}

    def _is_apart(self, cell: PageCell) -> bool:
        """An earlier answer keeps its own globals, of which a later exercise sees only some."""
        last = self.plan.cells[-1]
        return cell.kind == last.kind == "exercise" and cell != last

    def _keys(self, count: int) -> list[tuple[PageCell, bool]]:
        return [(cell, self._is_apart(cell)) for cell in self.plan.steps[:count]]
