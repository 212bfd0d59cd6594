"""A reader's program that uses every public name, argument and flag that commit b7fc83f added.

Never edit it to suit a change. `b7fc83f.json` is what it printed with that commit first on the
path: `python program_b7fc83f.py engine ensemble figures coursework command`.
"""

import _thread
import contextlib
import io
import json
import pickle
import shutil
import signal
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock
from urllib.request import ProxyHandler, build_opener

import numpy as np

import wrmc
import wrmc.estimate
import wrmc.sampler
from wrmc import models, proposals

FROZEN = Path(__file__).parents[1] / "coursework" / "frozen"
STARTS = [[0, 1], [1, 0], [-1, 0], [0, -1]]


def normal(x):
    return -(x**2).sum(axis=-1) / 2


def first(x):
    return x[..., 0]


def square(x):
    return x[..., 0] ** 2


def fields(estimate):
    return estimate.value, estimate.stderr, estimate.ess, estimate.b, f"{estimate:.3f}"


def last_step(trace):
    """Give the end of the run, which depends on every random number before it."""
    arrays = trace.points, trace.weights, trace.chosen, trace.states
    return repr(trace), [x[:, -1] for x in arrays], trace.chosen.sum(), trace.acceptance


def engine():
    yield from samplers()
    yield from pools()
    yield from logs()
    values = np.random.default_rng(1).normal(size=(2, 3_000))
    yield "average", fields(wrmc.average(values=values[0])), fields(wrmc.estimate.average(values))
    yield "printed", repr(wrmc.average(values)), repr(wrmc.average(values[0, :50]))
    picture = wrmc.plot(x=[1, 2], y={"plain": [3, 4]}, dots=True, xlabel="m", title="Two dots")
    yield "plot", repr(picture), repr(wrmc.plot([1, 2])), "Two dots" in picture._repr_svg_()


def samplers():
    cov = [[2, 0.5], [0.5, 1]]
    moves = [
        proposals.RandomWalk(1.7),
        proposals.RandomWalk(1.2, cov=cov),
        proposals.RandomWalk(1.2, 3, cov=cov),
        proposals.TwoStage(scale=1.2, cov=cov),
        proposals.TwoStage([1, 2], 9),
        proposals.Custom(lambda x, rng: rng.normal(x / 2), lambda x, y: normal(y - x / 2)),
    ]
    for move in moves:
        rules = [wrmc.metropolis, wrmc.boltzmann, wrmc.alpha_rule(1.5)]
        rules += [wrmc.gamma_rule(lambda u: u / (1 + u))] * (move.m == 1)
        for rule in rules:
            random = np.random.default_rng(2)
            trace = wrmc.sample(normal, STARTS, 500, proposal=move, rule=rule, rng=random)
            yield "sample", last_step(trace), trace.log_r[:, -1], random.random()

    def fenced(x):
        return np.where(x[..., 0] > -1.5, normal(x), -np.inf)

    yield "fenced", last_step(wrmc.sample(fenced, STARTS, 500, proposal=moves[0], rng=3))
    noise = np.random.default_rng(4)

    def noisy(x):
        return normal(x) + 0.1 * noise.normal(size=len(x))

    for _ in range(2):
        yield "noisy", last_step(wrmc.sample(noisy, STARTS, 100, proposal=moves[0], rng=5))


def pools():
    chain, f = models.ring(0.7, 1, 2)
    step = proposals.TwoStage(1.5, 3)
    drawn = wrmc.sample(normal, STARTS, 3_000, proposal=step, rule=wrmc.boltzmann, rng=6)
    for run, g, other in [
        (chain.simulate(6_000, chains=3, rng=7), f, f**3),
        (chain.simulate(150_000, chains=2, rng=8), f, f**3),
        (drawn, square, first),
    ]:
        trace = run.discard(n=200)
        yield "discard", last_step(trace)
        for b in 0, 1, "paper", "fit":
            pooled = trace.estimate(g, g, b, pool=True)
            yield f"pool, b = {b}", fields(pooled), float(pooled), repr(pooled)
            yield f"basis, b = {b}", fields(trace.estimate(g, [g, other], b, pool=True))
        kept = pickle.loads(pickle.dumps(trace.estimate(g, b="fit")))
        yield "each chain", fields(kept), repr(kept)
        yield "weights", fields(trace.estimate(g, b="fit", weights=wrmc.metropolis, pool=True))
        table = trace.summary(quantities={"g": g})
        yield "summary", repr(table), table._repr_html_().count("<td")
    yield "coordinates", repr(drawn.summary())


def logs():
    random, x, steps = np.random.default_rng(9), 0.0, []
    for _ in range(5_000):
        y = x + 2.4 * random.normal()
        chance = np.exp(min(0, (x**2 - y**2) / 2))
        accepted = random.random() < chance
        steps.append((x, y, chance, accepted))
        x = y if accepted else x
    current, proposed, chance, accepted = map(np.array, zip(*steps, strict=True))
    for kind in float, np.float32:
        trace = wrmc.Trace.from_steps(
            current=current, proposed=proposed, acceptance=chance.astype(kind), accepted=accepted
        )
        yield "from_steps", trace.acceptance, fields(trace.estimate(np.square, b="fit"))
        yield "its summary", repr(trace.summary())


def ensemble():
    import emcee

    sampler = emcee.EnsembleSampler(8, 2, normal, vectorize=True)
    sampler.random_state = np.random.RandomState(10).get_state()
    start = np.random.default_rng(11).normal(size=(8, 2))
    for each in start, None, emcee.State(start):
        trace = wrmc.sampler.sample_emcee(sampler=sampler, start=each, n=300)
        yield "emcee", last_step(trace), trace.estimate(square, b="fit", pool=True).value
    yield "stored", sampler.get_chain().shape, wrmc.sample_emcee is wrmc.sampler.sample_emcee


def figures():
    from wrmc import live

    yield "play", live.Slider("step", [1, 2], play=True).play, live.Slider("k", [1, 2]).play


def coursework():
    from wrmc.coursework import by_hand, check_answer, check_notebook

    slips = {"That doubles it.": lambda x: 2 * x}
    for answer in np.square, lambda x: x + x:
        verdict = check_answer(answer=answer, right=np.square, tries=[(2,), (3,)], mistakes=slips)
        yield "answer", verdict.right, repr(verdict)
    yield "number", check_answer(1.0001, 1).right, check_answer(2, 1).right
    yield "returns", by_hand(np.ones, 2, returns=(2,)), by_hand(divmod, 7, 2, returns=[(), ()])
    with contextlib.redirect_stdout(io.StringIO()) as said:
        check_notebook(file="no such notebook.ipynb")
    yield "notebook", "Cannot find" in said.getvalue()


def command():
    from wrmc.cli import main

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        download = shutil.copy(FROZEN / "canvas" / "submissions.zip", folder)
        roster = folder / "class.csv"
        roster.write_text(
            "Student,ID,Section,Essay (70),Quiz (71)\nPoints Possible,,,20,10\n"
            '"Lee, A",11,S1,,\n"Lee, B",12,S1,,\n',
            encoding="utf-8",
        )
        common = ["--course", str(FROZEN / "course"), "--out", str(folder / "out")]
        lists = ["--roster", str(roster), "--column", "Quiz"]
        yield "grade", main(["grade", "quiz", str(download), *common, *lists])
        yield "upload", sorted(path.name for path in (folder / "out" / "upload").iterdir())

        statuses = []

        def visit_and_stop(address):
            try:
                with build_opener(ProxyHandler({})).open(address) as page:
                    statuses.append(page.status)
            finally:
                _thread.interrupt_main()

        # A program that was started in the background would otherwise ignore the interrupt.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with mock.patch("webbrowser.open", visit_and_stop):
            yield "mark", main(["mark", *common, "--encoding", "utf-8"]), statuses


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    with contextlib.redirect_stdout(io.StringIO()):
        results = {part: list(globals()[part]()) for part in sys.argv[1:]}
    parts = [
        f'"{part}": [\n' + ",\n".join(json.dumps(x, default=lambda a: a.tolist()) for x in rows)
        for part, rows in results.items()
    ]
    print("{" + "\n],\n".join(parts) + "\n]}")
