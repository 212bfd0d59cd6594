"""The results of Delmas and Jourdain (2009), and the book's additions, on random chains."""

import itertools
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import wrmc
from tests.standalone.engine.cases import beta, gamma
from wrmc import proposals

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
alphas = st.integers(1, 40).map(lambda twentieths: twentieths / 20)
shares = st.integers(1, 20).map(lambda twentieths: twentieths / 20)


class Problem(NamedTuple):
    pi: np.ndarray
    Q: object
    f: np.ndarray
    psi: np.ndarray

    def chain(self, alpha):
        return wrmc.Chain(self.pi, self.Q, wrmc.alpha_rule(alpha))

    @property
    def f0(self):
        return self.f - self.pi @ self.f

    @property
    def variance(self):
        return self.pi @ self.f0**2


@st.composite
def problems(draw, kinds=("matrix", "independent", "windows", "subsets", "listed")):
    kind = draw(st.sampled_from(kinds))
    size = draw(st.integers(3 if kind == "listed" else 2, 5))

    def vector(least, most, length=size):
        return np.array(draw(st.lists(st.integers(least, most), min_size=length, max_size=length)))

    if kind in ("windows", "subsets"):
        Q = getattr(proposals, kind)(size, draw(st.integers(1, size - 1)))
    elif kind == "listed":
        sets = [(x, x + 1) for x in range(size - 1)] + [tuple(range(size))]
        table = np.array([vector(1, 4) * np.isin(range(size), A) for A in sets], dtype=float)
        table[-1, draw(st.integers(0, size - 1))] = 0
        table /= table.sum(axis=0)
        Q = proposals.from_sets({A: {x: table[i, x] for x in A} for i, A in enumerate(sets)})
    else:
        Q = vector(0, 6, size**2).reshape(size, size) + np.eye(size, k=1) + np.eye(size, k=-1)
        Q = Q * (Q.T > 0)
        Q = Q / Q.sum(axis=1, keepdims=True)
        if kind == "independent":
            Q = proposals.independent(Q, draw(st.integers(2, 3)))
    pi, f = vector(1, 30), vector(-5, 5)
    f[0] = f[1] + draw(st.sampled_from([1, -2, 3]))
    return Problem(pi / pi.sum(), Q, f, vector(-5, 5))


one_proposal = problems(kinds=["matrix"])


def same(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def offers(chain):
    """Yield x, A, π(x)𝒬(x, A), the members with x first, and their κ."""
    table = chain.offers
    for members, chance, kappa in zip(table.members, table.chance, table.kappa, strict=True):
        x = members[0]
        yield x, tuple(np.unique(members)), chain.pi[x] * chance, members, kappa


def cov(weights, g, h):
    return weights @ (g * h) - (weights @ g) * (weights @ h)


def mean_cov(chain, g, h):
    return sum(p * cov(kappa, g[z], h[z]) for _, _, p, z, kappa in offers(chain))


def jumps(g):
    return g[None] - g[:, None]


def D(chain, g):
    return chain.pi @ (g * g - g * (chain.P @ g))


@seeded
@given(problems(), alphas)
def test_detailed_balance_and_the_poisson_equation(problem, alpha):
    chain = problem.chain(alpha)
    pi, P, F = chain.pi, chain.P, chain.poisson(problem.f)
    assert P.min() >= 0
    assert P.sum(axis=1) == same(1)
    assert pi[:, None] * P == same(pi * P.T)
    assert same(problem.f0) == F - P @ F
    assert pi @ F == same(0)
    assert chain.variance(problem.f) == same(pi @ F**2 - pi @ (P @ F) ** 2)


@seeded
@given(problems(), st.sampled_from([0.5, 1.0]))
def test_the_series_for_the_poisson_solution(problem, alpha):
    chain = problem.chain(alpha)
    total, power = problem.f0, chain.P - chain.pi
    for _ in range(30):
        total, power = total + power @ total, power @ power
    assert chain.poisson(problem.f) == same(total)


@seeded
@given(one_proposal, st.sampled_from([gamma, lambda u: min(1, u), lambda u: u / (1 + u)]))
def test_one_proposal(problem, accept):
    pi, Q, f, psi = problem
    chain = wrmc.Chain(pi, Q, wrmc.gamma_rule(accept))
    rho = np.zeros(Q.shape)
    for x, y in np.argwhere(Q):
        rho[x, y] = accept(pi[y] * Q[y, x] / (pi[x] * Q[x, y]))
    moves = ~np.eye(len(pi), dtype=bool)
    assert chain.P[moves] == same((Q * rho)[moves])

    def spread(g):
        return (pi[:, None] * chain.P * (1 - rho) * jumps(g) ** 2).sum()

    F, plain = chain.poisson(f), chain.variance(f)
    assert chain.variance(f, psi) == same(plain - spread(F) + spread(psi - F))
    assert chain.variance(f, F) == same(plain - spread(F))
    assert chain.variance(f, f) == same(plain - spread(F) + spread(chain.P @ F))


@seeded
@given(problems(), alphas)
def test_the_general_theorem(problem, alpha):
    chain, f, psi = problem.chain(alpha), problem.f, problem.psi
    F, plain = chain.poisson(f), chain.variance(f)
    best = plain - mean_cov(chain, F, F)
    assert chain.variance(f, psi) == same(best + mean_cov(chain, psi - F, psi - F))
    excess = 0
    for x, A, p, z, kappa in offers(chain):
        miss = np.array([beta(x, A, y) for y in z]) - F[z]
        excess += p * cov(kappa, miss, miss)
    assert chain.variance(f, beta=beta) == same(best + excess)
    square = sum(p * (kappa @ F[z]) ** 2 for _, _, p, z, kappa in offers(chain))
    assert chain.variance(f, F) == same(square - chain.pi @ (chain.P @ F) ** 2)
    assert chain.limit(f, beta=beta) == same(chain.pi @ f)
    assert chain.variance(f, np.full(len(f), 7)) == same(plain)


@seeded
@given(problems(), alphas)
def test_jensen_orders_single_terms_and_finite_runs_tend_to_the_limit(problem, alpha):
    chain, f = problem.chain(alpha), problem.f
    assert chain.variance(f, n=1) == same(problem.variance)
    assert chain.variance(f, f, n=1) == same(problem.variance - mean_cov(chain, f, f))
    assert chain.variance(f, f, n=10**17) == same(chain.variance(f, f))


@seeded
@given(problems(), alphas, alphas)
def test_peskun_ordering(problem, one, other):
    timid, bold = problem.chain(min(one, other)), problem.chain(max(one, other))
    assert bold.variance(problem.f) <= timid.variance(problem.f) * (1 + 1e-12) + 1e-20


@seeded
@given(problems(), alphas)
def test_control_variates_that_use_P(problem, alpha):
    chain, f, psi = problem.chain(alpha), problem.f, problem.psi
    P, f0, F = chain.P, problem.f0, chain.poisson(f)
    assert chain.variance(f) - chain.variance(P @ f) == same(chain.pi @ (f0 + P @ f0) ** 2)
    assert chain.tilde_variance(f, psi) == same(chain.variance(f - psi + P @ psi))
    assert chain.variance(f - F + P @ F, n=3) == same(0)
    assert chain.tilde_variance(f, F) == same(0)
    assert chain.tilde_variance(f, -F) == same(4 * chain.variance(f))


@seeded
@given(problems(), alphas)
def test_sigma_tilde(problem, alpha):
    chain, f = problem.chain(alpha), problem.f
    F, gap = chain.poisson(f), 0
    for state, weight in enumerate(chain.pi):
        chance, of_beta, of_F = np.transpose(
            [
                (p / weight, kappa @ [beta(x, A, y) for y in z], kappa @ F[z])
                for x, A, p, z, kappa in offers(chain)
                if x == state
            ]
        )
        gap += weight * (cov(chance, of_beta - of_F, of_beta - of_F) - cov(chance, of_F, of_F))
    assert chain.tilde_variance(f, beta=beta) == same(chain.variance(f, beta=beta) + gap)


@seeded
@given(problems())
def test_boltzmann_selection(problem):
    pi, Q, f, psi = problem
    chain, f0, V = wrmc.Chain(pi, Q, wrmc.boltzmann), problem.f0, problem.variance
    key = sum(p * (kappa @ f[z]) * (kappa @ psi[z]) for _, _, p, z, kappa in offers(chain))
    assert key == same(pi @ (f * (chain.P @ psi)))
    plain, recycled = chain.variance(f), chain.variance(f, f)
    assert chain.variance(f, chain.poisson(f)) == same((plain - V) / 2)
    assert chain.delta(f) == same(pi @ (f0 * (f0 + chain.P @ f0)))
    assert recycled == same(plain - chain.delta(f))
    assert chain.dirichlet(f) == same(D(chain, f))
    for b in (-1, 2.5):
        assert chain.variance(f, b * f) == same(plain + b * b * D(chain, f) - 2 * b * V)
    assert chain.b_star(f) > 1 if recycled > 1e-9 else chain.b_star(f) == same(1)


@seeded
@given(problems(), alphas, alphas)
def test_other_weights_are_consistent_for_psi_but_not_for_beta(problem, alpha, other):
    chain, twin, f = problem.chain(alpha), problem.chain(other), problem.f
    weights = wrmc.alpha_rule(other)
    assert chain.limit(f, problem.psi, weights=weights) == same(chain.pi @ f)
    bias = chain.pi @ (twin.P.diagonal() - chain.P.diagonal())
    assert chain.limit(f, beta=lambda x, _A, y: x == y, weights=weights) == same(
        chain.pi @ f + bias
    )
    own = chain.variance(f, problem.psi, weights=wrmc.alpha_rule(alpha))
    assert own == same(chain.variance(f, problem.psi))
    assert chain.variance(0 * f, f, weights=wrmc.alpha_rule(alpha)) == same(mean_cov(chain, f, f))


@seeded
@given(problems(), alphas)
def test_alpha_runs_from_boltzmann_to_metropolis(problem, alpha):
    pi, Q, *_ = problem
    low, high = (wrmc.Chain(pi, Q, rule).offers.kappa for rule in (wrmc.boltzmann, wrmc.metropolis))
    assert problem.chain(1).offers.kappa == same(low)
    assert problem.chain(2).offers.kappa == same(high)
    assert problem.chain(alpha).offers.kappa[:, 1:] == same(np.minimum(alpha * low, high)[:, 1:])


@seeded
@given(problems())
def test_alpha_max_is_where_the_cap_starts_to_bind(problem):
    boltzmann = problem.chain(1)
    top, share = boltzmann.alpha_max, boltzmann.offers.kappa[:, 1:]
    assert problem.chain(top).offers.kappa[:, 1:] == same(top * share)
    assume(top < 1.999)
    assert problem.chain(top + 1e-3).offers.kappa[:, 1:] != same((top + 1e-3) * share)


@seeded
@given(one_proposal)
def test_alpha_max_for_one_proposal(problem):
    flow = problem.pi[:, None] * problem.Q
    pairs = itertools.permutations(range(len(flow)), 2)
    least = min(flow[y, x] / flow[x, y] for x, y in pairs if flow[x, y])
    assert problem.chain(1).alpha_max == same(1 + least)


@seeded
@given(problems(), shares)
def test_the_constant_sum_theorem_for_any_set_size(problem, share):
    alpha = share * problem.chain(1).alpha_max
    chain, f, psi, V = problem.chain(alpha), problem.f, problem.psi, problem.variance
    F, plain = chain.poisson(f), chain.variance(f)
    assert chain.constant_sum == same(alpha)
    assert chain.variance(f, psi) == same(plain + (2 - alpha) * (D(chain, psi - F) - D(chain, F)))
    assert chain.variance(f, f) == same(plain - (2 - alpha) * chain.delta(f))
    assert chain.variance(f, F) == same(alpha / 2 * plain - (1 - alpha / 2) * V)
    assert chain.variance(f, F) == same(problem.chain(1).variance(f, alpha * F))
    assert chain.pi @ (psi * (chain.P @ psi) + (alpha - 1) * psi**2) >= -1e-12
    assert chain.b_star(f) == same(V / D(chain, f))
    assert chain.b_star(f) >= 1 / alpha - 1e-12
    assert alpha > 2 - 1e-9 or chain.best_b(f) == same(chain.b_star(f))


@seeded
@given(problems(), alphas)
def test_the_variance_with_boltzmann_weights(problem, alpha):
    chain, pi, f0 = problem.chain(alpha), problem.pi, problem.f0
    h = problem.chain(1).P @ f0
    resolved = np.linalg.solve(np.eye(len(pi)) - chain.P + pi, h)
    expected = pi @ (f0 * h) + 2 * pi @ (h * resolved)
    assert chain.variance(problem.f, problem.f, weights=wrmc.boltzmann) == same(expected)


@seeded
@given(problems(), alphas)
def test_the_best_b_under_any_rule(problem, alpha):
    chain, f = problem.chain(alpha), problem.f
    F, b = chain.poisson(f), chain.best_b(f)
    assert b * mean_cov(chain, f, f) == same(mean_cov(chain, f, F))
    for nearby in (b - 0.1, b + 0.1, 0, 1):
        assert chain.variance(f, b * f) <= chain.variance(f, nearby * f) + 1e-9
    # The indicators span F, and are collinear, since they sum to a constant.
    everything = chain.best_b(f, np.eye(len(f)))
    assert chain.variance(f, everything) == same(chain.variance(f, F))
