"""Graphs of NetworkX, igraph, rustworkx and GerryChain, none of which is imported unless the user has."""

import numbers
import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._arguments import Floats, Ids
from ._errors import note
from ._native import Error
from ._records import Records

Weight: TypeAlias = str | Callable[[Any], float] | None


def is_instance(value: object, module: str, *classes: str) -> bool:
    found = sys.modules.get(module)
    return found is not None and isinstance(value, tuple(getattr(found, name) for name in classes))


def is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def library_of(graph: object) -> str | None:
    classes = {"networkx": ["Graph"], "igraph": ["Graph"], "rustworkx": ["PyGraph", "PyDiGraph"]}
    found = next((module for module, names in classes.items() if is_instance(graph, module, *names)), None)
    # Before its version 1, GerryChain's graphs were NetworkX's.
    is_gerrychain = is_instance(graph, "gerrychain.graph.graph", "Graph", "FrozenGraph") and hasattr(graph, "edge_data")
    return found or ("gerrychain" if is_gerrychain else None)


def from_networkx(graph: Any, weight: Weight, missing: float) -> Records:
    labels = tuple(graph)
    number = {label: place for place, label in enumerate(labels)}
    edges = list(graph.edges(data=True))
    ends = as_ends([(number[u], number[v]) for u, v, _ in edges])
    return Records(
        labels, ends, values_of([data for _, _, data in edges], weight, missing, labels, ends), graph.is_directed()
    )


def from_igraph(graph: Any, weight: Weight, missing: float) -> Records:
    labels: Sequence[Hashable] = range(graph.vcount())
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    if len({name for name in names if is_hashable(name)}) == graph.vcount():
        labels = tuple(names)
        if any(
            isinstance(name, numbers.Integral) and name != index and name in range(len(names))
            for index, name in enumerate(names)
        ):
            note("the vertices go by their attribute name, whose numbers differ from igraph's indices")
    ends = as_ends(graph.get_edgelist())
    if callable(weight):
        data = [edge.attributes() for edge in graph.es]
    else:
        column = graph.es[weight] if weight in graph.es.attributes() else [None] * len(ends)
        data = [{} if value is None else {weight: value} for value in column]
    return Records(labels, ends, values_of(data, weight, missing, labels, ends), graph.is_directed(), has_indices=True)


def from_rustworkx(graph: Any, weight: Weight, missing: float) -> Records:
    """Indices stay as they are: one that was freed is a gap."""
    labels, edges = tuple(graph.node_indices()), graph.edge_index_map()
    number = {label: place for place, label in enumerate(labels)}
    ids, present = list(edges.keys()), list(edges.values())
    size = max(ids, default=-1) + 1
    ends, values = np.zeros((size, 2), np.int64), np.zeros(size)
    ends[ids] = as_ends([(number[u], number[v]) for u, v, _ in present])
    data = [payload if callable(weight) or weight is None else as_attributes(payload) for _, _, payload in present]
    values[ids] = values_of(data, weight, missing, labels, ends[ids])
    gaps = np.setdiff1d(np.arange(size), ids)
    return Records(labels, ends, values, is_instance(graph, "rustworkx", "PyDiGraph"), gaps=gaps)


def from_gerrychain(graph: Any, weight: Weight, missing: float) -> Records:
    """Its edges are a set, so they are put in the order of their ends."""
    labels = tuple(graph.nodes)
    number = {label: place for place, label in enumerate(labels)}
    edges = sorted(graph.edges, key=lambda edge: sorted(map(number.__getitem__, edge)))
    ends = as_ends([(number[u], number[v]) for u, v in edges])
    data = [graph.edge_data(graph.get_edge_id_from_edge(edge)) for edge in edges]
    return Records(labels, ends, values_of(data, weight, missing, labels, ends), False)


def as_attributes(payload: object) -> Mapping[Any, Any]:
    if isinstance(payload, Mapping):
        return payload
    if payload is None or isinstance(payload, numbers.Number):
        return {} if payload is None else {"weight": payload}
    raise Error(f"an edge holds {payload!r}; give weight= a function of it, or weight=None")


def as_ends(pairs: Sequence[tuple[int, int]]) -> Ids:
    return np.array(pairs, np.int64).reshape(-1, 2)


def values_of(data: Sequence[Any], weight: Weight, missing: float, labels: Sequence[Hashable], ends: Ids) -> Floats:
    """An edge without the attribute has the `missing` value. A name that no edge has is taken for a slip."""
    if weight is None:
        return np.ones(len(data))
    if callable(weight):
        values = [weight(own) for own in data]
    elif weight == "weight" or not data or any(weight in own for own in data):
        values = [own.get(weight, missing) for own in data]
    else:
        raise Error(f"no edge has the attribute {weight!r}")
    return as_numbers(values, labels, ends)


def as_numbers(values: Sequence[Any], labels: Sequence[Hashable], ends: Ids) -> Floats:
    converted: list[float] = []
    try:
        for value in values:
            if isinstance(value, np.complexfloating):
                raise TypeError
            converted.append(float(value))
    except (TypeError, ValueError, OverflowError):
        edge = tuple(labels[end] for end in ends[len(converted)])
        raise Error(f"edge {edge!r} has the weight {values[len(converted)]!r}, which is no float") from None
    return np.array(converted)
