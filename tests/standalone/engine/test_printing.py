"""An estimate prints as a person would write it."""

import re

import numpy as np
import pytest

from wrmc import models
from wrmc._statistics.printing import with_error


@pytest.mark.parametrize(
    ("value", "error", "written"),
    [
        (0.123456, 0.00789, "0.1235 ± 0.0079"),
        (1234.567, 99.7, "1230 ± 100"),
        (0.5, 0.0996, "0.50 ± 0.10"),
        (1e8 + 0.5, 0.003, "100000000.5000 ± 0.0030"),
        (3e-7, 4e-8, "(3.00 ± 0.40)e-7"),
        (1.2e9, 3e6, "(1.2000 ± 0.0030)e9"),
        (-1e-4, 0.02, "0.000 ± 0.020"),
        (2.5, 0, "2.5 ± 0"),
        (2.5, np.nan, "2.5 ± ?"),
    ],
)
def test_the_error_has_two_figures_and_the_value_matches(value, error, written):
    assert with_error(value, error) == written


def test_one_run_is_one_line_with_each_coefficient():
    chain, f = models.counterexample()
    estimate = chain.simulate(5_000, rng=0).estimate(f, [f, f**2], b=[0.5, -2])
    found = re.fullmatch(r"(\S+) ± (\S+) \(n = 5,000, b = \[0.5, -2\]\)", str(estimate))
    assert float(found[1]) == pytest.approx(estimate.value, abs=estimate.stderr / 20)
    assert float(found[2]) == pytest.approx(estimate.stderr, rel=0.05)
    assert repr(estimate) == str(estimate)


def test_many_chains_are_cut_short():
    chain, f = models.counterexample()
    lines = str(chain.simulate(1_000, chains=50, rng=0).estimate(f)).splitlines()
    assert [line[:8] for line in lines[:2]] == ["chain 0:", "chain 1:"]
    assert lines[4:] == ["… and 46 more"]


def test_a_doubt_is_printed_under_the_value():
    chain, f = models.ring()
    assert "too short" in str(chain.simulate(20, rng=0).estimate(f)).splitlines()[-1]
