from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import EPSILON, Floats, Ids, Rng, Whole, text
from ._choices import Direction
from ._conditions import conditions
from ._graph import Graph
from ._native import Error
from ._pickling import Versioned
from ._trees import draw


class Arborescences(Versioned):
    """The directed spanning trees of a graph, each weighing the product of its arcs' weights.

    All answers are exact, at any weights. Counts, marginals and the samples of graphs that trap a walk need a
    sparse elimination. For a batch of score matrices, see `Parses`.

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
    loops_are_roots
        A loop, or a matrix's diagonal entry, is the arc from an added root. A `Graph` needs that option too.
    include, exclude
        Ids of arcs that every tree has, or lacks.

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
        self,
        graph: object,
        *,
        direction: Direction = "away",
        root: Hashable | None = None,
        single_root_edge: bool = False,
        loops_are_roots: bool = False,
        include: Iterable[Whole] = (),
        exclude: Iterable[Whole] = (),
    ) -> None:
        self.graph = graph if isinstance(graph, Graph) else Graph(graph, directed=True, loops_are_roots=loops_are_roots)
        if not self.graph.directed:
            raise Error("the graph is undirected; make it with directed=True")
        self._root = root
        self._conditions = conditions(self.graph, include, exclude, (), False)
        self._arcs: dict[str, Any] = {
            "direction": text("direction", direction),
            "root": None if root is None else self.graph.index(root),
            "single_root_edge": bool(single_root_edge),
            "loops_are_roots": bool(loops_are_roots) or (self.graph._loops_are_roots and root is None),
        }
        with self.graph._explaining():
            self._law = _native.Law(self.graph._native, self.graph._ln_unit, self._conditions, self._arcs, None, 0)

    def sample(self, count: Whole | None = None, *, rng: Rng = None) -> Ids:
        """A row of ascending arc ids for each of ``count`` trees. With no count, one row by itself."""
        return draw(self.graph, self._sampler, count, rng)

    def best(self) -> Ids:
        """The ascending arc ids of the heaviest tree."""
        return np.array(self._law.best(), dtype=np.int64)

    def parents(self, trees: ArrayLike) -> Ids:
        """For a tree or for many, each vertex's parent as a place in the graph's labels, and -1 for a root."""
        ends = self.graph.ends(trees)
        size = self.graph.vertex_count - (not self._arcs["loops_are_roots"])
        if ends.shape[-2:] != (size, 2):
            raise Error(f"a tree of this graph has {size} arcs")
        heads, children = np.moveaxis(ends if self._arcs["direction"] == "away" else ends[..., ::-1], -1, 0)
        parents = np.full((*ends.shape[:-2], self.graph.vertex_count), -1, dtype=np.int64)
        np.put_along_axis(parents, children, np.where(heads == children, -1, heads), axis=-1)
        return parents

    def roots(self, trees: ArrayLike) -> Ids:
        """The root of each tree, as its place in the graph's labels."""
        is_root = self.parents(trees) == -1
        if np.any(is_root.sum(axis=-1) != 1):
            raise Error("these arcs do not have just one root; parents shows them all")
        return np.asarray(is_root.argmax(axis=-1))

    def marginals(self) -> Floats:
        """By id, the probability that a tree has the arc."""
        return self._law.marginals()[0]

    def log_count(self) -> float:
        """The natural logarithm of the trees' total weight."""
        return self._law.log_count()

    def entropy(self) -> float:
        """The entropy of the random tree, in nats."""
        return self._law.entropy()

    @cached_property
    def _sampler(self) -> _native.Sampler:
        return _native.Sampler(self.graph._native, "auto", self._conditions, EPSILON, None, None, self._arcs, True)

    def _state(self) -> dict[str, Any]:
        constraints = {name: self._conditions[name] for name in ("include", "exclude")}
        return {"graph": self.graph} | self._arcs | {"root": self._root} | constraints
