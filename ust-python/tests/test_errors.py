"""Bad input is an `Error` that names its cause in the user's labels."""

import math

import networkx as nx
import numpy as np
import pytest

import ust

TREES = [("ash", "elm", 1), ("elm", "oak", 2), ("ash", "oak", 3)]
OVERFULL = [("a", "b", 0.7), ("b", "c", 0.7), ("a", "c", 0.7), ("a", "d", 0.5), ("b", "d", 0.4)]

CASES = [
    (lambda: ust.sample([("ash", "elm"), ("oak", "yew")]), "'oak'"),
    (lambda: ust.sample([("ash", "elm"), ("oak", "yew")], method="bcc"), "'oak'"),
    (lambda: ust.sample([("ash", "elm"), ("oak", "yew")], roots=["ash"]), "'oak'"),
    (lambda: ust.sample(nx.Graph()), "no vertices"),
    (lambda: ust.sample(nx.DiGraph([(0, 1)])), "Arborescences"),
    (lambda: ust.sample(TREES, include=[0, 1, 2]), "('elm', 'oak')"),
    (lambda: ust.sample(TREES, exclude=[0, 1]), "('ash', 'elm')"),
    (lambda: ust.sample(TREES, include=[9]), "edge 9"),
    (lambda: ust.sample(TREES, include=[True, False, False]), "mask"),
    (lambda: ust.sample(TREES, roots="ash"), "list"),
    (lambda: ust.sample(TREES, -1), "count"),
    (lambda: ust.sample(TREES, 2.5), "count"),
    (lambda: ust.sample(TREES, 2**62), "memory"),
    (lambda: ust.sample(TREES, rng=-1), "rng"),
    (lambda: ust.sample(TREES, method="prim"), "wilson"),
    (lambda: ust.sample(TREES, epsilon=math.nan), "epsilon"),
    (lambda: ust.sample_clique(TREES, bandwidth=0), "bandwidth"),
    (lambda: ust.Graph([("ash", "elm", -1)]), "('ash', 'elm')"),
    (lambda: ust.Graph([("ash", "elm", None)]), "('ash', 'elm')"),
    (lambda: ust.Graph([("ash", "elm", 10**400)]), "('ash', 'elm')"),
    (lambda: ust.Graph([*TREES, ("oak", "yew", 0)], power=-1), "short circuit"),
    (lambda: ust.Graph(nx.path_graph(3), weight="lenght"), "'lenght'"),
    (lambda: ust.Graph(np.array([[0, 1], [2, 0]])), "not symmetric"),
    (lambda: ust.Graph(np.ones((3, 2))), "from_edges"),
    (lambda: ust.Graph(np.eye(2) * 1j), "real"),
    (lambda: ust.Graph(np.ma.masked_equal(np.eye(2), 0)), "masked"),
    (lambda: ust.Graph([(0, 1, 2), (1, 0, 3), (2, 3, 0)]), "edges or a matrix"),
    (lambda: ust.Arborescences([(0, 1, 1), (0, 0, 9), (0, 1, 0)]), "edges or a matrix"),
    (lambda: ust.Graph(np.array([[0, np.nan], [np.nan, 0]]), weight=None), "NaN"),
    (lambda: ust.Graph(TREES, weight=np.ones(3)), "reweighted"),
    (lambda: ust.Graph.from_edges({(0, 1): 5}), "dict"),
    (lambda: ust.Graph.from_edges([{"u": 0, "v": 1}]), "'u'"),
    (lambda: ust.Graph.from_edges(nx.grid_2d_graph(2, 2)), "Graph"),
    (lambda: ust.resistance(TREES, ([0],), "ash"), "no vertex"),
    (lambda: ust.resistance([(0, 1, 1e-320)], 0, 1), "no float"),
    (lambda: ust.sample(TREES, method="wilson", steps=3), "steps"),
    (lambda: ust.Graph("roads.csv"), "Graph.read"),
    (lambda: ust.Graph(None), "no graph"),
    (lambda: ust.Graph.from_edges(np.array([[0, 1.5]])), "whole"),
    (lambda: ust.Graph.from_edges(np.array([[0, 1]]), vertices=2**40), "memory"),
    (lambda: ust.Graph.from_points([[0, 0], [0, 0]]), "coincide"),
    (lambda: ust.Graph.generate("grid:1000000x1000000"), ""),
    (lambda: ust.marginals(ust.Graph.generate("complete:1000000")), "memory"),
    (lambda: ust.Graph(TREES).ends([-1]), "no edge -1"),
    (lambda: ust.resistance(TREES, "ash", "yew"), "'yew'"),
    (lambda: ust.count([("ash", "elm", 0.5)]), "('ash', 'elm')"),
    (lambda: ust.count([("ash", "elm", 2**53 + 1)]), "2^53"),
    (lambda: ust.fit(TREES), "sum to 6"),
    (lambda: ust.fit(OVERFULL), "'a', 'b', 'c'"),
    (lambda: ust.sparsify(TREES), "either"),
    (lambda: ust.Arborescences(TREES, root="elm"), "'ash'"),
    (lambda: ust.Arborescences(nx.path_graph(2)), "undirected"),
    (lambda: ust.sample_dpp([[1, 0], [2, 0], [3, 0]], 2), "rank"),
    (lambda: ust.sample_dpp([[1, math.nan]], 1), "NaN"),
    (lambda: ust.sample_matroid(lambda _: False, 4, [0, 1]), "[0, 1]"),
]


@pytest.mark.parametrize(("call", "naming"), CASES)
def test_bad_input_names_its_cause(call, naming):
    with pytest.raises(ust.Error) as caught:
        call()
    assert naming in str(caught.value) and isinstance(caught.value, ValueError)


def test_an_exception_of_a_matroid_passes_through():
    with pytest.raises(ZeroDivisionError):
        ust.sample_matroid(lambda pair: 1 / (3 - pair[1]), 4, [0, 1])
