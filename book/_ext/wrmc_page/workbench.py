"""The workbench: does recycling help on the chain that a reader typed?"""

import warnings
from typing import Any

import numpy as np

import wrmc
from wrmc._inputs.checks import TYPING_SLACK, Floats
from wrmc._sketch.charts import Curve, chart
from wrmc._sketch.svg import Picture

from . import entries, graph
from .entries import Entry, EntryError

MAX_STATES = 8


def examine(pi: str, Q: str, f: str, alpha: float, m: int) -> dict[str, Any]:
    """Return what the page shows for these fields, or else the first fault in them."""
    try:
        target, offers, values = _read(pi, Q, f)
        matrix = [_numbers(row) for row in offers]
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                sets = wrmc.proposals.independent(matrix, m)
                chain = wrmc.Chain(_numbers(target), sets, wrmc.alpha_rule(alpha))
                results = _results(chain, _numbers(values))
            except ValueError as error:
                raise EntryError("Q", f"{error}.") from error
    except EntryError as error:
        fault = {"field": error.field, "start": error.start, "end": error.end}
        return {"fault": fault | {"message": str(error)}}
    written = {"pi": [target], "Q": offers, "f": [values]}
    return results | {
        "warnings": sorted({_in_words(str(each.message)) for each in caught or ()}),
        "numbers": {key: [[x.text for x in row] for row in rows] for key, rows in written.items()},
    }


def _read(pi: str, Q: str, f: str) -> tuple[list[Entry], list[list[Entry]], list[Entry]]:
    target = entries.vector("pi", pi)
    count = len(target)
    if not 2 <= count <= MAX_STATES:
        message = f"The workbench takes from 2 to {MAX_STATES} states, and this gives {count}."
        raise EntryError("pi", message, *_span(target[MAX_STATES:] or target))
    entries.require("pi", target, lambda x: x > 0, "Every weight must be above 0.")

    offers = entries.rows("Q", Q)
    for x, row in enumerate(offers):
        entries.require("Q", row, lambda q: q >= 0, "A probability cannot be negative.")
        if len(row) != count:
            message = f"The row of state {x} needs {count} numbers, as π has, and has {len(row)}."
            message += " Write 0 in each empty cell." * (len(row) < count and "\t" in Q)
            raise EntryError("Q", message, *_span(row))
        if abs((total := _numbers(row).sum()) - 1) > TYPING_SLACK:
            raise EntryError("Q", f"The row of state {x} sums to {total:.4g}, not 1.", *_span(row))
    if len(offers) != count:
        message = f"Q needs a row for each of the {count} states, and has {len(offers)}."
        raise EntryError("Q", message, *_span(offers[-1]))
    for x, y in np.ndindex(count, count):
        if offers[y][x].value > offers[x][y].value == 0:
            message = f"State {y} proposes {x}, so {x} must be able to propose {y}."
            raise EntryError("Q", message, *_span([offers[x][y]]))

    values = entries.vector("f", f)
    if len(values) != count:
        message = f"f needs a value for each of the {count} states, and has {len(values)}."
        raise EntryError("f", message, *_span(values[count:] or values))
    return target, offers, values


def _results(chain: wrmc.Chain, f: Floats) -> dict[str, Any]:
    best = chain.best_b(f)
    found = np.array([chain.variance(f, psi) for psi in (None, f, best * f, chain.poisson(f))])
    noise = 1e-20 * np.ptp(f) ** 2 * chain.pi.min()
    found[found <= noise] = 0
    plain, recycled = found[:2]
    names = "Plain", "Recycled, b = 1", f"Best multiple, b = {best:z.4g}", "Best control, ψ = F"
    if abs(recycled - plain) <= 1e-10 * plain:
        verdict = "Recycling changes nothing here."
    else:
        verb = "helps: it lowers" if recycled < plain else "hurts: it raises"
        amount = f"by {100 * abs(recycled / plain - 1):.3g}%" if plain else "from 0"
        verdict = f"Recycling {verb} the variance {amount}."
    return {
        "verdict": verdict,
        "rows": [
            [name, f"{value:.6g}", f"{value / plain:.1%}" if plain else "–"]
            for name, value in zip(names, found, strict=True)
        ],
        "moves": [[f"{chance:.4f}" for chance in row] for row in chain.P],
        "pictures": [each._repr_svg_() for each in (graph.draw(chain), _parabola(chain, f, best))],
    }


def _parabola(chain: wrmc.Chain, f: Floats, best: float) -> Picture:
    def variances(name: str, b: Floats, colour: str) -> Curve:
        y = np.array([chain.variance(f, each * f) for each in b])
        return Curve(name, b, y, colour, dots=bool(name))

    low, high = min(0, 2 * best), max(1, 2 * best)
    line = variances("", np.linspace(1.15 * low - 0.15 * high, 1.15 * high - 0.15 * low, 41), "ink")
    marks = {"plain": 0, "recycled": 1, "best": best}
    curves = [line, *(variances(name, np.array([b]), name) for name, b in marks.items())]
    return chart(curves, "b", "Asymptotic variance")


def _in_words(warning: str) -> str:
    if "as a psi" in warning:
        return "This chain mixes so slowly that rounding may spoil the last row, for ψ = F."
    return warning


def _numbers(row: list[Entry]) -> Floats:
    return np.array([entry.value for entry in row])


def _span(row: list[Entry]) -> tuple[int, int]:
    return row[0].start, row[-1].end
