"""Linear systems in a Laplacian, and the graph that is left when some vertices are eliminated."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, floats, listed
from ._flows import by_vertex
from ._graph import Graph, undirected
from ._libraries import is_instance
from ._native import Error
from ._pickling import Versioned
from ._records import NO_GAPS

ByVertex = Mapping[Hashable, float] | ArrayLike


class Solver(Versioned):
    """Solves (L + diag(shift))·x = b for the Laplacian L, with x given at the ``fixed`` vertices.

    It is prepared once, by a factor or for iterations as is quicker, and threads may share it. Each potential is
    within 10⁻⁹ of the largest of its solution, or else there is an `Error`.

    Parameters
    ----------
    shift
        A number that is not negative, or one for each vertex.
    fixed
        The labels of the vertices whose potentials will be given.

    Examples
    --------
    >>> ust.Solver(nx.path_graph(5), fixed=[0, 4]).solve(potentials=[0, 8]).round(10)
    array([0., 2., 4., 6., 8.])
    >>> ust.Solver(nx.path_graph(2), shift=1).solve([[3, 0], [0, 3]]).round(10)
    array([[2., 1.],
           [1., 2.]])
    """

    def __init__(self, graph: object, *, shift: ByVertex = 0, fixed: Iterable[Hashable] = ()) -> None:
        self.graph = undirected(graph)
        self._shift = for_each_vertex(self.graph, "shift", shift)
        if isinstance(fixed, Mapping):
            raise Error("fixed takes only the labels; give their potentials to solve")
        self._fixed = listed("fixed", fixed)
        scaled = self.graph._scaled(self._shift, -1, "the shift beside these weights")
        vertices = [self.graph.index(label) for label in self._fixed]
        with self.graph._explaining():
            self._native = _native.Solver(self.graph._native, scaled if scaled.any() else np.zeros(0), vertices)

    def solve(self, currents: ByVertex | None = None, *, potentials: ArrayLike | None = None) -> Floats:
        """The potential x of each vertex. With a column for each of k systems, the result has k columns too.

        ``currents`` is b: an array with a row for each vertex, or a dict by label. Its rows at fixed vertices are not
        used. ``potentials`` has a row for each fixed vertex, in their order or by label. Whichever is left out is 0, and one that
        has no columns serves every system. On a component with no shift and no fixed vertex, the currents must
        sum to 0, and the mean potential is 0.
        """
        if currents is None and potentials is None:
            raise Error("give currents, potentials or both")
        loads = None if currents is None else as_columns("currents", in_order(self.graph, currents))
        held = None if potentials is None else as_columns("potentials", self._in_order_of_fixed(potentials))
        widths = [given.shape[1] for given in (loads, held) if given is not None and given.ndim == 2]
        if loads is not None:
            loads = widened(self.graph._scaled(loads, -1, "a current beside these weights"), widths)
        with self.graph._explaining():
            found = self._native.solve(loads, None if held is None else widened(held, widths))
        return found if widths else found[:, 0]

    def _in_order_of_fixed(self, potentials: Any) -> Any:
        if is_instance(potentials, "pandas", "DataFrame"):
            return np.column_stack([self._in_order_of_fixed(column) for _, column in potentials.items()])
        if not is_by_label(potentials):
            return potentials
        if missing := [label for label in self._fixed if label not in potentials]:
            raise Error(f"no potential is given for the fixed vertex {missing[0]!r}")
        if len(potentials) > len(self._fixed):
            raise Error(f"there are {len(potentials)} potentials for {len(self._fixed)} fixed vertices")
        return [potentials[label] for label in self._fixed]

    def _state(self) -> dict[str, Any]:
        return {"graph": self.graph, "shift": self._shift, "fixed": self._fixed}


def reduce(graph: object, keep: Iterable[Hashable]) -> Graph:
    """Kron reduction: the graph on the labels of ``keep``, in that order, with the same resistances among them.

    >>> ends = ust.reduce(nx.path_graph("abcde"), ["a", "e"])
    >>> ends.edges(), ends.weights().round(10)
    ([('a', 'e')], array([0.25]))
    """
    graph = undirected(graph)
    kept = [graph.index(label) for label in listed("keep", keep)]
    with graph._explaining():
        reduced = _native.reduce(graph._native, kept)
    return graph._derived(reduced, tuple(graph.labels[vertex] for vertex in kept), NO_GAPS)


def is_by_label(values: object) -> bool:
    return isinstance(values, Mapping) or is_instance(values, "pandas", "Series")


def in_order(graph: Graph, values: Any) -> Any:
    """Values by label as an array by vertex, with 0 for a label that is left out. An array stays as it is."""
    if is_instance(values, "pandas", "DataFrame"):
        return np.column_stack([by_vertex(graph, column) for _, column in values.items()])
    return by_vertex(graph, values) if is_by_label(values) else values


def for_each_vertex(graph: Graph, name: str, values: Any) -> Floats:
    """From one number for all, a dict by label, or an array."""
    ordered = in_order(graph, values)
    if np.isscalar(ordered) or getattr(ordered, "ndim", None) == 0:
        return np.full(graph.vertex_count, floats(name, ordered, 0))
    found = floats(name, ordered, 1).copy()
    if len(found) != graph.vertex_count:
        raise Error(f"{name} has {len(found)} numbers for {graph.vertex_count} vertices")
    return found


def as_columns(name: str, values: Any) -> Floats:
    """An array of one or two dimensions."""
    if is_instance(values, "scipy.sparse", "sparray", "spmatrix"):
        values = values.toarray()
    is_block = (
        len(getattr(values, "shape", ())) > 1 or isinstance(values, list | tuple) and any(map(np.ndim, values[:1]))
    )
    return floats(name, values, 2 if is_block else 1)


def widened(values: Floats, widths: list[int]) -> Floats:
    return values if values.ndim == 2 else np.broadcast_to(values[:, None], (len(values), max(widths, default=1)))
