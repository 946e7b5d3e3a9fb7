"""Every sampler against enumeration."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from laws import fits, house, marginals_of, tree_law

import ust

EDGES = list(house().edges(data="weight"))
LAW = tree_law(EDGES)


@pytest.mark.parametrize("method", ["auto", "wilson", "aldous-broder", "elimination", "link-cut", "down-up", "bcc"])
def test_each_method_fits_the_law_with_and_without_constraints(method):
    assert fits(ust.sample(house(), 1500, rng=1, method=method), LAW)
    given = {ids: weight for ids, weight in LAW.items() if 0 in ids and 1 not in ids}
    assert fits(ust.sample(house(), 1000, rng=1, method=method, include=[0], exclude=[1]), given)
    assert ust.sample(house(), 0, method=method).shape == (0, 3)


def test_trees_that_ignore_the_weights_are_rejected():
    assert not fits(ust.sample(ust.Graph(house(), weight=None), 1500, rng=1), LAW)


def test_forests_fit_their_law():
    joined = [(u if u != 7 else "b", v if v != 7 else "b", weight) for u, v, weight in EDGES]
    assert fits(ust.sample(house(), 2000, rng=1, roots=["b", 7]), tree_law(joined))
    assert ust.sample([(0, 1), (2, 3)], per_component=True).tolist() == [0, 1]
    assert ust.sample(nx.empty_graph(1), 3).shape == (3, 0)


@pytest.mark.parametrize("gap", [0, 12])
def test_a_graph_that_is_not_stored_has_the_right_marginals_even_if_walks_are_slow(gap):
    points = np.random.default_rng(1).random((2100, 2))
    points[1000:] += gap
    graph = ust.Graph.from_points(points, "gaussian:1" if gap else "inverse-distance")
    trees, marginals, weights = ust.sample(graph, 3, rng=1), ust.marginals(graph), graph.weights()
    assert all(nx.is_tree(graph.to_networkx(tree)) for tree in trees)
    is_heavy = weights > np.quantile(weights, 0.9)
    assert is_heavy[trees].mean() == pytest.approx(marginals[is_heavy].sum() / 2099, abs=0.03)


def test_the_ledger_adds_up_and_grows_with_the_trees():
    graph = ust.Graph.generate("complete:60,weights=integer")
    one, three = (ust.sample_clique(graph, count, rng=1) for count in (1, 3))
    assert one.proved and not one.exact and one.rounds < three.rounds and (one.trees[0] == three.trees[0]).all()
    gathered = ust.sample_clique(graph, rng=1, schedule="gather-all")
    assert gathered.exact and gathered.steps is None
    assert not ust.sample_clique(graph, rng=1, guarantee="measured", estimator="halving", bandwidth=500).proved


def test_auto_takes_stacks_unless_they_run_out():
    plain, thin = (ust.Graph.generate(f"nested:200,depth=2,ratio={ratio},weights=integer") for ratio in (1, 1e6))
    stacked, walked = (ust.sample_clique(graph, rng=1, schedule="auto") for graph in (plain, thin))
    assert (stacked.schedule, stacked.exact, walked.schedule, walked.exact) == ("wilson", True, "batched", False)
    assert (ust.sample_clique(plain, rng=1, schedule="wilson").trees == stacked.trees).all()
    with pytest.raises(ust.Error, match="auto"):
        ust.sample_clique(ust.Graph.generate("barbell:9,bridge=1e-30"), schedule="wilson")
    with pytest.warns(ust.Note, match="rounding"):
        ust.sample_clique(nx.cycle_graph(4), epsilon=1e-300)


@pytest.mark.parametrize("direction", ["away", "towards"])
@pytest.mark.parametrize("root", [None, "b"])
def test_directed_trees_fit_their_law(direction, root):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("a", "b", 1), ("b", "a", 5), ("b", "c", 2), ("c", "a", 3), ("c", "b", 1)])
    arcs = [(u, v, w) if direction == "away" else (v, u, w) for u, v, w in graph.edges(data="weight")]
    law = {}
    for ids, weight in tree_law(arcs).items():
        children = {arcs[place][1] for place in ids}
        if len(children) == 2 and root not in children:
            law[ids] = weight
    trees = ust.Arborescences(graph, direction=direction, root=root)
    drawn = trees.sample(3000, rng=1)
    assert fits(drawn, law)
    assert trees.marginals() == pytest.approx(marginals_of(law, 5))
    assert trees.log_count() == pytest.approx(math.log(sum(law.values())))
    assert set(trees.roots(drawn)) == ({0, 1, 2} if root is None else {1})


@pytest.mark.parametrize("method", ["exact", "down-up"])
def test_dpps_fit_their_determinants(method):
    features = np.random.default_rng(1).integers(-3, 4, (6, 3))
    kernel = features @ features.T
    law = {rows: round(np.linalg.det(kernel[np.ix_(rows, rows)])) for rows in itertools.combinations(range(6), 2)}
    assert fits(ust.sample_dpp(features, 2, 4000, rng=1, method=method), law)
    given = ust.KDpp(kernel, 2, kernel="precomputed", include=[1], exclude=[2])
    assert fits(given.sample(2000, rng=1, method=method), {s: w for s, w in law.items() if 1 in s and 2 not in s})
    with pytest.warns(ust.Note, match="precomputed"):
        assert not fits(ust.sample_dpp(kernel, 2, 4000, rng=1, method=method), law)


def test_a_matroid_given_as_a_function_fits_its_law():
    def log_weight(ids):
        return math.log(LAW[ids])

    assert fits(ust.sample_matroid(LAW.__contains__, 5, min(LAW), 1500, rng=1, log_weight=log_weight), LAW)
    assert fits(ust.sample_matroid(LAW.__contains__, 5, min(LAW), 1000, rng=1), dict.fromkeys(LAW, 1))


def test_electrical_answers_match_the_pseudoinverse():
    graph = nx.les_miserables_graph()
    inverse = np.linalg.pinv(nx.laplacian_matrix(graph).toarray())
    due = inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse
    of_edges = due[tuple(ust.Graph(graph).ends().T)]
    assert ust.resistance_matrix(graph) == pytest.approx(due)
    assert np.array(list(ust.resistance_rows(graph))) == pytest.approx(due)
    assert ust.resistance_sums(graph) == pytest.approx(due.sum(axis=1))
    assert ust.edge_resistances(graph) == pytest.approx(of_edges)
    assert ust.resistances(graph, graph.edges, epsilon=0.2, rng=1) == pytest.approx(of_edges, rel=0.2)
    assert ust.marginals(graph, epsilon=0.2, rng=1) == pytest.approx(ust.marginals(graph), rel=0.2)


def test_counts_fits_and_sparsifiers():
    assert ust.count(house()) == sum(LAW.values())
    assert ust.count(nx.Graph([(v, v + 1, {"weight": 10**15}) for v in range(300)])) == 10**4500
    assert (ust.count([(0, 1), (2, 3)]), ust.log_count([(0, 1), (2, 3)])) == (0, -math.inf)
    assert ust.fit(house(), marginals_of(LAW, 5)).weights == pytest.approx([w / 9 for *_, w in EDGES], rel=1e-4)
    sparse = ust.sparsify(nx.complete_graph(150), 0.6, rng=1)
    spectrum = nx.laplacian_spectrum(sparse.graph.to_networkx())[1:] / 150
    assert (spectrum.min(), spectrum.max()) == pytest.approx((sparse.lower, sparse.upper), rel=1e-3)
    assert sparse.epsilon <= 0.6 and sparse.graph.edges() == ust.Graph(nx.complete_graph(150)).edges(sparse.ids)
