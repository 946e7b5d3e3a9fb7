"""The backend against NetworkX itself."""

import math
import warnings

import networkx as nx
import pytest
from laws import fits, house, tree_law
from networkx.algorithms.approximation.traveling_salesman import spanning_tree_distribution

import ust


@pytest.mark.parametrize(("multiplicative", "combine", "other"), [(True, math.prod, sum), (False, sum, math.prod)])
def test_trees_fit_their_own_law_and_not_the_other(multiplicative, combine, other):
    graph = house()
    graph.add_edge("b", 7, weight=0 if combine is sum else 1)
    edges, converted = list(graph.edges(data="weight")), ust.Graph(graph)
    trees = []
    for seed in range(3000):
        tree = nx.random_spanning_tree(graph, "weight", multiplicative=multiplicative, seed=seed, backend="ust")
        trees.append(sorted(converted.edge_id(u, v) for u, v in tree.edges))
    assert fits(trees, tree_law(edges, combine))
    assert not fits(trees, {ids: weight + 1e-9 for ids, weight in tree_law(edges, other).items()})


def multigraph():
    graph = nx.MultiGraph(house())
    graph.add_edge("a", "b", weight=5)
    return graph


@pytest.mark.parametrize("graph", [house(), multigraph()])
@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("number_of_spanning_trees", {}),
        ("resistance_distance", {"nodeA": "a", "nodeB": 7}),
        ("resistance_distance", {"nodeB": (1, 2), "invert_weight": False}),
        ("effective_graph_resistance", {}),
        ("effective_graph_resistance", {"invert_weight": False}),
        ("kemeny_constant", {}),
        ("current_flow_closeness_centrality", {}),
    ],
)
def test_answers_agree(graph, weight, name, options):
    ours, theirs = (getattr(nx, name)(graph, weight=weight, backend=by, **options) for by in ("ust", "networkx"))
    assert ours == pytest.approx(theirs, rel=1e-9, abs=1e-12)


def test_counts_leave_the_range_of_floats_both_ways():
    assert math.log(nx.number_of_spanning_trees(nx.complete_graph(200), backend="ust")) == pytest.approx(
        198 * math.log(200)
    )
    path = nx.Graph([(v, v + 1, {"w": 1e-100}) for v in range(5)])
    assert float(nx.number_of_spanning_trees(path, weight="w", backend="ust") * 10**500) == pytest.approx(1)
    assert nx.number_of_spanning_trees(nx.complete_graph(5), backend="ust") == 125


def test_the_distribution_has_the_marginals_asked_for():
    graph, z = nx.MultiGraph([(0, 1), (0, 2), (1, 2)]), {(0, 1): 0.9, (0, 2): 0.6, (1, 2): 0.5}
    gamma = spanning_tree_distribution(graph, z, backend="ust")
    found = ust.marginals(ust.Graph([(*edge, gamma[edge]) for edge in z], log_weights=True))
    assert found == pytest.approx(list(z.values()), rel=1e-6)


def test_a_weight_that_is_changed_in_place_is_seen_without_a_warning():
    graph = nx.Graph([(0, 1, {"weight": 2})])
    with warnings.catch_warnings(action="error"):
        assert nx.resistance_distance(graph, 0, 1, "weight", backend="ust") == pytest.approx(2)
        graph[0][1]["weight"] = 3
        assert nx.resistance_distance(graph, 0, 1, "weight", backend="ust") == pytest.approx(3)


def test_what_is_declined_goes_to_networkx():
    graph = nx.Graph([(0, 1, {"weight": -2})])
    with pytest.raises(NotImplementedError):
        nx.number_of_spanning_trees(graph, weight="weight", backend="ust")
    with nx.config.backend_priority(algos=["ust"]):
        assert nx.number_of_spanning_trees(graph, weight="weight") == pytest.approx(-2)
    with pytest.raises(nx.NetworkXError, match="2 components"):
        nx.random_spanning_tree(nx.empty_graph(2), backend="ust")
