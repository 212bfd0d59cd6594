"""Show how time and memory grow when a job is made ten times as large.

Run as `python benchmarks/scaling.py`. The method and results are in docs/benchmarks.md.
"""

import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from numpy.typing import NDArray

import wrmc
from wrmc import models, proposals

sys.path.insert(0, str(Path(__file__).parents[1]))  # so that this file runs as a script
from benchmarks import runs


def papers_table(chains: int) -> None:
    chain, f = models.counterexample()
    trace = chain.simulate(1_000, chains=chains, rng=0)
    trace.estimate(f)
    trace.estimate(f, f)


def fitted_error_bar(n: int) -> None:
    chain, f = models.ring()
    _ = chain.simulate(n, rng=0).estimate(f, b="fit").stderr


def own_recording(n: int) -> None:
    chain, f = models.ring()
    run = chain.simulate(n, rng=0)
    _ = wrmc.Trace(run.points, run.weights, run.chosen).estimate(f, b="fit").stderr


def continuous(n: int) -> None:
    trace = wrmc.sample(
        lambda x: -(x**2).sum(axis=-1) / 2,
        np.zeros((10, 2)),
        n // 10,
        proposal=proposals.RandomWalk(1.7),
        rng=0,
        progress=False,
    )
    _ = trace.estimate(lambda x: x[..., 0], b="fit").stderr


def exact_variance(states: int) -> None:
    f = np.cos(np.arange(states))
    wrmc.Chain(2 + f, proposals.windows(states, 3)).variance(f, f)


JOBS: dict[str, tuple[Callable[[int], None], int]] = {
    "The paper's table, by chains": (papers_table, 10_000),
    "`simulate`, a fitted b and `stderr`, by steps": (fitted_error_bar, 10**5),
    "The same through `Trace(...)`": (own_recording, 10**5),
    "The same from `sample`, over 10 chains": (continuous, 10**5),
    "An exact recycled variance, by states": (exact_variance, 200),
}


def measure(job: Callable[[int], None], size: int) -> tuple[float, float]:
    """Return the seconds, and then from a second run the peak of allocated megabytes."""
    began = time.perf_counter()
    job(size)
    seconds = time.perf_counter() - began
    tracemalloc.start()
    job(size)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def long_logs(n: int) -> dict[str, tuple[Callable[..., wrmc.Trace], list[NDArray[Any]]]]:
    """Return logs of a lazy sampler that draws afresh from a normal law, in several layouts."""
    rng = np.random.default_rng(0)
    drawn, accepted = rng.normal(size=(n + 1, 2)), rng.random(n) < 0.25
    held = np.maximum.accumulate(np.r_[0, accepted * np.arange(1, n + 1)])
    here, there, chance = drawn[held[:-1]], drawn[1:], np.full(n, 0.25)
    points, weights = np.stack([here, there], axis=1), np.c_[1 - chance, chance]
    numbers, chosen = points[..., 0].copy(), accepted.astype(int)
    return {
        "`Trace`, d = 2": (wrmc.Trace, [points, weights, chosen]),
        "`Trace`, scalar states": (wrmc.Trace, [numbers, weights, chosen]),
        "`from_steps`, scalar states": (wrmc.Trace.from_steps, [*numbers.T, chance, accepted]),
    }


def peak_over_record(
    build: Callable[..., wrmc.Trace],
    log: list[NDArray[Any]],
    result: Callable[[wrmc.Trace], object],
) -> float:
    """Return the peak, from building the trace to a result's error bar, over the log's size."""
    tracemalloc.start()
    repr(result(build(*log)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / sum(array.nbytes for array in log)


def first(x: NDArray[Any]) -> NDArray[Any]:
    return x.reshape(len(x), -1)[:, 0]


RESULTS: list[Callable[[wrmc.Trace], object]] = [
    lambda trace: trace.estimate(first, b="fit"),
    lambda trace: trace.quantile(first, 0.9),
    lambda trace: trace.histogram(first, np.linspace(-4, 4, 101)),
    lambda trace: trace.estimate([first, lambda x: first(x) ** 2], b="fit", then=runs.deviation),
]


def few_chains() -> Iterator[str]:
    """Compare `sample` on 4 chains with the leanest loop that a reader could write."""
    start, n, rng = np.zeros((4, 2)), 5_000, np.random.default_rng(0)
    ours, theirs = take_turns(
        lambda: runs.sampled(runs.normal, start, n, proposals.RandomWalk(1.7), rng),
        lambda: runs.plain_walk(runs.normal, start, n, lambda z: 1.7 * z, rng),
    )
    yield f"| `sample`, 4 chains of 5,000 steps | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} |"


def histograms() -> Iterator[str]:
    """Compare a histogram of 100 bins with the estimate of one bin, each with its error bars."""
    edges, rng = np.linspace(-4, 4, 101), np.random.default_rng(0)

    def one_bin(x: NDArray[Any]) -> NDArray[Any]:
        return (x[..., 0] > 0) & (x[..., 0] < 0.08)

    def compare(trace: wrmc.Trace) -> list[float]:
        return take_turns(
            lambda: trace.histogram(lambda x: x[..., 0], edges).doubtful,
            lambda: repr(trace.estimate(one_bin, one_bin, pool=True)),
        )

    for chains, n, m in (1, 2_000, 1), (4, 100_000, 1), (4, 20_000, 16):
        trace = runs.sampled(runs.normal, np.zeros((chains, 1)), n, proposals.TwoStage(2.4, m), rng)
        ours, theirs = compare(trace)
        name = f"100 bins, {chains} × {n:,} steps, m = {m}"
        yield f"| {name} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.2f} |"


def take_turns(*jobs: Callable[[], object]) -> list[float]:
    """Return the median milliseconds of each job, over 15 turns."""
    laps = [[timeit.timeit(job, number=1) for job in jobs] for _ in range(15)]
    return list(1e3 * np.median(laps, axis=0))


def main() -> None:
    """Print three Markdown tables."""
    print(f"Python with wrmc imported: {psutil.Process().memory_info().rss / 1e6:.0f} MB\n")
    print("| Work | Size | Seconds | At 10× | Peak MB | At 10× |\n|---|---|---|---|---|---|")
    for name, (job, size) in JOBS.items():
        job(size // 2)
        (time1, peak1), (time10, peak10) = measure(job, size), measure(job, 10 * size)
        print(f"| {name} | {size:,} | {time1:.2f} | {time10:.2f} | {peak1:.0f} | {peak10:.0f} |")
    print("\n| Work | Ours, ms | Beside it, ms | Ratio |\n|---|---|---|---|")
    print(*few_chains(), *histograms(), sep="\n")
    print(
        "\n| Log | Steps | Fitted mean | Quantile | 100 bins | Fitted s.d. |\n" + "|---" * 6 + "|"
    )
    for n in 10**6, 10**7:
        for name, (build, log) in long_logs(n).items():
            peaks = [f"{peak_over_record(build, log, result):.2f}" for result in RESULTS]
            print(f"| {name} | {n:,} | {' | '.join(peaks)} |")


if __name__ == "__main__":
    main()
