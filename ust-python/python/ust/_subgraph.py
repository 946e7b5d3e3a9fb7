"""From edge ids back to the library that a graph came from."""

from __future__ import annotations

from typing import Any, TypeVar, cast

from numpy.typing import ArrayLike

from ._arguments import id_array
from ._graph import Graph
from ._libraries import library_of
from ._native import Error

AnyGraph = TypeVar("AnyGraph")


def subgraph(graph: AnyGraph, ids: ArrayLike) -> AnyGraph:
    """A new graph of the same kind, with all the vertices, only these edges, and the attributes of both.

    It takes a `Graph`, or a graph of NetworkX, igraph or rustworkx that has not changed since the ids
    were drawn. For a matrix, use `Graph.to_scipy`.

    >>> towns = nx.Graph([("ash", "elm", {"road": "A1"}), ("elm", "oak", {"road": "B2"})])
    >>> ust.subgraph(towns, ust.sample(towns)).edges["elm", "oak"]
    {'road': 'B2'}
    """
    wanted = id_array(ids)
    if wanted.ndim != 1:
        raise Error(f"the ids have the shape {wanted.shape}; expected those of one tree")
    if isinstance(graph, Graph):
        return cast(AnyGraph, graph._part(wanted))
    library = library_of(graph)
    if library is None:
        raise Error(f"a {type(graph).__name__} has no attributes to keep; use Graph(graph).to_scipy(ids)")
    if library == "gerrychain":
        raise Error("a graph of GerryChain is not rebuilt; use Graph(graph).to_networkx(ids) or .edges(ids)")
    converter = {"networkx": of_networkx, "igraph": of_igraph, "rustworkx": of_rustworkx}[library]
    return cast(AnyGraph, converter(graph, set(wanted.tolist())))


def check_known(ids: set[int], known: Any) -> None:
    if missing := ids.difference(known):
        raise Error(f"the graph has no edge {min(missing)}")


def of_networkx(graph: Any, ids: set[int]) -> Any:
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    check_known(ids, range(len(edges)))
    copy = graph.__class__()
    copy.graph.update(graph.graph)
    copy.add_nodes_from(graph.nodes(data=True))
    copy.add_edges_from(edges[place] for place in sorted(ids))
    return copy


def of_igraph(graph: Any, ids: set[int]) -> Any:
    check_known(ids, range(graph.ecount()))
    return graph.subgraph_edges(sorted(ids), delete_vertices=False)


def of_rustworkx(graph: Any, ids: set[int]) -> Any:
    check_known(ids, graph.edge_indices())
    copy = graph.copy()
    for index in set(graph.edge_indices()) - ids:
        copy.remove_edge_from_index(index)
    return copy
