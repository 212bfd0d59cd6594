"""`average` with controls: the way in for a reader who sums the two series."""

import numpy as np
import pandas as pd
import pytest

import wrmc
from benchmarks import families, runs
from tests.standalone.engine.noise import assert_seldom
from wrmc import models

CHAIN, F = models.ring(0.7, 1, 2)
X, NOISE = np.random.default_rng(0).normal(size=(2, 5_000))


def two_series(trace, f):
    plain = f[trace.states]
    return plain, (trace.weights * f[trace.points]).sum(axis=-1) - plain


@pytest.mark.parametrize("b", [0, 1, 2.5, "fit"])
@pytest.mark.parametrize(("chains", "pool"), [(None, False), (3, False), (3, True), (1, True)])
def test_summed_series_give_what_the_trace_gives(chains, pool, b):
    trace = CHAIN.simulate(5_000, chains, rng=0)
    (plain, J), (_, J3) = two_series(trace, F), two_series(trace, F**3)
    for controls, psi in (J, F), ([J, J3], [F, F**3]):
        found = wrmc.average(plain, controls, b, pool=pool)
        wanted = trace.estimate(F, psi, b, pool=pool)
        assert repr(found) == repr(wanted)
        for name in "value", "b", "stderr", "ess":
            assert getattr(found, name) == pytest.approx(getattr(wanted, name))


def test_the_estimate_is_the_mean_of_the_sum_and_the_arrays_are_copied():
    values, controls = X + 3, np.array([X - NOISE, NOISE])
    expected = wrmc.average(values + [-0.5, 2] @ controls)
    found = wrmc.average(values, controls, [-0.5, 2])
    values[:], controls[:] = 0, 0
    assert (found.value, found.stderr) == pytest.approx((expected.value, expected.stderr))


def test_a_perfect_control_leaves_nothing_and_an_idle_one_changes_nothing():
    assert wrmc.average(2 * X + 3, X).value == pytest.approx(3, abs=1e-12)
    idle = wrmc.average(X, np.zeros(len(X)))
    assert (idle.value, idle.b) == (wrmc.average(X).value, 0)
    assert wrmc.average(pd.Series(X + NOISE), [pd.Series(X)]).b.shape == (1,)


@pytest.mark.parametrize("pool", [False, True])
def test_recycled_terms_passed_as_the_control_are_named(pool):
    plain, J = two_series(CHAIN.simulate(5_000, 2, rng=0), F + 1)
    with pytest.warns(RuntimeWarning, match=r"mean of controls\[1\].*recycled - plain") as caught:
        found = wrmc.average(plain, [J, plain + J], pool=pool)
    assert caught[0].filename == __file__
    assert "true mean must be 0" in repr(found)
    with pytest.warns(RuntimeWarning, match="true mean must be 0"):
        _ = found.stderr


def test_a_constant_control_is_named():
    with pytest.warns(RuntimeWarning, match="mean of controls is 0.5, not 0"):
        wrmc.average(X, np.full(len(X), 0.5), b=1)


def test_a_slip_that_only_the_sum_of_the_controls_shows():
    plain, J = two_series(CHAIN.simulate(20_000, rng=0), F + 1_000)
    # The square of the conditional mean stands in for the conditional mean of the square.
    wrong = (plain + J) ** 2 - plain**2
    assert "true mean" not in repr(wrmc.average(plain**2, wrong))
    with pytest.warns(RuntimeWarning, match="mean of b·controls"):
        wrmc.average([plain, plain**2], [J, wrong], then=lambda e, e2: e2 - e**2)


@pytest.mark.parametrize("n", [5, 50, 2_000])
@pytest.mark.parametrize("phi", [-0.8, 0, 0.8])
def test_honest_controls_are_quiet(n, phi):
    controls = families.autoregressive([phi], (100, n), np.random.default_rng(0))
    for control in controls:
        assert np.isfinite(wrmc.average(np.exp(control), [control, control**2 - 1], 0.1).value)


def test_a_control_with_a_heavy_tail_is_named():
    rng = np.random.default_rng(0)
    found = [wrmc.average(X, rng.standard_t(1.1, len(X)), b=1) for _ in range(100)]
    assert_seldom(["heavy tail in f, or in a control" not in repr(each) for each in found])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((X, X[1:]), r"shape \(4999,\).*shape \(5000,\).*same burn-in"),
        ((X, np.c_[X, NOISE]), r"controls\.T"),
        (([X, X], X), "say with then"),
        ((X, [X, X[1:]]), "controls is ragged"),
        ((X, np.r_[np.inf, X[1:]]), r"controls\[0\] is inf"),
        ((X, X, "paper"), 'b must be "fit"'),
        ((X, [X, NOISE], [1, 2, 3]), "or 2: one for each"),
        ((X, None, 1), r"average\(plain, recycled - plain\)"),
    ],
)
def test_what_does_not_fit_says_what_to_write(arguments, message):
    with pytest.raises(ValueError, match=message):
        wrmc.average(*arguments)


@pytest.mark.parametrize("walkers", [4, 32, 500])
@pytest.mark.parametrize("seed", range(3))
def test_interleaved_chains_are_named_and_the_advice_works(walkers, seed):
    chains = families.autoregressive([0.97], (walkers, 5_000), np.random.default_rng(seed))
    flat = chains.T.ravel()
    found = wrmc.average(flat)
    rows = wrmc.average(flat.reshape(-1, walkers).T, pool=True)
    assert f"{walkers} interleaved walkers" in repr(found)
    assert "run for" not in repr(found).lower()
    assert "interleaved" not in repr(rows)


def test_other_series_that_repeat_are_not_taken_for_walkers():
    rng, time = np.random.default_rng(0), np.arange(5_000)
    for _ in range(20):
        noise = rng.normal(size=5_000)
        for values in (
            noise,
            noise + (-1) ** time,
            noise + 3 * (time % 16 == 0),
            noise + np.sin(time / 7),
            rng.pareto(1.2, 5_000),
            rng.random(5_000) < 0.002,
            runs.normal_runs(1, 200, rng).states.ravel(),
        ):
            assert "interleaved" not in repr(wrmc.average(values))


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("axis", [None, -1])
def test_a_control_that_was_centred_on_its_own_mean_is_named(axis, kind):
    values = np.exp([X, NOISE]).astype(kind)
    with pytest.warns(RuntimeWarning, match="subtracted the run's own mean"):
        wrmc.average(values, values - values.mean(axis=axis, keepdims=True, dtype=float), pool=True)


def test_controls_that_honestly_sum_to_zero_are_quiet():
    rng = np.random.default_rng(0)
    whole = rng.integers(-40, 41, 2_500)
    balanced = [rng.permutation(np.r_[each, -each]) for each in (whole, whole / 4, whole % 2 * 0.3)]
    for control in *balanced, np.diff(X, append=X[0]):
        assert "The mean of" not in repr(wrmc.average(NOISE, control))


@pytest.mark.parametrize(("rounds", "phi"), [(10, 0.5), (25, 0.25), (66, 0.4)])
def test_many_walkers_are_named_even_when_thinned(rounds, phi):
    rng = np.random.default_rng(0)
    flat = [families.autoregressive([phi], (100, rounds), rng).T.ravel() for _ in range(20)]
    assert_seldom(["100 interleaved" not in repr(wrmc.average(each)) for each in flat])


def test_a_series_that_was_shuffled_is_named():
    values, control = pd.Series(X + NOISE), pd.Series(X)
    with pytest.warns(RuntimeWarning, match="index of values is out of order"):
        wrmc.average(values.sample(frac=1, random_state=0))
    with pytest.warns(RuntimeWarning, match="index of controls is out of order"):
        wrmc.average(values, [control[::-1]])
    assert wrmc.average(pd.concat([values, control])).value == np.r_[X + NOISE, X].mean()
