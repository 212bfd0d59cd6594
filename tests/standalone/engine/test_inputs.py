"""What a reader might type into a finite chain: the right answer, or an error that helps."""

from fractions import Fraction

import numpy as np
import pytest

import wrmc
from tests.standalone.engine.cases import PI, PSI, SETS, F, Q, beta, digits, twins
from wrmc import Chain, models, proposals

EVEN = np.full((3, 3), 1 / 3)


def summary(chain, f):
    return [chain.variance(f), chain.variance(f, f), chain.variance(f, f, n=5), chain.best_b(f)]


@pytest.mark.parametrize(
    "convert",
    [
        lambda a: a.tolist(),
        lambda a: tuple(map(tuple, a.tolist())) if a.ndim == 2 else tuple(a.tolist()),
        lambda a: np.vectorize(Fraction)(a.astype(object)).tolist(),
        lambda a: a.astype(np.float32),
        lambda a: a if a.ndim == 2 else a.astype(np.uint8),
    ],
    ids=["lists", "tuples", "fractions", "float32", "unsigned"],
)
def test_any_kind_of_number(convert):
    pi, f = np.array(PI), F + 1
    expected = summary(Chain(pi / pi.sum(), Q), f.astype(float))
    assert summary(Chain(convert(pi), convert(Q)), convert(f)) == digits(expected, 12)


def test_booleans_functions_and_an_integer_matrix():
    chain = Chain(PI, Q)
    expected = digits(summary(chain, [0.0, 0.0, 1.0, 1.0]), 14)
    assert summary(chain, [False, False, True, True]) == expected
    assert summary(chain, lambda x: x >= 2) == expected
    assert digits([[0.5, 0.5], [1, 0]]) == Chain([2, 1], np.array([[0, 1], [1, 0]])).P


def test_the_callers_arrays_are_neither_changed_nor_kept():
    originals = np.array(PI, dtype=float), Q * 0.999, F + 0.5
    pi, typed, f = copies = [array.copy() for array in originals]
    chain = Chain(pi, typed)
    expected = summary(chain, f)
    chain.poisson(f), chain.simulate(5, rng=0).estimate(f, f), proposals.independent(typed, 2)
    for copy, original in zip(copies, originals, strict=True):
        assert (copy == original).all()
    pi[0], typed[0] = 99, 0.25
    assert summary(chain, f) == expected
    for own in (chain.pi, chain.P, *chain.offers):
        with pytest.raises(ValueError, match="read-only"):
            own[0] = 0


@pytest.mark.parametrize("typed", [[[0.333] * 3] * 3, [[0.5, 0.499995]] * 2, [[0.501, 0.501]] * 2])
def test_rows_typed_to_a_few_digits(typed):
    chain = Chain(np.ones(len(typed)), typed)
    assert chain.P.sum(axis=1) == digits([1] * len(typed), 14)
    assert chain.simulate(10_000, chains=100, rng=0).points.max() == len(typed) - 1


@pytest.mark.parametrize(
    ("pi", "proposal", "message"),
    [
        ([1, 1], [[0.9, 0.5], [0.1, 0.5]], r"row 0 sums to 1\.4.*columns sum to 1"),
        (
            [1, 1],
            [[0.5, 0.5], [0.5, 0.497]],
            r"row 1 sums to 0\.997, but each row must sum to 1\.$",
        ),
        ([1, 1], [[0.5, 0.5], [0, 1]], r"pair \(0, 1\)"),
        ([1, 1, 1], np.identity(3), r"3 classes .* \[0\], \[1\], \[2\]"),
        ([1, 1], proposals.from_sets({(0, 1): {0: 1}, (1,): {1: 1}}), "2 classes"),
        ([1, 0, 1], EVEN, r"pi\[1\] is 0"),
        ([1, 1, -2], EVEN, r"pi\[2\] is -2"),
        ([np.nan, 1, 1], EVEN, r"pi\[0\] is nan"),
        ([1, np.inf, 1], EVEN, r"pi\[1\] is inf"),
        ([1, 1e-290, 1], EVEN, r"pi\[1\].*limit is 1e-280"),
        ([1, 1], EVEN, "pi has 2 entries, but Q has 3"),
        ([], EVEN, r"pi must be a vector.*\(0,\)"),
        ([[1], [1], [1]], EVEN, r"pi must be a vector.*\(3, 1\)"),
        ([1, 1], [[1.5, -0.5], [0.5, 0.5]], r"Q\[0, 1\] is -0\.5"),
        ([1, 1], [[0.5, 0.5], [np.nan, 0.5]], r"Q\[1, 0\] is nan"),
        ([1, 1], [[0.5, 0.5], [1]], "Q is ragged"),
        ([1, 1], [0.5, 0.5], "Q must be a square matrix"),
    ],
)
def test_a_bad_chain(pi, proposal, message):
    with pytest.raises(ValueError, match=message):
        Chain(pi, proposal)


@pytest.mark.parametrize("pi", [None, "abc", ["1", "2", "3"], [1j, 1, 1], {0: 1}])
def test_things_that_are_not_numbers(pi):
    with pytest.raises(TypeError, match="pi must hold real numbers"):
        Chain(pi, EVEN)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([0, np.nan, 1], r"\[1\] is nan"),
        ([0, 1], r" has shape \(2,\).*3 states"),
        ([[0], [1], [2]], r" has shape \(3, 1\)"),
        (np.ones((3, 1)), r" has shape \(3, 1\)"),
        (1.0, r" has shape \(\)"),
    ],
)
def test_a_bad_function_is_named_by_every_method(bad, message):
    chain = Chain([6, 3, 1], EVEN)
    with_psi = [
        chain.variance,
        chain.tilde_variance,
        chain.limit,
        chain.best_b,
        lambda *functions: chain.autocovariance(*functions, lags=1),
        chain.simulate(3, rng=0).estimate,
    ]
    for method in [*with_psi, chain.poisson, chain.b_star, chain.dirichlet, chain.delta]:
        with pytest.raises(ValueError, match="^f" + message):
            method(bad)
    for method in with_psi:
        with pytest.raises(ValueError, match="^psi" + message):
            method([0, 1, 2], bad)


@pytest.mark.parametrize("model", [models.counterexample, models.ring])
@pytest.mark.parametrize("alpha", [1, 1.8])
def test_a_large_constant_in_f(model, alpha):
    chain, f = model(alpha=alpha)
    assert summary(chain, f + 1e8) == digits(summary(chain, f), 6)
    assert chain.b_star(f + 1e8) == digits(chain.b_star(f), 6)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_units_of_pi_f_and_psi(unit):
    chain, scaled = Chain(PI, Q), Chain(np.array(PI) * unit, Q)
    assert scaled.variance(F * unit, F * unit) == digits(chain.variance(F, F) * unit**2)
    assert scaled.best_b(F, [F, PSI * unit]) == digits(chain.best_b(F, [F, PSI]) / [1, unit])


def test_the_hastings_factor():
    assert digits([[0.9, 0.1], [0.1, 0.9]], 14) == Chain([1, 1], [[0.9, 0.1], [0.9, 0.1]]).P


def test_a_variance_below_that_of_independent_draws():
    assert Chain([1, 1], [[0.1, 0.9], [0.9, 0.1]]).variance([0, 1]) == digits(1 / 36, 14)


def test_a_periodic_chain():
    chain = Chain([1, 1], [[0, 1], [1, 0]])
    assert chain.variance([0, 1]) == 0
    assert chain.variance([0, 1], n=10**9) == pytest.approx(0, abs=1e-15)
    assert chain.variance([0, 1], n=7) == digits(1 / 28)


@pytest.mark.parametrize(
    "chain",
    [Chain(PI, Q), Chain([3], [[1]]), Chain([3], proposals.independent([[1]], 2), wrmc.boltzmann)],
)
def test_a_constant_f_and_a_single_state(chain):
    f = np.full(len(chain.pi), 0.1)
    assert summary(chain, f) == [0, 0, 0, 0]
    assert chain.variance(f, f, weights=wrmc.boltzmann) == chain.tilde_variance(f, f) == 0
    assert chain.b_star(f) == chain.delta(f) == 0
    assert not chain.poisson(f).any()
    assert 1 < chain.alpha_max <= 2
    for b in ("fit", 1):
        assert chain.simulate(50, rng=0).estimate(f, f, b).value == digits(0.1, 14)


@pytest.mark.parametrize("model", [models.counterexample, models.ring])
def test_b_is_zero_where_nothing_is_rejected(model):
    chain, f = model(rho=1, alpha=2, m=1)
    assert chain.best_b(f) == 0
    assert not chain.simulate(500, chains=3, rng=0).estimate(f, b="fit").b.any()


@pytest.mark.parametrize("m", [1, 2, 5])
def test_b_is_zero_for_a_psi_that_symmetry_makes_useless(m):
    chain, f = models.ring(rho=0.3, m=m)
    assert chain.best_b(f, f**2) == 0


def test_nothing_is_rejected_on_rounding_noise():
    for seed in range(10):
        flows = np.random.default_rng(seed).random((4, 4))
        flows += flows.T
        chain = Chain(flows.sum(axis=1), flows / flows.sum(axis=1, keepdims=True))
        assert set(chain.offers.kappa.ravel()) == {0, 1}


def test_a_rule_that_breaks_detailed_balance():
    def coin(log_r):
        possible = log_r > -np.inf
        return possible / possible.sum(axis=-1, keepdims=True)

    message = r"detailed balance on the set \(0, 2\) for the pair \(0, 2\)"
    with pytest.raises(ValueError, match=message):
        Chain([1, 1, 2], EVEN, coin)
    with pytest.raises(ValueError, match=message):
        Chain([1, 1, 2], EVEN).variance([0, 1, 2], [0, 1, 2], weights=coin)
    with pytest.raises(ValueError, match=message):
        Chain([1, 1, 2], EVEN, wrmc.gamma_rule(lambda u: min(1, u * u)))


@pytest.mark.parametrize(
    ("build", "options", "message"),
    [
        (models.counterexample, {"rho": 0.3}, "from 21/59 .* to 1"),
        (models.counterexample, {"rho": np.nan}, "from 21/59 .* to 1"),
        (models.counterexample, {"alpha": 0}, r"\(0, 2\]"),
        (models.counterexample, {"alpha": 2.5}, r"\(0, 2\]"),
        (models.counterexample, {"m": 0}, "from 1 to 100"),
        (models.counterexample, {"m": 1.5}, "from 1 to 100"),
        (models.ring, {"rho": 0}, r"\(0, 1\]"),
        (models.ring, {"rho": 1.1}, r"\(0, 1\]"),
        (models.ring, {"m": 12}, "from 1 to 11"),
        (models.ring, {"m": 1.5}, "from 1 to 11"),
        (models.ring, {"m": 10**400}, "m is too large"),
        (models.ring, {"alpha": Fraction(10**400)}, "alpha is too large"),
    ],
)
def test_a_parameter_out_of_range(build, options, message):
    with pytest.raises(ValueError, match=message):
        build(**options)


@pytest.mark.parametrize(
    ("sets", "message"),
    [
        ({}, "empty"),
        ({(0, 1): {0: 1, 2: 1}}, r"State 2 offers the set \(0, 1\)"),
        ({(0, 1): {0: 1, 1: 0.5}}, r"from state 1 sum to 0\.5"),
        ({(0, 2): {0: 1, 2: 1}}, "from state 1 sum to 0"),
        ({(0, 1): {0: 1, 1: -1}}, "from state 1 is -1"),
        ({(0, -1): {0: 1}}, "from 0 to 1,999"),
    ],
)
def test_bad_listed_sets(sets, message):
    with pytest.raises(ValueError, match=message):
        proposals.from_sets(sets)


def test_listed_sets_are_merged_and_rescaled():
    typed = {frozenset(A): {x: 0.999 * q for x, q in SETS[A].items()} for A in SETS}
    typed[frozenset([0, 3])][0] /= 2
    typed[3, 0] = {0: 0.999 / 4}
    assert digits(twins("listed", "metropolis")[1].P) == Chain(PI, proposals.from_sets(typed)).P


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 0}, "n must be a whole number"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"psi": F, "beta": beta}, "not both"),
        ({"beta": lambda *_: np.nan}, r"beta\(0, \(0,\), 0\) is nan"),
        ({"beta": lambda _x, A, _y: A}, "one finite number"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        Chain(PI, Q).variance(F, **options)
