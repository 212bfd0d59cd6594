"""Size limits, memory, and what `import wrmc` loads."""

import subprocess
import sys
import tracemalloc
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import wrmc
from wrmc import models, proposals

CHAIN, F = models.counterexample()


@contextmanager
def memory_below(megabytes):
    tracemalloc.start()
    try:
        yield
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < megabytes * 1e6


def uniform(states):
    return np.broadcast_to(1 / states, (states, states))


def sample(n, start):
    wrmc.sample(lambda x: -(x[..., 0] ** 2), start, n, proposal=proposals.RandomWalk(1))


@pytest.mark.parametrize(
    ("request_", "limit"),
    [
        (lambda: proposals.subsets(60, 30), "limit is 10,000,000"),
        (lambda: proposals.windows(2000, 100), "limit is 10,000,000"),
        (lambda: proposals.independent(uniform(40), 20), "limit is 10,000,000"),
        (lambda: proposals.independent(uniform(13), 100), "limit is 20,000,000"),
        (lambda: proposals.independent(uniform(3), 101), "to 100"),
        (lambda: proposals.windows(10**9, 1), "limit is 2,000"),
        (lambda: proposals.subsets(10**9, 10**8), "limit is 2,000"),
        (lambda: proposals.from_sets({(0, 10**9): {0: 1}}), "to 1,999"),
        (lambda: proposals.independent(uniform(10**4), 2), "limit is 2,000"),
        (lambda: wrmc.Chain(np.ones(2001), uniform(2001)), "limit is 2,000"),
        (lambda: wrmc.Chain([1, 1], uniform(10**4)), "limit is 2,000"),
        (lambda: CHAIN.simulate(10**6, chains=10**6), "limit is 100,000,000"),
        (lambda: CHAIN.simulate(10**8 + 1), "limit is 100,000,000"),
        (lambda: CHAIN.autocovariance(F, lags=10**6 + 1), "to 1,000,000"),
        (lambda: CHAIN.variance(F, n=10**18 + 1), "to 1,000,000,000,000,000,000"),
        (lambda: sample(10**6, np.zeros((1000, 3))), "limit is 200,000,000"),
        (lambda: proposals.TwoStage(1, m=1001), "to 1,000"),
    ],
)
def test_too_much_is_refused_before_allocating(request_, limit):
    with memory_below(1), pytest.raises(ValueError, match=limit):
        request_()


def test_a_trace_too_large_to_lay_out_is_refused():
    trace = wrmc.Chain(np.ones(100), proposals.windows(100, 99)).simulate(1000, 2001, rng=0)
    with memory_below(1), pytest.raises(ValueError, match="limit is 200,000,000"):
        _ = trace.points


def test_the_papers_table_needs_little_memory():
    with memory_below(150):
        trace = CHAIN.simulate(1000, chains=10_000, rng=0)
        values = trace.estimate(F).value, trace.estimate(F, F).value
    assert np.shape(values) == (2, 10_000)


def test_importing_loads_no_plotting_widget_or_grading_library():
    code = "import sys, wrmc; print(*sys.modules)"
    root = Path(wrmc.__file__).parents[1]
    loaded = set(subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).split())
    assert "wrmc.chain" in loaded
    unwanted = {"matplotlib", "ipywidgets", "IPython", "nbgrader", "nbformat", "wrmc.live"}
    assert not loaded & unwanted


def test_a_thousand_proposals_of_ones_own_need_little_memory():
    def log_q(x, y):
        return -((y - x) ** 2).sum(axis=-1) / 2

    move = proposals.Custom(lambda x, rng: rng.normal(x), log_q, m=1_000)
    with memory_below(50):
        trace = wrmc.sample(lambda x: log_q(x, 0), np.zeros((16, 20)), 1, proposal=move, rng=0)
    assert trace.points.shape == (16, 1, 1_001, 20)
