"""Runs that mislead must warn, and ordinary ones must not. The benchmark has the precise rates."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import wrmc
from benchmarks import alarms, families, runs
from tests.standalone.engine.noise import assert_seldom
from wrmc import models
from wrmc._statistics import drift, tails
from wrmc.proposals import RandomWalk

RUNS = 100


def shares(trace, f, truth):
    """Return whether each run covered, and whether it warned, for b = 0, 1 and "fit"."""
    found = [alarms.outcomes(one, ("", f, truth)) for one in runs.one_by_one(trace)]
    return np.array(found).T


def allowance(share):
    return 3 * np.sqrt(share * (1 - share) / RUNS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "n", "f", "truth"),
    [
        (runs.shuttle_runs, 5_000, lambda x: x[..., 1] > 0, 0.00121),
        (alarms.pareto_draws, 10_000, lambda x: x[..., 0] ** (-2 / 3), 3),
        (runs.exponential_runs, 10_000, lambda x: -np.exp(x[..., 0] / 1.5), -3),
        (alarms.simulated(alarms.faint_mode()[0]), 50_000, alarms.faint_mode()[1], 0),
    ],
)
def test_hard_runs_cover_or_warn(make, n, f, truth):
    covered, warned = shares(make(RUNS, n, np.random.default_rng(0)), f, truth)
    assert covered[2].mean() < 0.9
    assert ((covered | warned).mean(axis=1) >= 0.9 - allowance(0.9)).all()
    assert warned[~covered].mean() > 0.5


@pytest.mark.slow
def test_ordinary_runs_seldom_warn():
    trace = runs.normal_runs(RUNS, 5_000, np.random.default_rng(0))
    for f in alarms.first, lambda x: x[..., 0] ** 2, lambda x: x[..., 0] > 1:
        assert (shares(trace, f, 0)[1].mean(axis=1) <= 0.05 + allowance(0.05)).all()
        assert (trace.estimate(f, b="fit").stderr > 0).all()
        assert trace.estimate(f, b="fit", pool=True).stderr > 0


@pytest.mark.parametrize("seed", range(3))
def test_each_doubt_names_its_cause(seed):
    rng = np.random.default_rng(seed)
    for values, cause in [
        (rng.random(10_000) < 0.0005, "so rare an event"),
        (rng.pareto(1.2, 50_000), "heavy tail"),
        (rng.normal(size=100_000) + np.linspace(0, 0.1, 100_000), "drift slowly"),
    ]:
        with pytest.warns(RuntimeWarning, match=cause):
            assert wrmc.average(values).ess > 0
        assert cause in repr(wrmc.average(values))


@pytest.mark.parametrize("pool", [False, True])
@pytest.mark.parametrize(("chains", "odd"), [(100, 37), (4, 2), (3, 0)])
def test_the_chain_in_another_mode_is_named(chains, odd, pool):
    start = np.where(np.arange(chains) == odd, -20, 20)[:, None]
    trace = wrmc.sample(
        lambda x: runs.normal(np.abs(x) - 20), start, 2_000, proposal=RandomWalk(2.4), rng=0
    )
    with pytest.warns(RuntimeWarning, match=rf"^1 of {chains} chains \(first: chain {odd}\) lies"):
        _ = trace.estimate(alarms.first, pool=pool).stderr


@pytest.mark.parametrize("seed", range(3))
def test_a_forgotten_burn_in_is_named(seed):
    trace = wrmc.sample(runs.normal, [[30.0]] * 4, 5_000, proposal=RandomWalk(2.4), rng=seed)
    assert "trace.discard" in repr(trace.summary())
    assert "trace.discard" not in repr(trace.discard(200).summary())


def test_steps_on_the_first_axis_get_a_hint():
    values = np.random.default_rng(0).normal(size=(1_000, 4))
    assert "swap the first two axes" in repr(wrmc.average(values))


def test_pooling_cures_a_rare_event():
    trace = wrmc.Chain([1, 1, 0.002], np.full((3, 3), 1 / 3)).simulate(5_000, chains=100, rng=0)
    with pytest.warns(RuntimeWarning):
        _ = trace.estimate([0, 0, 1]).stderr
    pooled = trace.estimate([0, 0, 1], b="fit", pool=True)
    assert abs(pooled.value - 0.002 / 2.002) < 5 * pooled.stderr


@pytest.mark.parametrize("scale", [1e-60, 1e60])
def test_the_units_of_f_do_not_matter(scale):
    chain, f = models.ring()
    trace = chain.simulate(20_000, chains=2, rng=0)
    assert trace.estimate(scale * f, b="fit").ess == pytest.approx(trace.estimate(f, b="fit").ess)


@pytest.mark.parametrize(("top", "bottom"), [(2, 32), (16, 32), (4, 10**9)])
def test_the_normal_score_of_a_ratio_of_variances(top, bottom):
    ratio = stats.f(top, bottom).isf(stats.norm.sf(2.7))
    assert drift.wilson_hilferty_score(ratio, top, bottom) == pytest.approx(2.7, abs=0.05)


@cache
def normal_values(source):
    rng = np.random.default_rng(1)
    if source == "independent":
        return rng.normal(size=(RUNS, 5_000))
    return runs.normal_runs(RUNS, 5_000, rng).states[..., 0]


@pytest.mark.slow
@pytest.mark.parametrize("source", ["independent", "Metropolis"])
@pytest.mark.parametrize("name", families.LAWS)
def test_the_heavier_the_tail_the_surer_the_warning(name, source):
    law, k = families.LAWS[name]
    values = families.with_law(law, normal_values(source))
    covered, warned = families.covered_and_warned(values, law.mean() if k < 1 else np.nan)
    assert_seldom(~(covered | warned), most=0.1)
    if k >= 0.8 or name.startswith(("Log-normal, σ = 3", "Log-normal, σ = 4")):
        assert_seldom(~warned, most=0.02)
    elif k < 0.2 and law.stats("k") < 25:  # a light tail, and a moderate kurtosis
        assert_seldom(warned)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_heaviest_tails_are_not_silent(sign):
    x = np.random.default_rng(0).normal(size=5_000)
    for power in 4, 10, 50, 170:
        with pytest.warns(RuntimeWarning, match="heavy tail"):
            _ = wrmc.average(sign * np.exp(power * x)).stderr


def test_a_few_huge_values_among_ordinary_ones_are_named():
    values = np.random.default_rng(0).normal(size=5_000)
    values[[1_000, 3_000]] = 500
    assert "a few extreme values" in repr(wrmc.average(values))


@pytest.mark.parametrize("k", [-0.3, 0, 0.5, 1.5])
def test_the_fitted_pareto_shape_is_scipys(k):
    values = np.sort(stats.genpareto(k).rvs(5_000, random_state=0))
    fitted, _, _ = stats.genpareto.fit(values, floc=0)
    standard_error = (1 + k) / len(values) ** 0.5
    assert abs(tails.pareto_shape(np.r_[0, values]) - fitted) < standard_error / 2


@pytest.mark.parametrize("name", [name for name in families.PROCESSES if name.startswith("AR")])
def test_series_that_bounce_swing_or_linger_seldom_warn(name):
    series = families.PROCESSES[name]((RUNS, 10_000), np.random.default_rng(1))
    assert_seldom(families.covered_and_warned(series, 0)[1])
