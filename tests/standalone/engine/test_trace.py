"""A trace of a reader's own sampler, small enough to work out by hand."""

import numpy as np
import pytest

import wrmc
from tests.standalone.engine.cases import digits
from wrmc import Trace

RUN = {
    "points": [[0, 1, 2], [1, 2, -1], [1, 0, 2]],
    "weights": [[0.5, 0.25, 0.25], [0.75, 0.25, 0], [0, 0.5, 0.5]],
    "chosen": [1, 0, 2],
}
F, PSI = [0, 4, 16], [8, 0, 0]
# The path is 1, 1, 2, so I = 8. The weighted means of f are 5, 7, 8, so J(f) = −4/3; J(ψ) = 8/3.


def test_estimates_by_hand():
    trace = Trace(**RUN)
    assert trace.states.tolist() == [1, 1, 2]
    assert (trace.estimate(F).value, trace.estimate(F).b) == (8, 0)
    assert trace.estimate(F, F).value == digits(8 - 4 / 3)
    assert trace.estimate(F, PSI, b=-3).value == digits(0, floor=1e-14)
    several = trace.estimate(F, [F, PSI], b=[3, 0.75])
    assert (several.value, several.b.tolist()) == (digits(6), [3, 0.75])
    assert trace.estimate(lambda x: 4 * x**2, lambda x: 8 * (x == 0)).value == digits(8 + 8 / 3)
    assert trace.estimate(F, beta=lambda x, _A, y: x == y).value == digits(8 + 0.25 / 3)


def test_vector_states_several_chains_and_nan_as_padding():
    points = np.array(RUN["points"], dtype=float)
    points[1, 2] = np.nan
    vectors = np.stack([points, 4 * points], axis=-1)
    trace = Trace([vectors, 2 * vectors], [RUN["weights"]] * 2, [RUN["chosen"]] * 2)

    def f(x):
        return x[..., 0] * x[..., 1]

    assert trace.states.shape == (2, 3, 2)
    assert trace.estimate(f, f).value == digits([20 / 3, 80 / 3])


def test_other_weights_need_the_log_weights():
    with pytest.raises(ValueError, match="needs log_r"):
        Trace(**RUN).estimate(F, F, weights=wrmc.boltzmann)
    trace = Trace([[0, 1]], [[0, 1]], [1], log_r=np.log([[1, 3]]))
    assert trace.estimate(F, F, weights=wrmc.boltzmann).value == digits(3)
    with pytest.raises(ValueError, match="detailed balance"):
        trace.estimate(F, F, weights=lambda log_r: np.full(log_r.shape, 0.5))


def test_the_callers_arrays_are_copied_and_typed_weights_rescaled():
    arrays = np.array([[0, 1, 2]]), np.full((1, 3), 0.333), np.array([1]), np.zeros((1, 3))
    trace = Trace(*arrays)
    assert (arrays[1] == 0.333).all()
    for array in arrays:
        array[0] = 2
    assert trace.estimate(F, F).value == digits(20 / 3)
    assert trace.estimate(F).value == 4
    assert not trace.log_r.any()


@pytest.mark.parametrize(
    ("field", "step", "value", "message"),
    [
        ("weights", 1, [0.5, 0.25, 0], "do not sum to 1"),
        ("weights", 2, [-0.5, 1, 0.5], "negative or NaN"),
        ("weights", 0, [np.nan, 0.5, 0.5], "negative or NaN"),
        ("chosen", 2, 3, "from 0 to 2"),
        ("chosen", 2, -1, "from 0 to 2"),
        ("chosen", 0, 0.5, "from 0 to 2"),
        ("chosen", 2, 0, "has weight 0"),
        ("points", 1, [2, 1, 0], "slot 0 is not the state"),
        ("points", 0, [0, 1, np.nan], "not finite"),
    ],
)
def test_an_error_names_the_step(field, step, value, message):
    spoilt = {**RUN, field: [*RUN[field][:step], value, *RUN[field][step + 1 :]]}
    with pytest.raises(ValueError, match=f"At step {step}, .*{message}"):
        Trace(**spoilt)
    with pytest.raises(ValueError, match=f"At step {step} of chain 1, .*{message}"):
        Trace(**{name: [RUN[name], spoilt[name]] for name in RUN})


@pytest.mark.parametrize("base", [10**6, 2**60])
def test_a_break_in_the_path_is_found_among_large_integer_states(base):
    points = base + np.array([[0, 1], [0, 1]])
    with pytest.raises(ValueError, match="At step 1, slot 0"):
        Trace(points, [[0.5, 0.5]] * 2, [1, 1])


def test_swapped_axes_and_other_wrong_shapes():
    run = wrmc.models.ring(m=2)[0].simulate(20, chains=5, rng=0)
    points, weights, chosen = run.points, run.weights, run.chosen
    for arguments, message in [
        ((points[0].T, weights[0].T, chosen[0]), r"points \(3, 20\)"),
        ((points, weights, chosen.T), r"chosen \(20, 5\)"),
        ((points.swapaxes(0, 1), weights.swapaxes(0, 1), chosen.T), "chains before steps"),
        (([], [], []), "n ≥ 1"),
        (([[0, 1], [1]], [[0, 1], [1]], [1, 0]), "pad short ones"),
        ((points, weights, chosen, run.log_r[0]), r"log_r has shape \(20, 3\)"),
        ((points, weights, chosen, run.log_r * np.nan), "log_r must be finite"),
    ]:
        with pytest.raises(ValueError, match=message):
            Trace(*arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 4],), "none for the state 2"),
        (([0, np.nan, 1],), "f is nan at the point 1"),
        ((F, lambda x: x.sum()), "psi must map an array of states"),
        ((F, F, "best"), '"paper" or "fit"'),
        ((F, F, np.nan), "b is nan"),
        ((F, None, 2), "no psi was given"),
        ((F, [F, PSI], [1, 2, 3]), "one for each psi"),
    ],
)
def test_bad_arguments_to_estimate(arguments, message):
    with pytest.raises(ValueError, match=message):
        Trace(**RUN).estimate(*arguments)
