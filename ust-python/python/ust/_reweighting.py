"""New weights for a graph: fitted to marginals, or on fewer edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, Ids, Rng, Whole, fraction, seed_of, whole
from ._graph import Graph, undirected
from ._native import Error
from ._pickling import Versioned
from ._records import NO_GAPS


@dataclass(frozen=True, eq=False)
class Fit(Versioned):
    """The graph with its fitted weights, the largest relative error of a marginal, and the Newton steps taken."""

    graph: Graph
    error: float
    iterations: int

    @property
    def weights(self) -> Floats:
        """By id. The largest is 1."""
        return self.graph.weights()


def fit(graph: object, targets: ArrayLike | None = None, *, tolerance: float = 1e-6) -> Fit:
    """The weights whose random tree has these marginals. Of all laws that do, it has the greatest entropy.

    ``targets`` go by id, and are by default the graph's own weights. They must sum to n − 1. If some
    vertices ask for more edges than a tree can have among them, the error names them.

    >>> fitted = ust.fit(nx.cycle_graph(3), [0.9, 0.6, 0.5])
    >>> ust.marginals(fitted.graph).round(4)
    array([0.9, 0.6, 0.5])
    """
    graph = undirected(graph)
    if targets is not None or graph._ln_unit != 0 or graph._logs is not None:
        graph = graph.reweighted(graph.weights() if targets is None else targets)
    with graph._explaining():
        fitted, error, iterations = _native.fit(graph._native, fraction("tolerance", tolerance))
    return Fit(graph._derived(fitted, graph.labels, graph._gaps), error, iterations)


@dataclass(frozen=True, eq=False)
class Sparsifier(Versioned):
    """The kept edges with their new weights, and the ``ids`` that they had.

    Its Laplacian is certified to lie between ``lower`` and ``upper`` times the original's.
    """

    graph: Graph
    ids: Ids
    lower: float
    upper: float

    @property
    def epsilon(self) -> float:
        """The accuracy reached."""
        return max(1 - self.lower, self.upper - 1)


def sparsify(graph: object, epsilon: float | None = None, *, edges: Whole | None = None, rng: Rng = None) -> Sparsifier:
    """A reweighted subgraph whose Laplacian is within 1 ± ``epsilon``, or that has at most so many ``edges``.

    >>> sparse = ust.sparsify(nx.complete_graph(100), edges=2000, rng=1)
    >>> sparse.graph.edge_count, sparse.epsilon < 0.6
    (2000, True)
    """
    graph = undirected(graph)
    if (epsilon is None) == (edges is None):
        raise Error("give either epsilon or edges")
    if edges is None:
        kept, ids, lower, upper = _native.sparsify(graph._native, fraction("epsilon", epsilon), seed_of(rng))
    else:
        kept, ids, lower, upper = _native.sparsify_to(graph._native, whole("edges", edges), seed_of(rng))
    return Sparsifier(graph._derived(kept, graph.labels, NO_GAPS), np.array(ids, np.int64), lower, upper)
