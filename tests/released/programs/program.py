"""A reader's program that uses every public name, argument and flag of commit 907ffc6.

Never edit it to suit a change. `907ffc6.json` is what it printed with that commit first on the
path: `python program.py engine figures coursework command`.
"""

import contextlib
import csv
import io
import json
import pickle
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import wrmc
import wrmc.chain
import wrmc.estimate
import wrmc.rules
import wrmc.sampler
import wrmc.trace
from wrmc import models, proposals

FROZEN = Path(__file__).parents[1] / "coursework" / "frozen"
Q = [[0.1, 0.5, 0.4], [0.3, 0.3, 0.4], [0.6, 0.2, 0.2]]
F, PSI = [1.0, -2.0, 0.5], [0.0, 1.0, 3.0]


def beta(x, A, y):
    return (y - x) ** 2 + len(A) * y


def normal(x):
    return -(x**2).sum(axis=-1) / 2


def fields(estimate):
    return estimate.value, estimate.stderr, estimate.b, repr(estimate), str(estimate)


def ends(trace):
    """Give the shapes, and the last step, which depends on every random number before it."""
    arrays = trace.points, trace.weights, trace.chosen, trace.log_r, trace.states
    last = (slice(None),) * (trace.chosen.ndim - 1) + (-1,)
    return repr(trace), [(x.shape, x.dtype.kind, x[last]) for x in arrays], trace.chosen.sum()


def engine():
    yield from exact()
    yield from simulated()
    yield from continuous()
    yield "names", [hasattr(wrmc, name) for name in ("Chain", "Estimate", "Trace", "sample")]
    yield "limits", wrmc.chain.MAX_EXACT_STEPS, wrmc.chain.MAX_LAGS, wrmc.chain.EPSILON
    yield "sizes", wrmc.sampler.MAX_ENTRIES, wrmc.trace.MAX_ENTRIES
    yield "lengths", wrmc.estimate.CORRELATION_TIMES, wrmc.estimate.FEWEST_STEPS


def exact():
    rules = [wrmc.metropolis, wrmc.boltzmann, wrmc.rules.alpha_rule(alpha=1.3)]
    yield "rules", [rule(log_r=np.log([[1, 2, 5], [4, 1, 2]])) for rule in rules]
    yield "gamma", wrmc.gamma_rule(gamma=lambda u: u / (1 + u))(log_r=np.log([[1, 3], [2, 1]]))
    listed = {(0, 1): {0: 0.5, 1: 0.5}, (0, 1, 2): {0: 0.5, 1: 0.5, 2: 1}}
    for name, offered in {
        "matrix": Q,
        "independent": proposals.independent(Q=Q, m=2),
        "windows": proposals.windows(states=3, m=1),
        "subsets": proposals.subsets(states=3, m=2),
        "from_sets": proposals.from_sets(sets=listed),
    }.items():
        chain = wrmc.chain.Chain(pi=[3, 2, 1], Q=offered, rule=wrmc.alpha_rule(1.2))
        table = chain.offers
        yield name, repr(chain), chain.pi, chain.P, chain.variance(F, PSI)
        yield f"{name} offers", table.members, table.chance, table.log_r, table.kappa
    chain, other = wrmc.Chain([3, 2, 1], proposals.independent(Q, 2)), wrmc.boltzmann
    yield "poisson", chain.poisson(f=F), chain.poisson(lambda x: x**2)
    yield "variance", chain.variance(f=F), chain.variance(F, psi=PSI, n=50, weights=other)
    yield "beta", chain.variance(F, beta=beta), chain.limit(f=F, weights=other, beta=beta)
    yield "tilde", chain.tilde_variance(f=F, psi=PSI, n=9), chain.tilde_variance(F, beta=beta)
    yield "limit", chain.limit(F, psi=PSI), chain.autocovariance(f=F, psi=PSI, lags=3)
    yield "best", chain.best_b(f=F), chain.best_b(F, psi=[F, PSI]), chain.b_star(f=F)
    yield "forms", chain.dirichlet(f=F), chain.delta(f=F), chain.alpha_max, chain.constant_sum
    for model in models.counterexample, models.ring:
        for chain, f in model(), model(rho=0.6, alpha=1.5, m=2):
            yield model.__name__, f, chain.variance(f), chain.variance(f, f), chain.constant_sum


def simulated():
    chain = wrmc.Chain([3, 2, 1], proposals.independent(Q, 2), wrmc.boltzmann)
    for trace in [
        chain.simulate(n=3_000, rng=1),
        chain.simulate(3_000, chains=2, start=[0, 2], rng=np.random.default_rng(2)),
        chain.simulate(300_000, None, 1, 3),
    ]:
        yield "run", ends(trace)
        yield "plain", fields(trace.estimate(f=F))
        for b in 1.0, 0.3, "paper", "fit":
            yield f"b = {b}", fields(trace.estimate(F, psi=PSI, b=b))
        for b in [1, 2], "paper", "fit":
            yield f"basis, b = {b}", fields(trace.estimate(F, [F, PSI], b))
        yield "weights", fields(trace.estimate(F, F, weights=wrmc.metropolis))
        yield "beta", fields(trace.estimate(F, b="fit", beta=beta))
    random = np.random.default_rng(4)
    yield "many", chain.simulate(200, 30, rng=random).estimate(F, F).value, random.random()

    run = chain.simulate(3_000, rng=5)
    own = wrmc.trace.Trace(
        points=run.points, weights=run.weights, chosen=run.chosen, log_r=run.log_r
    )
    own = pickle.loads(pickle.dumps(own))
    yield "own", ends(own), fields(pickle.loads(pickle.dumps(own.estimate(F, b="fit"))))
    yield "no log_r", wrmc.Trace(run.points, run.weights, run.chosen).log_r
    terms = np.array(F)[run.states][None]
    bare = wrmc.estimate.Estimate(
        terms=lambda: [(terms, terms)], b=np.zeros(1), shape=(3_000,), fitted=0, moved=None
    )
    yield "bare", fields(bare)


def continuous():
    for move in [
        proposals.RandomWalk(scale=1.5),
        proposals.RandomWalk([1.0, 2.0], 3),
        proposals.TwoStage(scale=1.5, m=2),
        proposals.Custom(
            draw=lambda x, rng: rng.normal(x / 2), log_q=lambda x, y: normal(y - x / 2), m=2
        ),
    ]:
        random = np.random.default_rng(6)
        one = wrmc.sampler.sample(log_density=normal, start=[0, 1], n=1_500, proposal=move, rng=7)
        two = wrmc.sample(
            normal, np.eye(2), 1_500, proposal=move, rule=wrmc.boltzmann, rng=random, progress=False
        )
        yield type(move).__name__, move.m, getattr(move, "scale", None), random.random()
        for trace in one, two:
            yield "sample", ends(trace), fields(trace.estimate(lambda x: x[..., 0], b="fit"))


def figures():
    from wrmc import live

    own = live.Slider(name="k", values=["a", "b"], label="kind", start="b", marks={"a": "first"})
    sliders = [
        live.alpha(values=[1.0, 2.0], start=2.0, label="α"),
        live.rho(values=[0.2, 0.4], start=0.4, label="ρ"),
        live.m(values=[1, 2], start=2, label="m"),
        own,
    ]
    for each in [*sliders, live.alpha()]:
        yield each.name, each.label, each.values, each.start, each.texts, sorted(each.marks.items())
    yield "slider", own.index(value="b"), own.spoken(index=0)

    @live.figure(*sliders, description="A line.", panels=2, height=0.6, wide=True)
    def drawing(left, right):
        (line,) = live.may_leave_frame(artist=left.plot([], [], **live.STYLE["best"]))
        left.set(xlim=(0, 1), ylim=(0, 3))
        right.set(xlim=(0, 2.2), ylim=(0, 1))
        move = live.mark_rules(ax=right)

        def update(alpha, rho, m, k):
            line.set(data=([0, rho], [m, alpha]), color=live.COLOR["helps" if k == "a" else "ink"])
            move(alpha)
            return f"{alpha} {rho} {m} {k}"

        return update

    yield "figure", isinstance(drawing, live.LiveFigure), len(drawing.sliders), drawing.move(m=1)
    yield "drawn", drawing.axes[0].lines[0].get_xydata(), drawing.html().count('type="range"')
    yield "table", live.table(header=["a"], rows=[[0.5]], caption="One cell.")
    keys = ["plain", "recycled", "best", "poisson", "other", "reference"]
    yield "styles", [sorted(live.STYLE[key]) for key in keys]
    yield "colours", [live.COLOR[k][0] for k in (*keys, "ink", "paper", "muted", "helps", "hurts")]


def coursework():
    from wrmc.coursework import by_hand, check_close, student_rng

    yield "ids", student_rng(student_id=" AB123 ").random(), student_rng(42).random()
    yield "by hand", by_hand(np.add, np.ones(2), 1), by_hand(function=lambda: 3)
    yield "close", check_close(what="x", got=[1.0], expected=[1.05], hint="Try again.", within=0.1)
    for failing in lambda: check_close("x", 1, 2), lambda: by_hand(models.ring):
        try:
            failing()
        except AssertionError:
            yield ("refused",)


def command():
    from wrmc.cli import main

    with tempfile.TemporaryDirectory() as name:
        out, course = Path(name), ["--course", str(FROZEN / "course")]
        yield "copy", main(["copy", str(out / "book")]), (out / "book" / "_toc.yml").exists()
        yield "release", main(arguments=["release", *course, "--out", str(out / "sets")])
        yield "released", [path.name for path in (out / "sets").rglob("*.ipynb")]
        flags = ["--out", str(out / "graded"), "--timeout", "60", "--jobs", "1"]
        yield "grade", main(["grade", "quiz", str(FROZEN / "inbox"), *course, *flags])
        again = ["grade", "quiz", str(FROZEN / "inbox"), *course, *flags, "--encoding", "utf-8"]
        yield "again", main(again)
        with (out / "graded" / "grades.csv").open(encoding="utf-8-sig") as file:
            yield "grades", sorted((row["student"], row["total"]) for row in csv.DictReader(file))


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    with contextlib.redirect_stdout(io.StringIO()):
        results = {part: list(globals()[part]()) for part in sys.argv[1:]}
    parts = [
        f'"{part}": [\n' + ",\n".join(json.dumps(x, default=lambda a: a.tolist()) for x in rows)
        for part, rows in results.items()
    ]
    print("{" + "\n],\n".join(parts) + "\n]}")
