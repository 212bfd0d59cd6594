"""Functions of several means."""

import itertools
import math
import pickle

import numpy as np
import pytest

import wrmc
from benchmarks import derived, families, magnet, runs
from tests.standalone.engine.noise import assert_covers, assert_seldom, quietly
from wrmc import models

CHAIN, F = models.ring(0.7, 1, 2)
TRACE = CHAIN.simulate(10_000, chains=3, rng=0)
X, Y = np.random.default_rng(0).normal(size=(2, 5_000))


def variance(e, e2):
    return e2 - e**2


@pytest.mark.parametrize("pool", [False, True])
@pytest.mark.parametrize("b", [0, 1, "paper", "fit"])
def test_a_linear_function_gives_the_estimate_of_that_combination(b, pool):
    g, both = F**2, [F, F**2]
    found = TRACE.estimate(both, both, b, pool=pool, then=lambda u, v: 3 * u - 2 * v + 7)
    psi = both if isinstance(b, str) else 3 * F - 2 * g
    wanted = TRACE.estimate(3 * F - 2 * g + 7, psi, b, pool=pool)
    assert found.value == pytest.approx(wanted.value, rel=1e-10)
    assert found.b == pytest.approx(wanted.b)
    # The window is never shorter than the quantities' own, so the error bars differ a little.
    assert quietly(found) == pytest.approx(quietly(wanted), rel=0.05)


def test_the_error_bar_is_that_of_the_delta_method():
    top, bottom = 3 + X, 2 + 0.5 * Y
    found = wrmc.average([top, bottom], then=np.divide)
    ratio = top.mean() / bottom.mean()
    assert found.value == pytest.approx(ratio, rel=1e-12)
    by_hand = wrmc.average((top - ratio * bottom) / bottom.mean())
    assert found.stderr == pytest.approx(by_hand.stderr, rel=0.02)


@pytest.mark.parametrize("pool", [False, True])
def test_one_number_b_recycles_each_quantity_and_a_fitted_b_can_be_given_back(pool):
    both = [F, F**2]
    apart = [TRACE.estimate(g, g, pool=pool).value for g in both]
    recycled = TRACE.estimate(both, both, pool=pool, then=variance)
    assert recycled.value == pytest.approx(variance(*apart), rel=1e-10)
    assert np.all(recycled.b == 1)
    assert repr(TRACE.estimate(both, both, [1, 1], pool=pool, then=variance)) == repr(recycled)
    fitted = TRACE.estimate(both, b="fit", pool=True, then=variance)
    again = TRACE.estimate(both, both, fitted.b, pool=True, then=variance)
    assert again.value == pytest.approx(fitted.value, rel=1e-12)
    assert repr(pickle.loads(pickle.dumps(fitted))) == repr(fitted)


def test_one_quantity_need_not_be_listed():
    assert wrmc.average(X + 4, then=math.sqrt).value == pytest.approx(np.sqrt(X.mean() + 4))
    for psi in F, [F, F**3]:
        mean, found = (TRACE.estimate(F, psi, "fit", then=then) for then in (None, np.exp))
        assert found.value == pytest.approx(np.exp(mean.value), rel=1e-12)
        assert found.b == pytest.approx(mean.b)
        assert quietly(found) == pytest.approx(found.value * quietly(mean), rel=0.05)


def test_quantities_that_are_constant_or_repeat_each_other_are_harmless():
    wanted = wrmc.average(X + 4, then=np.log)
    found = wrmc.average([X + 4, 2 * X + 8, 0 * X + 2], then=lambda u, v, two: np.log(u + v) * two)
    assert found.stderr == pytest.approx(2 * wanted.stderr, rel=1e-6)


@pytest.mark.parametrize("side", [2, 4])
@pytest.mark.parametrize("T", [1.5, 2.6])
def test_kaufmans_formula_agrees_with_enumeration(side, T):
    spins = np.array(list(itertools.product([1, -1], repeat=side**2))).reshape(-1, side, side)
    E = -(spins * (np.roll(spins, 1, 1) + np.roll(spins, 1, 2))).sum(axis=(1, 2))
    e, e2 = (np.average(E**power, weights=np.exp(-E / T)) for power in (1, 2))
    wanted = e / side**2, variance(e, e2) / (side * T) ** 2
    assert magnet.exact(side, T) == pytest.approx(wanted, rel=1e-5)


@pytest.mark.slow
def test_a_magnets_intervals_cover():
    kept = derived.magnet_runs(400, 8, 1_500, 2, np.random.default_rng(0))
    for covered, warned in derived.outcomes(kept, derived.magnet_cases(8)):
        assert_covers(covered)
        assert_seldom(warned)


def test_linearising_first_gains_where_fitting_apart_loses():
    run = magnet.sweep(8, 2.6, 2_000, np.random.default_rng(0), chains=(300,))
    truth = magnet.exact(8, 2.6)[1] * (8 * 2.6) ** 2
    plain, together = (
        wrmc.average([run.E, run.E**2], [run.J, run.J2], b, then=variance).value - truth
        for b in (0, "fit")
    )
    apart = variance(wrmc.average(run.E, run.J).value, wrmc.average(run.E**2, run.J2).value) - truth
    for worse in plain**2 / 2, apart**2 / 2:
        gain = worse - together**2
        assert gain.mean() > 3 * gain.std() / len(gain) ** 0.5


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "then",
    [
        lambda x, _: x**2,
        lambda x, _: abs(x),
        lambda x, y: x * y,
        max,
        lambda x, y: (x + 1) / y,
        lambda x, _: x > 0,
        lambda x, _: round(x),
        lambda x, _: math.sqrt(x + 1e-3),
        lambda x, _: np.log(x + 1e-3),
    ],
)
def test_a_function_with_no_usable_slope_is_named(then, seed):
    series = np.random.default_rng(seed).normal(size=(2, 5_000))
    found = wrmc.average(series - 0.99 * series.mean(axis=1, keepdims=True), then=then)
    with pytest.warns(RuntimeWarning, match="no usable slope"):
        _ = found.stderr


def test_functions_that_are_smooth_where_the_means_lie_are_quiet():
    rng = np.random.default_rng(0)
    smooth = [np.hypot, np.divide, np.multiply, np.power, max, lambda x, y: math.log(x / y)]
    for then in smooth:
        found = [wrmc.average(rng.normal([[1], [2]], 1, (2, 1_000)), then=then) for _ in range(30)]
        assert not any("slope" in repr(each) for each in found)


@pytest.mark.parametrize("then", [variance, runs.deviation])
@pytest.mark.parametrize("origin", [1e3, 1e5, 1e7, 1e8, 2.4590005e8, 1e11])
def test_far_from_zero_the_result_is_right_or_rounding_is_named(origin, then):
    near = wrmc.average([X, X**2], then=then)
    try:
        far = wrmc.average([X + origin, (X + origin) ** 2], then=then)
    except ValueError as error:
        said = str(error)
    else:
        said = repr(far)
    if origin > 1e6:
        assert "(E - E0)**2" in said
    else:
        assert abs(far.value - near.value) < near.stderr / 100
        assert far.stderr == pytest.approx(near.stderr, rel=1e-3)


def test_the_usual_doubts_reach_through_the_function():
    # Two chains in two modes agree about the distance from the middle, and about nothing else.
    apart = np.array([X - 10, Y + 10])
    assert "have not mixed" in repr(wrmc.average([apart, apart**2], pool=True, then=variance))
    assert "too short" in repr(wrmc.average([X[:50], X[:50] ** 2], then=variance))
    wide = np.random.default_rng(0).standard_t(2.1, 100_000)
    assert "heavy tail" in repr(wrmc.average([wide, wide**2], then=variance))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wrmc.average([X, Y], then=lambda m: m[0]), r"makes 2 here.*lambda m1, m2"),
        (lambda: wrmc.average([X, Y], then=np.sqrt), r"in a list of its own"),
        (lambda: wrmc.average([X, Y], then="a / b"), "then must be a function"),
        (lambda: wrmc.average([X, Y], then=lambda x, y: (x, y)), "must return one number"),
        (lambda: wrmc.average([X, Y], then=lambda x, _: np.log(x - 9)), "then is nan at the means"),
        (lambda: wrmc.average(np.c_[X, Y], then=variance), r"values\.T"),
        (lambda: wrmc.average([X, Y[1:]], then=variance), "ragged"),
        (lambda: wrmc.average([X, Y], X, 1, then=variance), 'Write b="fit"'),
        (lambda: wrmc.average(np.ones((201, 300)), then=max), "limit is 200"),
        (lambda: TRACE.estimate([np.cos, np.sin]), "as in then="),
        (lambda: TRACE.estimate([], then=max), "list of them"),
        (lambda: TRACE.estimate([F, F[1:]], then=max), r"f\[1\] has shape"),
    ],
)
def test_what_does_not_fit_says_what_to_write(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_an_ordinary_variance_from_a_slow_chain_has_a_slope():
    series = families.autoregressive([0.96], (100, 6_000), np.random.default_rng(0))
    assert_seldom(["slope" in repr(wrmc.average([x, x**2], then=variance)) for x in series], 0.01)


def test_a_forgotten_then_and_an_unseen_event_get_hints():
    assert "pass then" in repr(wrmc.average([X, X**2]))
    with pytest.raises(ValueError, match="has not happened yet"):
        wrmc.average([X > 9, X > 0], then=lambda rare, usual: np.log(rare / usual))
