from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from . import _native
from ._arguments import EPSILON, Ids, Rng, Whole, fraction, how_many, optional_whole, seed_of, shaped, text
from ._choices import Method
from ._conditions import conditions
from ._errors import pass_on
from ._graph import Graph, undirected
from ._pickling import Versioned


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
        method: Method = "auto",
        include: Iterable[Whole] = (),
        exclude: Iterable[Whole] = (),
        roots: Iterable[Hashable] = (),
        per_component: bool = False,
        epsilon: float = EPSILON,
        steps: Whole | None = None,
    ) -> None:
        self.graph = undirected(graph)
        self._conditions = conditions(self.graph, include, exclude, roots, per_component)
        self._method, self._epsilon, self._steps = method, epsilon, steps
        self._native = compiled(self.graph, method, self._conditions, epsilon, steps, is_reused=True)

    def sample(self, count: Whole | None = None, *, rng: Rng = None) -> Ids:
        """A row of ascending edge ids for each of ``count`` trees. With no count, one row by itself."""
        return draw(self.graph, self._native, count, rng)

    def _state(self) -> dict[str, Any]:
        roots = [self.graph.labels[root] for root in self._conditions["roots"]]
        options = {"roots": roots, "method": self._method, "epsilon": self._epsilon, "steps": self._steps}
        return {"graph": self.graph} | self._conditions | options


def sample(
    graph: object,
    count: Whole | None = None,
    *,
    rng: Rng = None,
    method: Method = "auto",
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
    per_component: bool = False,
    epsilon: float = EPSILON,
    steps: Whole | None = None,
) -> Ids:
    """Random spanning trees, as a (count, n − 1) array of ascending edge ids. The options are `Sampler`'s.

    With no count, it is one row by itself. One seed gives one result on any number of threads. The
    first tree of a dense graph is drawn with no tables, so it is quicker than a `Sampler`'s, and differs.

    >>> ust.sample(nx.grid_2d_graph(3, 3), 100, rng=1).shape
    (100, 8)
    """
    graph = undirected(graph)
    constraints = conditions(graph, include, exclude, roots, per_component)
    return draw(graph, compiled(graph, method, constraints, epsilon, steps, is_reused=False), count, rng)


def compiled(
    graph: Graph, method: str, constraints: dict[str, Any], epsilon: float, steps: Whole | None, *, is_reused: bool
) -> _native.Sampler:
    length = fraction("epsilon", epsilon), optional_whole("steps", steps)
    with graph._explaining():
        return _native.Sampler(graph._native, text("method", method), constraints, *length, None, None, is_reused)


def draw(graph: Graph, sampler: _native.Sampler, count: Whole | None, rng: Rng) -> Ids:
    with graph._explaining():
        outcome = sampler.sample(how_many(count), seed_of(rng))
    if count != 0:
        pass_on(outcome["notes"])
    return shaped(outcome["trees"], count)
