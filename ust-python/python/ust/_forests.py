from __future__ import annotations

from typing import Any

from . import _native
from ._arguments import Floats, Ids, Rng, Whole, how_many, seed_of, shaped
from ._errors import pass_on
from ._graph import undirected
from ._pickling import Versioned
from ._solver import ByVertex, for_each_vertex


class RootedForests(Versioned):
    """Spanning forests with a root in each tree, also called Kirchhoff forests.

    One weighs the product of its edges' weights and of its roots' ``root_weights`` q, which are a number or one for
    each vertex. The root of v is then u with probability q[u] times entry (v, u) of the inverse of L + diag(q).

    >>> forests = ust.RootedForests(nx.path_graph(2), 2)
    >>> round(np.exp(forests.log_count())), forests.root_probabilities().round(10)
    (8, array([0.75, 0.75]))
    """

    def __init__(self, graph: object, root_weights: ByVertex) -> None:
        self.graph = undirected(graph)
        self._root_weights = for_each_vertex(self.graph, "root_weights", root_weights)
        with self.graph._explaining():
            self._native = _native.RootedForests(self.graph._native, self._root_weights, self.graph._ln_unit)

    def sample(self, count: Whole | None = None, *, rng: Rng = None) -> Ids:
        """A row for each of ``count`` forests, with each vertex's parent as `Graph.parents` gives it: -1 for a root.

        With no count, it is one row by itself. They are exact unless a `Note` says otherwise.
        """
        return self._draw(count, rng, of_roots=False)

    def sample_roots(self, count: Whole | None = None, *, rng: Rng = None) -> Ids:
        """The same forests, with each vertex's root in place of its parent."""
        return self._draw(count, rng, of_roots=True)

    def log_count(self) -> float:
        """The natural logarithm of the forests' total weight, which is det(L + diag(q))."""
        return self._native.log_count()

    def marginals(self) -> Floats:
        """By id, the probability that a forest has the edge."""
        return self._native.probabilities(False)

    def root_probabilities(self) -> Floats:
        """The probability that each vertex is a root."""
        return self._native.probabilities(True)

    def _draw(self, count: Whole | None, rng: Rng, *, of_roots: bool) -> Ids:
        rows, notes = self._native.sample(how_many(count), seed_of(rng), of_roots)
        if count != 0:
            pass_on(notes)
        return shaped(rows, count)

    def _state(self) -> dict[str, Any]:
        return {"graph": self.graph, "root_weights": self._root_weights}
