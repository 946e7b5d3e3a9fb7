"""Where a feature meets another library's types, wide weights or an older feature."""

import math
import pickle
import sys
import threading
import types
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx as rx

import ust

TRIANGLE = [("a", "b"), ("b", "c"), ("a", "c")]


def legendre(rows, degree):
    return np.polynomial.legendre.legvander(np.linspace(-1, 1, rows), degree)


def test_integers_past_the_floats_are_not_rounded():
    for large in (2**53, 2**64, 10**400):
        assert ust.LinearMatroid([[large + 1, large], [1, 1]]).rank == 2
        assert pickle.loads(pickle.dumps(ust.LinearMatroid([[large, large], [1, 1]]))).rank == 1
    with pytest.raises(ust.Error, match="memory"):
        ust.LinearMatroid(np.zeros((0, 10**15)))


@pytest.mark.filterwarnings("error::ust.Note")
def test_smooth_columns_can_be_sampled():
    matroid = ust.LinearMatroid(legendre(1000, 11).T)
    assert matroid.rank == 12 and {len(basis) for basis in matroid.sample(5, rng=1)} == {12}


def test_gaps_are_told_of_and_can_be_closed():
    graph = ust.Graph(TRIANGLE + [edge[::-1] for edge in TRIANGLE], repeats="pair")
    assert repr(graph) == "<ust.Graph: 3 vertices, 3 edges under 6 ids>"
    with pytest.warns(ust.Note, match="3 of the graph's 6 ids hold no edge"):
        ust.GraphicMatroid(graph)
    with pytest.warns(ust.Note, match="excluding it changes nothing"):
        ust.log_count(graph, exclude=[4])
    with pytest.raises(ust.Error, match="holds no edge"):
        ust.sample(graph, include=[4])
    with warnings.catch_warnings(action="error"):
        assert ust.GraphicMatroid(graph.renumbered()).size == 3


def test_a_deleted_edge_is_no_root_but_a_loop_of_weight_zero_can_become_one():
    holed = rx.PyDiGraph()
    holed.add_nodes_from("ab")
    holed.add_edges_from([(0, 1, 1.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, 0.0)])
    holed.remove_edge_from_index(0)
    graph = pickle.loads(pickle.dumps(ust.Graph(holed, loops_are_roots=True)))
    for revived in (graph.reweighted([1, 1, 1, 1]), ust.Graph(graph, weight=None)):
        assert ust.Arborescences(revived).marginals() == pytest.approx([0, 0, 1, 1])


def test_a_kernel_near_underflow_is_right_or_refused():
    points = ust.Graph.from_points([(0, 0), (1, 0), (0.5, 19), (1.2, 38.585)], "gaussian:1")
    for question in (ust.sample, ust.log_count, ust.marginals):
        with pytest.raises(ust.Error, match="underflow"):
            question(points, exclude=[5])
    assert ust.Graph(points, power=0.01).weights().min() == pytest.approx(math.exp(-(1.2**2 + 38.585**2) / 200))


def test_frames_are_read_as_files_are():
    frame = pd.DataFrame({"a": [0, 1, 2], "b": [1, 2, 0], "km": [1.5, 2, 3]})
    named_rows = frame.set_axis(pd.Index(list("xyz"), name="road"))
    for table in (frame.set_index(["a", "b"]), frame.set_index("a"), named_rows, frame.set_index(["a", "b"]).km):
        with warnings.catch_warnings(action="ignore"):
            graph = ust.Graph.from_edges(table)
        assert (graph.edges(), graph.weights().tolist()) == ([(0, 1), (1, 2), (2, 0)], [1.5, 2, 3])
    edge_index = np.array([[0, 1, 2], [1, 2, 0]])
    with pytest.warns(ust.Note, match="transpose"):
        ust.Graph.from_edges(edge_index)
    with pytest.raises(ust.Error, match="transpose"):
        ust.Graph.from_edges(edge_index, [1, 2, 3])


@pytest.mark.parametrize(
    ("compute", "naming"),
    [
        (lambda: ust.Graph(np.array([[0, 0, 1], [0, 0, 2], [1, 2, 0]]), power=-1), "zeros in the matrix"),
        (lambda: ust.kemeny_constant(np.array([[2, 1], [1, 0]])), "diagonal"),
        (lambda: ust.Graph.from_points(pd.DataFrame({"lon": [179, -179], "lat": [0, 1]})), "degrees"),
        (lambda: ust.Graph(np.array([[3, -1], [-1, 1]])), "does not sum to 0"),
        (lambda: ust.Graph([("Ash", "elm"), ("elm", "ash")]), "only in case"),
        (lambda: ust.flow(TRIANGLE, injections={}), "no injections"),
        (lambda: ust.flow(TRIANGLE, injections=np.float32([0.1, 0.2, -0.3])), "do not quite sum"),
    ],
)
def test_nothing_is_dropped_in_silence(compute, naming):
    with warnings.catch_warnings(record=True, action="always") as caught:
        compute()
    assert any(naming in str(warning.message) for warning in caught)


def test_ordinary_input_is_accepted():
    correlations = abs(np.corrcoef(np.random.default_rng(1).normal(size=(30, 50)), dtype="f4"))
    assert ust.marginals(correlations).sum() == pytest.approx(29)
    flow = ust.flow(nx.path_graph(4), injections=[0.1, 0.2, -0.3, 0], short=[[0, 1, 2]])
    assert flow.currents == pytest.approx([0, 0, 0], abs=1e-15)


def test_a_kernel_runs_on_the_thread_that_gave_it():
    threads = set()

    def kernel(x, y):
        threads.add(threading.get_ident())
        return float(x[0] == y[0])

    ust.sample_dpp([[0], [1], [2]], 2, kernel=kernel)
    ust.greedy_dpp([[0], [1], [2]], 2, kernel=kernel)
    assert threads == {threading.get_ident()}


def test_masks_give_the_marginals_of_forbidden_arcs_unless_a_tree_needs_one():
    scores = np.random.default_rng(1).normal(size=(3, 5, 5))
    is_masked = np.random.default_rng(2).random(scores.shape) < 0.2
    masked, forbidden = (ust.Parses(np.where(is_masked, mask, scores)).marginals() for mask in (-1e8, -np.inf))
    assert (masked == forbidden).all()
    needed = ust.Parses([[[-1e8, 0], [0, -1e8 - math.log(3)]]]).marginals()
    assert needed[0].diagonal() == pytest.approx([0.75, 0.25])


def test_a_solver_goes_by_the_labels_of_a_frame():
    solver = ust.Solver(nx.path_graph("abc"), fixed=["a", "c"])
    classes = pd.get_dummies(pd.Series({"c": "blue", "a": "red"}))
    assert solver.solve(potentials=classes) == pytest.approx(np.array([[0, 1], [0.5, 0.5], [1, 0]]))
    with pytest.raises(ust.Error, match="only the labels"):
        ust.Solver(nx.path_graph("abc"), fixed={"a": 1})


def test_a_graph_of_gerrychain_keeps_its_islands_and_its_order(monkeypatch):
    class Map:
        nodes, edges = (0, 1, 2, 3), frozenset({(2, 1), (0, 2)})
        get_edge_id_from_edge = staticmethod(sum)
        edge_data = staticmethod(lambda edge_id: {"border": edge_id})

    monkeypatch.setitem(sys.modules, "gerrychain.graph.graph", types.SimpleNamespace(Graph=Map, FrozenGraph=Map))
    graph = ust.Graph(Map(), weight="border")
    assert (graph.labels, graph.edges(), graph.weights().tolist()) == ((0, 1, 2, 3), [(0, 2), (2, 1)], [2, 3])
