"""Time wrmc and its peers side by side, warm, and print the ratios.

Run as `python benchmarks/peers.py`, after `pip install quantecon emcee`. The method and results
are in docs/benchmarks.md.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import wrmc
from wrmc import models, proposals

sys.path.insert(0, str(Path(__file__).parents[1]))  # so that this file runs as a script
from benchmarks.sliders import against_interact

REPEATS = 9

Job = Callable[[], object]


def seconds(job: Job) -> float:
    began = time.perf_counter()
    job()
    return time.perf_counter() - began


def race(work: str, ours: Job, theirs: Job) -> None:
    """Take turns, after one untimed turn each."""
    laps = [(seconds(ours), seconds(theirs)) for _ in range(1 + REPEATS)][1:]
    report(work, *(1000 * statistics.median(side) for side in zip(*laps, strict=True)))


def report(work: str, ours: float, theirs: float) -> None:
    print(f"| {work} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} |", flush=True)


def log_normal(x: NDArray[np.float64]) -> NDArray[np.float64]:
    return -(x[..., 0] ** 2 + x[..., 1] ** 2) / 2


def main() -> None:
    """Print a Markdown table."""
    try:
        quantecon, emcee = import_module("quantecon"), import_module("emcee")
    except ImportError as error:
        sys.exit(f"{error}. The peers are not installed with the book: pip install quantecon emcee")
    print("| Work | Ours, ms | Peer, ms | Ratio |\n|---|---|---|---|")

    chain, _ = models.counterexample()
    peer = quantecon.MarkovChain(np.array(chain.P))
    race(
        "10,000 chains of 1,000 steps",
        partial(chain.simulate, 1_000, chains=10_000),
        partial(peer.simulate, 1_001, num_reps=10_000),
    )
    race(
        "One chain of 10⁶ steps",
        partial(chain.simulate, 10**6),
        partial(peer.simulate, 10**6 + 1),
    )

    rng = np.random.default_rng(0)
    pi, Q, f = (
        rng.dirichlet(np.ones(1_000)),
        rng.dirichlet(np.ones(1_000), 1_000),
        rng.random(1_000),
    )
    solve = partial(quantecon.gth_solve, np.array(wrmc.Chain(pi, Q).P))
    race(
        "Build a dense chain of 1,000 states, and give its recycled variance",
        lambda: wrmc.Chain(pi, Q).variance(f, f),
        solve,
    )

    start, step = rng.normal(size=(1_000, 2)), 1.7

    def run_emcee() -> None:
        moves = emcee.moves.GaussianMove(step**2)
        sampler = emcee.EnsembleSampler(1_000, 2, log_normal, vectorize=True, moves=moves)
        sampler.run_mcmc(start, 1_000)

    walk = partial(wrmc.sample, log_normal, start, 1_000, proposal=proposals.RandomWalk(step))
    race("1,000 random-walk chains of 1,000 steps", walk, run_emcee)
    report("Slider to paint in JupyterLab", *against_interact())


if __name__ == "__main__":
    main()
