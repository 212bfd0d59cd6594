"""A chain, printed as each program prints it, is read back or asked about. It is never misread."""

import csv
import io
import sys

import numpy as np
import pandas as pd
import pytest

import wrmc
from wrmc_site.worker.workbench import examine
from wrmc_site.worker.worst import worst_function

THREE = {"pi": "1 2 3", "Q": "0 .5 .5\n.5 0 .5\n.5 .5 0", "f": "0 1 2", "alpha": 2, "m": 1}


def cells(array, point=".", thousands=""):
    def written(x):
        return f"{x:,.10g}".translate({ord("."): point, ord(","): thousands})

    return [list(map(written, row)) for row in np.atleast_2d(array)]


def sheet(delimiter, point, thousands, column=False):
    def printed(array):
        rows = cells(array[:, None] if column and array.ndim == 1 else array, point, thousands)
        csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
        return file.getvalue()

    return printed


def r(array):
    rows = cells(array)
    if array.ndim == 1:
        return "\n".join(
            f"[{k + 1}] {' '.join(rows[0][k : k + 5])}" for k in range(0, len(array), 5)
        )
    lines = []
    for k in range(0, len(array), 5):
        lines.append(
            "     " + " ".join(f"{f'[,{j + 1}]':>6}" for j in range(len(array))[k : k + 5])
        )
        lines += [f"[{i + 1},] {' '.join(row[k : k + 5])}" for i, row in enumerate(rows)]
    return "\n".join(lines)


def matlab(array):
    is_large, rows = np.abs(array).max() >= 1000, np.atleast_2d(array)
    lines = [">> x", "", "x =", "", "   1.0e+03 *" * int(is_large), ""]
    for k in range(0, len(array), 6):
        lines += [f"  Columns {k + 1} through {min(k + 6, len(array))}", ""] * (len(array) > 6)
        lines += ["".join(f"{x / 1000**is_large:10.4f}" for x in row[k : k + 6]) for row in rows]
    return "\n".join(lines)


def frame(array):
    names = list("abcdefgh"[: len(array)])
    return repr(pd.Series(array, names) if array.ndim == 1 else pd.DataFrame(array, names, names))


FORMATS = {
    "tabs": sheet("\t", ".", ""),
    "tabs, thousands": sheet("\t", ".", ","),
    "tabs, decimal commas": sheet("\t", ",", ""),
    "column, decimal commas": sheet("\t", ",", "", column=True),
    "column, thousands": sheet("\t", ".", ",", column=True),
    "German": sheet("\t", ",", "."),
    "French": sheet(";", ",", "\u202f"),
    "Swiss": sheet("\t", ".", "’"),
    "CSV": sheet(",", ".", ""),
    "CSV, quoted": sheet(",", ".", ","),
    "CSV, quoted decimals": sheet(",", ",", ""),
    "NumPy print": lambda x: np.array2string(x, max_line_width=40, threshold=sys.maxsize),
    "NumPy repr": lambda x: np.array_repr(x, max_line_width=40),
    "NumPy scalars": lambda x: repr([list(row) for row in x] if x.ndim == 2 else list(x)),
    "list": lambda x: repr(x.tolist()),
    "pandas": frame,
    "pandas, numbered": lambda x: repr(pd.Series(x) if x.ndim == 1 else pd.DataFrame(x)),
    "to_csv": lambda x: pd.DataFrame(x).to_csv(header=x.ndim == 2 or ["x"]),
    "R": r,
    "MATLAB": matlab,
    "MATLAB source": lambda x: "x = [" + ";\n     ".join(map(" ".join, cells(x))) + "];",
}
UNAMBIGUOUS = [x for x in FORMATS if x.startswith(("NumPy", "list", "pandas", "R", "MATLAB"))]


@pytest.mark.parametrize("name", FORMATS)
def test_a_round_trip(name, monkeypatch):
    monkeypatch.setattr("wrmc_site.worker.workbench._worst", lambda _: {})  # for speed
    rng = np.random.default_rng(0)
    for _ in range(30):
        size, unit = rng.integers(2, 9), rng.choice([0.1, 1, 100])
        meant = {
            "pi": (rng.integers(1, 60, size) * unit).round(1),
            "Q": (1 + rng.multinomial(1000 - size, np.ones(size) / size, size)) / 1000,
            "f": (rng.integers(-3000, 3000, size) * rng.choice([0.1, 1])).round(1),
        }
        fields = {key: FORMATS[name](array) for key, array in meant.items()}
        while question := (result := examine(**fields, alpha=2, m=1)).get("question"):
            assert name not in UNAMBIGUOUS, fields
            wanted = meant[key := question["field"]].ravel().tolist()
            (fields[key],) = (
                x for x in question["readings"] if list(map(float, x.split())) == wanted
            )
        assert "fault" not in result, (fields, result)
        for key, array in meant.items():
            read = np.array(result["numbers"][key], dtype=float).reshape(array.shape)
            assert read == pytest.approx(array, rel=1e-12), fields


@pytest.mark.parametrize(
    ("field", "text", "readings"),
    [
        ("pi", "1,200\t600\t200", {"1.2 600 200", "1200 600 200"}),
        ("f", "950\t1,200\t2,500", {"950 1.2 2.5", "950 1200 2500"}),
        ("f", "state,f\n1,5\n2,7\n3,2", {"1.5 2.7 3.2", "5 7 2"}),
        ("pi", "1.200\t600\t200", {"1.2 600 200", "1200 600 200"}),
    ],
)
def test_what_is_ambiguous_is_asked_about_and_the_answer_is_not_asked_again(field, text, readings):
    question = examine(**THREE | {field: text})["question"]
    assert (question["field"], set(question["readings"])) == (field, readings)
    assert all("read" in examine(**THREE | {field: each}) for each in readings)


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("0,5\n0,3\n0,2", "0.5 0.3 0.2"),
        ("1,200,300", "1 200 300"),
        ("1,200.5\t600\t2", "1200.5 600 2"),
        ("1.125\t2\t3", "1.125 2 3"),
        ("1 200\t600\t2", "1200 600 2"),
        ("1 200 300", "1 200 300"),
        ("50%\t30 %\t20%", "0.5 0.3 0.2"),
        ("weight\n3\n2\n1\n", "3 2 1"),
        ("  a   b   c \n0.5 0.3 0.2 ", "0.5 0.3 0.2"),
        ("[[3]\n [2]\n [1]]", "3 2 1"),
        ("x\n 1  2  3\n20 30 50", "20 30 50"),
        ('"","x"\n"1",0.2\n"2",0.3\n"3",0.5', "0.2 0.3 0.5"),
        ("50,00\u00a0%\t30,00\u00a0%\t20,00\u00a0%", "0.5 0.3 0.2"),
        ("1,2, 3", "1 2 3"),
    ],
)
def test_what_has_one_reading_is_not_asked_about(text, read):
    assert " ".join(row[0] for row in examine(**THREE | {"pi": text})["read"]) == read


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pi": "c 5\na 3\nb 2", "f": "a 0\nb 1\nc 2"}, "Use one order"),
        ({"Q": ",b,a,c\na,0,.5,.5\nb,.5,0,.5\nc,.5,.5,0"}, "Use one order"),
        ({"f": "a\t1\nb\t2\nTotal\t3"}, "not a state"),
        ({"pi": "20% 30% 50"}, "% missing"),
        ({"Q": ".5 .2 .1\n.25 .3 .6\n.25 .5 .3"}, "transposed"),
    ],
)
def test_slips_that_would_make_another_chain_are_named(change, message):
    assert message in examine(**THREE | change)["fault"]["message"]


@pytest.mark.parametrize("seed", range(6))
def test_no_f_does_worse_than_the_worst(seed):
    rng = np.random.default_rng(seed)
    size = 3 + seed % 3
    sets = wrmc.proposals.independent(rng.dirichlet(np.full(size, 0.5), size), 1 + seed % 2)
    chain = wrmc.Chain(rng.dirichlet(np.ones(size)), sets, wrmc.alpha_rule(rng.uniform(1, 2)))
    worst = worst_function(chain)
    tried = [*rng.normal(size=(100, size)), *(worst + 0.01 * rng.normal(size=(100, size)))]
    ratio, *others = (chain.variance(f, f) / chain.variance(f) for f in [worst, *tried])
    assert max(others) <= ratio + 1e-12


def test_the_worst_f_says_whether_recycling_can_hurt():
    book = {"pi": "6 3 1", "Q": "13/120 105/120 2/120\n.7 0 .3\n.1 .9 0", "f": "1 0 0", "m": 1}
    worst = examine(**book, alpha=2)["worst"]
    assert worst["words"].startswith("Yes")
    assert "hurts" in examine(**book | {"f": worst["f"]}, alpha=2)["verdict"]
    assert examine(**book, alpha=1)["worst"]["words"].startswith("No")
    assert examine("1 1", "0 1\n1 0", "0 1", 2, 1)["worst"]["words"].startswith("No")
