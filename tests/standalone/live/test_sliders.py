import numpy as np
import pytest

from wrmc import live


def test_alpha_runs_in_tenths_and_names_the_two_rules():
    slider = live.alpha(start=2)
    assert slider.values == pytest.approx(np.linspace(0.2, 2, 19))
    assert [slider.spoken(i) for i in (0, 8, 18)] == ["0.2", "1 (Boltzmann)", "2 (Metropolis)"]


def test_numpy_values_become_plain_and_start_forgives_rounding():
    slider = live.rho(np.arange(1, 5) * 0.1, start=0.3)
    assert slider.index(slider.start) == 2
    assert {type(value) for value in slider.values} == {float}
    assert {type(value) for value in live.m(np.arange(1, 4)).values} == {int}


def test_close_values_get_enough_digits_to_differ():
    assert live.Slider("x", [-1, 0.12341, 0.12342]).texts == ("−1", "0.12341", "0.12342")


@pytest.mark.parametrize(
    ("name", "values", "start", "error", "cause"),
    [
        ("two words", [1, 2], None, ValueError, "identifier"),
        ("n", [1], None, ValueError, "two or more"),
        ("n", [1, 2, 1], None, ValueError, "none repeated"),
        ("n", [1, np.nan], None, ValueError, "NaN"),
        ("n", [1, 2], 3, ValueError, "no value 3"),
        ("n", range(10**12), None, ValueError, "limit of 5,000"),
        ("n", 5, None, TypeError, "list of values"),
        ("n", "abc", None, TypeError, "list of values"),
        ("n", [1, None], None, TypeError, "numbers or strings"),
    ],
)
def test_bad_slider_is_refused(name, values, start, error, cause):
    with pytest.raises(error, match=cause):
        live.Slider(name, values, start=start)
