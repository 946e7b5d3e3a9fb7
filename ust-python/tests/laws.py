"""Enumerated laws, and a χ² test that a right sampler fails about once in 30,000 times."""

import itertools
import math
from collections import Counter

import networkx as nx
import scipy.stats

LEVEL = 1 / 30_000


def house():
    graph = nx.Graph(name="house")
    graph.add_weighted_edges_from([("a", "b", 1), ("b", (1, 2), 2), ((1, 2), 7, 3), ("a", 7, 4), ("a", (1, 2), 9)])
    return graph


def tree_law(edges, combine=math.prod):
    """The weight of each tree, by the places of its edges in a list of (u, v, weight)."""
    size = len({end for edge in edges for end in edge[:2]}) - 1
    sets = itertools.combinations(range(len(edges)), size)
    trees = (ids for ids in sets if nx.is_forest(nx.MultiGraph([edges[place][:2] for place in ids])))
    return {ids: combine(edges[place][2] for place in ids) for ids in trees}


def marginals_of(law, size):
    return [sum(weight for ids, weight in law.items() if item in ids) / sum(law.values()) for item in range(size)]


def fits(samples, law):
    seen = Counter(tuple(sample) for sample in samples)
    law = {ids: weight for ids, weight in law.items() if weight > 0}
    assert seen.total() >= 1000 and set(seen) <= set(law)
    due = [weight / sum(law.values()) * seen.total() for weight in law.values()]
    return scipy.stats.chisquare([seen[ids] for ids in law], due).pvalue > LEVEL
