"""Every exact quantity, for every kind of proposal set and rule, against brute force."""

import numpy as np
import pytest

import wrmc
from tests.standalone.engine import brute
from tests.standalone.engine.cases import COMBINATIONS, PSI, F, beta, digits, twins

pytestmark = pytest.mark.parametrize(("sets", "rule"), COMBINATIONS)

CONTROLS = [{}, {"psi": F}, {"psi": PSI}, {"beta": beta}]
OTHER_WEIGHTS = [(wrmc.boltzmann, brute.boltzmann), (wrmc.metropolis, brute.metropolis)]


def test_transitions_and_poisson_solution(sets, rule):
    chain, steps = twins(sets, rule)
    assert chain.pi == digits(steps.pi, 14)
    assert digits(steps.P, 12) == chain.P
    assert chain.poisson(F) == digits(steps.poisson(F), 11, floor=1e-13)


def test_asymptotic_variances(sets, rule):
    chain, steps = twins(sets, rule)
    for control in CONTROLS:
        expected = steps.variance(steps.terms(F, **control))
        assert chain.variance(F, **control) == digits(expected, 11, floor=1e-25)
        expected = steps.variance(steps.terms(F, tilde=True, **control))
        assert chain.tilde_variance(F, **control) == digits(expected, 11, floor=1e-25)
        assert chain.limit(F, **control) == digits(steps.pi @ F, 12)


def test_other_weights(sets, rule):
    chain, steps = twins(sets, rule)
    for ours, theirs in OTHER_WEIGHTS:
        for control in CONTROLS[1:]:
            terms = steps.terms(F, weights=theirs, **control)
            assert chain.limit(F, weights=ours, **control) == digits(steps.mean(terms), 11)
            found = chain.variance(F, weights=ours, **control)
            assert found == digits(steps.variance(terms), 11, floor=1e-25)


def test_short_runs_path_by_path(sets, rule):
    chain, steps = twins(sets, rule)
    for n, control in [(1, {"psi": F}), (2, {"psi": PSI}), (2, {"beta": beta}), (4, {})]:
        expected = steps.variance_by_paths(steps.terms(F, **control), n)
        assert chain.variance(F, n=n, **control) == digits(expected, 11, floor=1e-25)


def test_autocovariances_and_their_tapered_sums(sets, rule):
    chain, steps = twins(sets, rule)

    def tapered(terms, n):
        lagged = steps.autocovariances(terms, n - 1)
        return digits(2 * lagged @ (1 - np.arange(n) / n) - lagged[0], 10)

    for psi in (None, PSI):
        expected = steps.autocovariances(steps.terms(F, psi), 6)
        assert chain.autocovariance(F, psi, lags=6) == digits(expected, 10, floor=1e-13)
    recycled, tilde = steps.terms(F, PSI), steps.terms(F, beta=beta, tilde=True)
    biased = steps.terms(F, beta=beta, weights=brute.boltzmann)
    for n in (3, 37):
        assert chain.variance(F, PSI, n=n) == tapered(recycled, n)
        assert chain.tilde_variance(F, beta=beta, n=n) == tapered(tilde, n)
        assert chain.variance(F, beta=beta, weights=wrmc.boltzmann, n=n) == tapered(biased, n)


def test_very_long_runs(sets, rule):
    chain, steps = twins(sets, rule)
    terms = steps.terms(F, PSI)
    for n in (10**9 + 7, 10**18):
        assert chain.variance(F, PSI, n=n) == digits(steps.variance_at(terms, n), 11)


def test_best_coefficients(sets, rule):
    chain, steps = twins(sets, rule)
    assert chain.best_b(F) == digits(steps.best_b(F, [F])[0], 10)
    assert chain.best_b(F, PSI) == digits(steps.best_b(F, [PSI])[0], 10)
    assert chain.best_b(F, [F, PSI]) == digits(steps.best_b(F, [F, PSI]), 10, floor=1e-12)
