"""Adjacency matrices, dense or sparse."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ._arguments import Floats, Ids, floats
from ._errors import in_labels, note
from ._libraries import is_instance
from ._native import Error, check_memory, matrix_entries
from ._records import Records

BYTES_PER_ENTRY = 100


def from_matrix(matrix: Any, directed: bool, logs: bool, keeps_diagonal: bool) -> Records:
    """Ids follow the entries by rows: those above the diagonal, unless they are arcs."""
    is_sparse = is_instance(matrix, "scipy.sparse", "sparray", "spmatrix")
    table: Any = matrix if is_sparse else floats("the matrix", matrix, 2)
    if len(table.shape) != 2 or table.shape[0] != table.shape[1]:
        raise Error(f"a matrix of shape {table.shape} is not square; for an array of edges, use Graph.from_edges")
    labels = labels_of(matrix, table.shape[0])
    ends, values = sparse_entries(table, logs) if is_sparse else dense_entries(table, logs)
    is_loop = ends[:, 0] == ends[:, 1]
    had_zeros = not (is_sparse or logs) and int(np.count_nonzero(~is_loop)) < len(labels) * (len(labels) - 1)
    if is_sparse and not logs:
        stored = table.tocoo()
        had_zeros = bool(((stored.data == 0) & (stored.row != stored.col)).any())
    if keeps_diagonal:
        return Records(labels, ends, values, True, had_zeros=had_zeros)
    is_laplacian = not logs and bool((values[~is_loop] < 0).any())
    scores = 0 if is_laplacian else int(np.count_nonzero(values[is_loop]))
    if directed and scores:
        note(f"entries on the diagonal were left out: {scores}; loops_are_roots=True takes them for roots' weights")
    arcs = Records(labels, ends[~is_loop], values[~is_loop], directed, had_loops=scores > 0, had_zeros=had_zeros)
    if directed and not is_laplacian:
        return arcs
    return as_a_file_is_read(arcs, ends[is_loop & is_laplacian], values[is_loop & is_laplacian], logs)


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


def as_a_file_is_read(arcs: Records, diagonal_cells: Ids, diagonal: Floats, logs: bool) -> Records:
    """Pairs the opposite entries of an undirected matrix, and takes the signs off a Laplacian's."""
    size = len(arcs.labels)
    # An infinite length is no edge, but only the power will tell.
    values = np.concatenate([np.minimum(arcs.values, sys.float_info.max), diagonal])
    try:
        with in_labels(arcs.labels, arcs.ends.__getitem__):
            is_edge, notes = matrix_entries(
                size, np.concatenate([arcs.ends, diagonal_cells]), values, arcs.directed, logs
            )
    except Error as error:
        if found := re.fullmatch(r"<asymmetric (\d+)>", str(error)):
            raise asymmetry(arcs.labels, arcs.ends[int(found[1])]) from None
        raise
    for line in notes:
        note(line)
    ends, values = arcs.ends[is_edge], arcs.values[is_edge] if logs else np.abs(arcs.values[is_edge])
    if arcs.directed:
        return arcs._replace(ends=ends, values=values)
    check_symmetric(arcs, ends)
    ends = np.sort(ends, axis=1)
    order = np.argsort(ends[:, 0] * size + ends[:, 1], kind="stable")
    return arcs._replace(ends=ends[order], values=values[order])


def check_symmetric(arcs: Records, edges: Ids) -> None:
    """A matrix fills one triangle, or has each edge in both."""
    size, is_upper = len(arcs.labels), arcs.ends[:, 0] < arcs.ends[:, 1]
    if is_upper.any() and not is_upper.all() and len(arcs.ends) != 2 * len(edges):
        opposites = edges[:, 1] * size + edges[:, 0]
        for lone in edges[~np.isin(opposites, arcs.ends[:, 0] * size + arcs.ends[:, 1])][:1]:
            raise asymmetry(arcs.labels, lone)


def asymmetry(labels: Sequence[Hashable], cell: Ids) -> Error:
    u, v = (labels[end] for end in sorted(cell.tolist()))
    return Error(
        f"the matrix is not symmetric: its entries for {(u, v)!r} and {(v, u)!r} differ. "
        "For arcs give directed=True, and for an array of edges use Graph.from_edges"
    )
