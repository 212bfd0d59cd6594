"""Selection rules on their own, with extreme log-weights and with a reader's mistakes."""

import math

import numpy as np
import pytest

import wrmc
from tests.standalone.engine.cases import PI, Q, digits, gamma
from wrmc import proposals

ANY_SIZE = [wrmc.metropolis, wrmc.boltzmann, wrmc.alpha_rule(0.3), wrmc.alpha_rule(1.7)]
EVERY_RULE = [*ANY_SIZE, wrmc.gamma_rule(gamma), wrmc.gamma_rule(lambda u: min(1, u))]


def test_boltzmann_does_not_overflow():
    assert wrmc.boltzmann([0, 800]).tolist() == [0, 1]
    assert wrmc.boltzmann([-1000, -1001]) == digits([1 / (1 + 1 / math.e), 1 / (1 + math.e)], 14)


@pytest.mark.parametrize("rule", EVERY_RULE)
def test_impossible_proposals_are_never_chosen(rule):
    assert rule([0, -np.inf, -np.inf]).tolist() == [1, 0, 0]
    assert rule([-5.0]).tolist() == [1]
    assert rule([0, -np.inf, 1]) == digits(np.insert(rule([0, 1]), 1, 0), 14)


@pytest.mark.parametrize("rule", EVERY_RULE)
@pytest.mark.parametrize("gap", [1e-12, 1, 40, 600])
def test_balance_keeps_its_digits(rule, gap):
    assert rule([0, -gap])[1] == digits(math.exp(-gap) * rule([-gap, 0])[1], 12)
    assert rule([0, -1e300]).tolist() == [1, 0]


@pytest.mark.parametrize("rule", ANY_SIZE)
def test_batches_are_treated_set_by_set_and_left_alone(rule):
    log_r = np.random.default_rng(0).normal(size=(3, 3, 3))
    before = log_r.copy()
    assert rule(log_r) == digits(
        [[rule(row + 500) for row in block] for block in before], 10, 1e-12
    )
    assert (log_r == before).all()


@pytest.mark.parametrize("rule", EVERY_RULE)
@pytest.mark.parametrize("log_r", [[0, np.nan], [0, np.inf], [-np.inf, -np.inf], [], 0.0])
def test_bad_log_weights(rule, log_r):
    with pytest.raises(ValueError, match="log_r"):
        rule(log_r)


def test_a_gamma_rule_refuses_larger_sets_and_impossible_chances():
    with pytest.raises(ValueError, match="at most two positive weights"):
        wrmc.Chain(PI, proposals.subsets(4, 2), wrmc.gamma_rule(gamma))
    with pytest.raises(ValueError, match=r"gamma\(4\) is 2,"):
        wrmc.gamma_rule(math.sqrt)(np.log([1, 4]))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (np.exp, "sum to 1"),
        (lambda log_r: np.full(log_r.shape, np.nan), "sum to 1"),
        (lambda log_r: np.full(log_r.shape, 0.5), "0 wherever the log-weight is -inf"),
        (lambda log_r: wrmc.boltzmann(log_r[0]), "many sets at once"),
    ],
)
def test_a_rule_that_does_not_return_probabilities(rule, message):
    with pytest.raises(ValueError, match=message):
        wrmc.Chain(PI, Q, rule)


def test_a_rule_may_overwrite_its_argument():
    def in_place(log_r):
        log_r[:] = wrmc.boltzmann(log_r)
        return log_r

    chain, twin = wrmc.Chain(PI, Q, in_place), wrmc.Chain(PI, Q, wrmc.boltzmann)
    assert (chain.offers.log_r == twin.offers.log_r).all()
    assert (chain.P == twin.P).all()
