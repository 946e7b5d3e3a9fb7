"""Arrays and lists of edges."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._arguments import Ids, Whole, floats, listed, whole
from ._errors import note
from ._libraries import as_ends, as_numbers, is_instance, library_of
from ._native import Error
from ._records import Records


def from_edges(edges: Any, weights: Any, vertices: Whole | Iterable[Hashable] | None, directed: bool) -> Records:
    edges = as_rows(edges)
    if isinstance(edges, np.ndarray) and edges.dtype.kind in "iuf" and not isinstance(vertices, Iterable):
        labels, ends, own = numbered(edges, vertices)
    else:
        labels, ends, own = labelled(edges.tolist() if isinstance(edges, np.ndarray) else edges, vertices)
    if own is not None and len(own) and not own.any():
        note("the third item of every edge is 0, and was taken for its value; a multigraph's keys must be left out")
    if weights is None:
        return Records(labels, ends, np.ones(len(ends)) if own is None else own, directed)
    values = floats("weights", weights, 1)
    if own is not None:
        raise Error("the weights are given twice: with the edges, and as weights")
    if len(values) != len(ends):
        raise Error(f"there are {len(values)} weights for {len(ends)} edges")
    return Records(labels, ends, values, directed)


def as_rows(edges: Any) -> Any:
    """Some containers would give something other than their edges if they were simply iterated."""
    if is_instance(edges, "pandas", "DataFrame"):
        return rows_of_frame(edges)
    if is_instance(edges, "networkx.classes.reportviews", "OutEdgeView"):
        return [edge[:2] for edge in edges]
    if isinstance(edges, Mapping) or library_of(edges):
        raise Error(f"edges is a {type(edges).__name__}; expected a row (u, v) or (u, v, weight) for each")
    return edges


def rows_of_frame(frame: Any) -> Any:
    """The columns source, target and weight if they are there, and otherwise all, in their order."""
    names = [str(name).lower() for name in frame.columns]
    if "source" in names and "target" in names:
        used = [names.index(name) for name in ("source", "target", "weight") if name in names]
        if len(used) == 2 < len(names):
            note("the frame has no column called weight, so its other columns were not used")
        frame = frame.iloc[:, used]
    elif "weight" in names[:2]:
        raise Error("the frame's first two columns must be the ends, or be called source and target")
    if (lacking := frame.iloc[:, :2].isna().any(axis=1)).any():
        raise Error(f"the row {lacking.idxmax()!r} lacks an end of its edge")
    return frame.itertuples(index=False, name=None)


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
