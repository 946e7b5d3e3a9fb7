"""The example that cuts a map into districts."""

import runpy
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
from laws import fits, tree_law

import ust

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "districts.py"))


def test_a_split_has_its_enumerated_law():
    graph, people = ust.Graph.generate("grid:3x3"), np.array([1.0, 2, 1, 3, 1, 1, 2, 1, 2])
    edges = graph.edges()
    law, by_cuts = Counter(), Counter()
    for tree in tree_law([(*edge, 1) for edge in edges]):
        sides = [nx.node_connected_component(forest_without(edges, tree, cut), 0) for cut in tree]
        balanced = [tuple(sorted(side)) for side in sides if abs(people[list(side)].sum() - 7) <= 1]
        law.update({side: 1 / len(balanced) for side in balanced})
        by_cuts.update(balanced)

    rng = np.random.default_rng(1)
    parts = [EXAMPLE["split"](graph, people, 1 / 2, 1, rng) for _ in range(6000)]
    sides = [np.flatnonzero(part == part[0]).tolist() for part in parts]
    assert fits(sides, law) and not fits(sides, by_cuts)


def forest_without(edges, tree, cut):
    forest = nx.empty_graph(9)
    forest.add_edges_from(edges[place] for place in tree if place != cut)
    return forest


def test_districts_stay_connected_and_balanced():
    ends, rng = ust.Graph.generate("grid:20x20").ends(), np.random.default_rng(1)
    people = rng.integers(1, 9, 400).astype(float)
    plan = EXAMPLE["first_plan"](ends, people, 5, 20, rng)
    for _ in range(50):
        assert abs(np.bincount(plan, people) - people.sum() / 5).max() <= 20
        assert all(np.isfinite(ust.log_count(EXAMPLE["region"](ends, plan == own))) for own in range(5))
        EXAMPLE["recombine"](ends, people, plan, 20, rng)
