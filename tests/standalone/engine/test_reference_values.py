"""The two models against values found by summing autocovariances, and the paper's own table."""

from fractions import Fraction

import numpy as np
import pytest

import wrmc
from tests.standalone.engine.cases import digits
from wrmc import models

# α, ρ, m, plain, recycled, best b;
#     then the variance at that b, with ψ = F, and recycled with Boltzmann's weights
COUNTEREXAMPLE = """
2 0.4 1 0.0728333333333 0.0829483333333 0.0
    0.0728333333333 0.0728333333333 0.0779304223744
1 0.4 1 0.272833333333 0.111759722222 1.36357543896
    0.099431990012 0.0728333333333 0.111759722222
2 0.7 1 0.0728333333333 0.0778908333333 0.0
    0.0728333333333 0.0728333333333 0.0745725456621
1.8 0.4 1 0.0950555555556 0.0835423888889 0.646278814676
    0.0786185310356 0.0728333333333 0.0809496894476
0.5 0.4 1 0.672833333333 0.361278125 2.72715087792
    0.152629303369 0.0728333333333 0.1896125
2 0.4 2 0.307802006537 0.184405756681 1.43184563739
    0.172058085308 0.145524318098 0.19687818161
1.2 0.6 3 0.441610512844 0.276746935104 1.90787287367
    0.228487596735 0.191767916388 0.288313022404
"""
RING = """
1 0.5 1 58.4270986354 57.0172493009 38.1520204356
    31.1756554671 28.8564064606 57.0172493009
1.3 0.5 1 44.7790868624 43.796123968 29.3477080274
    30.1052328487 28.8564064606 44.0199372207
2 0.5 1 38.7133038522 38.0130597084 25.4346802905
    29.6294894627 28.8564064606 38.243354074
1 0.5 3 9.4540839137 8.12586664779 7.11764908779
    4.370048851 4.36989909971 8.12586664779
2 0.5 3 7.72020719369 6.68872234509 5.90696803372
    4.39201577405 4.38820793705 6.84504375751
0.5 0.2 5 17.5171676076 14.98657413 10.1811574788
    3.96965967215 3.71396932125 12.7173743426
2 0.2 8 0.898206892966 0.288546001983 1.01332084579
    0.288440628087 0.284408474695 0.310348299989
2 0.9 11 0.446953221959 0.00359991503706 0.917671069153
    2.50026565176e-06 0.0 0.0
"""
# n, plain, recycled
FINITE_N = """
1 0.127166666667 0.117051666667
2 0.0750388888889 0.0787477222222
5 0.0776229615638 0.0842601947909
10 0.0747996815456 0.083258528861
100 0.0730333333333 0.0829820593607
1000 0.0728533333333 0.0829517059361
"""
# Delmas and Jourdain, §5.2: 95% intervals for the plain n·Var, the recycled, and their difference.
PRINTED = {
    1: [(0.1213, 0.1339), (0.1116, 0.1241), (0.0091, 0.0104)],
    2: [(0.0728, 0.0779), (0.0758, 0.0815), (-0.0041, -0.0025)],
    5: [(0.0733, 0.0791), (0.0798, 0.0859), (-0.0075, -0.0058)],
    10: [(0.0718, 0.0772), (0.0800, 0.0859), (-0.0094, -0.0074)],
    100: [(0.0702, 0.0751), (0.0803, 0.0858), (-0.0114, -0.0092)],
    1000: [(0.0719, 0.0769), (0.0811, 0.0867), (-0.0105, -0.0083)],
}


def rows(text, width):
    return np.array(text.split(), dtype=float).reshape(-1, width).tolist()


@pytest.mark.parametrize(
    ("model", "row"),
    [(models.counterexample, row) for row in rows(COUNTEREXAMPLE, 9)]
    + [(models.ring, row) for row in rows(RING, 9)],
)
def test_asymptotic_values(model, row):
    alpha, rho, m, *expected = row
    chain, f = model(rho=rho, alpha=alpha, m=m)
    b = chain.best_b(f)
    found = [
        chain.variance(f),
        chain.variance(f, f),
        b,
        chain.variance(f, b * f),
        chain.variance(f, chain.poisson(f)),
        chain.variance(f, f, weights=wrmc.boltzmann),
    ]
    assert found == digits(expected, floor=1e-25)


@pytest.mark.parametrize(("n", "plain", "recycled"), rows(FINITE_N, 3))
def test_finite_runs(n, plain, recycled):
    chain, f = models.counterexample()
    assert [chain.variance(f, n=n), chain.variance(f, f, n=n)] == digits([plain, recycled])


@pytest.mark.parametrize("n", PRINTED)
def test_exact_values_lie_in_the_printed_intervals(n):
    chain, f = models.counterexample()
    plain, recycled = chain.variance(f, n=n), chain.variance(f, f, n=n)
    for value, (low, high) in zip([plain, recycled, plain - recycled], PRINTED[n], strict=True):
        assert low <= value <= high


@pytest.mark.parametrize("rho", [21 / 59, 0.4, 0.7, 0.999])
def test_the_harm_in_the_counterexample(rho):
    chain, f = models.counterexample(rho)
    P = chain.P
    assert digits([[38, 21, 1], [42, 0, 18], [6, 54, 0]], floor=1e-13) == 60 * P
    assert chain.poisson(f) == digits([-0.1, -0.1, 0.9])
    harm = 0.6 * P[0, 1] * (1 - rho) * (P[1, 2] - P[0, 2]) ** 2
    assert chain.variance(f, f) - chain.variance(f) == digits(harm)
    assert chain.variance(f, [0, 0, 1]) == digits(chain.variance(f))
    assert chain.best_b(f) == 0


def test_b_star_does_harm_outside_the_constant_sum_family():
    chain, f = models.counterexample()
    assert chain.constant_sum is None
    assert round(chain.b_star(f), 3) == 0.709
    assert round(chain.variance(f, chain.b_star(f) * f), 5) == 0.07792


def test_boltzmann_weights_can_raise_or_lower_the_variance():
    chain, f = models.counterexample()
    assert chain.variance(f) == digits(Fraction(437, 6000), 12)
    assert chain.variance(f, f, weights=wrmc.boltzmann) == digits(Fraction(1365341, 17520000), 12)
    chain, f = wrmc.Chain([1, 1, 4], np.array([[1, 3, 0], [3, 0, 1], [0, 4, 0]]) / 4), [1, -1, 0]
    assert chain.variance(f) == digits(1 / 9)
    assert round(chain.variance(f, f, weights=wrmc.boltzmann), 7) == 0.1457132
    chain, f = models.ring(alpha=2)
    assert chain.variance(f, f, weights=wrmc.boltzmann) < chain.variance(f)


@pytest.mark.parametrize("rho", [0.05, 0.5, 0.9])
def test_the_ring_has_constant_energy_steps(rho):
    for alpha in (0.3, 1, 1 + rho, 2):
        chain, _ = models.ring(rho, alpha)
        assert chain.alpha_max == digits(1 + rho)
        assert chain.constant_sum == digits(min(alpha, 1 + rho))


@pytest.mark.parametrize("model", [models.counterexample, models.ring])
def test_no_slider_position_warns(model):
    least = 21 / 59 if model is models.counterexample else 0.01
    for rho in (least, 0.9, 1):
        for alpha in (0.05, 1, 2):
            for m in (1, 2, 11):
                chain, f = model(rho, alpha, m)
                best = chain.variance(f, chain.best_b(f) * f)
                assert best <= min(chain.variance(f), chain.variance(f, f)) * (1 + 1e-9) + 1e-25
                basis = np.array([f, chain.P @ f, f**2, chain.poisson(f)])
                assert chain.variance(f, chain.best_b(f, basis) @ basis) <= best * 1.000001 + 1e-12
                assert chain.variance(f, f, weights=wrmc.boltzmann) >= 0
