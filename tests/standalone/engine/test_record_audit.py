"""Logs whose choices do not follow their weights are named, and honest ones pass in silence."""

import numpy as np
import pytest

import wrmc
from benchmarks import runs
from tests.standalone.engine.noise import assert_mean
from wrmc import Trace

seeds = pytest.mark.parametrize("seed", range(3))


def square(x):
    return x[..., 0] ** 2


def log(seed, n=3_000, chains=1, **options):
    return runs.normal_log(chains, n, np.random.default_rng(seed), **options)


@seeds
@pytest.mark.parametrize("scale", [0.5, 2.4, 10])
def test_the_state_after_the_update_logged_as_the_proposal(seed, scale):
    current, proposed, chance, accepted = log(seed, scale=scale)
    after = np.where(accepted[..., None], proposed, current)
    with pytest.warns(RuntimeWarning, match="state after the update") as caught:
        trace = Trace.from_steps(current, after, chance, accepted)
    assert caught[0].filename == __file__
    assert "state after the update" in repr(trace.discard(10).estimate(square, square))
    assert "faulty input" in repr(trace.summary())


@seeds
@pytest.mark.parametrize("scale", [0.5, 2.4])
def test_only_the_accepted_steps(seed, scale):
    *steps, accepted = log(seed, scale=scale)
    with pytest.warns(RuntimeWarning, match="log the rejected steps too"):
        Trace.from_steps(*(each[accepted] for each in steps), accepted[accepted])


@seeds
def test_barkers_weights_swapped(seed):
    current, proposed, chance, accepted = log(seed, scale=1, barker=True)
    with pytest.warns(RuntimeWarning, match="reverse order"):
        Trace.from_steps(current, proposed, 1 - chance, accepted)


@seeds
@pytest.mark.parametrize("shift", [-1, 1])
def test_the_weights_of_a_neighbouring_step(seed, shift):
    current, proposed, chance, accepted = log(seed, scale=1, barker=True)
    with pytest.warns(RuntimeWarning, match="out of step by one"):
        Trace.from_steps(current, proposed, np.roll(chance, shift), accepted)


@seeds
def test_the_weights_of_another_chain_or_rule(seed):
    current, proposed, chance, accepted = log(seed, chains=2, scale=1, barker=True)
    for wrong in chance[::-1], np.minimum(0.999, chance / (1 - chance)):
        with pytest.warns(RuntimeWarning, match="do not fit its choices"):
            Trace.from_steps(current, proposed, wrong, accepted)


def test_metropolis_weights_out_of_place_are_impossible():
    current, proposed, chance, accepted = log(0)
    for wrong in 1 - chance, np.roll(chance, 1):
        with pytest.raises(ValueError, match="the chosen state has weight 0"):
            Trace.from_steps(current, proposed, wrong, accepted)


def multiple_try(seed, chains=20, n=2_000, tries=4):
    """Return the sets with every try in them, and the true log of the try that was picked."""
    rng = np.random.default_rng(seed)
    x, each, steps = rng.normal(size=chains), np.arange(chains), []
    for _ in range(n):
        y = x[:, None] + 2 * rng.normal(size=(chains, tries))
        w = np.exp(-(y**2) / 2)
        share = w / w.sum(axis=1, keepdims=True)
        pick = (share.cumsum(axis=1)[:, :-1] < rng.random((chains, 1))).sum(axis=1)
        back = np.c_[x, y[each, pick, None] + 2 * rng.normal(size=(chains, tries - 1))]
        chance = np.minimum(1, w.sum(axis=1) / np.exp(-(back**2) / 2).sum(axis=1))
        accepted = rng.random(chains) < chance
        wrong = np.c_[x, y], np.c_[1 - chance, chance[:, None] * share], accepted * (1 + pick)
        steps.append((*wrong, x, y[each, pick], chance, accepted))
        x = np.where(accepted, y[each, pick], x)
    columns = [np.stack(column, axis=1) for column in zip(*steps, strict=True)]
    return columns[:3], columns[3:]


@seeds
def test_multiple_try_metropolis(seed):
    every_try, picked = multiple_try(seed)
    with pytest.warns(RuntimeWarning, match="In multiple-try Metropolis the set is only"):
        Trace(*every_try).estimate(np.square, np.square)
    assert_mean(Trace.from_steps(*picked).estimate(np.square, np.square).value, 1)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("n", [1, 10, 1_000])
@pytest.mark.parametrize("options", [{}, {"barker": True}, {"scale": 100}, {"scale": 0.01}])
def test_honest_logs_are_quiet(kind, n, options):
    *numbers, accepted = log(0, n, chains=20, **options)
    for steps in zip(*(x.astype(kind) for x in numbers), accepted, strict=True):
        assert np.isfinite(Trace.from_steps(*steps).estimate(square, square).value)


def test_honest_lattices_are_quiet_even_if_only_the_energy_is_logged():
    current, proposed, chance, accepted = runs.lattice_log(20, 1_000, np.random.default_rng(0))
    before, after = ((s * np.roll(s, 1, axis=-1)).sum(axis=-1) for s in (current, proposed))
    for states in (current, proposed), (before, after):
        for steps in zip(*states, chance, accepted, strict=True):
            assert 0 < Trace.from_steps(*steps).acceptance < 1


def test_a_gibbs_sampler_that_always_moves_is_quiet():
    path = np.random.default_rng(0).normal(size=1_001)
    assert Trace.from_steps(path[:-1], path[1:], np.ones(1_000), np.ones(1_000)).acceptance == 1


def test_our_own_runs_pass_as_foreign_ones():
    for alpha, m in (0.3, 1), (1, 3), (2, 11):
        chain, f = wrmc.models.ring(0.5, alpha, m)
        run = chain.simulate(5_000, rng=0)
        copy = Trace(run.points, run.weights, run.chosen)
        assert copy.estimate(f, f).value == pytest.approx(run.estimate(f, f).value)


@pytest.mark.parametrize(("origin", "unit"), [(0, 1), (2459000.5, 0.01), (0, 1e-12)])
def test_current_and_proposed_swapped_are_refused_wherever_the_states_lie(origin, unit):
    current, proposed, chance, accepted = log(0)
    here, there = origin + unit * current, origin + unit * proposed
    assert Trace.from_steps(here, there, chance, accepted).acceptance == accepted.mean()
    with pytest.raises(ValueError, match="slot 0 is not the state"):
        Trace.from_steps(there, here, chance, accepted)


def test_an_accepted_proposal_counts_even_if_the_logged_value_stays():
    assert Trace.from_steps([0, 0], [0, 0], [1, 1], [True, True]).acceptance == 1
    assert Trace([[0, 0, 1]], [[0.5, 0.3, 0.2]], [1]).acceptance == 1


def test_a_thinned_log_is_pointed_to_average_which_then_works():
    current, proposed, chance, accepted = (each[:, ::5] for each in log(0, chains=50))
    with pytest.raises(ValueError, match=r"wrmc\.average\(plain, recycled - plain\)"):
        Trace.from_steps(current, proposed, chance, accepted)
    plain = np.where(accepted, square(proposed), square(current))
    recycled = chance * square(proposed) + (1 - chance) * square(current)
    assert_mean(wrmc.average(plain, recycled - plain, b=1).value, 1)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("written", ["{:.3f}", "{:.2f}", "{:.2e}"])
def test_a_log_that_was_rounded_as_text_is_read(written, kind):
    current, proposed, chance, accepted = log(0, 5_000, chains=100)
    rounded = np.vectorize(lambda x: float(written.format(x)))(chance).astype(kind)
    # Make sure that each run has a step which its rounded chance forbids.
    rounded[np.arange(100), np.where(accepted, 0, chance).argmax(axis=1)] = 1
    logs = zip(current.round(3), proposed.round(3), rounded, accepted, strict=True)
    assert_mean([Trace.from_steps(*each).estimate(square, square).value for each in logs], 1)
    with pytest.raises(ValueError, match="the chosen state has weight 0"):
        Trace.from_steps(current, proposed, 1 - rounded, accepted)


def test_large_sets_with_rounded_weights_are_read():
    chain, f = wrmc.models.ring(0.1, 1, 11)
    run = chain.simulate(20_000, rng=0)
    rounded = run.weights.round(2)
    assert np.abs(rounded.sum(axis=1) - 1).max() > 0.002
    exact = run.estimate(f, f)
    found = Trace(run.points, rounded, run.chosen).estimate(f, f)
    assert abs(found.value - exact.value) < 0.005 * 12  # the most that the rounding can add up to
