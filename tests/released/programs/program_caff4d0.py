"""A reader's program that uses every public name, argument and flag that commit caff4d0 added.

It also names the arguments and flags that the earlier programs give only by position or indirectly.

Never edit it to suit a change. `caff4d0.json` is what it printed with that commit first on the
path: `python program_caff4d0.py engine pictures coursework command`.
"""

import _thread
import contextlib
import csv
import io
import json
import pickle
import re
import shutil
import signal
import socket
import sys
import tempfile
import threading
import time
import warnings
from importlib.metadata import version
from pathlib import Path
from unittest import mock
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener
from xml.etree import ElementTree as ET

import numpy as np

import wrmc
import wrmc.rules
from wrmc import models, proposals

FROZEN = Path(__file__).parents[1] / "coursework" / "frozen"
STARTS = [[0, 1], [1, 0], [-1, 0], [0, -1]]


def normal(x):
    return -(x**2).sum(axis=-1) / 2


def first(x):
    return x[..., 0]


def square(x):
    return x[..., 0] ** 2


def spread(mean, mean_square):
    return np.sqrt(mean_square - mean**2)


def fields(estimate):
    """Give the numbers, and whether they come with a warning. Its words are free."""
    with warnings.catch_warnings(record=True, action="always") as heard:
        numbers = estimate.value, estimate.stderr, estimate.ess, estimate.b, f"{estimate:.3f}"
    return numbers, bool(heard)


def printed(function, *arguments, **options):
    with contextlib.redirect_stdout(io.StringIO()) as said:
        function(*arguments, **options)
    return said.getvalue()


def runs():
    """Give a finite run, a continuous one and a reader's own log, each with an f and its square."""
    chain, f = models.ring(rho=0.7, alpha=1.5, m=2)
    yield chain.simulate(6_000, chains=3, rng=1), f, f**2
    step = proposals.RandomWalk(1.5, m=3)
    drawn = wrmc.sample(normal, STARTS, 3_000, proposal=step, rng=2)
    yield drawn, first, square
    yield wrmc.Trace(drawn.points[0], drawn.weights[0], drawn.chosen[0]), first, square


def engine():
    yield from arguments_by_name()
    yield from functions_of_means()
    yield from distributions()
    yield from averages()
    yield from sliders()


def arguments_by_name():
    log_r = np.log([[1, 2, 5], [4, 1, 2]])
    yield "rules", wrmc.metropolis(log_r=log_r), wrmc.boltzmann(log_r=log_r)
    chain, f = models.counterexample(rho=0.6, alpha=1.5, m=2)
    yield "counterexample", chain.variance(f), chain.variance(f, f)
    yield "type of a rule", wrmc.rules.Rule is not None


def functions_of_means():
    for trace, f, f_squared in runs():
        both = [f, f_squared]
        yield "then, plain", fields(trace.estimate(both, then=spread, pool=True))
        for b in 1, 0.5, [0.5, 1], "fit":
            for pool in False, True:
                estimate = trace.estimate(both, both, b, pool=pool, then=spread)
                yield f"then, b = {b}, pool = {pool}", fields(estimate)
        one = trace.estimate([f_squared], b="fit", then=np.log, pool=True)
        yield "then, one mean", fields(one), fields(pickle.loads(pickle.dumps(one)))
        table = trace.summary({"f": f, "its square": f_squared})
        yield "to_dict", list(table.to_dict().items())


def distributions():
    for trace, f, _ in runs():
        for q in 0.3, 0.6:
            yield f"quantile {q}", fields(trace.quantile(f=f, q=q))
        for edges in [-0.75, -0.25, 0.25, 0.75], [-np.inf, 0.25, np.inf]:
            bins = trace.histogram(f=f, edges=edges)
            yield "histogram", repr(bins), bins.plain, bins.value, bins.stderr, bins.doubtful
            yield "edges", [str(edge) for edge in bins.edges]  # JSON has no infinity
    rare = trace.histogram(first, [0, 3.5, 9])
    with warnings.catch_warnings(record=True, action="always") as heard:
        yield "rare bin", rare.doubtful, rare.stderr[0], [each.category.__name__ for each in heard]


def averages():
    x = np.random.default_rng(3).normal(size=(3, 4_000))
    values, controls = np.sin(x) + x**2, [x, x**2 - 1]
    for pool in False, True:
        for b in "fit", 0, -0.5:
            yield f"average, b = {b}", fields(wrmc.average(values, controls=x, b=b, pool=pool))
        for b in "fit", [-0.5, -1]:
            yield f"two controls, b = {b}", fields(wrmc.average(values, controls, b, pool=pool))
        yield "average then", fields(wrmc.average([x, x**2], pool=pool, then=spread))
        for b in "fit", -0.5:
            estimate = wrmc.average([np.sin(x), np.abs(x)], controls, b, pool=pool, then=spread)
            yield f"average then, b = {b}", fields(estimate)


def sliders():
    """Outside a page or a notebook, the function is called once, where its sliders start."""

    def show(alpha, m=2, rho=0.33):
        print(alpha, m, rho)
        chain, f = models.ring(rho, alpha, m)
        return round(chain.variance(f, f), 6)

    for ranges in [
        {"alpha": (0.5, 2.0)},
        {"alpha": (1, 2), "m": (3, 6)},
        {"alpha": [1.0, 2.0, 0.25], "m": (1, 5, 2), "rho": (0.1, 0.9, 0.1)},
    ]:
        yield "interact", printed(wrmc.interact, show, **ranges)


def pictures():
    """The layout is free, so this gives the words of a picture, and whether an option shows."""

    def words(picture):
        texts = ET.fromstring(picture._repr_svg_()).itertext()
        return {text.strip() for text in texts}

    x, y = [1, 10, 100], {"plain": [4, 2, 1], "recycled": [3, 1, 0.5]}
    drawn = {wrmc.plot(x, y)._repr_svg_()}
    for name, picture in {
        "bars": wrmc.plot(x, y, bars=True),
        "errors": wrmc.plot(x, y, errors={"plain": [0.5, 0.2, 0.1]}),
        "one error": wrmc.plot(x, y, errors={"plain": 0.5}),
        "marks": wrmc.plot(x, y, marks={"best": 20}),
        "ylabel": wrmc.plot(x, y, ylabel="variance"),
        **{f"log {axes}": wrmc.plot(x, y, log=axes) for axes in ("x", "y", "xy")},
    }.items():
        is_new = picture._repr_svg_() not in drawn
        drawn.add(picture._repr_svg_())
        yield name, repr(picture), is_new, sorted(words(picture) & {*y, "best", "variance"})
    for picture in wrmc.plot(["one", "two"], [1, 2], errors=0.1), wrmc.plot({"one": 1, "two": 2}):
        yield "names", repr(picture), sorted(words(picture) & {"one", "two"})
    trace, f, _ = next(runs())
    yield "histogram", sorted(words(trace.histogram(f, [-1, 0, 1])) & {*y})


def coursework():
    from wrmc.coursework import check_answer

    slips = {"That is its square.": 4}
    yield "message", check_answer(4, 2, mistakes=slips).message, check_answer(2, 2).message


def command():
    from wrmc.cli import main

    with contextlib.redirect_stdout(io.StringIO()) as said:
        try:
            main(["--version"])
        except SystemExit as ending:
            status = ending.code
    yield "version", status, said.getvalue().replace(version("wrmc"), "VERSION")

    with tempfile.TemporaryDirectory() as name:
        folder, course = Path(name), str(FROZEN / "course")
        sets, out = str(folder / "sets"), str(folder / "out")
        yield "release", main(["release", "--course", course, "--out", sets])

        inbox = shutil.copytree(FROZEN / "inbox", folder / "inbox")
        roster = folder / "class.csv"
        roster.write_text("Seat,Login\n1,007\n2,absent\n", encoding="utf-8")
        grade = [
            "grade",
            "quiz",
            str(inbox),
            "--course",
            course,
            "--out",
            out,
            "--timeout",
            "120",
            "--jobs",
            "1",
            "--roster",
            str(roster),
            "--column",
            "Login",
        ]
        yield "grade", main(grade)
        with Path(out, "upload", "grades.csv").open(encoding="utf-8-sig", newline="") as file:
            yield "upload", list(csv.reader(file))

        port = free_port()
        mark = ["mark", "--course", course, "--out", out, "--port", str(port), "--no-browser"]
        with mock.patch("webbrowser.open") as browser, one_visit() as visits:
            status = main(mark)
        yield "mark", status, [(at == port, answer) for at, answer in visits], browser.called


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        return listening.getsockname()[1]


@contextlib.contextmanager
def one_visit():
    """Visit the first address that is printed, note its port and status, and press Ctrl+C."""
    said, visits = io.StringIO(), []

    def visit_and_stop():
        while not (found := re.search(r"(http://\S+)\s", said.getvalue())):
            time.sleep(0.05)
        try:
            with build_opener(ProxyHandler({})).open(found[1]) as page:
                visits.append((urlsplit(found[1]).port, page.status))
        finally:
            _thread.interrupt_main()

    # A program that was started in the background would otherwise ignore the interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=visit_and_stop, daemon=True).start()
    with contextlib.redirect_stdout(said):
        yield visits


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    with contextlib.redirect_stdout(io.StringIO()):
        results = {part: list(globals()[part]()) for part in sys.argv[1:]}
    parts = [
        f'"{part}": [\n' + ",\n".join(json.dumps(x, default=lambda a: a.tolist()) for x in rows)
        for part, rows in results.items()
    ]
    print("{" + "\n],\n".join(parts) + "\n]}")
