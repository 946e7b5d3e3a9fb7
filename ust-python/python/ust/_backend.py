"""The NetworkX backend. Each function keeps the signature, conventions and exceptions of NetworkX's.

It has no graph class of its own: it reads the user's graph in each call, so no copy can be stale.
What it cannot do raises NotImplementedError, on which NetworkX turns to the next backend.
"""

import functools
import math
import re
import sys
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, ParamSpec, TypeVar

import networkx as nx
import numpy as np

import ust

from ._counts import component_count
from ._errors import without_notes

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

NO_NODES = "Graph G must contain at least one node."

PINNED = "it pins the tree that NetworkX draws from this seed"
RERUN = "the test mode compares each tree with NetworkX's own from the same seed"
EXPECTED_FAILURES = {
    "test_random_spanning_tree_multiplicative_small": PINNED,
    "test_random_spanning_tree_additive_small": PINNED,
    "test_random_spanning_tree_multiplicative_large": RERUN,
    "test_random_spanning_tree_additive_large": RERUN,
    "test_asadpour_tsp": RERUN,
    "test_spanning_tree_distribution": "it pins the iterate at which NetworkX stops, which may be 20% off",
}


def on_start_tests(items: list[Any]) -> None:
    """NetworkX calls this before it runs its own tests against the backend."""
    import pytest

    for item in items:
        if item.name in EXPECTED_FAILURES:
            item.add_marker(pytest.mark.xfail(reason=EXPECTED_FAILURES[item.name], raises=AssertionError, strict=True))


def convert_from_nx(graph: Any, *_: object, **__: object) -> Any:
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def served(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    @functools.wraps(function)
    def call(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        # NetworkX has just cached the graph as its own conversion, and would warn of that next time.
        cache = getattr(args[0] if args else kwargs["G"], "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("ust", None)
        try:
            # The notes speak of our own options, which a caller of NetworkX cannot give.
            with without_notes():
                return function(*args, **kwargs)
        except ust.Error as error:
            raise NotImplementedError(f"ust declines: {error}") from error

    return call


def converted(graph: Any, weight: Hashable, invert: bool = False) -> ust.Graph:
    """A weight that is to be inverted must be there and not be zero, as in NetworkX."""
    if weight is None:
        return ust.Graph(graph, weight=None)
    if not invert:
        return ust.Graph(graph, weight=lambda data: data.get(weight, 1))
    if any(data[weight] == 0 for *_, data in graph.edges(data=True)):
        raise ZeroDivisionError("division by zero")
    return ust.Graph(graph, weight=lambda data: data[weight], power=-1)


def connected(graph: Any, weight: Hashable, invert: bool, message: str) -> ust.Graph:
    """NetworkX counts an edge of weight 0 as a connection."""
    ours = converted(graph, weight, invert)
    if component_count(ours) > 1 and not nx.is_connected(graph):
        raise nx.NetworkXError(message)
    return ours


@served
def random_spanning_tree(G: Any, weight: Hashable = None, *, multiplicative: bool = True, seed: Any = None) -> Any:
    tree = nx.Graph()
    tree.add_nodes_from(G)
    if len(G) < 2:
        return tree
    graph = ust.Graph(G, weight=None if weight is None else lambda data: data[weight])
    rng = np.random.default_rng(int(nx.utils.create_py_random_state(seed).random() * 2**53))
    try:
        ids = ust.sample(graph, rng=rng) if multiplicative or weight is None else additive_tree(graph, rng)
    except ust.NoTreeError as error:
        count = len(np.unique(graph.components()))
        raise nx.NetworkXError(f"the graph has {count} components, so it has no spanning tree") from error
    tree.add_edges_from(graph.edges(ids))
    return tree


def additive_tree(graph: ust.Graph, rng: np.random.Generator) -> Any:
    """A tree weighs the sum of its edges, so each edge brings its weight to every tree through it."""
    plain, weights = graph.reweighted(np.ones(graph.edge_count)), graph.weights()
    odds = weights * ust.marginals(plain)
    if not odds.any():
        raise ust.NoTreeError("no spanning tree has any weight")
    odds /= odds.max()
    return ust.sample(plain, include=[rng.choice(len(odds), p=odds / odds.sum())], rng=rng)


@served
def number_of_spanning_trees(G: Any, *, root: Hashable = None, weight: Hashable = None) -> float | Fraction:
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept(NO_NODES)
    if G.is_directed() and root is None:
        raise nx.NetworkXError("Input `root` must be provided when G is directed")
    if G.is_directed() and root not in G:
        raise nx.NetworkXError("The node root is not in the graph G.")
    graph = converted(G, weight)
    try:
        log = ust.Arborescences(graph, root=root).log_count() if graph.directed else ust.log_count(graph)
    except ust.NoTreeError:
        return 0
    return 0 if log == -math.inf else exponential(log, is_whole=not np.any(graph.weights() % 1))


def exponential(log: float, is_whole: bool) -> float | Fraction:
    """Beyond the range of floats it is an int or a Fraction, with no more right digits than a float."""
    twos = math.floor(log / math.log(2))
    if not sys.float_info.min_exp <= twos < sys.float_info.max_exp - 1:
        value = Fraction(math.exp(log - twos * math.log(2))) * Fraction(2) ** twos
        return int(value) if twos > 0 else value
    return float(round(math.exp(log))) if is_whole else math.exp(log)


@served
def resistance_distance(
    G: Any, nodeA: Hashable = None, nodeB: Hashable = None, weight: Hashable = None, invert_weight: bool = True
) -> Any:
    if len(G) == 0:
        raise nx.NetworkXError(NO_NODES)
    graph = connected(G, weight, invert_weight, "Graph G must be strongly connected.")
    for name, node in (("A", nodeA), ("B", nodeB)):
        if node is not None and node not in G:
            raise nx.NetworkXError(f"Node {name} is not in graph G.")
    given = [node for node in (nodeA, nodeB) if node is not None]
    if len(given) == 2:
        return ust.resistance(graph, nodeA, nodeB)
    if given:
        return dict(zip(G, ust.resistance_matrix(graph, given)[0].tolist()))
    return {node: dict(zip(G, row.tolist())) for node, row in zip(G, ust.resistance_rows(graph))}


@served
def effective_graph_resistance(G: Any, weight: Hashable = None, invert_weight: bool = True) -> float:
    if len(G) == 0:
        raise nx.NetworkXError(NO_NODES)
    return ust.kirchhoff_index(converted(G, weight, invert_weight)) if nx.is_connected(G) else math.inf


@served
def kemeny_constant(G: Any, *, weight: Hashable = None) -> float:
    if len(G) == 0:
        raise nx.NetworkXError(NO_NODES)
    if not nx.is_connected(G):
        raise nx.NetworkXError("Graph G must be connected.")
    if nx.is_negatively_weighted(G, weight=weight):
        raise nx.NetworkXError("The weights of graph G must be nonnegative.")
    if nx.number_of_selfloops(G):
        raise NotImplementedError("ust declines: it ignores loops, and NetworkX lets the walk take them")
    return ust.kemeny_constant(converted(G, weight))


@served
def current_flow_closeness_centrality(
    G: Any, weight: Hashable = None, dtype: object = float, solver: str = "lu"
) -> dict[Hashable, float]:
    """The answer is exact, whatever ``dtype`` and ``solver`` say."""
    if len(G) <= 1 and [int(part) for part in re.findall(r"\d+", nx.__version__)[:2]] >= [3, 7]:
        return dict.fromkeys(G, 1.0)
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    sums = ust.resistance_sums(connected(G, weight, False, "Graph not connected."))
    return {node: 1 / total for node, total in zip(G, sums.tolist())}


def betweenness(G: Any, weight: Hashable, normalized: bool) -> tuple[list[float], list[float], float]:
    """Of the vertices and of the edges, and what NetworkX divides them by."""
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if G.is_multigraph() or nx.number_of_selfloops(G):
        raise NotImplementedError("ust declines: NetworkX has its own reading of parallel edges and loops here")
    of_vertices, of_edges = ust.current_flow_betweenness(connected(G, weight, False, "Graph not connected."))
    return of_vertices.tolist(), of_edges.tolist(), (len(G) - 1.0) * (len(G) - 2.0) if normalized else 2.0


@served
def current_flow_betweenness_centrality(
    G: Any, normalized: bool = True, weight: Hashable = None, dtype: object = float, solver: str = "full"
) -> dict[Hashable, float]:
    """The answer is exact, whatever ``dtype`` and ``solver`` say."""
    of_vertices, _, divisor = betweenness(G, weight, normalized)
    return {node: 2 * value / divisor for node, value in zip(G, of_vertices)}


@served
def edge_current_flow_betweenness_centrality(
    G: Any, normalized: bool = True, weight: Hashable = None, dtype: object = float, solver: str = "full"
) -> dict[tuple[Hashable, ...], float]:
    """A key has its ends in the order that NetworkX gives them, which is that of its own solver."""
    _, of_edges, divisor = betweenness(G, weight, normalized)
    places = {node: place for place, node in enumerate(nx.utils.reverse_cuthill_mckee_ordering(G))}
    return {tuple(sorted(edge, key=places.__getitem__)): value / divisor for edge, value in zip(G.edges, of_edges)}


@served
def spanning_tree_distribution(G: Any, z: Any) -> dict[tuple[Hashable, Hashable], float]:
    """The marginals come within 10⁻⁶ of ``z``, where NetworkX only keeps them below 1.2 times it."""
    graph = ust.Graph(G, weight=None)
    edges = graph.edges()
    fitted = ust.fit(graph, [z[edge] for edge in edges])
    return dict(zip(edges, fitted.graph.log_weights().tolist()))
