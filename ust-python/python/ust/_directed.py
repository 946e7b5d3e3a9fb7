from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, Ids, Rng, Whole, how_many, seed_of, shaped, text
from ._graph import Graph
from ._native import Error
from ._pickling import Versioned


class Arborescences(Versioned):
    """The directed spanning trees of a graph, each weighing the product of its arcs' weights.

    Samples are exact. Counts, marginals and the samples of graphs that trap a walk need a dense
    elimination, which takes strongly connected components of up to 5,000 vertices.

    Parameters
    ----------
    graph
        A directed graph. The entry (u, v) of a matrix is the arc from u to v.
    direction
        Arcs point ``"away"`` from the root, or ``"towards"`` it.
    root
        A label. With none, a vertex is the root in proportion to the weight of its trees.
    single_root_edge
        The root has just one arc, as in dependency parsing.

    Examples
    --------
    >>> scores = np.array([[0, 1, 1], [0, 0, 9], [0, 1, 0]])
    >>> parses = ust.Arborescences(scores, root=0, single_root_edge=True)
    >>> parses.marginals()
    array([0.9, 0.1, 0.9, 0.1])
    >>> parses.roots(parses.sample(3))
    array([0, 0, 0])
    """

    def __init__(
        self, graph: object, *, direction: str = "away", root: Hashable | None = None, single_root_edge: bool = False
    ) -> None:
        self.graph = graph if isinstance(graph, Graph) else Graph(graph, directed=True)
        if not self.graph.directed:
            raise Error("the graph is undirected; make it with directed=True")
        if single_root_edge and root is None:
            raise Error("single_root_edge needs a root")
        self._direction, self._root, self._single = text("direction", direction), root, bool(single_root_edge)
        place = None if root is None else self.graph.index(root)
        with self.graph._explaining():
            self._native = _native.Arborescences(self.graph._native, direction, place, self._single)

    def sample(self, count: Whole | None = None, *, rng: Rng = None) -> Ids:
        """A row of ascending arc ids for each of ``count`` trees. With no count, one row by itself."""
        return shaped(self._native.sample(how_many(count), seed_of(rng)), count)

    def roots(self, trees: ArrayLike) -> Ids:
        """The root of each tree, as its place in the graph's labels."""
        size, ends = self.graph.vertex_count, self.graph.ends(trees)
        if ends.shape[-2:] != (size - 1, 2):
            raise Error(f"a tree of this graph has {size - 1} arcs")
        # Every vertex but the root is a child once.
        children = ends[..., 1 if self._direction == "away" else 0]
        return np.asarray(size * (size - 1) // 2 - children.sum(axis=-1))

    def marginals(self) -> Floats:
        """By id, the probability that a tree has the arc."""
        return self._native.marginals()

    def log_count(self) -> float:
        """The natural logarithm of the trees' total weight."""
        return self._native.log_count() + self.graph._ln_unit * (self.graph.vertex_count - 1)

    def _state(self) -> dict[str, Any]:
        return {"graph": self.graph, "direction": self._direction, "root": self._root, "single_root_edge": self._single}
