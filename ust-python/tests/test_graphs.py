"""Graphs from each source, and back."""

import math

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse
from laws import house

import ust

MATRIX = np.array([[5, 0, 2, 1], [0, 0, 3, 0], [2, 3, 0, 4], [1, 0, 4, 0]])


def described(graph):
    return [(u, v, weight) for (u, v), weight in zip(graph.edges(), graph.weights())]


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        MATRIX.tolist(),
        np.asfortranarray(MATRIX, np.float32),
        MATRIX.astype(">f8"),
        np.repeat(MATRIX, 2, axis=1)[:, ::2],
        np.triu(MATRIX),
        np.tril(MATRIX),
        scipy.sparse.csc_matrix(MATRIX),
        scipy.sparse.lil_array(MATRIX),
        scipy.sparse.coo_array(([4, 1, 1, 3, 1, 0], ([2, 0, 0, 1, 0, 0], [3, 2, 3, 2, 2, 1])), (4, 4)),
    ],
)
def test_the_ids_of_a_matrix_follow_its_upper_triangle(matrix):
    graph = ust.Graph(matrix)
    assert described(graph) == [(0, 2, 2), (0, 3, 1), (1, 2, 3), (2, 3, 4)]
    assert (graph.to_scipy().toarray() == MATRIX - np.diag(MATRIX.diagonal())).all()


def test_frames_lists_and_arrays_keep_their_labels():
    assert ust.Graph(pd.DataFrame(MATRIX, list("abcd"), list("abcd"))).edges([0]) == [("a", "c")]
    frame = pd.DataFrame({"from": [7, 9], "to": [9, 8], "weight": [0.5, 2]})
    assert described(ust.Graph.from_edges(frame)) == [(7, 9, 0.5), (9, 8, 2)]
    assert ust.Graph([(7, 9), (9, 8)]).labels == (7, 9, 8)
    assert ust.Graph.from_edges(np.array([[7, 9, 0.5]])).labels == range(10)
    assert ust.Graph.from_edges(np.array([["x", "y"]]), [3], vertices=["z", "y", "x"]).ends().tolist() == [[2, 1]]


def test_a_networkx_tree_comes_back_with_its_keys_and_attributes():
    source = nx.MultiGraph(name="roads")
    source.add_node("a", size=3)
    source.add_edges_from([("a", "b", "old", {"km": 0}), ("a", "b", "new", {"km": 2}), ("b", "b", "ring", {})])
    tree = ust.subgraph(source, ust.sample(ust.Graph(source, weight="km")))
    assert list(tree.edges(keys=True, data=True)) == [("a", "b", "new", {"km": 2})]
    assert (tree.name, tree.nodes["a"]) == ("roads", {"size": 3})
    assert nx.utils.edges_equal(ust.Graph(house()).to_networkx().edges(data=True), house().edges(data=True))


def test_an_igraph_tree_comes_back_with_its_attributes():
    source = igraph.Graph([(0, 1), (0, 1), (1, 2)], edge_attrs={"weight": [0, 2, None], "road": list("xyz")})
    source.vs["name"] = list("abc")
    assert described(ust.Graph(source)) == [("a", "b", 0), ("a", "b", 2), ("b", "c", 1)]
    assert ust.subgraph(source, ust.sample(source)).es["road"] == ["y", "z"]


def test_rustworkx_keeps_its_indices_after_removals():
    source = rustworkx.PyGraph()
    source.add_nodes_from(list("abcd"))
    source.add_edges_from([(0, 1, 5), (0, 2, {"weight": 3}), (2, 3, 0.5), (0, 3, 0)])
    source.remove_node(1)
    assert ust.sample(source).tolist() == [1, 2]
    assert ust.resistance(source, 0, 3) == pytest.approx(1 / 3 + 2)
    assert list(ust.subgraph(source, [1, 2]).weighted_edge_list()) == [(0, 2, {"weight": 3}), (2, 3, 0.5)]


def test_only_the_span_of_powers_and_logarithms_matters():
    logs = ust.Graph([(0, 1, -5000), (1, 2, -5000), (0, 2, -5000 + math.log(2)), (0, 2, -math.inf)], log_weights=True)
    assert ust.marginals(logs) == pytest.approx([0.6, 0.6, 0.8, 0])
    assert ust.log_count(logs) == pytest.approx(-10_000 + math.log(5), abs=1e-8)
    with pytest.raises(ust.Error, match="no float"):
        ust.resistance(logs, 0, 1)
    lengths = ust.Graph([("a", "b", 1e-305), ("b", "c", 3e-305), ("a", "c", math.inf)], power=-1)
    assert ust.resistance(lengths, "a", "c") == pytest.approx(4e-305, rel=1e-9, abs=0)
    assert ust.Graph(np.array([[0, 0], [-np.inf, 0]]), log_weights=True, directed=True).weights().tolist() == [1]


def test_points_have_an_id_for_each_pair():
    points = np.random.default_rng(1).random((9, 2))
    graph = ust.Graph.from_points(points, "gaussian:0.5")
    assert (graph.ends() == np.column_stack(np.triu_indices(9, 1))).all()
    assert graph.weights(graph.edge_id(7, 2)) == pytest.approx(math.exp(-2 * ((points[2] - points[7]) ** 2).sum()))


def test_the_largest_component_keeps_its_ids():
    graph = ust.Graph([("x", "y"), ("a", "b"), ("b", "c")]).largest_component()
    assert graph.edges(ust.sample(graph)) == [("a", "b"), ("b", "c")]


def test_files_give_labels_notes_and_advice_in_keywords(tmp_path):
    path = tmp_path / "g.txt"
    path.write_text("1 2 3\n2 5 4\n5 5 1\n1 2 1\n")
    with pytest.warns(ust.Note):
        graph = ust.Graph.read(path, repeats="sum")
    assert ust.resistance(graph, 1, "5") == pytest.approx(0.5)
    path.write_text("from,to,km\na,b,2\nb,c,\n")
    with pytest.raises(ust.Error, match="g.txt: line 3.*default_weight=") as caught:
        ust.Graph.read(path, weight="km")
    assert "--" not in str(caught.value)
    path.write_text("x,y\n0,0\n3,4\n")
    assert ust.Graph.read(path, kernel="inverse-distance").weights().tolist() == [0.2]
    with pytest.raises(FileNotFoundError):
        ust.Graph.read(tmp_path / "none")


@pytest.mark.filterwarnings("ignore::ust.Note")
def test_merged_records_and_loops_of_a_file_stay_absent(tmp_path):
    (tmp_path / "g.txt").write_text("a b 2\nb a 2\nb c 1\nc b 1\na a 1\n")
    graph = ust.Graph.read(tmp_path / "g.txt", log_weights=True)
    assert graph.weights() == pytest.approx([math.e**2, 0, math.e, 0, 0])
    assert ust.count(ust.Graph(graph, weight=None)) == ust.count(graph.reweighted(np.ones(5))) == 1


def test_keys_and_misplaced_columns_are_not_taken_for_weights():
    triangle = nx.MultiGraph(nx.cycle_graph(3))
    assert ust.count(ust.Graph.from_edges(triangle.edges)) == 3
    with pytest.warns(ust.Note, match="keys"):
        ust.Graph(list(triangle.edges))
    frame = pd.DataFrame({"weight": [0.5], "Target": [1], "Source": [2]})
    assert described(ust.Graph.from_edges(frame)) == [(2, 1, 0.5)]
    with pytest.warns(ust.Note, match="weight="):
        ust.Graph(nx.Graph([(0, 1, {"length": 3})]), power=-1)


def test_logarithms_survive_a_missing_attribute_and_another_conversion():
    assert ust.Graph(nx.Graph([(0, 1, {"weight": 0}), (1, 2)]), log_weights=True).weights().tolist() == [1, 1]
    arcs = ust.Graph([(0, 1, 1000), (1, 2, 1001)], log_weights=True, directed=True)
    assert ust.Graph(arcs, directed=False, power=2).log_weights() == pytest.approx([2000, 2002])
