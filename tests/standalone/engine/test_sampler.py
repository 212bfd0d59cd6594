"""`wrmc.sample` on targets with known means."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import wrmc
from tests.standalone.engine.cases import RULES, digits
from tests.standalone.engine.noise import assert_mean
from wrmc._continuous import progress
from wrmc.proposals import Custom, RandomWalk, TwoStage

MEAN, SD = np.array([1.0, -2.0]), np.array([1.0, 0.5])
SCALE = np.array([1.5, 0.6])


def normal(x):
    return -(((x - MEAN) / SD) ** 2).sum(axis=-1) / 2


def exponential(x):
    return np.where(x[..., 0] > 0, -x[..., 0], -np.inf)


def log_q(x, y):
    return -(((y - 0.8 * x - 0.3) / SCALE) ** 2).sum(axis=-1) / 2


def drifting(m):
    return Custom(lambda x, rng: rng.normal(0.8 * x + 0.3, SCALE), log_q, m)


MOVES = {
    "walk": lambda m: RandomWalk(SCALE, m),
    "two-stage": lambda m: TwoStage(SCALE, m),
    "drifting": drifting,
}
every_move = pytest.mark.parametrize("move", MOVES.values(), ids=MOVES)


def run(log_density=normal, start=(0.0, 0.0), n=20, **options):
    return wrmc.sample(log_density, start, n, **{"proposal": RandomWalk(1.0), "rng": 0, **options})


@every_move
@pytest.mark.parametrize(
    ("rule", "m"), [(rule, m) for rule in RULES for m in (1, 3) if (rule, m) != ("gamma", 3)]
)
def test_the_target_is_kept(move, rule, m):
    # Chains that start from the target have no bias, so the standard error is the whole tolerance.
    rng = np.random.default_rng(1)
    start = rng.normal(MEAN, SD, size=(1500, 2))
    trace = run(normal, start, 25, proposal=move(m), rule=RULES[rule][0], rng=rng)
    for f, expected in [(lambda x: x[..., 0], 1), (lambda x: x[..., 1], -2), (normal, -1)]:
        assert_mean(trace.estimate(f).value, expected)
        assert_mean(trace.estimate(f, f).value, expected)
    assert_mean(trace.estimate(normal, normal, weights=wrmc.boltzmann).value, -1)


@every_move
def test_a_distant_start_is_forgotten(move):
    last = run(normal, np.tile([4.0, 0.0], (1000, 1)), 300, proposal=move(1)).states[:, -1]
    assert_mean(last[:, 0], 1)
    assert_mean(normal(last), -1)


@pytest.mark.parametrize("move", [RandomWalk, TwoStage])
def test_the_scale_is_that_of_a_whole_step(move):
    points = run(start=np.zeros((20_000, 2)), n=1, proposal=move(SCALE, 2)).points[:, 0] / SCALE
    for coordinate in range(2):
        assert_mean(points[:, 1, coordinate] ** 2, 1)
    assert_mean(points[:, 1, 0] * points[:, 2, 0], 0.5 if move is TwoStage else 0)


@pytest.mark.parametrize(
    ("move", "density"),
    [
        (RandomWalk(SCALE, 3), lambda x, y: -(((y - x) / SCALE) ** 2).sum() / 2),
        (TwoStage(SCALE, 3), lambda _x, _y: 0),
        (drifting(3), log_q),
    ],
)
def test_the_weights_are_those_of_the_paper(move, density):
    trace = run(proposal=move, rule=wrmc.boltzmann)
    for A, weights in zip(trace.points, trace.weights, strict=True):
        r = np.exp([normal(x) + sum(density(x, z) for z in A if (z != x).any()) for x in A])
        assert weights == digits(r / r.sum())
    assert (trace.points[1:, 0] == trace.states[:-1]).all()


@pytest.mark.parametrize(
    "move",
    [
        RandomWalk(2.0),
        TwoStage(2.0, 3),
        # A step that cannot always be reversed, and a q that is undefined where the target is 0.
        Custom(
            lambda x, rng: rng.uniform(-0.5, 2 * x + 1),
            lambda x, y: np.where(y < 2 * x + 1, -np.log(2 * x + 1.5), -np.inf)[..., 0],
            2,
        ),
    ],
)
def test_f_never_sees_a_proposal_of_weight_zero(move):
    def f(x):
        assert (x > 0).all()
        return np.log(x[..., 0])

    rng = np.random.default_rng(2)
    trace = run(exponential, rng.exponential(size=(2000, 1)), 50, proposal=move, rng=rng)
    assert (trace.points < 0).any()
    assert_mean(trace.estimate(f).value, -np.euler_gamma)
    assert_mean(trace.estimate(f, f).value, -np.euler_gamma)
    assert_mean(trace.estimate(f, f, weights=wrmc.boltzmann).value, -np.euler_gamma)
    assert np.isfinite(trace.estimate(f, b="fit").value).all()


@every_move
@pytest.mark.parametrize("chains", [1, 2, 5])
def test_one_density_evaluation_for_each_proposal(move, chains):
    seen = []

    def counted(x):
        seen.append(x.size // 2)
        return normal(x)

    for n in 10, 100:
        seen.clear()
        trace = run(counted, np.zeros((chains, 2)), n, proposal=move(3))
        trace.estimate(normal, normal, weights=wrmc.boltzmann)
        # The trial for a missing axis takes 72 more, however long the run.
        assert sum(seen) == chains * (1 + n * 3) + 72


@pytest.mark.parametrize("shift", [-1e4, 1e4])
def test_a_constant_in_the_log_density_changes_nothing(shift):
    assert run(lambda x: normal(x) + shift).weights == digits(run().weights, floor=1e-11)


@pytest.mark.parametrize("chains", [1, 2, 3])
def test_a_density_from_scipy(chains):
    start = np.zeros((chains, 2))
    found = run(stats.multivariate_normal(MEAN, np.diag(SD**2)).logpdf, start)
    assert (found.states == run(normal, start).states).all()


def test_functions_that_overwrite_their_argument():
    def careless(x):
        value = normal(x)
        x[:] = 0
        return value

    start = np.ones(2)
    trace, expected = run(careless, start), run(normal, start)
    assert trace.estimate(careless, careless).value == expected.estimate(normal, normal).value
    with pytest.raises(ValueError, match="read-only"):
        trace.estimate(normal, beta=lambda _x, _A, y: careless(y))
    assert (trace.points == expected.points).all()
    assert (start == 1).all()


def test_a_start_of_zero_density_and_a_nan():
    with pytest.raises(ValueError, match=r"0 at the start \[-3\.\]"):
        run(exponential, [[1.0], [-3.0]])
    with pytest.raises(ValueError, match=r"log_density is nan at the point \[-"):
        run(lambda x: np.where(x[..., 0] > 0, -x[..., 0], np.nan), [0.1], 1000)


@pytest.mark.parametrize(
    "for_one_point",
    [lambda x: -np.sum(x**2) / 2, lambda x: -(x[0] ** 2) - x[1] ** 2, lambda x: -(x @ x) / 2],
)
@pytest.mark.parametrize("shape", [(2,), (1, 2), (2, 2), (3, 2)])
@pytest.mark.parametrize("m", [1, 2])
def test_a_function_written_for_one_point(for_one_point, shape, m):
    message = r"shape \(\.\.\., d\) to shape \(\.\.\.\)"
    with pytest.raises(ValueError, match=message):
        run(for_one_point, np.ones(shape), proposal=RandomWalk(1.0, m))
    with pytest.raises(ValueError, match=message):
        run(normal, np.ones(shape), n=2, proposal=RandomWalk(1.0, m)).estimate(for_one_point)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": 0.0}, r"write \[0\.0\]"),
        ({"start": [0, np.nan]}, r"start\[1\] is nan"),
        ({"n": 0}, "n must be"),
        ({"proposal": RandomWalk([1, 1, 1])}, "each of the 2 coordinates"),
        ({"proposal": Custom(lambda _x, rng: rng.normal(size=2), log_q)}, "one proposal for each"),
        ({"proposal": Custom(lambda x, _rng: x * np.nan, log_q)}, "draw proposed"),
        (
            {"proposal": Custom(lambda x, _: x + 1, lambda x, _: x[..., 0] - np.inf)},
            "log_q is -inf",
        ),
        ({"rule": lambda log_r: np.full(log_r.shape, 0.5)}, "detailed balance"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        run(**options)


@pytest.mark.parametrize("scale", [0, -1, np.nan, [1, np.inf]])
def test_a_bad_scale(scale):
    with pytest.raises(ValueError, match="positive and finite"):
        TwoStage(scale)


@every_move
def test_seeds(move):
    before = np.random.get_state()  # noqa: NPY002
    seeds = [3, np.random.default_rng(3), 4]
    first, again, other = (run(proposal=move(2), rng=rng).points for rng in seeds)
    assert (first == again).all()
    assert (first != other).any()
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002


def test_progress_appears_only_on_a_long_run(monkeypatch, capsys):
    ticks = itertools.count(step=0.25)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    run(n=11)
    run(n=20, progress=False)
    assert capsys.readouterr() == ("", "")
    run(n=20)
    out, err = capsys.readouterr()
    lines = [line.strip() for line in err.split("\r")[1:]]
    assert not out
    assert lines[0] == "Sampling: step 12 of 20, about 2 s to go"
    assert lines[1].startswith("Sampling: step 14 of 20")
    assert lines[-1] == "Sampling: 20 steps done"
    assert err.endswith("\n")


def test_a_function_of_one_point_is_pointed_to_vectorize_which_then_works():
    def one_point(x):
        return -(x @ x) / 2

    def one_pair(x, y):
        return -((y - x) @ (y - x)) / 2

    def draw(x, rng):
        return rng.normal(x)

    with pytest.raises(ValueError, match=r'np\.vectorize\(your_function, signature="\(d\)->\(\)"'):
        run(one_point)
    with pytest.raises(ValueError, match=r'signature="\(d\),\(d\)->\(\)"'):
        run(proposal=Custom(draw, one_pair, 2))
    target = np.vectorize(one_point, signature="(d)->()", otypes=[float])
    density = np.vectorize(one_pair, signature="(d),(d)->()", otypes=[float])
    found = run(target, np.zeros((2, 2)), proposal=Custom(draw, density, 2))
    by_hand = Custom(draw, lambda x, y: -((y - x) ** 2).sum(axis=-1) / 2, 2)
    wanted = run(lambda x: -(x**2).sum(axis=-1) / 2, np.zeros((2, 2)), proposal=by_hand)
    assert (found.states == wanted.states).all()


@pytest.mark.parametrize("alpha", [0.4, 1, 1.6, 2])
def test_the_quick_choice_is_the_one_that_the_rule_makes(alpha):
    rule = wrmc.alpha_rule(alpha)

    def disguised(log_r):
        return rule(log_r)

    quick, general = (
        run(exponential, np.ones((50, 1)), 200, rule=each) for each in (rule, disguised)
    )
    assert (quick.chosen == general.chosen).all()
    assert (quick.weights == general.weights).all()
