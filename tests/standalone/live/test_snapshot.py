"""A figure keeps its own model, whatever later cells do to the notebook's names."""

import pytest

from wrmc import live

FIGURE = """
@live.figure(live.m([1, 2]), description="Nothing.")
def made(ax):
    def update(m):
        return str(model(m))
    return update
"""
PLAIN = "k = 10\ndef model(m): return k * m"
RECURSIVE = "k = 10\n@functools.cache\ndef model(m): return k + model(m - 1) if m else 0"
DECORATED = """
def logged(f):
    @functools.wraps(f)
    def wrapper(m): return f(m)
    return wrapper
k = 10
@functools.cache
@logged
def model(m): return k * m
"""


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (PLAIN, "k = 0"),
        (PLAIN, "del model"),
        (RECURSIVE, "k = 0; model(2)"),
        (DECORATED, "k = 0; model(2)"),
        ("k = 10\nmodel = functools.partial(lambda a, m: a * k * m, 1)", "k = 0"),
        ("k = 10\nrules = {'a': [lambda: k]}\nmodel = lambda m: m * rules['a'][0]()", "k = 0"),
        ("f = np.array([0, 10, 20])\ndef model(m, *, f=f): return f[m]", "f *= 0"),
        ("p = {'k': 10}\np['self'] = p\ndef model(m): return p['k'] * m", "p['k'] = 0"),
    ],
)
def test_later_cell_does_not_reach_the_figure(earlier, later):
    namespace = {"live": live}
    for cell in ("import functools, numpy as np", earlier, FIGURE, later):
        exec(cell, namespace)
    assert namespace["made"].move(m=2) == "20"


def test_cached_function_stays_cached(capsys):
    namespace = {"live": live}
    exec("import functools\n@functools.cache\ndef model(m): print(m)\n" + FIGURE, namespace)
    for m in (2, 1, 2):
        namespace["made"].move(m=m)
    assert capsys.readouterr().out == "1\n2\n"
