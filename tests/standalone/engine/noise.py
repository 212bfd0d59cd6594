"""Statistical tolerances, all from standard errors over independent chains."""

import warnings

import numpy as np

# A correct mean misses by 5 standard errors less than once in a million tries.
STANDARD_ERRORS = 5


def assert_mean(samples, expected):
    samples = np.asarray(samples, dtype=float)
    error = samples.std(ddof=1) / np.sqrt(len(samples))
    assert abs(samples.mean() - float(expected)) <= STANDARD_ERRORS * error


def assert_frequencies(counts, total, chances):
    chances = np.asarray(chances, dtype=float)
    error = np.sqrt(total * chances * (1 - chances))
    assert (np.abs(counts - total * chances) <= STANDARD_ERRORS * error).all()


def assert_covers(covered):
    """Fail unless 93% to 97% of the intervals cover, up to the noise of counting them."""
    allowance = 3 * np.sqrt(0.95 * 0.05 / np.size(covered))
    assert 0.93 - allowance <= np.mean(covered) <= 0.97 + allowance


def assert_seldom(flags, most=0.05):
    assert np.mean(flags) <= most + 3 * np.sqrt(most * (1 - most) / np.size(flags))


def quietly(estimate):
    """Return the standard error, whatever the doubts about it."""
    with warnings.catch_warnings(action="ignore"):
        return estimate.stderr
