"""What the workbench makes of typed and pasted numbers."""

from xml.etree import ElementTree as ET

import numpy as np
import pytest

from wrmc_site.worker.workbench import examine

GOOD = {"pi": "1 3", "Q": "0.25 0.75\n1 0", "f": "-1.5 2", "alpha": 2, "m": 1}


@pytest.mark.parametrize(
    "change",
    [
        {"pi": "\ufeff 1\r\n3\r\n\r\n"},
        {"pi": "pi <- c(1, 3)"},
        {"pi": "1,3"},
        {"pi": "0,25 0,75"},
        {"pi": "1/4\u00a03 / 4"},
        {"Q": "Q = np.array([[.25, .75], [1., 0.]])"},
        {"Q": "[[0.25 0.75]\n [1.   0.  ]]"},
        {"Q": "[0.25 0.75; 1 0]"},
        {"Q": "0.25,0.75;1,0"},
        {"Q": "0.25,0.75\n1,0"},
        {"Q": "0,25\t0,75\r\n1\t0\r\n"},
        {"Q": "0,25;0,75\n1;0"},
        {"Q": '"0,25","0,75"\n"1","0"'},
        {"f": "−1,5\t2"},
        {"f": "-15E-1 +2"},
    ],
    ids=str,
)
def test_every_way_of_writing_the_same_chain(change):
    assert examine(**GOOD | change)["rows"] == examine(**GOOD)["rows"]


@pytest.mark.parametrize(
    ("field", "text", "marked", "message"),
    [
        ("pi", "", "", "Enter some numbers"),
        ("pi", "1 0", "0", "above 0"),
        ("pi", "1 2 3 4 5 6 7 8 9", "9", "from 2 to 8 states"),
        ("pi", "1 nan", "nan", "not a number"),
        ("pi", "1 2**3", "2**3", "not a number"),
        ("pi", "1 1/0", "1/0", "divides by 0"),
        ("pi", "1 1e99", "1e99", "1e50"),
        ("pi", "1 " * 5_000, "", "limit"),
        ("Q", "0.25 0.75\n0.5 0.4", "0.5 0.4", "state 1 sums to 0.9"),
        ("Q", "1.25 -0.25\n1 0", "-0.25", "negative"),
        ("Q", "0.25 0.75\n1", "1", "needs 2 numbers"),
        ("Q", "0.25 0.75", "0.25 0.75", "a row for each"),
        ("Q", "0.25 0.75\n0.0 1", "0.0", "1 must be able to propose 0"),
        ("Q", "1 0\n0 1", "", "not irreducible"),
        ("f", "1 2 30", "30", "each of the 2 states"),
    ],
    ids=range(15),
)
def test_a_fault_is_pointed_out(field, text, marked, message):
    fault = examine(**GOOD | {field: text})["fault"]
    assert (fault["field"], text[fault["start"] : fault["end"]]) == (field, marked)
    assert message in fault["message"]


@pytest.mark.parametrize("change", [{"f": "7 7"}, {"pi": "1 1", "Q": "0 1\n1 0"}])
def test_where_there_is_nothing_to_gain(change):
    assert examine(**GOOD | change)["verdict"] == "Recycling changes nothing here."


def test_the_largest_chain_draws():
    rows = np.random.default_rng(0).dirichlet(np.ones(8), 10)
    pi, f, *Q = (" ".join(map(str, row)) for row in rows)
    graph, plot = map(ET.fromstring, examine(pi, "\n".join(Q), f, 1.3, 6)["pictures"])
    assert len(graph.findall("{*}path")) == 2 * 8 * 7
    assert {"plain", "recycled", "best"} <= {text.text for text in plot.findall("{*}text")}
