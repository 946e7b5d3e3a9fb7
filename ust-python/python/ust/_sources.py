"""Picks the conversion for whatever is given as a graph."""

import os

import numpy as np

from ._edge_lists import as_rows, from_edges, is_edge_list, is_edge_view
from ._errors import without_notes
from ._libraries import Weight, from_gerrychain, from_igraph, from_networkx, from_rustworkx, library_of
from ._matrices import from_matrix
from ._native import Error
from ._records import Records

CONVERTERS = {
    "networkx": from_networkx,
    "igraph": from_igraph,
    "rustworkx": from_rustworkx,
    "gerrychain": from_gerrychain,
}


def records_of(graph: object, weight: Weight, directed: bool, logs: bool, loops: bool) -> Records:
    if weight is None and logs:
        raise Error("log_weights needs values, and weight=None ignores them")
    if library := library_of(graph):
        return CONVERTERS[library](graph, weight, 0 if logs else 1)
    if is_edge_view(graph):
        graph = list(as_rows(graph))
    if weight is None:
        with without_notes():
            records = without_attributes(graph, directed, logs, loops)
        return records._replace(values=np.where(np.isfinite(records.values), 1.0, records.values), had_zeros=False)
    if weight != "weight":
        raise Error("weight names an attribute of a graph of NetworkX, igraph or rustworkx")
    return without_attributes(graph, directed, logs, loops)


def without_attributes(graph: object, directed: bool, logs: bool, loops: bool) -> Records:
    if isinstance(graph, Records):
        return graph
    if is_edge_list(graph):
        return from_edges(graph, None, None, directed, logs)
    if hasattr(graph, "shape") or isinstance(graph, list | tuple):
        return from_matrix(graph, directed, logs, loops)
    if isinstance(graph, str | os.PathLike):
        raise Error(f"{graph!r} is no graph; Graph.read takes a file, and Graph.generate a family")
    raise Error(f"a {type(graph).__name__} is no graph, matrix or list of edges")
