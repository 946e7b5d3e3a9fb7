"""What is computed of the law of undirected trees. ``include``, ``exclude`` and ``roots`` are as for `Sampler`."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from decimal import Decimal

import numpy as np

from . import _native
from ._arguments import Floats, Ids, Rng, Whole, listed, sketching, whole
from ._conditions import conditions
from ._graph import Graph, undirected
from ._native import Error, NoTreeError


def component_count(graph: Graph) -> int:
    if graph.vertex_count == 0:
        raise NoTreeError("the graph has no vertices, so it has no spanning tree")
    return int(graph.components().max()) + 1


def is_apart(graph: Graph, roots: Iterable[Hashable]) -> bool:
    """Whether some component is joined neither to the others nor to a root."""
    count = component_count(graph)
    rooted = np.unique(graph.components()[[graph.index(root) for root in roots]])
    return count > max(len(rooted), 1)


def law_of(
    graph: Graph,
    include: Iterable[Whole],
    exclude: Iterable[Whole],
    per_component: bool,
    *,
    roots: Iterable[Hashable] = (),
    epsilon: float | None = None,
    rng: Rng = None,
) -> _native.Law:
    constraints = conditions(graph, include, exclude, roots, per_component)
    with graph._explaining():
        return _native.Law(graph._native, graph._ln_unit, constraints, None, *sketching(epsilon, rng))


def log_count(
    graph: object,
    *,
    per_component: bool = False,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
    epsilon: float | None = None,
    rng: Rng = None,
) -> float:
    """The natural logarithm of the number of spanning trees, each counted with the product of its weights.

    It is -inf for a disconnected graph, unless ``per_component`` asks for a tree in each component. ``epsilon``
    allows that relative error in the logarithm, for a graph too large to eliminate. It is measured, not proved.

    >>> round(ust.log_count(nx.grid_2d_graph(30, 30)), 3)
    995.639
    """
    graph, roots = undirected(graph), listed("roots", roots)
    if is_apart(graph, roots) and not per_component:
        return -math.inf
    return law_of(graph, include, exclude, per_component, roots=roots, epsilon=epsilon, rng=rng).log_count()


def count(
    graph: object,
    *,
    per_component: bool = False,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
) -> int:
    """Every digit of that number, for up to 2,048 vertices and whole weights below 2⁵³.

    >>> ust.count(nx.complete_graph(20)) == 20**18
    True
    """
    graph, roots = undirected(graph), listed("roots", roots)
    if is_apart(graph, roots) and not per_component:
        return 0
    # A weight of 2⁵³ may have been rounded to that from the next integer.
    if graph._ln_unit != 0 or graph._logs is not None or graph.weights(graph._present()).max(initial=0) >= 2**53:
        raise Error("an exact count needs whole weights below 2^53, and log_count does not")
    law = law_of(graph, include, exclude, per_component, roots=roots)
    with graph._explaining():
        # Python refuses to read an integer of over 4,300 digits from a string.
        return int(Decimal(law.count()))


def marginals(
    graph: object,
    *,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
    epsilon: float | None = None,
    rng: Rng = None,
) -> Floats:
    """By id, the probability that a random spanning tree has the edge. A component with no root has one tree.

    It is exact unless ``epsilon`` asks for a sketch, for a graph too large to eliminate. All values are
    then within that relative error, except with probability 0.001.

    >>> ust.marginals(nx.cycle_graph(4))
    array([0.75, 0.75, 0.75, 0.75])
    """
    graph = undirected(graph)
    if graph.vertex_count == 0:
        return np.zeros(0)
    return law_of(graph, include, exclude, True, roots=roots, epsilon=epsilon, rng=rng).marginals()[0]


def entropy(
    graph: object,
    *,
    per_component: bool = False,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
) -> float:
    """The entropy of the random spanning tree, in nats.

    >>> round(ust.entropy(nx.cycle_graph(4), exclude=[0]), 10)
    0.0
    """
    return law_of(undirected(graph), include, exclude, per_component, roots=roots).entropy()


def best_tree(
    graph: object,
    *,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
    per_component: bool = False,
) -> Ids:
    """The ascending edge ids of the heaviest spanning tree, which is the likeliest. The options are `Sampler`'s.

    >>> ust.best_tree([("a", "b", 1), ("b", "c", 3), ("a", "c", 2)])
    array([1, 2])
    """
    return np.array(law_of(undirected(graph), include, exclude, per_component, roots=roots).best(), dtype=np.int64)


def best_trees(
    graph: object,
    count: Whole,
    *,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
    per_component: bool = False,
) -> Ids:
    """The ``count`` heaviest spanning trees in order, or all if there are fewer, as rows of ascending edge ids.

    A tree weighs the product of its weights. For the least sums of lengths, give minus those as ``log_weights``.

    >>> ust.best_trees([("a", "b", 1), ("b", "c", 3), ("a", "c", 2)], 5).tolist()
    [[1, 2], [0, 1], [0, 2]]
    """
    law = law_of(undirected(graph), include, exclude, per_component, roots=roots)
    return law.ranked(whole("count", count))
