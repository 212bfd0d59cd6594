"""Chains that almost never cross a barrier, against exact fractions."""

import warnings
from functools import cache

import numpy as np
import pytest

import wrmc
from tests.standalone.engine import brute
from tests.standalone.engine.cases import RULES, digits
from wrmc import proposals

FUNCTIONS = {
    "odd": [-3, -2, -1, 0, 1, 2, 3],
    "even": [9, 4, 1, 0, 1, 4, 9],
    "left well": [1, 1, 1, 0, 0, 0, 0],
    "summit": [0, 0, 0, 1, 0, 0, 0],
}
ROUGH = [1, 4, -2, 0, 3, 1, -1]
HOPS = (np.eye(7, k=1) + np.eye(7, k=-1) + np.diag([1, 0, 0, 0, 0, 0, 1])) / 2

wells = pytest.mark.parametrize(
    "well",
    [
        (height, symmetric, rule, 1)
        for height in (30, 60, 100)
        for symmetric in (True, False)
        for rule in ("metropolis", "boltzmann")
    ]
    + [(100, False, "alpha 1.25", 2)],
    ids=str,
)


@cache
def double_well(height, symmetric, rule, m):
    left = [1, 0, 0.45 * height]
    right = left if symmetric else [0.3, 0.2, 0.55 * height]
    # Short binary fractions keep the exact arithmetic quick.
    mantissa, exponent = np.frexp(np.exp(-np.array([*left, height, *right[::-1]])))
    pi = np.ldexp(mantissa.astype(np.float16).astype(float), exponent)
    ours, theirs = RULES[rule]
    chain = wrmc.Chain(pi, proposals.independent(HOPS, m), ours)
    return chain, brute.Steps(pi, brute.independent(HOPS, m), theirs)


def attempt(method, *arguments, **options):
    """Return the result, and whether it came with a warning about rounding."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", ".*rounding", RuntimeWarning)
        return method(*arguments, **options), bool(caught)


def accurate_or_warns(expected, method, *arguments, **options):
    found, warned = attempt(method, *arguments, **options)
    assert warned or found == expected


@wells
def test_plain_and_recycled_variances_keep_nine_digits(well):
    chain, steps = double_well(*well)
    for name, f in FUNCTIONS.items():
        for psi in (None, f):
            found, warned = attempt(chain.variance, f, psi)
            assert found == digits(steps.variance(steps.terms(f, psi)))
            # Only there does the answer really hang on the last digit of pi.
            assert not warned or (name == "even" and well[1])


@wells
def test_other_variances_are_accurate_or_warn(well):
    chain, steps = double_well(*well)
    for f in FUNCTIONS.values():
        expected = steps.variance(steps.terms(f, f, tilde=True))
        accurate_or_warns(digits(expected, 8), chain.tilde_variance, f, f)
        for ours, theirs in (RULES["metropolis"], RULES["boltzmann"]):
            expected = steps.variance(steps.terms(f, ROUGH, weights=theirs))
            accurate_or_warns(digits(expected, 8), chain.variance, f, ROUGH, weights=ours)


@wells
def test_finite_runs_are_accurate(well):
    chain, steps = double_well(*well)
    for name, n in [("odd", 10**18), ("even", 10**18), ("left well", 10**13), ("summit", 1000)]:
        f = FUNCTIONS[name]
        assert chain.variance(f, f, n=n) == digits(steps.variance_at(steps.terms(f, f), n))


@wells
def test_poisson_solution_is_accurate_or_warns(well):
    chain, steps = double_well(*well)
    for f in FUNCTIONS.values():
        F = steps.poisson(f)
        found, warned = attempt(chain.poisson, f)
        if not warned:
            assert found == digits(F, floor=1e-9 * float(max(abs(F))))
            assert np.diff(found) == digits(np.diff(F), 5, floor=1e-5)


@wells
def test_best_b_for_f_itself_keeps_nine_digits(well):
    chain, steps = double_well(*well)
    for f in FUNCTIONS.values():
        assert attempt(chain.best_b, f)[0] == digits(steps.best_b(f, [f])[0])


@wells
def test_best_b_for_other_functions_is_accurate_or_warns(well):
    chain, steps = double_well(*well)
    for name in ("odd", "left well"):
        f = FUNCTIONS[name]
        for basis in ([FUNCTIONS["summit"]], [FUNCTIONS["even"]], [f, ROUGH]):
            expected = digits(steps.best_b(f, basis), 5, floor=1e-5)
            accurate_or_warns(expected, chain.best_b, f, basis)


@pytest.mark.parametrize("rule", ["metropolis", "boltzmann", "alpha 1.25", "gamma"])
@pytest.mark.parametrize("pi", [(1, 1e-20), (1e-20, 1), (1, 1e-200)])
def test_a_state_that_is_almost_never_visited(pi, rule):
    Q, f = [[0.5, 0.5], [0.25, 0.75]], [0, 1]
    ours, theirs = RULES[rule]
    chain, steps = wrmc.Chain(pi, Q, ours), brute.Steps(pi, brute.independent(Q), theirs)
    assert chain.variance(f) == digits(steps.variance(steps.terms(f)))
    assert chain.variance(f, f) == digits(steps.variance(steps.terms(f, f)))
    assert chain.variance(f, f, n=3) == digits(steps.variance_by_paths(steps.terms(f, f), 3))
    assert chain.tilde_variance(f, f) == digits(steps.variance(steps.terms(f, f, tilde=True)))
    assert chain.poisson(f) == digits(steps.poisson(f))
    assert chain.best_b(f) == digits(steps.best_b(f, [f])[0])


def test_best_b_for_a_function_that_lives_on_a_rare_state():
    pi, Q, f, psi = [1, 2, 1e-40], [[0.25, 0.5, 0.25]] * 3, [0, 1, 5], [0, 0, 1]
    steps = brute.Steps(pi, brute.independent(Q), brute.boltzmann)
    assert wrmc.Chain(pi, Q, wrmc.boltzmann).best_b(f, psi) == digits(steps.best_b(f, [psi])[0])


def test_rounding_in_other_weights_is_not_mistaken_for_a_flow_over_the_barrier():
    chain, steps = double_well(100, False, "boltzmann", 1)
    f = FUNCTIONS["summit"]
    for psi in np.random.default_rng(0).normal(size=(10, 7)):
        found, _ = attempt(chain.variance, f, psi, weights=wrmc.boltzmann)
        assert found == digits(steps.variance(steps.terms(f, psi)))


def test_functions_that_differ_only_on_the_barrier_draw_a_warning():
    chain, _ = double_well(100, False, "boltzmann", 1)
    f = np.array(FUNCTIONS["odd"])
    with pytest.warns(RuntimeWarning, match="very rare steps"):
        chain.best_b(f, [f, f + FUNCTIONS["summit"]])


def test_the_warning_points_at_the_caller():
    chain, _ = double_well(100, True, "metropolis", 1)
    with pytest.warns(RuntimeWarning, match="rounding blurs") as caught:
        chain.poisson(FUNCTIONS["odd"])
    assert caught[0].filename == __file__


def test_a_flow_too_small_for_floats_is_refused():
    chain = wrmc.Chain([1, 1], [[1, 1e-305], [1e-305, 1]])
    with pytest.raises(ValueError, match="limit of 1e-300"):
        chain.variance([0, 1])
