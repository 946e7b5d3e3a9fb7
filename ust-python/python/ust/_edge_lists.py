"""Arrays and lists of edges."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._arguments import Floats, Ids, Whole, floats, is_text, listed, whole
from ._errors import note
from ._frames import as_frame, rows_of_frame
from ._libraries import as_ends, as_numbers, is_instance, library_of
from ._native import Error, confusable_labels
from ._records import Records


def from_edges(
    edges: Any, weights: Any, vertices: Whole | Iterable[Hashable] | None, directed: bool, logs: bool
) -> Records:
    if frame := as_frame(edges):
        edges = rows_of_frame(frame, weights)
        weights = None if isinstance(weights, str) else weights
    edges = as_rows(edges)
    check_not_in_columns(edges, weights)
    if isinstance(edges, np.ndarray) and edges.dtype.kind in "iuf" and not isinstance(vertices, Iterable):
        labels, ends, own = numbered(edges, vertices)
    else:
        labels, ends, own = labelled(edges.tolist() if isinstance(edges, np.ndarray) else edges, vertices)
    if own is not None and weights is not None:
        raise Error("the weights are given twice: with the edges, and as weights")
    if own is not None and not logs and look_like_keys(ends, own):
        note(
            "the third items look like a multigraph's keys, and were taken for weights, so edges with key 0 are "
            "absent; give the graph itself, G.edges, or weight=None"
        )
    if weights is not None:
        own = floats("weights", weights, 1)
        if len(own) != len(ends):
            raise Error(f"there are {len(own)} weights for {len(ends)} edges")
    values = np.full(len(ends), 0.0 if logs else 1.0) if own is None else own
    return Records(labels, ends, values, directed, are_rows=True)


def check_not_in_columns(edges: Any, weights: Any) -> None:
    """PyTorch Geometric's edge_index has a column for each edge, and three of those pass for two weighted rows."""
    rows = edges.tolist() if isinstance(edges, np.ndarray) and len(edges) == 2 else edges
    if not (isinstance(rows, list) and len(rows) == 2 and all(isinstance(row, list) and len(row) > 2 for row in rows)):
        return
    if not all(isinstance(end, numbers.Integral) for row in rows for end in row):
        return
    if len(rows[0]) > 3 or weights is not None:
        raise Error(f"edges has the shape (2, {len(rows[0])}), as if each column were an edge; transpose it")
    note("edges was read as two rows (u, v, weight); if each of its three columns is an edge, transpose it")


def look_like_keys(ends: Ids, values: Floats) -> bool:
    """Whole numbers, of which most pairs of vertices have a 0."""
    zeros = np.count_nonzero(values == 0)
    if zeros == 0 or (values != np.floor(values)).any():
        return False
    return bool(2 * zeros > len(np.unique(np.sort(ends, axis=1), axis=0)))


def is_edge_view(value: object) -> bool:
    return is_instance(value, "networkx.classes.reportviews", "OutEdgeView", "OutEdgeDataView")


def as_rows(edges: Any) -> Any:
    """Some containers would give something other than their edges if they were simply iterated."""
    if is_instance(edges, "networkx.classes.reportviews", "OutEdgeView"):
        return [edge[:2] for edge in edges]
    if is_instance(edges, "scipy.sparse", "sparray", "spmatrix"):
        raise Error("edges is a sparse matrix, which Graph takes; from_edges needs a row (u, v) for each edge")
    if isinstance(edges, Mapping) or library_of(edges) or is_instance(edges, "polars", "LazyFrame"):
        raise Error(f"edges is a {type(edges).__name__}; expected a row (u, v) or (u, v, weight) for each")
    # The items of a tensor are tensors, and no two of those are one label.
    return np.asarray(edges) if hasattr(edges, "__array__") and getattr(edges, "ndim", 0) == 2 else edges


def as_row(edge: Any) -> list[Any]:
    if isinstance(edge, Mapping):
        raise Error(f"an edge is {edge!r}; expected (u, v) or (u, v, weight)")
    return listed("an edge", edge)


def numbered(edges: Any, vertices: object) -> tuple[Sequence[Hashable], Ids, Any]:
    """The vertices are all the numbers from 0 on."""
    table = floats("edges", edges, 2)
    if table.shape[1] not in (2, 3):
        raise Error(f"edges has the shape {table.shape}; expected a row of two ends, and perhaps a weight, for each")
    ends, bound = table[:, :2], 2**31 if vertices is None else whole("vertices", vertices)
    wrong = np.flatnonzero(~((ends >= 0) & (ends < bound) & (ends == np.floor(ends))).all(axis=1))
    if wrong.size:
        raise Error(
            f"edge {wrong[0]} joins {edges[wrong[0], :2].tolist()}; expected whole numbers from 0 to {bound - 1}"
        )
    size = int(ends.max(initial=-1)) + 1 if vertices is None else bound
    return range(size), ends.astype(np.int64), table[:, 2] if table.shape[1] == 3 else None


def labelled(edges: Any, vertices: Any) -> tuple[Sequence[Hashable], Ids, Any]:
    """The vertices are those given, or else the labels in the order in which they first come."""
    rows = [as_row(edge) for edge in listed("edges", edges)]
    if (lengths := {len(row) for row in rows}) not in (set(), {2}, {3}):
        raise Error(f"the edges have {sorted(lengths)} items; expected (u, v) throughout, or (u, v, weight)")
    if vertices is None:
        given = [end for row in rows for end in row[:2]]
    else:
        given = listed(
            "vertices", range(whole("vertices", vertices)) if isinstance(vertices, numbers.Number) else vertices
        )
    try:
        labels = tuple(dict.fromkeys(given))
        number = {label: place for place, label in enumerate(labels)}
        ends = as_ends([(number[row[0]], number[row[1]]) for row in rows])
    except KeyError as error:
        raise Error(f"an edge ends at {error}, which is not among the vertices") from None
    except TypeError as error:
        raise Error(f"a label must be hashable: {error}") from None
    if vertices is not None and len(labels) < len(given):
        raise Error("the vertices repeat a label")
    if remark := confusable_labels([label for label in labels if isinstance(label, str) and is_text(label)]):
        note(remark)
    return labels, ends, as_numbers([row[2] for row in rows], labels, ends) if lengths == {3} else None


def is_edge_list(value: object) -> bool:
    """Tuples are edges, and lists are the rows of a matrix."""
    if not isinstance(value, list | tuple) or not all(isinstance(row, tuple) for row in value):
        return False
    if looks_like_a_matrix(value):
        raise Error("these tuples may be edges or a matrix; give them to Graph.from_edges or to numpy.array")
    return True


def looks_like_a_matrix(rows: Sequence[tuple[Any, ...]]) -> bool:
    """A square of numbers that is symmetric, has a diagonal of zeros, or has a fraction as an end."""
    if len(rows) < 3 or not all(
        len(row) == len(rows) and all(isinstance(x, numbers.Real) for x in row) for row in rows
    ):
        return False
    square = floats("the graph", rows, 2)
    return bool(
        (square == square.T).all() or not square.diagonal().any() or (square[:, :2] != np.floor(square[:, :2])).any()
    )
