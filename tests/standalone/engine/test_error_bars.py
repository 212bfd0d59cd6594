"""Standard errors and fitted coefficients, against exact variances."""

import pickle
import tracemalloc
from functools import cache

import numpy as np
import pytest

import wrmc
from wrmc import estimate as waist
from wrmc import models
from wrmc.proposals import RandomWalk

STEPS, RUNS = 10_000, 1_500

CHAINS = {
    "fast": lambda: models.counterexample(alpha=1),
    "harmed": models.counterexample,
    "slow": lambda: models.ring(0.5, 1, 1),
    "bouncing": lambda: (
        wrmc.Chain([1, 1], [[0.1, 0.9], [0.9, 0.1]], wrmc.alpha_rule(1.9)),
        np.array([0.0, 1.0]),
    ),
    "nearly exact": lambda: models.ring(0.9, 2, 11),
}


@cache
def study(name):
    chain, f = CHAINS[name]()
    return chain, f, chain.simulate(STEPS, chains=RUNS, rng=0)


@pytest.mark.slow
@pytest.mark.parametrize("b", [0, 1, "fit"])
@pytest.mark.parametrize("name", CHAINS)
def test_intervals_cover_95_percent(name, b):
    chain, f, trace = study(name)
    estimate = trace.estimate(f, f, b)
    covered = np.abs(estimate.value - chain.pi @ f) <= 1.96 * estimate.stderr
    assert abs(covered.mean() - 0.95) < 4 * np.sqrt(0.95 * 0.05 / RUNS)


@pytest.mark.parametrize("name", ["slow", "harmed"])
def test_fitted_b_comes_within_ten_percent_of_the_best_variance(name):
    chain, f, trace = study(name)
    best = chain.best_b(f)
    fitted, ideal = (trace.estimate(f, f, b).value - chain.pi @ f for b in ("fit", best))
    excess = STEPS * (fitted**2 - ideal**2) / chain.variance(f, best * f)
    assert excess.mean() + 2 * excess.std() / np.sqrt(RUNS) < 0.10


def test_several_coefficients_converge_to_the_exact_best():
    chain, f = models.ring(0.6, 2, 3)
    basis = [f, np.cos(np.pi * np.arange(12) / 2)]
    b = chain.simulate(200_000, chains=8, rng=0).estimate(f, basis, b="fit").b
    exact = chain.variance(f, chain.best_b(f, basis) @ basis)
    assert b.shape == (8, 2)
    assert max(chain.variance(f, each @ basis) for each in b) < 1.1 * exact


def test_a_repeated_psi_changes_nothing():
    chain, f = models.ring()
    trace = chain.simulate(STEPS, rng=0)
    once, twice = trace.estimate(f, b="fit"), trace.estimate(f, [f, 2 * f + 1], b="fit")
    assert twice.value == pytest.approx(once.value)
    assert twice.b @ [1, 2] == pytest.approx(once.b)


def test_error_bar_and_fit_ignore_a_large_constant():
    chain, f = models.counterexample(alpha=1)
    trace = chain.simulate(STEPS, rng=0)
    near, far = trace.estimate(f, b="fit"), trace.estimate(f + 1e8, b="fit")
    assert (far.b, far.stderr) == pytest.approx((near.b, near.stderr), rel=1e-6)


def test_each_chain_is_judged_from_its_own_run():
    chain, f = models.ring(0.6, 1, 2)
    trace = chain.simulate(STEPS, chains=3, rng=0)
    together = trace.estimate(f, b="fit")
    for i in range(3):
        alone = wrmc.Trace(trace.points[i], trace.weights[i], trace.chosen[i]).estimate(f, b="fit")
        expected = together.value[i], together.stderr[i], together.b[i]
        assert (alone.value, alone.stderr, alone.b) == pytest.approx(expected)


def test_intervals_cover_on_a_continuous_target():
    rng = np.random.default_rng(0)
    trace = wrmc.sample(
        lambda x: -(x[..., 0] ** 2) / 2,
        rng.normal(size=(600, 1)),
        2_000,
        proposal=RandomWalk(2.4),
        rng=rng,
        progress=False,
    )
    estimate = trace.estimate(lambda x: x[..., 0], b="fit")
    covered = np.abs(estimate.value) <= 1.96 * estimate.stderr
    assert abs(covered.mean() - 0.95) < 4 * np.sqrt(0.95 * 0.05 / 600)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("b", [0, "fit"])
def test_a_run_shorter_than_50_correlation_times_warns(seed, b):
    chain, f = models.ring(0.2, 1, 1)
    with pytest.warns(RuntimeWarning, match=r"at least \d\d+,\d00 steps are needed") as caught:
        assert chain.simulate(STEPS, rng=seed).estimate(f, f, b).stderr > 0
    assert caught[0].filename == __file__


@pytest.mark.parametrize("n", [2, 3, 20, 99])
def test_a_handful_of_steps_warns(n):
    trace = wrmc.Chain([1, 1], [[0, 1], [1, 0]]).simulate(n, rng=0)
    with pytest.warns(RuntimeWarning, match="at least 100 steps are needed"):
        assert np.isfinite(trace.estimate([0, 1], b="fit").stderr)


@pytest.mark.parametrize("b", [0, 1, "fit"])
def test_a_chain_that_never_moved_has_no_error_bar(b):
    trace = wrmc.Trace([[0, 1], [0, 2]] * 100, [[0.999, 0.001]] * 200, [0] * 200)
    estimate = trace.estimate([0, 1, 5], [0, 1, 5], b)
    with pytest.warns(RuntimeWarning, match="never moved"):
        assert np.isnan(estimate.stderr)
    assert "± ?" in str(estimate)


def test_only_the_stuck_chain_loses_its_error_bar():
    chain = wrmc.Chain([1, 1, 1], [[0.5, 0.5, 0], [0.5, 0.5, 1e-15], [0, 1e-15, 1]])
    trace = chain.simulate(1_000, chains=3, start=[0, 2, 1], rng=0)
    with pytest.warns(RuntimeWarning, match=r"1 of 3 chains \(first: chain 1\) never moved"):
        assert np.isnan(trace.estimate([0, 1, 2]).stderr).tolist() == [False, True, False]


def test_an_event_that_was_never_seen_warns():
    trace = wrmc.Chain([1, 1, 1e-12], np.full((3, 3), 1 / 3)).simulate(1_000, rng=0)
    with pytest.warns(RuntimeWarning, match="only one value of f"):
        assert trace.estimate([0, 0, 1]).stderr == 0


def test_a_constant_f_is_exact_without_a_warning():
    assert models.ring()[0].simulate(20, rng=0).estimate([0.1] * 12, b="fit").stderr == 0
    assert wrmc.Chain([1], [[1]]).simulate(20).estimate([3]).stderr == 0


def test_a_periodic_chain_is_off_by_its_last_term():
    estimate = wrmc.Chain([1, 1], [[0, 1], [1, 0]]).simulate(1_001, rng=0).estimate([0, 1])
    assert estimate.stderr == pytest.approx(abs(estimate.value - 0.5), rel=1e-3)


def test_the_error_bar_is_computed_once_and_only_on_request(monkeypatch):
    calls, real = [], waist.judge
    monkeypatch.setattr(waist, "judge", lambda *a: calls.append(1) or real(*a))
    chain, f = models.counterexample()
    estimate = chain.simulate(1_000, rng=0).estimate(f, f)
    assert not calls
    assert estimate.stderr == estimate.stderr > 0
    assert len(calls) == 1


def test_memory_grows_in_proportion_to_the_run():
    chain, f = models.ring()
    peaks = []
    for n in (20_000, 200_000):
        trace = chain.simulate(n, rng=0)
        tracemalloc.start()
        _ = trace.estimate(f, b="fit").stderr
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 12 * peaks[0]


def test_an_estimate_survives_pickling():
    chain, f = models.counterexample()
    estimate = chain.simulate(1_000, rng=0).estimate(f, b="fit")
    assert pickle.loads(pickle.dumps(estimate)).stderr == estimate.stderr


def test_the_papers_b_warns_outside_the_constant_sum_family():
    chain, f = models.counterexample()
    with pytest.warns(RuntimeWarning, match="constant-sum"):
        chain.simulate(1_000, rng=0).estimate(f, b="paper")
    # On the ring with one proposal, even Metropolis's rule has a constant sum.
    chain, f = models.ring(0.5, 2, 1)
    assert chain.simulate(1_000, rng=0).estimate(f, b="paper").b > 1


def test_chains_that_are_stuck_in_different_wells_warn():
    chain, f = models.ring(0.002, 2, 1)
    trace = chain.simulate(20_000, chains=2, start=[0, 6], rng=0)
    with pytest.warns(RuntimeWarning, match="2 of 2 chains .* have not mixed"):
        assert (trace.estimate(f).stderr < 0.001).all()
