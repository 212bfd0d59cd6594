"""Quantiles and histograms, and a posterior's intervals against quadrature."""

import pickle
import tracemalloc
from functools import cache
from xml.etree import ElementTree as ET

import numpy as np
import pytest

import wrmc
from benchmarks import alarms, derived, runs, scaling
from tests.standalone.engine.noise import assert_covers, assert_seldom, quietly
from wrmc import models
from wrmc.proposals import RandomWalk, TwoStage

first = alarms.first
CHAIN, F = models.ring(0.7, 1, 2)


@cache
def normal_run():
    return runs.sampled(runs.normal, np.zeros((4, 1)), 20_000, TwoStage(2.5, 3), 0)


@pytest.fixture(params=["finite", "continuous"])
def run(request):
    """A trace, a function, and its value at each member of each set."""
    if request.param == "finite":
        trace = CHAIN.simulate(30_000, chains=3, rng=0).discard(7)
        return trace, F, F[trace.points]
    return normal_run(), first, normal_run().points[..., 0]


@pytest.mark.parametrize("q", [1e-9, 0.01, 0.3, 0.5, 0.9, 1 - 1e-9])
def test_a_quantile_is_numpys_weighted_one(run, q):
    trace, f, values = run
    weights = trace.weights.ravel()
    wanted = np.quantile(values.ravel(), q, weights=weights, method="inverted_cdf")
    found = trace.quantile(f, q)
    assert (found.value, found.b) == (wanted, 1)
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


@pytest.mark.parametrize("edges", [np.linspace(-1, 1, 6), [-np.inf, -0.2, 0.7, np.inf], [0.1, 1]])
def test_a_histogram_is_numpys_weighted_one(run, edges):
    trace, f, values = run
    found, steps = trace.histogram(f, edges), trace.chosen.size
    arrivals = np.take_along_axis(values, trace.chosen[..., None], axis=-1)
    recycled = np.histogram(values, edges, weights=trace.weights)[0]
    assert found.value == pytest.approx(recycled / steps, abs=1e-10)
    assert found.plain == pytest.approx(np.histogram(arrivals, edges)[0] / steps)
    assert found.edges.tolist() == list(edges)
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    assert ET.fromstring(found._repr_svg_()).get("role") == "img"


def test_the_error_bars_of_bins_are_the_exact_ones():
    n, squares = 20_000, []
    for seed in range(60):
        bins = CHAIN.simulate(n, rng=seed).histogram(np.arange(12), np.arange(13))
        squares.append(n * quietly(bins) ** 2)
    exact = [CHAIN.variance(each, each) for each in np.eye(12)]
    ratios = np.mean(np.divide(squares, exact), axis=1)
    assert abs(ratios.mean() - 1) < 5 * ratios.std() / len(ratios) ** 0.5


@pytest.mark.slow
def test_a_posteriors_intervals_cover():
    traces = list(derived.shuttle_runs(300, 4, 2_000, 2, np.random.default_rng(0)))
    cases = derived.shuttle_cases()
    for name, (covered, warned) in zip(cases, derived.outcomes(traces, cases), strict=True):
        assert_covers(covered)
        # The square of this skewed slope has a tail that short runs cannot tell from a heavy one.
        assert_seldom(warned, most=0.1 if name.startswith("s.d.") else 0.05)
    covered, doubtful = derived.bin_outcomes(traces)
    # The bins of one run depend on each other, so each run gives one.
    rng = np.random.default_rng(1)
    assert_covers(
        [rng.choice(x[~y]) for x, y in zip(covered, doubtful, strict=True) if not y.all()]
    )
    assert covered[doubtful].mean() < 0.9
    assert_seldom(doubtful[:, np.abs(derived.EDGES[1:] + 2.5) < 1].any(axis=1))


def test_the_quantiles_of_whole_numbers_cover_even_on_an_edge():
    chain = wrmc.Chain([2, 3, 4, 1], np.full((4, 4), 0.25))
    traces = [chain.simulate(3_000, rng=seed) for seed in range(100)]
    for q, truth in (0.35, 1), (0.495, 1), (0.505, 2), (0.96, 3):
        found = [runs.outcome(trace.quantile([0, 1, 2, 3], q), truth) for trace in traces]
        covered, warned = np.array(found).T
        assert_seldom(~covered)
        assert_seldom(warned)
    assert traces[0].quantile([0, 1, 2, 3], 0.35).stderr == 0
    assert traces[0].quantile([5, 5, 5, 5], 0.35).stderr == 0


@pytest.mark.parametrize("q", [1e-7, 1e-4, 0.9999])
def test_a_quantile_in_an_unvisited_tail_is_named(q):
    for f in first, lambda x: x[..., 0].round():
        with pytest.warns(RuntimeWarning, match=f"quantile {q:g} lies in a tail"):
            _ = normal_run().discard(15_000).quantile(f, q).stderr


def test_a_heavy_tail_is_no_reason_to_doubt_a_quantile_or_a_bin():
    def wild(x):
        return np.exp(6 * x[..., 0])

    median = normal_run().quantile(wild, 0.5)
    assert abs(median.value - 1) < 5 * median.stderr
    assert not normal_run().histogram(wild, [0, 1, 100, np.inf]).doubtful.any()


def test_bins_that_rest_on_a_few_proposals_are_named():
    bins = normal_run().histogram(first, [-1, 0, 1, 4.3, 5, 50, 60])
    assert bins.doubtful.tolist() == [False, False, False, True, True, True]
    assert bins.value[4] > 0 == bins.plain[4]
    with pytest.warns(RuntimeWarning, match="rest on a few proposals: 3 of 6, from 4.3 to 60"):
        _ = bins.stderr
    for shown in repr(bins), bins._repr_svg_():
        assert "doubtful" in shown
        assert "Outside the bins: 0.16." in shown
    assert "doubtful: few visits" in bins._repr_svg_()


def test_a_bin_that_no_state_falls_in_is_exact():
    bins = CHAIN.simulate(20_000, rng=0).histogram(F, [-1, 0.1, 0.2, 1])
    assert (bins.value[1], bins.stderr[1], bins.doubtful.any()) == (0, 0, False)


def two_modes(x):
    return runs.normal(np.abs(x) - 20)


def two_widths(x):
    return runs.normal(np.abs(x[..., :1]) - 20) + runs.normal(
        x[..., 1:] / (2 + np.sign(x[..., :1]))
    )


@pytest.mark.parametrize(
    ("target", "start", "n", "scale", "cause"),
    [
        (two_modes, [[-20], [20]], 3_000, 2.4, "have not mixed"),
        (two_widths, [[-20, 0], [20, 0]], 6_000, 2.4, "have not mixed"),
        (runs.normal, [0], 2_000, 0.05, "too short"),
        (runs.normal, [0], 200, 1e9, "never moved"),
    ],
)
def test_doubts_about_the_run_reach_quantiles_and_every_bin(target, start, n, scale, cause):
    trace = wrmc.sample(target, start, n, proposal=RandomWalk(scale), rng=0)
    assert cause in repr(trace.quantile(lambda x: x[..., -1], 0.2))
    bins = trace.histogram(lambda x: x[..., -1], np.linspace(-24, 24, 97))
    assert bins.doubtful.all()
    with pytest.warns(RuntimeWarning, match=cause):
        _ = bins.stderr
    assert "few proposals" not in repr(bins)


def test_a_slip_in_f_is_named():
    for method, argument in (wrmc.Trace.quantile, 0.5), (wrmc.Trace.histogram, [-1, 0, 1]):
        with pytest.warns(RuntimeWarning, match="mixes up the points"):
            found = method(normal_run(), lambda x: x[..., 0] - x.mean(), argument)
        assert "mixes up" in repr(found)


@pytest.mark.parametrize("n", [1, 2, 30])
def test_the_shortest_runs_give_a_value_and_a_doubt(n):
    trace = normal_run().discard(20_000 - n)
    assert "too short" in repr(trace.quantile(first, 0.5))
    assert "too short" in repr(trace.histogram(first, [-9, 0, 9]))


@pytest.mark.parametrize(
    ("method", "argument", "message"),
    [
        ("quantile", 95, "write 0.95"),
        ("quantile", 1, "strictly between"),
        ("quantile", np.nan, "strictly between"),
        ("quantile", [0.1, 0.9], "for q in qs"),
        ("histogram", 50, r"np\.linspace\(low, high, 51\)"),
        ("histogram", [0, 2, 1], r"edges\[2\] is 1"),
        ("histogram", [np.nan, 1], r"edges\[0\] is nan"),
        ("histogram", np.arange(1_002), "limit is 1,000"),
    ],
)
def test_bad_arguments_say_what_to_write(method, argument, message):
    with pytest.raises((TypeError, ValueError), match=message):
        getattr(normal_run(), method)(first, argument)


def test_f_is_called_once_on_each_point_and_memory_stays_near_the_record():
    build, log = scaling.long_logs(10**6)["`from_steps`, scalar states"]
    seen = []

    def counted(x):
        seen.append(len(x))
        return x

    for method, argument in ("histogram", np.linspace(-3, 3, 101)), ("quantile", 0.5):
        seen.clear()
        tracemalloc.start()
        repr(getattr(build(*log), method)(counted, argument))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 2.5 * sum(array.nbytes for array in log)
        assert sum(seen) < 2 * 10**6 + 100


def test_a_walk_that_has_not_been_far_into_a_heavy_tail_doubts_its_quantile():
    rng = np.random.default_rng(0)
    starts = rng.standard_cauchy((100, 1))
    walks = runs.sampled(lambda x: -np.log1p(x[..., 0] ** 2), starts, 5_000, RandomWalk(4), rng)
    truth = np.tan(np.pi * 0.475)
    found = [runs.outcome(each.quantile(first, 0.975), truth) for each in runs.one_by_one(walks)]
    assert_seldom([not (covered or warned) for covered, warned in found], most=0.1)
