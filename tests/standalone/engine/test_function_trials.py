"""Slips in a reader's f, ψ, density or proposal that still leave the right shape."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import wrmc
from benchmarks import runs
from benchmarks.runs import normal
from wrmc.proposals import Custom, RandomWalk, TwoStage

seeds = pytest.mark.parametrize("seed", range(3))


def first(x):
    return x[..., 0]


@cache
def exponential_run():
    return wrmc.sample(runs.exponential, [1.0], 2_000, proposal=RandomWalk(2.5), rng=0)


def sample(target=normal, move=None, n=300, start=(0.5,), seed=0):
    return wrmc.sample(target, start, n, proposal=move or TwoStage(1.5, 4), rng=seed)


MIXING = [
    lambda x: (x[..., 0] - x.mean()) ** 2,
    lambda x: x[..., 0] / np.linalg.norm(x),
    lambda x: x[..., 0] / len(x),
    lambda x: x[..., 0] > np.median(x),
    lambda x: x[..., 0] - x.max(),
    np.cumsum,
    lambda x: np.sort(x[..., 0]),
]


@pytest.mark.parametrize("g", MIXING)
def test_an_f_or_psi_that_looks_at_the_whole_batch(g):
    for b in 0, 1, "fit":
        with pytest.warns(RuntimeWarning, match="^f mixes up the points.*axis=-1"):
            assert "mixes up" in repr(exponential_run().estimate(g, first, b))
    with pytest.warns(RuntimeWarning, match="^psi mixes up the points"):
        exponential_run().estimate(first, [first, g], "fit")


@seeds
@pytest.mark.parametrize(("m", "start"), [(4, [0.5]), (2, [0.5, 0]), (1, [[0.5], [1], [0]])])
@pytest.mark.parametrize(
    "target",
    [
        lambda x: -(x[..., 0] ** 2) / 4 - (x**2).mean() / 4,
        lambda x: normal(x) - np.abs(x).sum(),
        lambda x: normal(x) / np.linalg.norm(x),
    ],
)
def test_a_density_whose_sum_lacks_its_axis(target, m, start, seed):
    with pytest.warns(RuntimeWarning, match="log_density mixes up the points"):
        sample(target, TwoStage(1.5, m), start=start, seed=seed)


@seeds
def test_a_missing_axis_inside_a_comparison(seed):
    trace = sample(start=[1, 1], seed=seed)
    for f in [
        lambda x: (x[..., 0] > 0) & (np.linalg.norm(x) > 1),
        lambda x: np.where((x**2).sum() > 1, x[..., 0] ** 2, 0),
    ]:
        with pytest.warns(RuntimeWarning, match="f mixes up the points"):
            trace.estimate(f, b="fit")
    with pytest.warns(RuntimeWarning, match="log_density mixes up the points"):
        sample(lambda x: np.where(np.linalg.norm(x) > 0.5, normal(x), -np.inf), start=[1, 1])


def gaussian_step(x, y):
    return normal(y - x)


@pytest.mark.parametrize(
    ("draw", "m", "start", "cause"),
    [
        (lambda x, rng: x + rng.normal(), 4, [0], "all the points"),
        (lambda x, rng: x + rng.normal(size=2), 4, [0, 0], "all the points"),
        (lambda x, rng: x + rng.normal(), 1, [[0], [1]], "all the points"),
        (lambda x, rng: x + rng.normal(), 1, [0, 0], "all the coordinates"),
        (lambda x, rng: x + rng.normal(size=(len(x), 1)), 4, [0, 0], "all the coordinates"),
    ],
)
def test_one_random_number_for_a_whole_batch(draw, m, start, cause):
    with pytest.warns(RuntimeWarning, match=rf"one random number for {cause}.*size=x\.shape"):
        sample(move=Custom(draw, gaussian_step, m), start=start)


@seeds
@pytest.mark.parametrize("m", [1, 4])
@pytest.mark.parametrize(
    ("draw", "log_q"),
    [
        (lambda x, rng: rng.normal(x / 2), lambda y, x: normal(y - x / 2)),
        (lambda x, rng: rng.normal(x + 0.5), lambda y, x: normal(y - x - 0.5)),
        (lambda x, rng: 2 * rng.normal(size=x.shape), lambda y, _: normal(y / 2)),
    ],
)
def test_log_q_with_its_arguments_swapped(draw, log_q, m, seed):
    with pytest.warns(RuntimeWarning, match="arguments swapped"):
        sample(move=Custom(draw, log_q, m), n=2_000, seed=seed)


def test_a_constant_log_q_is_right_for_one_proposal_only():
    draw, flat = lambda x, rng: rng.normal(x), lambda x, _: 0 * x[..., 0]
    assert sample(move=Custom(draw, flat), n=2_000).acceptance > 0
    with pytest.warns(RuntimeWarning, match="not the log-density of what draw proposes"):
        sample(move=Custom(draw, flat, 4), n=2_000)


def test_a_log_q_whose_mean_lacks_its_axis():
    move = Custom(lambda x, rng: rng.normal(x), lambda x, y: normal(y - x.mean()), 2)
    with pytest.warns(RuntimeWarning, match="log_q mixes up the points"):
        sample(move=move)


def one_coordinate(x, rng):
    return x + rng.normal(size=x.shape) * (np.arange(2) == rng.integers(2))


HONEST_MOVES = {
    "one number for one point": (lambda x, rng: x + rng.normal(), gaussian_step, 1, [0.5]),
    "a shared coordinate": (one_coordinate, gaussian_step, 1, [0.5, 0.5]),
    "a lattice": (
        lambda x, rng: x + rng.choice([-1, 0, 1], x.shape),
        lambda x, y: np.where((abs(y - x) <= 1).all(axis=-1), 0, -np.inf),
        3,
        [0, 0],
    ),
    "a box": (
        lambda x, rng: rng.uniform(x - 1, x + 1),
        lambda x, y: np.where((abs(y - x) <= 1).all(axis=-1), 0, -np.inf),
        3,
        [0, 0],
    ),
    "a scale": (
        lambda x, rng: x * rng.lognormal(size=x.shape),
        lambda x, y: normal(np.log(y / x)) - np.log(y).sum(axis=-1),
        2,
        [1, 1],
    ),
    "a flip": (lambda x, _: -x, lambda x, _: 0 * x[..., 0], 1, [1, 1]),
    "Cauchy": (
        lambda x, rng: x + rng.standard_cauchy(x.shape),
        lambda x, y: -np.log1p((y - x) ** 2).sum(axis=-1),
        4,
        [0, 0, 0],
    ),
}


@seeds
@pytest.mark.parametrize("name", HONEST_MOVES)
def test_honest_proposals_are_quiet(name, seed):
    draw, log_q, m, start = HONEST_MOVES[name]
    assert sample(move=Custom(draw, log_q, m), start=start, seed=seed).acceptance > 0


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_matrix_products_and_scipys_densities_are_quiet(kind):
    A = np.random.default_rng(0).normal(size=(30, 200)).astype(kind)
    for g in lambda x: normal(x.astype(kind) @ A) - 1e4, stats.multivariate_t(np.zeros(30)).logpdf:
        assert np.isfinite(sample(g, TwoStage(0.02, 4), 50, np.zeros(30)).estimate(g, g).value)


def test_a_random_density_is_quiet_and_loses_no_random_numbers():
    rng, twin, calls = np.random.default_rng(0), np.random.default_rng(0), []

    def noisy(x):
        calls.append(len(x))
        return normal(x) + 0.1 * rng.normal(size=len(x))

    sample(noisy, n=20)
    assert len(calls) > 21
    twin.normal(size=1 + 20 * 4)
    assert rng.random() == twin.random()


def test_a_draw_that_ignores_the_generator_it_is_given_loses_no_random_numbers():
    rng, twin = np.random.default_rng(0), np.random.default_rng(0)
    sample(move=Custom(lambda x, _: rng.normal(x), gaussian_step, 2), n=20, seed=rng)
    for _ in range(20):
        twin.normal(size=2), twin.random()
    assert rng.random() == twin.random()


def test_numpys_global_generator_is_rewound_too():
    legacy = np.random.mtrand._rand
    legacy.seed(0)
    sample(move=Custom(lambda x, _: np.random.normal(x), gaussian_step), n=20)  # noqa: NPY002
    assert legacy.normal() == np.random.RandomState(0).normal(size=21)[-1]
