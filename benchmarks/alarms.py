"""How often the warnings come: on runs that mislead, and on honest work."""

import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import wrmc
from benchmarks import runs
from benchmarks.runs import Floats, Function
from wrmc import models
from wrmc._continuous import trials
from wrmc._inputs import probes
from wrmc._statistics import audit, diagnostics, segments, tails
from wrmc.proposals import Custom, RandomWalk, TwoStage

Rng = np.random.Generator
Maker = Callable[[int, int, Rng], wrmc.Trace]
Case = tuple[str, Function | Floats, float]  # a name, f and its mean

_AT_ONCE = 200


def first(x: Floats) -> Floats:
    return x[..., 0]


def faint_mode() -> tuple[wrmc.Chain, Floats]:
    """Return two bits: one is redrawn at each step, and one flips every 2,000 steps or so."""
    Q = np.kron([[1 - 5e-4, 5e-4], [5e-4, 1 - 5e-4]], np.full((2, 2), 0.5))
    return wrmc.Chain(np.ones(4), Q, wrmc.alpha_rule(1.9)), np.array([-1.05, 0.95, -0.95, 1.05])


def pareto_draws(count: int, n: int, rng: Rng) -> wrmc.Trace:
    """Return runs on the uniform law, with fresh proposals and Boltzmann's rule."""
    log = runs.metropolis_log(
        lambda x: 0 * x[:, 0], rng.random((count, 1)), lambda x: rng.random(x.shape), n, rng,
        barker=True,
    )  # fmt: skip
    return wrmc.Trace.from_steps(*log)


def simulated(chain: wrmc.Chain) -> Maker:
    return lambda count, n, rng: chain.simulate(n, chains=count, rng=rng)


def studies() -> Iterator[tuple[bool, Maker, int, list[Case]]]:
    """Yield whether the cases are hard, how to make their runs, and the length of a run."""
    points, mass = runs.shuttle_grid()

    def on_shuttle(name: str, f: Function) -> Case:
        return f"Shuttle, {name}", f, float(mass @ f(points))

    def cold(theta: Floats) -> Any:  # noqa: ANN401
        return 1 / (1 + np.exp(-theta @ np.array([1, -3.9])))

    yield True, runs.shuttle_runs, 5_000, [on_shuttle("θ₁ > 0", lambda x: x[..., 1] > 0)]
    tail = "Normal, x > 3", lambda x: x[..., 0] > 3, 0.0013499
    yield True, runs.normal_runs, 5_000, [tail]
    for n in 2_000, 5_000, 20_000:
        yield True, pareto_draws, n, [("Uniform, x^(−2/3)", lambda x: x[..., 0] ** (-2 / 3), 3)]
        pareto = "Exponential, exp(2x/3)", lambda x: np.exp(x[..., 0] / 1.5), 3
        yield True, runs.exponential_runs, n, [pareto]
    slow, f = faint_mode()
    yield True, simulated(slow), 50_000, [("A faint, slow mode", f, 0)]

    ordinary: list[Case] = [
        ("Normal, x", first, 0),
        ("Normal, x²", lambda x: x[..., 0] ** 2, 1),
        ("Normal, x > 1", lambda x: x[..., 0] > 1, 0.1586553),
        ("Normal, exp x", lambda x: np.exp(x[..., 0]), np.exp(0.5)),
        ("Normal, x⁴", lambda x: x[..., 0] ** 4, 3),
    ]
    for n in 2_000, 5_000, 20_000:
        yield False, runs.normal_runs, n, ordinary
        yield False, runs.exponential_runs, n, [("Exponential, x", first, 1)]
    slope = on_shuttle("θ₁", lambda x: x[..., 1])
    yield False, runs.shuttle_runs, 5_000, [slope, on_shuttle("p(31 °F)", cold)]
    for name, (chain, f) in {
        "ring": models.ring(),
        "counterexample": models.counterexample(),
    }.items():
        yield False, simulated(chain), 10_000, [(f"`{name}()`", f, float(chain.pi @ f))]


def error_bar_rows(count: int, rng: Rng, *, hard: bool) -> Iterator[list[str]]:
    """Give the shares of single runs that cover, and that cover or warn (`hard`) or just warn."""
    for kind, make, n, cases in studies():
        if kind != hard:
            continue
        sizes = np.diff([*range(0, count, _AT_ONCE), count])
        traces = (one for size in sizes for one in runs.one_by_one(make(int(size), n, rng)))
        found = np.array([[outcomes(trace, case) for case in cases] for trace in traces])
        for case, (covered, warned) in zip(cases, found.transpose(1, 3, 2, 0), strict=True):
            alarm = covered | warned if hard else warned
            shares = [
                " / ".join(f"{x:.1%}" for x in each.mean(axis=1)) for each in (covered, alarm)
            ]
            yield [case[0], f"{n:,}", *shares]


def outcomes(trace: wrmc.Trace, case: Case) -> list[tuple[bool, bool]]:
    """Tell whether the plain, recycled and fitted intervals cover, and whether they warn."""
    _, f, truth = case
    return [runs.outcome(trace.estimate(f, f, b), truth) for b in (0, 1, "fit")]


def false_alarm_rows(count: int, rng: Rng) -> Iterator[list[str]]:
    """Count the honest records and functions that draw a warning of any fault."""

    def logs(
        make: Callable[..., runs.Log], kind: type | None = None
    ) -> Iterator[Callable[[], Any]]:
        for n in 30, 300, 3_000:
            for _ in range(0, count, 3 * _AT_ONCE):
                *numbers, accepted = make(_AT_ONCE, n, rng)
                for log in zip(*(np.asarray(x, kind) for x in numbers), accepted, strict=True):
                    yield partial(_use_log, log)

    def samplers(make: Callable[[Rng], Any]) -> Iterator[Callable[[], Any]]:
        return (partial(make, rng) for _ in range(count))

    kinds: dict[str, Iterable[Callable[[], Any]]] = {
        "Logs of Metropolis's rule": logs(runs.normal_log),
        "Logs of Boltzmann's rule, in float32": logs(
            partial(runs.normal_log, barker=True), np.float32
        ),
        "Logs that accept 2% of their steps": logs(partial(runs.normal_log, scale=60)),
        "Logs of a lattice, in int8": logs(runs.lattice_log),
        "Densities with a matrix product, half in float32": samplers(_with_matrix),
        "`Custom` with a drift, m from 1 to 4": samplers(_with_drift),
    }
    for name, jobs in kinds.items():
        alarms = []
        for job in jobs:
            with warnings.catch_warnings(record=True, action="always") as caught:
                job()
            alarms.append(bool(caught))
        yield [name, f"{sum(alarms)} of {len(alarms):,}"]


def _use_log(log: tuple[Any, ...]) -> None:
    wrmc.Trace.from_steps(*log).estimate(lambda x: (x * x[..., :1]).sum(axis=-1), b="fit")


def _with_matrix(rng: Rng) -> None:
    d, kind = int(rng.integers(2, 40)), str(rng.choice(["float32", "float64"]))
    A = (rng.normal(size=(3 * d, d)) * 10 ** rng.uniform(-1, 1, d)).astype(kind)
    data = (10 ** rng.uniform(0, 2) * rng.normal(size=3 * d)).astype(kind)

    def target(x: Floats) -> Any:  # noqa: ANN401
        return runs.normal(x.astype(kind) @ A.T - data)

    start = np.linalg.lstsq(A, data)[0]
    runs.sampled(target, start, 10, TwoStage(0.01, 4), rng).estimate(target, b="fit")


def _with_drift(rng: Rng) -> None:
    d, m, pull = int(rng.integers(1, 6)), int(rng.integers(1, 5)), rng.uniform(0, 0.9)
    move = Custom(lambda x, r: r.normal(pull * x), lambda x, y: runs.normal(y - pull * x), m)
    runs.sampled(runs.normal, rng.normal(size=d), 60, move, rng)


def cost_rows(rng: Rng) -> Iterator[list[str]]:
    """Time whole jobs, and within them the functions that only check."""
    chain, f = models.ring()
    drift = Custom(lambda x, r: r.normal(x / 2), lambda x, y: runs.normal(y - x / 2), 4)
    jobs: dict[str, Callable[[], wrmc.Estimate]] = {
        "`sample`, `RandomWalk`, 5,000 steps": lambda: runs.sampled(
            runs.normal, np.zeros(2), 5_000, RandomWalk(1.7), rng
        ).estimate(first, b="fit"),
        "`sample`, `Custom` with m = 4, 5,000 steps": lambda: runs.sampled(
            runs.normal, np.zeros(2), 5_000, drift, rng
        ).estimate(first, b="fit"),
        "A loop of one's own, 20,000 steps": lambda: wrmc.Trace.from_steps(
            *runs.normal_log(1, 20_000, rng)
        ).estimate(first, b="fit"),
        "`simulate`, 10⁴ steps": lambda: chain.simulate(10**4, rng=rng).estimate(f, b="fit"),
        "`simulate`, 10⁵ steps": lambda: chain.simulate(10**5, rng=rng).estimate(f, b="fit"),
    }
    for name, job in jobs.items():
        times = np.array([_timed(job) for _ in range(15)])
        whole, checks = np.median(times, axis=0)
        yield [name, f"{1e3 * whole:.0f}", f"{checks / (whole - checks):.1%}"]


_CHECKS = [
    (segments, "sums_and_changes"),
    (diagnostics, "drifts"),
    (tails, "fit"),
    (audit, "faults_of_record"),
    (audit.Martingale, "add"),
    (trials, "of_density"),
    (trials, "of_proposal"),
    *((probes, name) for name in ("extremes", "mixing_of_points", "integer_arithmetic")),
    (probes, "needs_company"),
]


def _timed(job: Callable[[], wrmc.Estimate]) -> tuple[float, float]:
    """Return the seconds for the job and its error bar, and how many of them the checks took."""
    spent, depth = 0.0, 0

    def clocked(check: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: object) -> object:
            nonlocal spent, depth
            began, depth = time.perf_counter(), depth + 1
            result = check(*arguments)
            depth -= 1
            spent += 0 if depth else time.perf_counter() - began
            return result

        return call

    with ExitStack() as patches:
        for owner, name in _CHECKS:
            patches.enter_context(mock.patch.object(owner, name, clocked(getattr(owner, name))))
        began = time.perf_counter()
        repr(job())
        return time.perf_counter() - began, spent
