"""`sample_emcee`, on the real emcee."""

import re

import emcee
import numpy as np
import pytest
from emcee import moves

import wrmc
from benchmarks import runs
from tests.standalone.engine.noise import assert_mean, quietly
from tests.support.paths import BOOK
from tests.support.tiers import first_few
from tools.tidy import read

WALKERS = 16
START = np.random.default_rng(0).normal(size=(WALKERS, 2))


def square(x):
    return x[..., 0] ** 2


def drift(x, random):
    y = x / 2 + random.normal(size=x.shape)
    return y, runs.normal(x - y / 2) - runs.normal(y - x / 2)


MOVES = {
    "default": lambda: None,
    "stretch in four": lambda: moves.StretchMove(a=3, nsplits=4),
    "walk": moves.WalkMove,
    "KDE": moves.KDEMove,
    "DE": moves.DEMove,
    "Gaussian": lambda: moves.GaussianMove(2.0),
    "one coordinate": lambda: moves.GaussianMove([4.0, 4.0], mode="sequential"),
    "own proposal": lambda: moves.MHMove(drift),
    "mixed": lambda: [(moves.DEMove(), 0.6), (moves.GaussianMove(1.0), 0.4)],
}


def ensemble(move=None, target=runs.normal, seed=0, **options):
    sampler = emcee.EnsembleSampler(WALKERS, 2, target, moves=move, **options)
    sampler.random_state = np.random.RandomState(seed).get_state()
    return sampler


@pytest.mark.parametrize("name", first_few(MOVES, 1))
def test_the_run_is_emcees_own_and_recycling_keeps_the_mean(name):
    ours, theirs = (ensemble(MOVES[name](), vectorize=True) for _ in range(2))
    trace = wrmc.sample_emcee(ours, START, 1_500)
    theirs.run_mcmc(START, 1_500)
    assert (ours.get_chain() == theirs.get_chain()).all()
    assert (trace.states == theirs.get_chain().swapaxes(0, 1)).all()
    assert trace.acceptance == pytest.approx(theirs.acceptance_fraction)
    assert_mean((trace.weights[..., 1] - trace.chosen).ravel(), 0)
    for options in {"b": 1}, {"b": "fit"}, {"weights": wrmc.boltzmann}:
        found = trace.estimate(square, square, pool=True, **options)
        assert abs(found.value - 1) < 5 * quietly(found)


def test_blobs_arguments_bounds_and_carrying_on():
    def bounded(x, edge):
        return (runs.normal(x) if x[0] > edge else -np.inf), x[1]

    sampler = ensemble(target=bounded, args=[0])
    first = wrmc.sample_emcee(sampler, np.abs(START), 20)
    second = wrmc.sample_emcee(sampler, None, 30)
    assert (second.points[:, 0, 0] == first.states[:, -1]).all()
    assert sampler.get_blobs().shape == (50, WALKERS)
    assert (second.points[..., 1, 0] < 0).any()
    assert np.isfinite(second.estimate(lambda x: np.log(x[..., 0]), b="fit").value).all()


def test_the_moves_are_left_as_they_were_even_after_a_failure():
    stretch, own = moves.StretchMove(), moves.MHMove(drift)
    before = [vars(move).copy() for move in (stretch, own)]
    wrmc.sample_emcee(ensemble([stretch, own]), START, 10)
    with pytest.raises(ZeroDivisionError):
        wrmc.sample_emcee(ensemble([stretch, own], lambda _: 1 // 0), START, 10)
    assert [vars(move) for move in (stretch, own)] == before


class OwnAcceptance(moves.StretchMove):
    def propose(self, model, state):
        return super().propose(model, state)


def in_place(x, random):
    x += random.normal(size=x.shape)
    return x, np.zeros(len(x))


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (OwnAcceptance(), "OwnAcceptance has its own propose"),
        ([moves.DEMove(), moves.DESnookerMove()], "DESnookerMove does not keep the target"),
        (moves.MHMove(in_place), "in place"),
    ],
)
def test_moves_that_cannot_be_recorded_are_refused(move, message):
    with pytest.raises(ValueError, match=message):
        wrmc.sample_emcee(ensemble(move), START, 10)


def test_the_snooker_move_deserves_its_refusal():
    sampler = emcee.EnsembleSampler(
        32, 5, lambda x: runs.normal(x / 0.3), moves=moves.DESnookerMove(), vectorize=True
    )
    sampler.random_state = np.random.RandomState(0).get_state()
    sampler.run_mcmc(np.random.default_rng(0).normal(0, 0.3, (32, 5)), 1_000)
    found = wrmc.average(((sampler.get_chain() / 0.3) ** 2).mean(axis=(1, 2)))
    assert 1 - found.value > 5 * quietly(found)


def test_bad_arguments():
    with pytest.raises(TypeError, match="EnsembleSampler"):
        wrmc.sample_emcee(runs.normal, START, 10)
    with pytest.raises(ValueError, match="a row a walker"):
        wrmc.sample_emcee(ensemble(), [0, 0], 10)
    with pytest.raises(ValueError, match="the limit is"):
        wrmc.sample_emcee(ensemble(), START, 10**9)


def test_a_vectorised_density_without_its_axis():
    sampler = ensemble(target=lambda x: runs.normal(x - x.mean()), vectorize=True)
    with pytest.warns(RuntimeWarning, match="log_prob_fn mixes up the points"):
        wrmc.sample_emcee(sampler, START, 20)


@pytest.mark.page("08-practice")
def test_the_books_example_agrees_with_quadrature(capsys):
    cells = read(BOOK / "08-practice.ipynb").cells
    (model,) = (cell.source for cell in cells if "def log_posterior" in cell.source)
    (example,) = re.findall(
        r"```python\n(import emcee.*?)```", "".join(c.source for c in cells), re.DOTALL
    )
    names = {"np": np, "wrmc": wrmc, "proposals": wrmc.proposals}
    exec(model, names)
    np.random.seed(0)  # noqa: NPY002 (emcee copies the global generator)
    exec(example, names)

    points, mass = runs.shuttle_grid()
    rows = capsys.readouterr().out.splitlines()[1:5]
    for row, (name, f) in zip(rows, names["quantities"].items(), strict=True):
        assert row.startswith(name)
        plain, fitted = np.array(re.findall(r"(\S+) ± (\S+)", row), dtype=float)
        for value, error in plain, fitted:
            assert abs(value - mass @ f(points)) < 4 * error


def test_a_start_of_integers_rounds_no_move_however_it_is_given():
    whole = np.random.default_rng(0).integers(-3, 4, (WALKERS, 2))
    wanted = wrmc.sample_emcee(ensemble(), whole.astype(float), 20).states
    for start in whole, whole.tolist(), emcee.State(whole), emcee.State(whole, runs.normal(whole)):
        assert (wrmc.sample_emcee(ensemble(), start, 20).states == wanted).all()
    assert start.coords.dtype.kind == "i"
    sampler = ensemble()
    sampler.run_mcmc(whole, 1)
    assert (wrmc.sample_emcee(sampler, None, 50).states[:, -1] % 1 != 0).all()


@pytest.mark.parametrize("thin", [1, 5])
def test_the_flat_chain_is_named(thin):
    sampler = ensemble(vectorize=True)
    sampler.run_mcmc(START, 2_000)
    with pytest.warns(RuntimeWarning, match=rf"{WALKERS} interleaved walkers.*flat=True"):
        _ = wrmc.average(sampler.get_chain(flat=True, thin=thin)[:, 0]).stderr
