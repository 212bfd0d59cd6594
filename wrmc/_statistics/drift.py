"""Find a slow drift beneath the quick changes of a series.

The slowest cosine waves of a long run are nearly independent normal variables, each with variance
n·Var of the mean (Müller, 2007). So their mean power can be put to a χ² test against the error
bar, and to an F test against some faster waves.
"""

import math
from statistics import NormalDist

import numpy as np

from wrmc._inputs.checks import Flags, Floats
from wrmc._statistics.autocovariance import Autocovariance
from wrmc._statistics.segments import SEGMENTS

_SLOWEST = 2, 4, 8, 16  # how many waves each pair of tests looks at
_FASTER = 32  # how many of the next waves they are compared with
# The most that honest runs may pay in false alarms, shared among the tests by Bonferroni's rule.
_LEVEL = 0.025
_SIGNIFICANT = NormalDist().inv_cdf(1 - _LEVEL / (2 * len(_SLOWEST)))


def drifts(autocovariance: Autocovariance, sums: Floats) -> Flags:
    """Tell which chains drift, given their sums in each of the run's segments."""
    n, count = autocovariance.terms.n, sums.shape[1]
    found = np.zeros(len(sums), dtype=bool)
    if count < SEGMENTS:
        return found
    slow = _SLOWEST[-1]
    times = (np.arange(count)[:, None] + 0.5) / count
    waves = np.cos(np.pi * np.arange(1, slow + _FASTER + 1) * times)
    power = 2 * (sums @ waves) ** 2 / n
    # Terms that nearly cancel leave this much at the ends of the segments.
    ends = 30 * autocovariance.variance / n + 1e-300
    claimed = n * autocovariance.standard_error(autocovariance.window) ** 2 + ends
    # With the correlation time that the run shows, the faster waves are weaker by this factor.
    weaker = 1 + (slow * np.pi * autocovariance.time / n) ** 2
    faster = power[:, slow:].mean(axis=1) * weaker + ends
    for slowest in _SLOWEST:
        level = power[:, :slowest].mean(axis=1)
        found |= wilson_hilferty_score(level / claimed, slowest) > _SIGNIFICANT
        found |= wilson_hilferty_score(level / faster, slowest, _FASTER) > _SIGNIFICANT
    return found


def wilson_hilferty_score(ratio: Floats | float, freedom: float, other: float = math.inf) -> Floats:
    """Turn a ratio of two variances into a normal score, as its cube root is nearly normal.

    `freedom` and `other` are the degrees of freedom of its numerator and its denominator.
    """
    top, bottom, root = 2 / (9 * freedom), 2 / (9 * other), np.cbrt(ratio)
    score: Floats = ((1 - bottom) * root - (1 - top)) / np.sqrt(top + bottom * root**2)
    return score
