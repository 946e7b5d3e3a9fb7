"""Random spanning trees, effective resistances and k-DPPs.

>>> import ust
>>> triangle = ust.Graph([("a", "b", 1), ("b", "c", 1), ("a", "c", 2)])
>>> ust.sample(triangle, 4, rng=1).shape
(4, 2)
>>> ust.marginals(triangle)
array([0.6, 0.6, 0.8])

Wherever a function takes ``graph``, it takes a `Graph` or anything that `Graph` does. A tree is a row
of ascending edge ids, and ``rng`` is whatever `numpy.random.default_rng` takes; its type is `Rng`.
"""

from __future__ import annotations

from ._arguments import Rng
from ._clique import CliqueRun, Stage, sample_clique
from ._counts import best_tree, best_trees, count, entropy, log_count, marginals
from ._directed import Arborescences
from ._dpp import Dpp, KDpp, greedy_dpp, sample_dpp
from ._errors import Note
from ._flows import Flow, current_flow_betweenness, flow
from ._forests import RootedForests
from ._graph import Graph
from ._matroids import (
    GraphicMatroid,
    LaminarMatroid,
    LinearMatroid,
    LogCount,
    Matroid,
    OracleMatroid,
    TransversalMatroid,
    sample_subsets,
)
from ._native import VERSION as _VERSION
from ._native import Error, NoTreeError
from ._oracle import sample_matroid
from ._parses import Parses
from ._resistances import (
    edge_resistances,
    kemeny_constant,
    kirchhoff_index,
    resistance,
    resistance_matrix,
    resistance_rows,
    resistance_sums,
    resistances,
)
from ._reweighting import Fit, Sparsifier, fit, sparsify
from ._solver import Solver, reduce
from ._subgraph import subgraph
from ._trees import Sampler, sample

__version__ = _VERSION
__all__ = [
    "Arborescences",
    "CliqueRun",
    "Dpp",
    "Error",
    "Fit",
    "Flow",
    "Graph",
    "GraphicMatroid",
    "KDpp",
    "LaminarMatroid",
    "LinearMatroid",
    "LogCount",
    "Matroid",
    "NoTreeError",
    "Note",
    "OracleMatroid",
    "Parses",
    "Rng",
    "RootedForests",
    "Sampler",
    "Solver",
    "Sparsifier",
    "Stage",
    "TransversalMatroid",
    "best_tree",
    "best_trees",
    "count",
    "current_flow_betweenness",
    "edge_resistances",
    "entropy",
    "fit",
    "flow",
    "greedy_dpp",
    "kemeny_constant",
    "kirchhoff_index",
    "log_count",
    "marginals",
    "reduce",
    "resistance",
    "resistance_matrix",
    "resistance_rows",
    "resistance_sums",
    "resistances",
    "sample",
    "sample_clique",
    "sample_dpp",
    "sample_matroid",
    "sample_subsets",
    "sparsify",
    "subgraph",
]
