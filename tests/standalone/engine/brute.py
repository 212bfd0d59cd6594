"""The chain of steps (x, A, y), built from the paper's definitions in exact fractions.

Nothing here comes from `wrmc`, and none of the paper's variance formulas is used. An estimator is
a list with one term for each step, and its variance is a sum of autocovariances.
"""

import decimal
import itertools
import math
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cached_property

import numpy as np

# Proposal kernels are {(x, A): 𝒬(x, A)}, where A is a sorted tuple.


def independent(Q, m=1):
    kernel = defaultdict(Fraction)
    for x, row in enumerate(Q):
        for draws in itertools.product(range(len(Q)), repeat=m):
            kernel[x, tuple(sorted({x, *draws}))] += math.prod(Fraction(row[y]) for y in draws)
    return kernel


def windows(states, m):
    kernel = defaultdict(Fraction)
    for x, place in itertools.product(range(states), range(m + 1)):
        A = tuple(sorted((x - place + i) % states for i in range(m + 1)))
        kernel[x, A] += Fraction(1, m + 1)
    return kernel


def subsets(states, m):
    chance = Fraction(1, math.comb(states - 1, m))
    return {(x, A): chance for A in itertools.combinations(range(states), m + 1) for x in A}


def from_sets(sets):
    return {(x, tuple(sorted(A))): Fraction(q) for A in sets for x, q in sets[A].items()}


# A rule gives the chance of moving from x to another member y of a set with weights r.


def boltzmann(r, _x, y):
    return r[y] / sum(r.values())


def metropolis(r, x, y):
    return r[y] / (max(r[x], r[y]) + sum(r[z] for z in r if z not in (x, y)))


def alpha_rule(alpha):
    return lambda r, x, y: min(Fraction(alpha) * boltzmann(r, x, y), metropolis(r, x, y))


def gamma_rule(gamma):
    return lambda r, x, y: gamma(r[y] / r[x])


def exact(values):
    return [Fraction(value) for value in np.asarray(values, dtype=object).tolist()]


def inverse(matrix):
    size = len(matrix)
    rows = np.hstack([matrix, np.eye(size, dtype=int).astype(object)])
    for k in range(size):
        pivot = next(i for i in range(k, size) if rows[i, k])
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k] = rows[k] / rows[k, k]
        for i in set(range(size)) - {k}:
            rows[i] = rows[i] - rows[i, k] * rows[k]
    return rows[:, size:]


class Steps:
    def __init__(self, pi, kernel, rule):
        weights = exact(pi)
        self.pi = np.array(weights) / sum(weights)
        self.kernel = {offer: q for offer, q in kernel.items() if q}
        self.rule = rule
        self.chance = {
            (x, A, y): q * kappa
            for (x, A), q in self.kernel.items()
            for y, kappa in self.kappa(x, A, rule).items()
            if kappa
        }
        self.steps = list(self.chance)
        self.law = np.array([self.pi[x] * p for (x, _, _), p in self.chance.items()])
        self.P = np.full((len(pi), len(pi)), Fraction(0))
        for (x, _, y), p in self.chance.items():
            self.P[x, y] += p
        assert (self.pi @ self.P == self.pi).all()

    def kappa(self, x, A, rule):
        r = {z: self.pi[z] * self.kernel.get((z, A), 0) for z in A}
        moves = {y: rule(r, x, y) for y in A if y != x and r[y]}
        return {x: 1 - sum(moves.values()), **moves}

    def terms(self, f, psi=None, *, beta=None, weights=None, tilde=False):
        """Return f(y) + (the mean of β over what might have been chosen) − β(x, A, y)."""
        f, psi = exact(f), exact([0] * len(f) if psi is None else psi)
        beta = beta or (lambda _x, _A, y: psi[y])
        given_set, given_x = {}, Counter()
        for (x, A), q in self.kernel.items():
            kappa = self.kappa(x, A, weights or self.rule)
            given_set[x, A] = sum(p * Fraction(beta(x, A, z)) for z, p in kappa.items())
            given_x[x] += q * given_set[x, A]
        return np.array(
            [
                f[y] + (given_x[x] if tilde else given_set[x, A]) - Fraction(beta(x, A, y))
                for x, A, y in self.steps
            ]
        )

    def mean(self, terms):
        return self.law @ terms

    @cached_property
    def fundamental(self):
        """Return Σ (Pᵏ − Π) + Π, summed over k ≥ 0."""
        return inverse(np.eye(len(self.P), dtype=int).astype(object) - self.P + self.pi)

    def poisson(self, f):
        f = np.array(exact(f))
        return self.fundamental @ (f - self.pi @ f)

    def _ends(self, terms):
        """Return E[term; the step ends at y] and E[term | the step starts at x], once centred."""
        arriving, leaving = np.full((2, len(self.P)), Fraction(0))
        for step, p, term in zip(self.steps, self.law, terms - self.mean(terms), strict=True):
            arriving[step[2]] += p * term
            leaving[step[0]] += self.chance[step] * term
        return arriving, leaving

    def covariance(self, g, h):
        """Return the sum of the covariances of g and h over all lags, positive and negative."""
        (g_in, g_out), (h_in, h_out) = self._ends(g), self._ends(h)
        later = g_in @ self.fundamental @ h_out + h_in @ self.fundamental @ g_out
        return self.mean(g * h) - self.mean(g) * self.mean(h) + later

    def variance(self, terms):
        return float(self.covariance(terms, terms))

    def best_b(self, f, basis):
        """Return the minimum of the quadratic b ↦ Var(I + b·J), which must be unique."""
        plain, J = self.terms(f), [self.terms([0] * len(f), psi) for psi in basis]
        curvature = np.array([[self.covariance(g, h) for h in J] for g in J])
        if not curvature.any():
            return np.zeros(len(J))
        return (-inverse(curvature) @ [self.covariance(g, plain) for g in J]).astype(float)

    def autocovariances(self, terms, lags):
        """Apply the transition matrix of the steps themselves, one lag at a time."""
        matrix = np.array(
            [[float(p) * (x == y) for (x, _, _), p in self.chance.items()] for *_, y in self.steps]
        )
        ahead = centred = (terms - self.mean(terms)).astype(float)
        found, law = [], self.law.astype(float)
        for _ in range(lags + 1):
            found.append(law @ (centred * ahead))
            ahead = matrix @ ahead
        return np.array(found)

    def variance_by_paths(self, terms, n):
        """Return n·Var of the mean of n terms, following every path from π."""
        paths = {(x, 0): p for x, p in enumerate(self.pi)}
        for _ in range(n):
            longer = Counter()
            for (at, total), p in paths.items():
                for (x, A, y), term in zip(self.steps, terms, strict=True):
                    if x == at:
                        longer[y, total + term] += p * self.chance[x, A, y]
            paths = longer
        mean = sum(p * total for (_, total), p in paths.items())
        return float(sum(p * (total - mean) ** 2 for (_, total), p in paths.items()) / n)

    def variance_at(self, terms, n):
        """Return n·Var for any n: the limit, less a geometric series summed to 300 digits."""
        arriving, leaving = self._ends(terms)
        far = arriving @ self.fundamental @ self.fundamental
        with decimal.localcontext(prec=300):
            rounded = np.vectorize(lambda q: decimal.Decimal(q.numerator) / q.denominator)
            faded = np.linalg.matrix_power(rounded(self.P), n) @ rounded(leaving)
        lost = far @ (leaving - np.array(exact(faded)))
        return float(self.covariance(terms, terms) - 2 * lost / n)
