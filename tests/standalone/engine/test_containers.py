"""Narrow integers, masks, pandas labels, sparse matrices and other things that hold numbers."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import wrmc
from benchmarks import runs
from wrmc import Chain, Trace, models, proposals
from wrmc.proposals import Custom, RandomWalk

PI, F = np.array([3.0, 2, 1]), np.array([1.0, -2, 0.5])
Q = np.array([[0.1, 0.5, 0.4], [0.3, 0.3, 0.4], [0.6, 0.2, 0.2]])
CHAIN = Chain(PI, Q)
RUN = CHAIN.simulate(2_000, rng=0)
LOG = RUN.points, RUN.weights, RUN.chosen


def hide(values, where):
    masked = np.ma.array(values, dtype=float)
    masked[where] = np.ma.masked
    return masked


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int16, np.int32, np.float16])
def test_narrow_points_do_not_overflow(kind):
    trace = Trace((60 * RUN.points).astype(kind), *LOG[1:])
    table = (60.0 * np.arange(3) - 70) ** 5
    found = trace.estimate(lambda x: (x - 70) ** 5, b="fit")
    assert found.value == pytest.approx(RUN.estimate(table, b="fit").value)
    by_step = trace.estimate(lambda x: 0 * x, beta=lambda _x, _A, y: (y - 70) ** 5)
    assert by_step.value == pytest.approx(RUN.estimate(np.zeros(3), table).value)


def test_even_64_bits_can_overflow():
    with pytest.warns(RuntimeWarning, match=r"overflows.*astype\(float\)"):
        Trace(100 * RUN.points, *LOG[1:]).estimate(lambda x: x**10)
    with pytest.warns(RuntimeWarning, match="overflows"):
        CHAIN.variance(lambda x: (100 * x) ** 10)


def test_a_function_of_bits_keeps_its_type_and_says_so():
    path = np.random.default_rng(0).integers(256, size=501).astype(np.uint8)
    trace = Trace.from_steps(path[:-1], path[1:], np.ones(500), np.ones(500))

    def walls(s):
        return np.bitwise_count(s ^ ((s << 1) | (s >> 7)))

    with pytest.warns(RuntimeWarning, match=r"in 64 bits.*astype\(np.uint8\)"):
        assert trace.estimate(walls).value == walls(path[1:]).mean()
    assert trace.estimate(lambda s: walls(s.astype(np.uint8))).value == walls(path[1:]).mean()
    assert trace.estimate(lambda s: (s & 1) * 1000).value == (path[1:] % 2).mean() * 1000


def test_functions_that_need_integers_still_get_them():
    trace = Trace(RUN.points.astype(np.uint8), *LOG[1:])
    for f, table in [
        (lambda x: F[x], F),
        (lambda x: x & 1, [0, 1, 0]),
        (lambda x: x // 2, [0, 0, 1]),
        (lambda x: np.unpackbits(x[:, None], axis=1).sum(axis=1), [0, 1, 1]),
    ]:
        assert trace.estimate(f, f).value == pytest.approx(RUN.estimate(table, table).value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Chain(hide(PI, 1), Q),
        lambda: Chain(PI, hide(Q, (1, 2))),
        lambda: Chain(PI, list(hide(Q, (1, 2)))),
        lambda: CHAIN.variance(hide(F, 1)),
        lambda: CHAIN.variance(F, hide(F, 1)),
        lambda: CHAIN.best_b(F, [F, hide(F, 1)]),
        lambda: CHAIN.variance(np.ma.log),
        lambda: RUN.estimate(hide(F, 1)),
        lambda: Trace(*LOG).estimate(hide(F, 1)),
        lambda: Trace(*LOG).estimate(np.ma.log),
        lambda: Trace(hide(RUN.points, (5, 0)), *LOG[1:]),
        lambda: Trace(RUN.points, hide(RUN.weights, 5), RUN.chosen),
        lambda: Trace.from_steps([0, 0], [1, 2], hide([0.5, 1], 0), [0, 1]),
        lambda: wrmc.average(hide(F, 1)),
        lambda: wrmc.sample(lambda x: np.ma.log(1 - x**2), [0], 99, proposal=RandomWalk(9), rng=0),
        lambda: wrmc.sample(runs.normal, hide(F, 1), 9, proposal=RandomWalk(1)),
        lambda: RandomWalk(hide(PI, 1)),
    ],
)
def test_a_mask_is_never_dropped(call):
    with pytest.raises(ValueError, match="masked"):
        call()


def test_a_mask_that_hides_nothing_or_only_padding_is_harmless():
    assert Chain(np.ma.array(PI), np.ma.array(Q)).variance(np.ma.array(F)) == CHAIN.variance(F)
    padded = (hide(np.c_[x, np.full(2_000, -999)], (slice(None), 2)) for x in LOG[:2])
    found = Trace(*padded, RUN.chosen).estimate(F, F)
    assert found.value == pytest.approx(RUN.estimate(F, F).value)


@pytest.mark.parametrize("noise", [0, 1])
def test_values_along_the_run_are_not_a_table(noise):
    series = F[RUN.states] + noise * np.random.default_rng(0).normal(size=2_000)
    with pytest.warns(RuntimeWarning, match=r"wrmc\.average"):
        Trace(*LOG).estimate(series)
    with pytest.raises(ValueError, match=r"wrmc\.average"):
        RUN.estimate(series)
    with pytest.raises(TypeError, match=r"wrmc\.average"):
        Trace(RUN.points + 0.5, *LOG[1:]).estimate(series)


def test_a_table_as_long_as_the_run_is_still_a_table():
    f = np.cos(np.arange(200))
    run = Chain(np.ones(200), proposals.windows(200, 50)).simulate(200, rng=0)
    for table in f, np.arange(200) ** 2:
        found = Trace(run.points, run.weights, run.chosen).estimate(table)
        assert found.value == pytest.approx(table[run.states].mean())


@pytest.mark.parametrize("names", [["a", "b", "c"], [0, 1, 2], [7, 5, 6]])
def test_pandas_objects_are_lined_up_by_label(names):
    pi, f = pd.Series(PI, names), pd.Series(F, names).iloc[[2, 0, 1]]
    shuffled = pd.DataFrame(Q, names, names).iloc[[1, 2, 0], [2, 1, 0]]
    chain = Chain(pi, shuffled)
    assert np.allclose(chain.P, CHAIN.P)
    assert chain.variance(f, f[::-1]) == pytest.approx(CHAIN.variance(F, F))
    assert chain.best_b(f, [f, f**2]) == pytest.approx(CHAIN.best_b(F, [F, F**2]))
    run = chain.simulate(500, rng=0)
    assert run.estimate(f).value == pytest.approx(F[run.states].mean())
    several = Chain(pi, proposals.independent(shuffled, 2))
    assert np.allclose(several.P, Chain(PI, proposals.independent(Q, 2)).P)


def test_a_series_on_a_foreign_trace_is_read_by_label():
    assert Trace(*LOG).estimate(pd.Series(F)[::-1]).value == RUN.estimate(F).value


def test_a_function_of_numbered_labels_warns_and_a_series_from_one_is_lined_up():
    with pytest.warns(RuntimeWarning, match="not their labels, which are 1, 2, 3"):
        Chain(pd.Series(PI, [1, 2, 3]), Q).limit(lambda x: x)
    f = pd.Series(F, list("abc"))[::-1]
    assert Chain(pd.Series(PI, list("abc")), Q).limit(lambda _: f) == CHAIN.limit(F)


def test_labels_that_do_not_match_warn():
    with pytest.warns(RuntimeWarning, match="labels of f.*do not match"):
        Chain(pd.Series(PI, list("abc")), Q).variance(pd.Series(F, list("abd")))


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_matrix, sparse.dok_array])
def test_a_sparse_Q(kind):
    assert (Chain(PI, kind(Q)).P == CHAIN.P).all()
    assert Chain(PI, proposals.independent(kind(Q), 2)).variance(F) > 0


def test_a_huge_sparse_Q_is_refused_before_it_is_filled_in():
    with pytest.raises(ValueError, match="limit is 2,000"):
        proposals.independent(sparse.eye_array(10**6), 2)


def test_a_dict_Q_and_a_vector_f_say_what_to_write():
    with pytest.raises(TypeError, match="from_sets"):
        Chain(PI, {0: {1: 1}, 1: {0: 1}})
    trace = wrmc.sample(runs.normal, [0, 0], 50, proposal=RandomWalk(1), rng=0)
    for call in lambda: trace.estimate(lambda x: x), lambda: CHAIN.variance(np.c_[F, F]):
        with pytest.raises(ValueError, match=r"trace\.summary"):
            call()


def barker(u):
    return u / (1 + u)


@pytest.mark.parametrize("rule", [wrmc.metropolis, wrmc.alpha_rule(1.5), wrmc.gamma_rule(barker)])
def test_rules_pickle(rule):
    assert (Chain(PI, Q, pickle.loads(pickle.dumps(rule))).P == Chain(PI, Q, rule).P).all()


def test_chains_and_proposals_pickle():
    chain, f = models.ring(0.5, 1.5, 2)
    assert pickle.loads(pickle.dumps(chain)).variance(f) == chain.variance(f)
    for move in RandomWalk(1, 2, cov=np.eye(2)), Custom(max, min, 2):
        assert pickle.loads(pickle.dumps(move)).m == 2


@pytest.mark.parametrize("first", [0, 1, -1, 10])
@pytest.mark.parametrize("proposed", [Q, pd.DataFrame(Q)])
def test_labels_that_number_the_states_line_up_with_plain_arrays(first, proposed):
    labels = first + np.arange(3)
    pi, f = (pd.Series(each, labels).iloc[[2, 0, 1]] for each in (PI, F))
    assert CHAIN.variance(f, f) == CHAIN.variance(F, F)
    assert RUN.estimate(f).value == RUN.estimate(F).value
    assert Trace(*LOG).estimate(f).value == pytest.approx(RUN.estimate(F).value)
    if first == 0 and isinstance(proposed, pd.DataFrame):  # then Q has these very labels
        chain = Chain(pi, proposed)
    else:
        with pytest.warns(RuntimeWarning, match="pi was sorted"):
            chain = Chain(pi, proposed)
    assert chain.variance(f) == pytest.approx(CHAIN.variance(F))


def test_other_numbers_out_of_order_are_not_taken_in_silence():
    with pytest.warns(RuntimeWarning, match="labels of f, 30, 10, 20, are out of order"):
        assert CHAIN.variance(pd.Series(F, [30, 10, 20])) == CHAIN.variance(F)
    with pytest.warns(RuntimeWarning, match="labels of Q, 3, 1, 2, are out of order"):
        Chain(PI, pd.DataFrame(Q, [3, 1, 2], [3, 1, 2]))
    assert CHAIN.variance(pd.Series(F, [10, 20, 30])) == CHAIN.variance(F)
