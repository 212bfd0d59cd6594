"""Small chains, each built twice: by the package, and by brute force."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import wrmc
from tests.standalone.engine import brute
from wrmc import proposals

PI = [5, 1, 3, 2]
F = np.array([2, -1, 0, 5])
PSI = np.array([1, 4, -2, 0])
Q = np.array([[1, 4, 0, 3], [2, 0, 5, 1], [0, 3, 3, 2], [6, 1, 1, 0]]) / 8
# State 3 belongs to the first set without ever offering it, so its weight r is 0 there.
SETS = {
    (0, 1, 2, 3): {0: 0.25, 1: 0.5, 2: 0.125},
    (3, 0): {0: 0.5, 3: 0.25},
    (1, 2, 3): {1: 0.5, 2: 0.875, 3: 0.75},
    (0,): {0: 0.25},
}


def gamma(u):
    return u * (1 + u) / (2 + 3 * u + 2 * u * u)


def own_rule(log_r):
    """Move to y with chance r(y)·(r(x) + r(y))/(2R²), which belongs to no family of the book."""
    share = wrmc.boltzmann(log_r)
    kappa = share * (share + share[..., :1]) / 2
    kappa[..., 0] = 1 - kappa[..., 1:].sum(axis=-1)
    return kappa


def beta(x, A, y):
    return (x + 1) * y * y - len(A) * y + (3 if y == A[0] else 0)


PROPOSALS = {
    "matrix": (Q, brute.independent(Q)),
    "two draws": (proposals.independent(Q, 2), brute.independent(Q, 2)),
    "four draws": (proposals.independent(Q, 4), brute.independent(Q, 4)),
    "neighbours": (proposals.windows(4, 1), brute.windows(4, 1)),
    "windows": (proposals.windows(4, 2), brute.windows(4, 2)),
    "whole ring": (proposals.windows(4, 3), brute.windows(4, 3)),
    "pairs": (proposals.subsets(4, 1), brute.subsets(4, 1)),
    "triples": (proposals.subsets(4, 2), brute.subsets(4, 2)),
    "listed": (proposals.from_sets(SETS), brute.from_sets(SETS)),
}
RULES = {
    "metropolis": (wrmc.metropolis, brute.metropolis),
    "boltzmann": (wrmc.boltzmann, brute.boltzmann),
    "alpha 0.5": (wrmc.alpha_rule(0.5), brute.alpha_rule(0.5)),
    "alpha 1.25": (wrmc.alpha_rule(1.25), brute.alpha_rule(Fraction(5, 4))),
    "own": (own_rule, lambda r, x, y: r[y] * (r[x] + r[y]) / (2 * sum(r.values()) ** 2)),
    "gamma": (wrmc.gamma_rule(gamma), brute.gamma_rule(gamma)),
}
COMBINATIONS = [
    (sets, rule)
    for sets in PROPOSALS
    for rule in RULES
    if rule != "gamma" or sets in ("matrix", "neighbours", "pairs")
]


@cache
def twins(sets, rule):
    (offered, kernel), (ours, theirs) = PROPOSALS[sets], RULES[rule]
    return wrmc.Chain(PI, offered, ours), brute.Steps(PI, kernel, theirs)


def digits(expected, count=9, floor=0.0):
    """Match to `count` significant digits, without pytest's absolute slack unless it is given."""
    return pytest.approx(np.asarray(expected, dtype=float), rel=10.0**-count, abs=floor)
