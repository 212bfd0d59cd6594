"""The workbench: does recycling help on the chain that a reader typed?"""

import itertools
import re
import warnings
from typing import Any, NamedTuple

import numpy as np

import wrmc
from wrmc._inputs.checks import TYPING_SLACK, Floats
from wrmc._sketch.charts import Curve, chart
from wrmc._sketch.svg import Picture

from . import entries, graph
from .entries import EntryError, ParsedEntry
from .worst import worst_function

MAX_STATES = 8


class Reading(NamedTuple):
    pi: list[ParsedEntry]
    Q: list[list[ParsedEntry]]
    f: list[ParsedEntry]

    def rows(self) -> dict[str, list[list[ParsedEntry]]]:
        return {"pi": [self.pi], "Q": self.Q, "f": [self.f]}

    def written(self) -> dict[str, list[list[str]]]:
        return {key: [[x.text for x in row] for row in rows] for key, rows in self.rows().items()}


def examine(pi: str, Q: str, f: str, alpha: float, m: int) -> dict[str, Any]:
    """Return what the page shows for these fields: results, a fault, or readings to choose from."""
    try:
        reading, *others = _readings(pi, Q, f)
        if others:
            return {"question": _question([reading, *others])}
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                sets = wrmc.proposals.independent([_numbers(row) for row in reading.Q], m)
                chain = wrmc.Chain(_numbers(reading.pi), sets, wrmc.alpha_rule(alpha))
                results = _results(chain, _numbers(reading.f))
            except ValueError as error:
                raise EntryError("Q", f"{error}.") from error
    except EntryError as error:
        fault = {"field": error.field, "start": error.start, "end": error.end}
        return {"fault": fault | {"message": str(error)}}
    states = zip(reading.pi, reading.f, reading.Q, strict=True)
    return results | {
        "warnings": sorted({_in_words(str(each.message)) for each in caught or ()}),
        "numbers": reading.written(),
        "read": [[x.text for x in (weight, value, *row)] for weight, value, row in states],
        "worst": _worst(chain),
    }


def _readings(pi: str, Q: str, f: str) -> list[Reading]:
    """Return those that make a chain. If none does, raise the fault of the nearest."""
    commas = bool(re.search(r"\b0,\d", Q)) and "." not in Q
    ways = (
        entries.vectors("pi", pi, commas),
        entries.matrices("Q", Q),
        entries.vectors("f", f, commas),
    )
    entries.check_names({"pi": pi, "Q": Q, "f": f})
    sound, faults = [], []
    for reading in itertools.starmap(Reading, itertools.product(*ways)):
        try:
            _check(reading, has_tabs="\t" in Q)
            sound.append(reading)
        except EntryError as error:
            sizes = [len(reading.Q), len(reading.f), *map(len, reading.Q)]
            faults.append((sum(size != len(reading.pi) for size in sizes), error))
    if not sound:
        raise min(faults, key=lambda pair: pair[0])[1]
    return sound


def _question(readings: list[Reading]) -> dict[str, Any]:
    """Return the first field on which they differ, and its readings in plain digits."""
    texts = {
        field: list(dict.fromkeys("\n".join(map(" ".join, x.written()[field])) for x in readings))
        for field in Reading._fields
    }
    field = next(field for field in texts if len(texts[field]) > 1)
    return {"field": field, "readings": texts[field]}


def _worst(chain: wrmc.Chain) -> dict[str, str]:
    with warnings.catch_warnings(action="ignore"):
        try:
            f = worst_function(chain)
        except (ValueError, np.linalg.LinAlgError):
            return {"words": "This chain mixes too slowly for its worst f to be found."}
        if f is None:
            return {"words": "No: on this chain every f has variance 0, with recycling or without."}
        f = np.array([float(f"{x:.8g}") for x in f.round(14)])
        change = chain.variance(f, f) / chain.variance(f) - 1
    if abs(change) <= 1e-9:
        words = "No. At worst it changes nothing, as for this f:"
    elif change < 0:
        words = f"No. Even on the worst f it lowers the variance, by {-100 * change:.3g}%:"
    else:
        words = f"Yes. On the worst f it raises the variance by {100 * change:.3g}%:"
    return {"words": words, "f": " ".join(f"{x:z.8g}" for x in f)}


def _check(reading: Reading, has_tabs: bool) -> None:
    target, offers, values = reading
    count = len(target)
    if not 2 <= count <= MAX_STATES:
        message = f"The workbench takes from 2 to {MAX_STATES} states, and this gives {count}."
        raise EntryError("pi", message, *_span(target[MAX_STATES:] or target))
    entries.require("pi", target, lambda x: x > 0, "Every weight must be above 0.")

    for x, row in enumerate(offers):
        entries.require("Q", row, lambda q: q >= 0, "A probability cannot be negative.")
        if len(row) != count:
            message = f"The row of state {x} needs {count} numbers, as π has, and has {len(row)}."
            message += " Write 0 in each empty cell." * (len(row) < count and has_tabs)
            raise EntryError("Q", message, *_span(row))
        if abs((total := _numbers(row).sum()) - 1) > TYPING_SLACK:
            message = f"The row of state {x} sums to {total:.4g}, not 1."
            columns = [sum(y.value for y in column) for column in zip(*offers, strict=False)]
            if np.allclose(columns, 1, atol=TYPING_SLACK):
                message += " The columns do sum to 1, so perhaps Q needs to be transposed."
            raise EntryError("Q", message, *_span(row))
    if len(offers) != count:
        message = f"Q needs a row for each of the {count} states, and has {len(offers)}."
        raise EntryError("Q", message, *_span(offers[-1]))
    for x, y in np.ndindex(count, count):
        if offers[y][x].value > offers[x][y].value == 0:
            message = f"State {y} proposes {x}, so {x} must be able to propose {y}."
            raise EntryError("Q", message, *_span([offers[x][y]]))

    if len(values) != count:
        message = f"f needs a value for each of the {count} states, and has {len(values)}."
        raise EntryError("f", message, *_span(values[count:] or values))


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


def _numbers(row: list[ParsedEntry]) -> Floats:
    return np.array([entry.value for entry in row])


def _span(row: list[ParsedEntry]) -> tuple[int, int]:
    return row[0].start, row[-1].end
