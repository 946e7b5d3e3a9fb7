from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from . import _native
from ._arguments import EPSILON, Ids, Rng, Whole, choice, fraction, how_many, optional_whole, seed_of, shaped
from ._clique import sample_clique
from ._conditions import conditions
from ._errors import note, note_rounding
from ._graph import undirected
from ._native import Error
from ._pickling import Versioned

IN_THE_CLIQUE = ["down-up", "bcc"]
METHODS = ["auto", "wilson", "aldous-broder", "elimination", "link-cut", *IN_THE_CLIQUE]

# A computed graph with more vertices than this is not stored unless its walks are slow.
STORED_UP_TO = 2048


class Sampler(Versioned):
    """Draws spanning trees with probability proportional to the product of their weights.

    It checks and prepares once, and threads may share it. Only what depends on the seed is prepared
    in each call: the clique's methods, and a large graph that is not stored.

    Parameters
    ----------
    method
        ``"auto"`` always ends, and is exact unless a `Note` says otherwise. ``"wilson"``,
        ``"aldous-broder"`` and ``"elimination"`` are exact, and refuse a graph that they cannot finish.
        ``"link-cut"``, ``"down-up"`` and ``"bcc"`` are proved to come within ``epsilon``.
    include, exclude
        Ids of edges that every tree has, or lacks.
    roots
        Labels. A sample is then a forest with a tree for each.
    per_component
        A tree in each component, where a disconnected graph would be a `NoTreeError`.
    epsilon, steps
        The total variation allowed to a walk, or its length.

    Examples
    --------
    >>> sampler = ust.Sampler(nx.cycle_graph(4), include=[0], exclude=[1])
    >>> sampler.sample(2)
    array([[0, 2, 3],
           [0, 2, 3]])
    """

    def __init__(
        self,
        graph: object,
        *,
        method: str = "auto",
        include: Iterable[Whole] = (),
        exclude: Iterable[Whole] = (),
        roots: Iterable[Hashable] = (),
        per_component: bool = False,
        epsilon: float = EPSILON,
        steps: Whole | None = None,
    ) -> None:
        self.graph = undirected(graph)
        self._method = choice("method", method, METHODS)
        self._conditions = conditions(self.graph, include, exclude, roots, per_component)
        self._epsilon, self._steps = fraction("epsilon", epsilon), optional_whole("steps", steps)
        if steps is not None and method in ("wilson", "aldous-broder", "elimination"):
            raise Error(f"the method {method!r} is exact, and takes no steps")
        is_large = self.graph._native.is_computed() and self.graph.vertex_count > STORED_UP_TO
        by_rows = is_large and method == "auto" and not any(self._conditions.values())
        self._prepared = None if by_rows or method in IN_THE_CLIQUE else self._prepare()

    def sample(self, count: Whole | None = None, *, rng: Rng = None) -> Ids:
        """A row of ascending edge ids for each of ``count`` trees. With no count, one row by itself."""
        wanted, seed = how_many(count), seed_of(rng)
        if self._prepared is not None:
            trees = self._stored(self._prepared, wanted, seed)
        elif self._method in IN_THE_CLIQUE:
            trees = self._walked(wanted, seed)
        else:
            trees = self._by_rows(wanted, seed)
        return shaped(trees, count)

    def _prepare(self) -> _native.Sampler:
        with self.graph._explaining():
            return _native.Sampler(self.graph._native, self._method, self._conditions, self._epsilon, self._steps)

    def _stored(self, prepared: _native.Sampler, count: int, seed: int) -> Ids:
        trees, inexact = prepared.sample(count, seed)
        if inexact and count and self._method == "auto":
            law = f"within {self._epsilon:g} of exact" if self._steps is None else "with the steps given"
            note(f"random walks and elimination are slow here, so {inexact} trees came from link-cut, {law}")
        if inexact:
            note_rounding(self._epsilon, self._steps, self.graph.vertex_count - 1)
        return trees

    def _walked(self, count: int, seed: int) -> Ids:
        return sample_clique(self.graph, max(count, 1), rng=seed, **self._options()).trees[:count]

    def _by_rows(self, count: int, seed: int) -> Ids:
        """The trees that are left if walks are slow come from the stored graph, or from the proved walk."""
        with self.graph._explaining():
            first = _native.sample_by_rows(self.graph._native, count, seed)
        if len(first) == count:
            return first.reshape(count, self.graph.vertex_count - 1)
        try:
            _native.check_memory(128.0 * self.graph.edge_count)
        except Error:
            note(f"walks are slow and the graph is too large to store, so trees are within {self._epsilon:g} of exact")
            rest = self._walked(count - len(first), seed)
        else:
            rest = self._stored(self._prepare(), count - len(first), seed)
        return np.concatenate([first.reshape(-1, rest.shape[1]), rest])

    def _options(self) -> dict[str, Any]:
        roots = [self.graph.labels[root] for root in self._conditions["roots"]]
        return self._conditions | {"roots": roots, "epsilon": self._epsilon, "steps": self._steps}

    def _state(self) -> dict[str, Any]:
        return {"graph": self.graph, "method": self._method, **self._options()}


def sample(
    graph: object,
    count: Whole | None = None,
    *,
    rng: Rng = None,
    method: str = "auto",
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
    per_component: bool = False,
    epsilon: float = EPSILON,
    steps: Whole | None = None,
) -> Ids:
    """Random spanning trees, as a (count, n − 1) array of ascending edge ids. The options are `Sampler`'s.

    With no count, it is one row by itself. One seed gives one result on any number of threads.

    >>> ust.sample(nx.grid_2d_graph(3, 3), 100, rng=1).shape
    (100, 8)
    """
    sampler = Sampler(
        graph,
        method=method,
        include=include,
        exclude=exclude,
        roots=roots,
        per_component=per_component,
        epsilon=epsilon,
        steps=steps,
    )
    return sampler.sample(count, rng=rng)
