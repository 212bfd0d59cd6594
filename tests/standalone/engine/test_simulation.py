"""Simulated finite chains against exact values."""

import warnings
from collections import Counter
from functools import partial

import numpy as np
import pytest

import wrmc
from tests.standalone.engine import brute
from tests.standalone.engine.cases import PSI, F, beta, digits, twins
from tests.standalone.engine.noise import assert_frequencies, assert_mean
from wrmc import models

# The walk is a Python loop for a few chains, and vectorised for many.
few_and_many = pytest.mark.parametrize("chains", [None, 3, 40])
some_chains = pytest.mark.parametrize(
    ("sets", "rule"),
    [("matrix", "metropolis"), ("two draws", "alpha 1.25"), ("listed", "boltzmann")],
)


@some_chains
@few_and_many
def test_each_outcome_has_its_probability(sets, rule, chains):
    chain, steps = twins(sets, rule)
    trace = chain.simulate(60_000 // (chains or 1), chains, rng=1)
    points = trace.points.reshape(trace.chosen.size, -1).tolist()
    pairs = zip(points, trace.states.ravel().tolist(), strict=True)
    seen = Counter((A[0], tuple(sorted(set(A))), y) for A, y in pairs)
    assert set(seen) <= set(steps.steps)
    # Given x, each outcome is a fresh draw, so the binomial standard error applies.
    visits = Counter(A[0] for A in points)
    counts, totals = np.transpose([(seen[step], visits[step[0]]) for step in steps.steps])
    assert_frequencies(counts, totals, list(steps.chance.values()))


@pytest.mark.parametrize(("n", "chains"), [(300_000, None), (100_000, 3), (700, 1000)])
def test_long_paths_have_no_breaks(n, chains):
    trace = models.ring(m=2)[0].simulate(n, chains, rng=2)
    assert (trace.points[..., 1:, 0] == trace.states[..., :-1]).all()


def test_few_and_many_chains_turn_the_same_draws_into_the_same_path():
    class Shared(np.random.Generator):
        def integers(self, high, size):
            return np.broadcast_to(super().integers(high, size=(size[0], 1)), size)

    chain, _ = twins("four draws", "own")
    one, many = (chain.simulate(3000, count, 0, Shared(np.random.PCG64(0))) for count in (1, 40))
    assert (one.points == many.points).all()
    assert (one.chosen == many.chosen).all()


@pytest.mark.parametrize("chains", [None, 40])
@pytest.mark.parametrize("end", [0, 1])
def test_the_most_extreme_draws_give_possible_steps(chains, end):
    class Stuck(np.random.Generator):
        def integers(self, high, size):
            return np.full(size, end * (high - 1))

    chain = wrmc.Chain([1, 2, 3], [[0.333] * 3] * 3)
    for start in range(3):
        trace = chain.simulate(4, chains, start, Stuck(np.random.PCG64(0)))
        assert (trace.points[..., 0, 0] == start).all()
        # Such luck is suspect, but a step that cannot happen would raise.
        with warnings.catch_warnings(action="ignore"):
            wrmc.Trace(trace.points, trace.weights, trace.chosen, trace.log_r)


@some_chains
@pytest.mark.parametrize("n", [1, 30])
def test_means_and_variances_of_every_estimator(sets, rule, n):
    chain, _ = twins(sets, rule)
    trace = chain.simulate(n, chains=20_000, rng=3)
    for control in [{}, {"psi": F}, {"psi": PSI}, {"beta": beta}]:
        for weights in (None, wrmc.alpha_rule(0.5)):
            values = trace.estimate(F, weights=weights, **control).value
            limit = chain.limit(F, weights=weights, **control)
            assert_mean(values, limit)
            assert_mean(
                n * (values - limit) ** 2, chain.variance(F, n=n, weights=weights, **control)
            )


@some_chains
def test_estimates_are_the_means_of_their_terms(sets, rule):
    chain, steps = twins(sets, rule)
    trace = chain.simulate(200, rng=4)
    copy = wrmc.Trace(
        *(a.tolist() for a in (trace.points, trace.weights, trace.chosen, trace.log_r))
    )
    pairs = zip(trace.points.tolist(), trace.states.tolist(), strict=True)
    path = [steps.steps.index((A[0], tuple(sorted(set(A))), y)) for A, y in pairs]
    for control in [{}, {"psi": F}, {"psi": PSI}, {"beta": beta}]:
        for ours, theirs in [(None, None), (wrmc.metropolis, brute.metropolis)]:
            expected = digits(steps.terms(F, weights=theirs, **control)[path].mean(), 12)
            assert trace.estimate(F, weights=ours, **control).value == expected
            assert copy.estimate(F, weights=ours, **control).value == expected


def test_recycling_hurts_in_the_counterexample():
    chain, f = models.counterexample()
    trace = chain.simulate(100, chains=10_000, rng=5)
    harm = 100 * (trace.estimate(f, f).value ** 2 - trace.estimate(f).value ** 2)
    assert_mean(harm, 0.0829820593607 - 0.0730333333333)


def test_the_bias_from_a_fixed_start_is_free_of_psi():
    chain, steps = twins("matrix", "metropolis")
    trace = chain.simulate(2, chains=50_000, start=1, rng=6)
    expected = ((steps.P + steps.P @ steps.P) @ F)[1] / 2
    for psi in (None, F, PSI):
        assert_mean(trace.estimate(F, psi).value, expected)


def test_b_hat_is_its_formula_and_ignores_a_constant():
    chain, f = models.counterexample(alpha=1)
    trace = chain.simulate(500, rng=7)
    now, before = f[trace.states], f[trace.points[:, 0]]
    b = now.var() / (np.mean((now - before) ** 2) / 2)
    assert trace.estimate(f, b="paper").b == digits(b)
    assert trace.estimate(f, b="paper").value == digits(trace.estimate(f, b * f).value)
    for method in ("paper", "fit"):
        assert trace.estimate(f + 1e8, b=method).b == digits(trace.estimate(f, b=method).b, 6)


def test_b_hat_tends_to_b_star():
    chain, f = models.counterexample(alpha=1)
    # The bias, of order 1/n, is far below the standard error here.
    assert_mean(chain.simulate(20_000, chains=50, rng=8).estimate(f, b="paper").b, 1.36357543896)


def test_b_hat_warns_outside_the_constant_sum_family():
    chain, f = models.counterexample()
    with pytest.warns(RuntimeWarning, match="constant-sum"):
        chain.simulate(100, rng=0).estimate(f, b="paper")


@pytest.mark.parametrize("alpha", [1, 2])
def test_a_fitted_b_attains_the_least_variance(alpha):
    chain, f = models.counterexample(alpha=alpha)
    n = 2000
    values = chain.simulate(n, chains=1000, rng=9).estimate(f, b="fit").value
    assert_mean(n * values**2, chain.variance(f, chain.best_b(f) * f, n=n))


def test_where_chains_start():
    chain, _ = twins("matrix", "metropolis")
    first = chain.simulate(1, chains=20_000, rng=10).points[:, 0, 0]
    assert_frequencies(np.bincount(first), 20_000, chain.pi)
    assert chain.simulate(3, start=2, rng=0).points[0, 0] == 2
    assert chain.simulate(3, 3, start=[3, 0, 1], rng=0).points[:, 0, 0].tolist() == [3, 0, 1]
    for start in (-1, 4, 0.5, [0, 1]):
        with pytest.raises(ValueError, match=r"^start"):
            chain.simulate(3, 3, start=start)


def test_one_run_gives_floats_and_any_count_gives_arrays():
    chain, f = models.ring(m=2)
    one, counted = chain.simulate(50, rng=0), chain.simulate(50, chains=1, rng=0)
    assert one.points.shape == one.weights.shape == (50, 3)
    assert counted.points.shape == (1, 50, 3)
    assert type(one.estimate(f, f).value) is type(one.estimate(f, f).b) is float
    assert counted.estimate(f, f).value.tolist() == [one.estimate(f, f).value]


@few_and_many
def test_seeds(chains):
    chain, _ = models.ring()
    before = np.random.get_state()  # noqa: NPY002
    generator = np.random.default_rng(11)
    seeds = [11, generator, generator, 12, None]
    first, again, *others = (chain.simulate(200, chains, rng=rng).points for rng in seeds)
    assert (first == again).all()
    assert all((first != other).any() for other in others)
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002


@pytest.mark.parametrize("rng", [-1, 1.5, "seed"])
def test_a_bad_seed(rng):
    with pytest.raises((TypeError, ValueError), match="rng must be"):
        models.ring()[0].simulate(5, rng=rng)


@pytest.mark.parametrize("chains", [None, 3])
@pytest.mark.parametrize("kind", ["quick", "slow", "periodic"])
def test_walking_in_stretches_gives_the_plain_loops_run(monkeypatch, kind, chains):
    ring = (np.eye(60, k=1) + np.eye(60, k=-1) + np.eye(60, k=59) + np.eye(60, k=-59)) / 2
    chain = {
        "quick": wrmc.models.counterexample()[0],
        "slow": wrmc.Chain(2 + np.sin(np.arange(60)), ring),
        "periodic": wrmc.Chain(np.ones(60), ring),
    }[kind]
    run = chain.simulate(2**18 + 70_001, chains, rng=1)
    monkeypatch.setattr("wrmc._finite.walk._FEW_STRETCHES", np.inf)
    plain = chain.simulate(2**18 + 70_001, chains, rng=1)
    assert np.array_equal(run.points, plain.points)
    assert np.array_equal(run.states, plain.states)


@pytest.mark.parametrize("states", [31, 32, 33, 64, 200])
def test_a_chain_of_several_bands_and_parts_agrees_with_a_plain_solve(states):
    rng = np.random.default_rng(states)
    Q, f = rng.dirichlet(np.ones(states), states), rng.normal(size=states)
    chain = wrmc.Chain(rng.dirichlet(np.ones(states)), Q, partial(wrmc.metropolis))
    flow = chain.pi[:, None] * Q
    moves = np.minimum(flow, flow.T) / chain.pi[:, None]
    P = moves + np.diag(1 - moves.sum(axis=1))
    assert pytest.approx(P, abs=1e-13) == chain.P
    F = np.linalg.solve(np.eye(states) - P + chain.pi, f - chain.pi @ f)
    assert chain.poisson(f) == pytest.approx(F, abs=1e-10)
