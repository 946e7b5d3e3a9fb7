import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pytest

import ust

FANO = [[column >> row & 1 for column in range(1, 8)] for row in range(3)]


def test_matroids_pickle_and_one_seed_gives_one_result():
    fano = ust.LinearMatroid(FANO, prime=2)
    for matroid in [
        fano,
        fano.dual().truncated(2),
        ust.LinearMatroid(np.array(FANO) / 3),
        ust.TransversalMatroid([["a"], ["a", "b"], ["b"]]),
        ust.LaminarMatroid(4, [(range(3), 2)]),
        ust.GraphicMatroid(nx.wheel_graph(5)),
    ]:
        copy = pickle.loads(pickle.dumps(matroid))
        for sets in ("bases", "independent", "spanning"):
            ours, theirs = ([s.tolist() for s in one.sample(9, sets=sets, rng=1)] for one in (matroid, copy))
            assert ours == theirs and len(ours) == 9
        assert matroid.sample(0) == [] and len(matroid.sample()) == matroid.rank


def test_counts_have_their_known_values():
    count = ust.LinearMatroid(FANO, prime=2).log_count(rng=1)
    assert abs(count.value - math.log(28)) < 4 * count.error <= 0.2
    trees = ust.GraphicMatroid(ust.Graph([(0, 1, 900), (1, 2, 900), (0, 2, 900)], log_weights=True)).log_count()
    assert trees.error == 0 and math.isclose(trees.value, 1800 + math.log(3))


def test_large_whole_numbers_are_reduced_exactly():
    assert ust.LinearMatroid([[2**70 + 1, 2**60]], prime=2).sample().tolist() == [0]
    assert ust.LinearMatroid(np.array([[-1, 0]], dtype=np.int8), prime=257).sample().tolist() == [0]


def test_an_oracle_takes_weights_and_passes_exceptions_on():
    bases = ust.sample_matroid(lambda _: True, 3, [0], 3000, weights=[0, 1, 3], rng=1)
    assert abs((bases == 2).mean() - 0.75) < 0.04 and bases.min() == 1
    calls = itertools.count()
    with pytest.raises(ZeroDivisionError):
        ust.sample_matroid(lambda _: 1 / (next(calls) - 9), 9, [0, 1])


def test_a_kernel_may_be_a_function():
    points = np.random.default_rng(1).random((2100, 2))

    def gaussian(x, y):
        return math.exp(-((x[0] - y[0]) ** 2 + (x[1] - y[1]) ** 2) / 0.02)

    named = "gaussian:0.1"
    assert np.allclose(*(ust.KDpp(points[:30], 3, kernel=kernel).marginals() for kernel in (gaussian, named)))
    ours, theirs = (
        ust.sample_dpp(points, 3, 2, kernel=kernel, method="down-up", rng=1) for kernel in (gaussian, named)
    )
    assert ours.tolist() == theirs.tolist()
    with pytest.warns(ust.Note, match="too large for its spectrum"):
        ust.sample_dpp(points, 3, kernel=named)
    with pytest.raises(KeyError):
        ust.greedy_dpp(points, 3, kernel=lambda x, y: {}[0])


@pytest.mark.parametrize(
    ("call", "naming"),
    [
        (lambda: ust.LinearMatroid(FANO, prime=4), "4 is not a prime"),
        (lambda: ust.LinearMatroid(FANO, prime=0), "0 is not a prime"),
        (lambda: ust.LinearMatroid([[1, 0.5]], prime=3), "element 1"),
        (lambda: ust.LinearMatroid([[1, math.nan]]), "column 1"),
        (lambda: ust.LaminarMatroid(4, [([0, 1], 1), ([1, 2], 1)]), "element 1"),
        (lambda: ust.LaminarMatroid(4, [([0, 7], 1)]), "element 7"),
        (lambda: ust.LaminarMatroid(2, []).sample(weights=[1, -1]), "element 1"),
        (lambda: ust.LaminarMatroid(2, []).sample(weights=[1, 0]), "element 1"),
        (lambda: ust.LaminarMatroid(2, []).sample(weights=[1]), "expected 2"),
        (lambda: ust.LaminarMatroid(2, []).sample(sets="all"), "sets"),
        (lambda: ust.sample_subsets([0.5, 1.5]), "element 1"),
        (lambda: ust.sample_subsets([0.5, 0.6]), "whole number"),
    ],
)
def test_bad_input_is_named(call, naming):
    with pytest.raises(ust.Error, match=naming):
        call()
