"""Burn-in, pooling, the summary, and the other calls that follow a run."""

import pickle

import numpy as np
import pandas as pd
import pytest

import wrmc
from benchmarks import runs
from tests.standalone.engine.noise import assert_mean
from wrmc import Trace, models
from wrmc.proposals import RandomWalk, TwoStage

CHAIN, F = models.ring(0.7, 1, 2)


def square(x):
    return x[..., 0] ** 2


def sliced(trace, steps):
    return Trace(*(x[:, steps] for x in (trace.points, trace.weights, trace.chosen, trace.log_r)))


@pytest.fixture(scope="module", params=["finite", "continuous"])
def run(request):
    if request.param == "finite":
        return CHAIN.simulate(5_000, chains=3, rng=0), F
    return runs.normal_runs(3, 5_000, np.random.default_rng(0)), square


def test_discard_is_a_slice(run):
    trace, f = run
    short, expected = trace.discard(300).discard(700), sliced(trace, slice(1_000, None))
    for name in "points", "weights", "chosen", "log_r", "states", "acceptance":
        assert np.allclose(getattr(short, name), getattr(expected, name))
    for options in {"b": "fit"}, {"psi": f, "weights": wrmc.boltzmann}:
        found, wanted = short.estimate(f, **options), expected.estimate(f, **options)
        assert np.allclose([found.value, found.stderr], [wanted.value, wanted.stderr])
    assert trace.discard(0).chosen.shape == (3, 5_000)


def test_discard_copies_nothing():
    trace = runs.normal_runs(2, 10, np.random.default_rng(0))
    assert np.shares_memory(trace.discard(3).points, trace.points)


@pytest.mark.parametrize("n", [-1, 0.5, 5_000])
def test_discard_leaves_at_least_one_step(run, n):
    with pytest.raises(
        ValueError, match="steps to discard must be a whole number, from 0 to 4,999"
    ):
        run[0].discard(n)


def test_acceptance_counts_changes_of_state(run):
    trace, _ = run
    moved = (trace.states != trace.points[:, :, 0]).reshape(3, -1)
    assert trace.acceptance == pytest.approx(moved.mean(axis=1))
    assert Trace.from_steps([0, 0], [0, 1], [0.5, 1], [0, 1]).acceptance == 0.5


@pytest.mark.parametrize("b", [0, 1, "fit"])
def test_a_pool_is_the_mean_of_its_chains_at_one_b(run, b):
    trace, f = run
    pooled = trace.estimate(f, f, b, pool=True)
    assert {type(x) for x in (pooled.value, pooled.stderr, pooled.b, pooled.ess)} == {float}
    assert pooled.value == pytest.approx(trace.estimate(f, f, pooled.b).value.mean())
    assert "n = 3 × 5,000" in repr(pooled)


def test_copies_of_one_chain_add_nothing_to_a_pool():
    one = CHAIN.simulate(5_000, rng=0)
    copies = Trace(*(np.stack([x, x]) for x in (one.points, one.weights, one.chosen)))
    for b in "fit", "paper":
        alone, pooled = one.estimate(F, b=b, pool=True), copies.estimate(F, b=b, pool=True)
        assert pooled.value == pytest.approx(alone.value)
        assert pooled.stderr > 0.999999 * alone.stderr


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The (pooled )?chains")  # about one pool in 100 warns
def test_pooled_intervals_cover_and_the_fit_has_no_bias():
    count, rng = 500, np.random.default_rng(0)
    pools = runs.one_by_one(runs.normal_runs(4 * count, 2_000, rng), 4)
    estimates = [each.estimate(square, b="fit", pool=True) for each in pools]
    values, errors = np.array([(each.value, each.stderr) for each in estimates]).T
    assert_mean(values, 1)
    assert abs(np.mean(abs(values - 1) < 1.96 * errors) - 0.95) < 4 * np.sqrt(0.95 * 0.05 / count)


def test_ess_is_the_variance_over_the_squared_error():
    trace = CHAIN.simulate(20_000, chains=100, rng=0)
    for psi in None, F:
        assert_mean(20_000 / trace.estimate(F, psi).ess, CHAIN.variance(F, psi) / (CHAIN.pi @ F**2))


def test_an_estimate_formats_and_converts(run):
    trace, f = run
    one, many = trace.estimate(f, pool=True), trace.estimate(f)
    assert float(one) == one.value
    assert f"{one:+.3f}" == f"{one.value:+.3f} ± {one.stderr:.3f}"
    assert f"{one}" == str(one)
    assert f"{many:.1e}".count("±") == 3
    with pytest.raises(TypeError, match="pool=True"):
        float(many)


def test_a_pickled_estimate_leaves_the_run_behind_and_keeps_its_doubts(run):
    trace, f = run
    assert len(pickle.dumps(trace.estimate(f, b="fit"))) < 2_000
    doubtful = pickle.loads(pickle.dumps(trace.discard(4_950).estimate(f)))
    with pytest.warns(RuntimeWarning, match="too short"):
        assert doubtful.stderr.shape == (3,)


def test_average_is_the_plain_estimator():
    for chains in None, 2:
        trace = CHAIN.simulate(5_000, chains, rng=0)
        values = F[trace.states]
        found, expected = wrmc.average(values), trace.estimate(F)
        values[:] = 0
        assert repr(found) == repr(expected)
        assert np.allclose(found.ess, expected.ess)


@pytest.mark.parametrize(
    ("values", "message"),
    [([], "shape"), (3, "shape"), ([1, np.nan], r"values\[1\] is nan"), ([[1], [2]], "one step")],
)
def test_average_refuses(values, message):
    with pytest.raises(ValueError, match=message):
        wrmc.average(values)


def test_from_steps_makes_the_same_trace_as_sets_of_two():
    trace = wrmc.sample(runs.normal, np.eye(2), 300, proposal=RandomWalk(1.5), rng=0)
    here, there = np.moveaxis(trace.points, 2, 0)
    rebuilt = Trace.from_steps(here, there, trace.weights[..., 1], trace.chosen == 1)
    for name in "points", "weights", "chosen":
        assert np.allclose(getattr(rebuilt, name), getattr(trace, name))


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (([0, 0], [1, 2], [0.5, 3], [0, 1]), "np.minimum"),
        (([0, 0], [1, 2], [-0.7, 0], [0, 1]), "np.exp"),
        (([0, 0, 2], [1, 2], [0.5, 1], [0, 1]), "leave that out"),
        (([0, 0], [1, 2], [0, 1], [0.5, 1]), "True or False"),
        (([1, 2], [1, 2], [0.5, 1], [1, 1]), "as it was before the step"),
    ],
)
def test_from_steps_refuses(steps, message):
    with pytest.raises(ValueError, match=message):
        Trace.from_steps(*steps)


def test_the_summary_holds_the_pooled_estimates(run):
    trace, f = run
    plain, fitted = trace.estimate(f, pool=True), trace.estimate(f, b="fit", pool=True)
    _, row = repr(trace.summary({"g": f})).splitlines()
    pairs = [word for each in (plain, fitted) for word in repr(each).split()[:3]]
    saved = 1 - (fitted.stderr / plain.stderr) ** 2
    assert row.split() == ["g", *pairs, f"{fitted.b:.3g}", f"{saved:.0%}", f"{fitted.ess:,.0f}"]


def test_the_summary_lists_coordinates_and_doubts_and_keeps_names_as_text():
    trace = wrmc.sample(runs.normal, [0, 0], 60, proposal=RandomWalk(1.5), rng=0)
    rows = repr(trace.summary()).splitlines()[1:3]
    assert [(row[:4], row[-9:]) for row in rows] == [("x[0]", "too short"), ("x[1]", "too short")]
    page = trace.summary({"<b>": square})._repr_html_()
    assert (page.count("&lt;b&gt;"), page.count("<b>")) == (2, 0)
    with pytest.raises(TypeError, match="dictionary"):
        trace.summary(square)


COV = np.array([[4, 1.9], [1.9, 1]])


@pytest.mark.parametrize("move", [RandomWalk, TwoStage])
@pytest.mark.parametrize("m", [1, 3])
def test_a_covariance_shapes_the_step_and_keeps_the_target(move, m):
    rng = np.random.default_rng(0)
    trace = runs.sampled(runs.normal, rng.normal(size=(3_000, 2)), 20, move(0.5, m, cov=COV), rng)
    step = (trace.points[:, :, 1] - trace.points[:, :, 0]).reshape(-1, 2)
    for i, j in np.ndindex(2, 2):
        assert_mean(step[:, i] * step[:, j], COV[i, j] / 4)
        assert_mean((trace.states[..., i] * trace.states[..., j]).mean(axis=1), i == j)


@pytest.mark.parametrize(
    ("cov", "message"),
    [
        ([1, 2], "np.diag"),
        ([[1, 0], [1, 1]], "symmetric"),
        ([[1, 1], [1, 1]], "positive definite"),
        ([[1, 0], [0, -1]], "positive definite"),
        (np.eye(3), "2 coordinates"),
    ],
)
def test_a_bad_covariance(cov, message):
    with pytest.raises(ValueError, match=message):
        wrmc.sample(runs.normal, [0, 0], 1, proposal=RandomWalk(1, cov=cov))


def test_the_summary_gives_its_numbers_by_column(run):
    trace, f = run
    plain, fitted = trace.estimate(f, pool=True), trace.estimate(f, b="fit", pool=True)
    table = pd.DataFrame(trace.summary({"g": f, "again": f}).to_dict())
    assert table.iloc[0].to_dict() == {
        "quantity": "g",
        "plain": plain.value,
        "plain_stderr": plain.stderr,
        "fitted": fitted.value,
        "stderr": fitted.stderr,
        "b": fitted.b,
        "saved": 1 - (fitted.stderr / plain.stderr) ** 2,
        "ess": fitted.ess,
        "doubt": "",
    }
    assert trace.discard(4_950).summary({"g": f}).to_dict()["doubt"][0].startswith("too short")
