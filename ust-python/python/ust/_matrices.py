"""Adjacency matrices, dense or sparse."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ._arguments import Floats, Ids, floats
from ._errors import note
from ._libraries import is_instance
from ._native import Error, check_memory
from ._records import Records

# Opposite entries are one edge if they differ by no more than this share, as in the file readers.
TOLERANCE = 1e-9
BYTES_PER_ENTRY = 100


def from_matrix(matrix: Any, directed: bool, logs: bool, keeps_diagonal: bool) -> Records:
    """Ids follow the entries by rows: those above the diagonal, unless they are arcs."""
    is_sparse = is_instance(matrix, "scipy.sparse", "sparray", "spmatrix")
    table: Any = matrix if is_sparse else floats("the matrix", matrix, 2)
    if len(table.shape) != 2 or table.shape[0] != table.shape[1]:
        raise Error(f"a matrix of shape {table.shape} is not square; for an array of edges, use Graph.from_edges")
    labels = labels_of(matrix, table.shape[0])
    ends, values = sparse_entries(table, logs) if is_sparse else dense_entries(table, logs)
    is_edge = (ends[:, 0] != ends[:, 1]) | keeps_diagonal
    if directed and (scores := np.count_nonzero(values[~is_edge])):
        note(f"entries on the diagonal were left out: {scores}; loops_are_roots=True takes them for roots' weights")
    arcs = Records(labels, ends[is_edge], values[is_edge], True)
    return arcs if directed else paired(arcs, logs)


def labels_of(matrix: Any, size: int) -> Sequence[Hashable]:
    if not is_instance(matrix, "pandas", "DataFrame"):
        return range(size)
    if list(matrix.index) != list(matrix.columns) or not matrix.index.is_unique:
        raise Error("a data frame is a matrix only if its index and columns are the same distinct labels")
    return tuple(matrix.index)


def dense_entries(table: Floats, logs: bool) -> tuple[Ids, Floats]:
    present = table != (-math.inf if logs else 0)
    check_memory(BYTES_PER_ENTRY * float(np.count_nonzero(present)))
    return np.argwhere(present).astype(np.int64, copy=False), table[present]


def sparse_entries(table: Any, logs: bool) -> tuple[Ids, Floats]:
    """A stored zero is an edge only as a logarithm."""
    if logs and table.format in ("bsr", "dia"):
        raise Error(f"the format {table.format} pads with zeros, which as logarithms would be edges; use csr")
    check_memory(BYTES_PER_ENTRY * float(table.nnz + table.shape[0]))
    entries = table.tocoo(copy=True)
    if entries.dtype == bool:
        # Repeated truths are one truth. Other entries add up, as floats, which do not wrap round.
        entries.sum_duplicates()
    entries.data = floats("the matrix", entries.data, 1)
    entries = entries.tocsr().sorted_indices().tocoo()
    present = entries.data != (-math.inf if logs else 0)
    return np.column_stack([entries.row, entries.col]).astype(np.int64)[present], entries.data[present]


def paired(arcs: Records, logs: bool) -> Records:
    """The edges of a symmetric matrix, or of one that fills only one triangle."""
    size, is_upper = len(arcs.labels), arcs.ends[:, 0] < arcs.ends[:, 1]
    keys = arcs.ends.min(axis=1) * size + arcs.ends.max(axis=1)
    upper, lower = np.flatnonzero(is_upper), np.flatnonzero(~is_upper)
    lower = lower[np.argsort(keys[lower])]
    if upper.size and lower.size:
        if not np.array_equal(keys[upper], keys[lower]):
            raise asymmetry(arcs.labels, np.setxor1d(keys[upper], keys[lower])[0])
        slack = TOLERANCE if logs else 0
        agree = np.isclose(arcs.values[upper], arcs.values[lower], rtol=TOLERANCE, atol=slack, equal_nan=True)
        if not agree.all():
            raise asymmetry(arcs.labels, keys[upper][~agree][0])
    kept = upper if upper.size else lower
    return Records(arcs.labels, np.sort(arcs.ends[kept], axis=1), arcs.values[kept], False)


def asymmetry(labels: Sequence[Hashable], key: int) -> Error:
    u, v = (labels[end] for end in divmod(int(key), len(labels)))
    return Error(
        f"the matrix is not symmetric: its entries for {(u, v)!r} and {(v, u)!r} differ. "
        "For arcs give directed=True, and for an array of edges use Graph.from_edges"
    )
