"""Scores of any size, the best tree, entropy, batches of parses, and flows."""

import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pytest

import ust


def parse_scores(scores, single):
    """The score of each array of heads that is a tree."""
    size = len(scores)
    found = {}
    for heads in itertools.product(range(size), repeat=size):
        tops = np.array(heads)
        for _ in range(size):
            tops = np.array(heads)[tops]
        roots = [word for word, head in enumerate(heads) if word == head]
        if set(tops) <= set(roots) and (len(roots) == 1 or not single):
            found[heads] = scores[heads, range(size)].sum()
    return found


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize("scale", [1, 3000])
def test_a_padded_batch_has_its_enumerated_answers(single, scale):
    scores = scale * np.random.default_rng(1).normal(size=(4, 4, 4))
    scores[0, 1, 2], scores[0, 3, 3], scores[1, 3] = -1e8, -math.inf, math.nan
    lengths = [4, 3, 1, 0]
    parses = pickle.loads(pickle.dumps(ust.Parses(scores, lengths, single_root_edge=single)))
    samples = parses.sample(4000, rng=1)
    for sentence, length in enumerate(lengths[:3]):
        trees = parse_scores(scores[sentence, :length, :length], single)
        log_count = np.logaddexp.reduce(list(trees.values()))
        chances = {heads: math.exp(score - log_count) for heads, score in trees.items()}
        marginals, seen = np.zeros((2, 4, 4))
        for heads, chance in chances.items():
            marginals[heads, range(length)] += chance
        np.add.at(seen, (samples[:, sentence, :length], np.arange(length)), 1 / 4000)
        assert parses.log_count()[sentence] == pytest.approx(log_count, abs=1e-9)
        assert parses.entropy()[sentence] == pytest.approx(
            -sum(p * math.log(p) for p in chances.values() if p), abs=1e-8
        )
        assert np.allclose(parses.marginals()[sentence], marginals, atol=1e-10) and np.allclose(
            seen, marginals, atol=0.035
        )
        assert parses.best()[sentence].tolist() == [*max(trees, key=trees.get), *[-1] * (4 - length)]
    assert parses.log_count()[3] == 0 and (samples[:, 3] == -1).all()


def test_a_bad_sentence_is_named():
    scores = np.zeros((2, 2, 2))
    scores[1, :, 1] = -math.inf
    with pytest.raises(ust.NoTreeError, match=r"sentence 1.*word 1"):
        ust.Parses(scores).marginals()
    scores[1, 0, 1] = math.nan
    with pytest.raises(ust.Error, match=r"scores\[1, 0, 1\]"):
        ust.Parses(scores).best()


def test_scores_of_any_span_survive_a_pickle_and_a_subgraph():
    arcs = [("root", "a", 2000), ("root", "b", 0), ("a", "b", 2), ("b", "a", 1)]
    trees = pickle.loads(pickle.dumps(ust.Arborescences(ust.Graph(arcs, log_weights=True, directed=True), root="root")))
    assert trees.marginals() == pytest.approx([1, 0.119203, 0.880797, 0], abs=1e-6)
    assert trees.log_count() == pytest.approx(2002.126928) and trees.parents(trees.best()).tolist() == [-1, 0, 1]
    graph = ust.Graph(arcs, log_weights=True, repeats="parallel")
    assert ust.log_count(graph) == pytest.approx(2000 + math.log(1 + math.e + math.e**2))
    assert ust.subgraph(graph, ust.best_tree(graph)).log_weights().tolist() == [2000, 2]
    assert ust.sample(graph, 9)[:, 0].tolist() == [0] * 9
    for refused in (graph.weights, lambda: ust.kirchhoff_index(graph), lambda: ust.sample_clique(graph)):
        with pytest.raises(ust.Error):
            refused()


def test_roots_may_stand_on_the_diagonal():
    scores = np.array([[9, 1], [1, 1]])
    for source in (scores, ust.Graph(np.log(scores) + 900, log_weights=True, loops_are_roots=True)):
        trees = ust.Arborescences(source, loops_are_roots=True, single_root_edge=True)
        assert trees.marginals() == pytest.approx([0.9, 0.9, 0.1, 0.1]) and trees.roots(trees.best()) == 0
    assert ust.Arborescences(scores, loops_are_roots=True, include=[3], exclude=[0]).sample().tolist() == [2, 3]


def test_counts_and_marginals_take_constraints():
    graph = nx.complete_graph(5)
    assert ust.count(graph, include=[0]) + ust.count(graph, exclude=[0]) == 125
    assert ust.entropy(graph, include=[0]) == pytest.approx(math.log(50)) == ust.log_count(graph, include=[0])
    assert ust.marginals(graph, include=[0], exclude=[1])[:2].tolist() == [1, 0]


def test_flows_between_regions_and_for_injections():
    path = nx.path_graph(6)
    found = ust.flow(path, between=(0, 5), short=[[0, 1], [4, 5]])
    assert found.potentials == pytest.approx([3, 3, 2, 1, 0, 0]) and found.currents == pytest.approx([0, 1, 1, 1, 0])
    assert ust.flow(path, injections={0: 1, 2: 1, 5: -2}).currents == pytest.approx([1, 1, 2, 2, 2])
    assert ust.flow(nx.path_graph(2), injections=[-1, 1]).currents == pytest.approx([-1])
    with pytest.raises(ust.Error, match="component of 'c'"):
        ust.flow([("a", "b"), ("c", "d")], injections={"a": 1, "b": -1, "d": 2})


@pytest.mark.parametrize("name", ["current_flow_betweenness_centrality", "edge_current_flow_betweenness_centrality"])
@pytest.mark.parametrize("normalized", [False, True])
def test_betweenness_is_that_of_networkx(name, normalized):
    function, graph = getattr(nx, name), nx.karate_club_graph()
    theirs = function(graph, normalized, "weight")
    assert function(graph, normalized, "weight", backend="ust") == pytest.approx(theirs, abs=1e-10)


def test_parents_and_edge_ids():
    graph = ust.Graph([(0, 1), (1, 2), (2, 3), (2, 3)])
    assert graph.parents(ust.sample(graph, 3), roots=[3]).tolist() == [[1, 2, 3, -1]] * 3
    assert graph.edge_id(2, 1) == 1
    with pytest.raises(ust.Error, match="cycle"):
        graph.parents([2, 3])
    with pytest.raises(ust.Error, match="2 edges"):
        graph.edge_id(2, 3)
