"""Weights are conductances. Each component is treated by itself, with infinite resistance between them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from . import _native
from ._arguments import Floats, Rng, listed, sketching
from ._counts import law_of
from ._errors import note
from ._graph import Graph, undirected
from ._native import Error
from ._regions import Groups, shorted

# A stream asks for rows in blocks of about this many numbers.
BLOCK = 2**17


def in_true_units(graph: Graph, found: Floats) -> Floats:
    return graph._scaled(found, -1, "a resistance; rescale the weights")


def edge_resistances(graph: object, *, epsilon: float | None = None, rng: Rng = None) -> Floats:
    """By id, the resistance between an edge's ends, as `marginals`. A loop or an edge of weight 0 has NaN.

    >>> ust.edge_resistances([("a", "b", 2), ("b", "c", 4)])
    array([0.5 , 0.25])
    """
    graph = undirected(graph)
    if graph.vertex_count == 0:
        return np.zeros(0)
    found = law_of(graph, (), (), True, epsilon=epsilon, rng=rng).marginals()[1]
    if np.isinf(found).any():
        raise Error("no float can hold a resistance; rescale the weights")
    return in_true_units(graph, found)


def resistance(graph: object, u: Hashable, v: Hashable, *, short: Groups = ()) -> float:
    """The effective resistance between two vertices, to ten digits or more. Weights are conductances.

    Each group of labels in ``short`` acts as one vertex, which gives the resistance between regions.

    >>> round(ust.resistance(nx.path_graph("abc"), "a", "c"), 10)
    2.0
    >>> round(ust.resistance(nx.path_graph(9), 0, 8, short=[[0, 1, 2], [7, 8]]), 10)
    5.0
    """
    return float(resistances(graph, [(u, v)], short=short)[0])


def resistances(
    graph: object,
    pairs: Iterable[Sequence[Hashable]],
    *,
    short: Groups = (),
    epsilon: float | None = None,
    rng: Rng = None,
) -> Floats:
    """The resistance of each pair of labels, from one preparation. ``epsilon`` is as for `marginals`.

    >>> ust.resistances(nx.cycle_graph(4), [(0, 1), (0, 2)])
    array([0.75, 1.  ])
    """
    whole, places = undirected(graph), []
    native, merged = shorted(whole, short)
    for pair in listed("pairs", pairs):
        if len(ends := listed("a pair", pair)) != 2:
            raise Error(f"{pair!r} is no pair")
        places.append((merged[whole.index(ends[0])], merged[whole.index(ends[1])]))
    return in_true_units(whole, _native.resistances(native, places, *sketching(epsilon, rng)))


def resistance_matrix(graph: object, sources: Iterable[Hashable] | None = None) -> Floats:
    """A row for each of these labels, or for every vertex, with its resistances to all vertices.

    >>> ust.resistance_matrix(nx.path_graph("abc"), ["a"])
    array([[0., 1., 2.]])
    """
    graph = undirected(graph)
    places = range(graph.vertex_count) if sources is None else map(graph.index, listed("sources", sources))
    wanted = list(places)
    return in_true_units(graph, _native.ResistanceRows(graph._native).rows(wanted))


def resistance_rows(graph: object) -> Iterator[Floats]:
    """The rows of `resistance_matrix` one by one, without its n² memory.

    >>> [round(float(row.max()), 10) for row in ust.resistance_rows(nx.path_graph(3))]
    [2.0, 1.0, 2.0]
    """
    converted = undirected(graph)
    prepared, size = _native.ResistanceRows(converted._native), converted.vertex_count
    step = 1 + BLOCK // max(size, 1)
    blocks = (prepared.rows(range(first, min(first + step, size))) for first in range(0, size, step))
    return (row for block in blocks for row in in_true_units(converted, block))


def resistance_sums(graph: object, *, epsilon: float | None = None, rng: Rng = None) -> Floats:
    """Each vertex's sum of resistances to the others. Its reciprocal is the current-flow closeness.

    ``epsilon`` allows that relative error, for a graph too large to eliminate. It is measured, not proved.

    >>> ust.resistance_sums(nx.path_graph(3))
    array([3., 2., 3.])
    """
    graph = undirected(graph)
    return in_true_units(graph, _native.resistance_sums(graph._native, *sketching(epsilon, rng)))


def kirchhoff_index(graph: object, *, epsilon: float | None = None, rng: Rng = None) -> float:
    """The sum of the resistances of all pairs. ``epsilon`` is as for `resistance_sums`.

    >>> round(ust.kirchhoff_index(nx.path_graph(3)), 10)
    4.0
    """
    graph = undirected(graph)
    return float(in_true_units(graph, np.array(_native.kirchhoff_index(graph._native, *sketching(epsilon, rng)))))


def kemeny_constant(graph: object, *, epsilon: float | None = None, rng: Rng = None) -> float:
    """The mean time that a random walk takes to a vertex drawn from its stationary law. Loops are left out, with a note.

    ``epsilon`` is as for `resistance_sums`.

    >>> round(ust.kemeny_constant(nx.complete_graph(5)), 10)
    3.2
    """
    graph = undirected(graph)
    if graph._had_loops:
        note("loops, and a matrix's diagonal, were left out: this is the constant of a walk that never stays")
    return _native.kemeny_constant(graph._native, *sketching(epsilon, rng))
