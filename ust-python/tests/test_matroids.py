import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from laws import fits

import ust

FANO = [[column >> row & 1 for column in range(1, 8)] for row in range(3)]


def is_in_vamos(elements):
    planes = [(0, 1, 2, 3), (0, 1, 4, 5), (0, 1, 6, 7), (2, 3, 4, 5), (2, 3, 6, 7)]
    return len(elements) <= 4 and elements not in planes


class Uniform(ust.OracleMatroid):
    def __init__(self, size, most):
        self.most = most
        super().__init__(size, self.is_small)

    def is_small(self, elements):
        return len(elements) <= self.most


def test_a_subclass_pickles_with_its_own_method():
    copy = pickle.loads(pickle.dumps(Uniform(5, 2)))
    assert (type(copy), copy.most, copy.rank, pickle.loads(pickle.dumps(copy.dual())).rank) == (Uniform, 2, 2, 3)


def test_matroids_pickle_and_one_seed_gives_one_result():
    fano = ust.LinearMatroid(FANO, prime=2)
    for matroid in [
        fano,
        fano.dual().truncated(2),
        ust.LinearMatroid(np.array(FANO) / 3),
        ust.TransversalMatroid([["a"], ["a", "b"], ["b"]]),
        ust.LaminarMatroid(4, [(range(3), 2)]),
        ust.GraphicMatroid(nx.wheel_graph(5)),
        ust.OracleMatroid(8, is_in_vamos).dual(),
    ]:
        copy = pickle.loads(pickle.dumps(matroid))
        for sets in ("bases", "independent", "spanning"):
            ours, theirs = ([s.tolist() for s in one.sample(9, sets=sets, rng=1)] for one in (matroid, copy))
            assert ours == theirs and len(ours) == 9
        assert matroid.sample(0) == [] and len(matroid.sample()) == matroid.rank


def test_counts_have_their_known_values():
    count = ust.LinearMatroid(FANO, prime=2).log_count(rng=1)
    assert abs(count.value - math.log(28)) <= count.error < 1e-9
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


def test_a_matroid_of_ones_own_has_every_method():
    vamos, weights = ust.OracleMatroid(8, is_in_vamos), np.linspace(1, 2, 8)
    vamos.check(rng=1)
    law = {own: weights[list(own)].prod() for own in itertools.combinations(range(8), 4) if is_in_vamos(own)}
    assert fits(vamos.sample(2000, weights=weights, rng=1, epsilon=1e-3), law)
    assert not fits(vamos.sample(2000, rng=1, epsilon=1e-3), law)
    assert vamos.dual().log_count().value == pytest.approx(math.log(65))
    assert vamos.truncated(2).log_count(sets="independent").value == pytest.approx(math.log(1 + 8 + 28))
    fitted = ust.OracleMatroid(2, lambda elements: len(elements) < 2).fit([0.2, 0.8], tolerance=0.02, rng=1)
    assert fitted[0] / fitted.sum() == pytest.approx(0.2, abs=0.02)


def test_what_is_no_matroid_is_named():
    matchings = ust.OracleMatroid(6, lambda edges: not any((edge + 1) % 6 in edges for edge in edges))
    with pytest.raises(ust.Error, match="no element of the larger"):
        matchings.check(rng=1)
    with pytest.warns(ust.Note, match="check"):
        matchings.sample(rng=1)

    class Bare(ust.Matroid):
        def __init__(self):
            pass

    with pytest.raises(ust.Error, match="OracleMatroid"):
        Bare().sample()


def test_a_dpp_of_any_size_has_its_enumerated_answers():
    features, quality = np.random.default_rng(1).normal(size=(4, 5)), np.array([0.5, 1, 0.3, 0.8])
    kernel = np.outer(quality, quality) * (features @ features.T)
    sets = [own for size in range(5) for own in itertools.combinations(range(4), size)]
    law = {own: np.linalg.det(kernel[np.ix_(own, own)]) for own in sets}
    total = sum(law.values())
    dpp = pickle.loads(pickle.dumps(ust.Dpp(scipy.sparse.csr_array(features), quality=quality)))
    assert fits(dpp.sample(5000, rng=1), law) and not fits(
        ust.Dpp(1.2 * features, quality=quality).sample(5000, rng=1), law
    )
    assert dpp.log_count() == pytest.approx(math.log(total))
    assert dpp.log_probability([2, 0]) == pytest.approx(math.log(law[0, 2] / total))
    assert dpp.inclusion([1, 3]) == pytest.approx(sum(law[own] for own in sets if {1, 3} <= set(own)) / total)
    assert fits(dpp.resized(2).sample(5000, rng=1), {own: law[own] for own in sets if len(own) == 2})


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
        ust.sample_dpp(points, 3, kernel="gaussian:0.002")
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
        (lambda: ust.KDpp(np.eye(3, 2), 10**15), "3 items"),
        (lambda: ust.Dpp(np.eye(3, 2), quality=[1, -1, 1]), "element 1"),
        (lambda: ust.Dpp(scipy.sparse.csr_array((10**6, 10**6))), "sparse"),
        (lambda: ust.sample_subsets([0.5, 1.5]), "element 1"),
        (lambda: ust.sample_subsets([0.5, 0.6]), "whole number"),
    ],
)
def test_bad_input_is_named(call, naming):
    with pytest.raises(ust.Error, match=naming):
        call()
