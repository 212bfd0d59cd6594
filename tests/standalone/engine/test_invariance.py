"""Shifting or rescaling the states or f changes no verdict, on honest work or on a slip."""

import re
import warnings
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wrmc
from benchmarks import runs

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=15)
# A unit, and an origin in that unit. Up to 10⁸ units away, the values keep 8 of their digits.
frames = st.tuples(
    st.sampled_from([-1, 1]).flatmap(lambda sign: st.floats(-30, 30).map(lambda x: sign * 10**x)),
    st.one_of(st.just(0.0), st.floats(-1e8, 1e8), st.sampled_from([2.4590005e7, -1e5])),
)


def moved(values, frame):
    unit, origin = frame
    return unit * (values + origin)


def verdict(job):
    """Return all that a job says, without the numbers."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            _ = job().stderr
        except ValueError as error:
            return "refused: " + str(error).partition(": got")[0]
    return [re.sub(r"-?\d[\d.,e+-]*", "#", str(each.message)) for each in caught]


@cache
def log(seed):
    rng = np.random.default_rng(seed)
    start = rng.normal(size=(2, 2))
    return runs.metropolis_log(runs.normal, start, lambda x: rng.normal(x, 1.7), 2_000, rng)


def in_single_precision(x, y, chance, accepted):
    return x.astype(np.float32).astype(float), y, chance, accepted


LOGS = {
    "honest": lambda *steps: steps,
    "rounded states": in_single_precision,
    "swapped": lambda x, y, p, a: (y, x, p, a),
    "thinned": lambda *steps: [each[:, ::3] for each in steps],
    "logged too late": lambda x, y, p, a: (x, np.where(a[..., None], y, x), p, a),
    "other weights": lambda x, y, p, a: (x, y, p / (1 + p), a),
}


@pytest.mark.parametrize("name", LOGS)
@seeded
@given(seed=st.integers(0, 2), one=frames, other=frames)
def test_the_frame_of_each_coordinate(name, seed, one, other):
    x, y, *rest = LOGS[name](*log(seed))

    def job(frame):
        trace = wrmc.Trace.from_steps(moved(x, frame), moved(y, frame), *rest)
        return trace.estimate(lambda z: z[..., 0], b="fit", pool=True)

    expected = verdict(lambda: job((1, 0)))
    assert name in {"honest", "rounded states"} or expected
    assert verdict(lambda: job(np.transpose([one, other]))) == expected


FUNCTIONS = {
    "ordinary": lambda x: x[..., 0] ** 2,
    "heavy": lambda x: np.exp(3 * x[..., 0]),
    "rare": lambda x: 1.0 * (x[..., 0] > 3),
    "constant": lambda x: 0 * x[..., 0],
    "missing axis": lambda x: x[..., 0] / (1 + np.abs(x).mean()),
}


@pytest.mark.parametrize("name", FUNCTIONS)
@seeded
@given(seed=st.integers(0, 2), frame=frames, pool=st.booleans())
def test_the_frame_of_f(name, seed, frame, pool):
    trace, f = wrmc.Trace.from_steps(*log(seed)), FUNCTIONS[name]

    def g(x):
        return moved(f(x), frame)

    before, after = (verdict(lambda h=h: trace.estimate(h, b="fit", pool=pool)) for h in (f, g))
    assert after == before


@seeded
@given(seed=st.integers(0, 2), frame=frames)
def test_quantiles_bins_and_deviations_move_with_f(seed, frame):
    trace, unit, origin = wrmc.Trace.from_steps(*log(seed)), abs(frame[0]), frame[1]
    edges = np.linspace(-4, 4, 9)

    def results(unit, origin):
        def f(x, origin=origin):
            return moved(x[..., 0], (unit, origin))

        # A square has twice the digits, so its origin must be nearer.
        moments = [lambda x: f(x, origin / 1e3), lambda x: f(x, origin / 1e3) ** 2]
        deviation = trace.estimate(moments, b="fit", pool=True, then=runs.deviation)
        quantile, bins = trace.quantile(f, 0.8), trace.histogram(f, moved(edges, (unit, origin)))
        said = [verdict(lambda each=each: each) for each in (deviation, quantile, bins)]
        with warnings.catch_warnings(action="ignore"):
            lengths = np.array([deviation.value, deviation.stderr, quantile.stderr]) / unit
            numbers = [*lengths, quantile.value / unit - origin, *bins.value, *bins.stderr]
        return said, bins.doubtful.tolist(), numbers

    before, after = results(1, 0), results(unit, origin)
    assert after[:2] == before[:2]
    assert after[2] == pytest.approx(before[2], rel=2e-3, abs=1e-6)
