"""Electrical flows. Weights are conductances."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, Ids, floats, listed, real
from ._errors import note, pass_on
from ._graph import Graph, undirected
from ._libraries import is_instance
from ._native import Error
from ._pickling import Versioned
from ._regions import Groups, groups_of

# A run that is forecast to take this long gets a note.
LONG_SECONDS = 90


@dataclass(frozen=True, eq=False)
class Flow(Versioned):
    """An electrical flow.

    Attributes
    ----------
    currents
        By edge id, positive from an edge's first end to its second. An edge within a shorted group has 0.
    potentials
        By vertex. The end of a flow ``between`` two is at 0, and otherwise each component's mean is. Where
        rounding could decide them, they are NaN, with a `Note`.
    """

    currents: Floats
    potentials: Floats

    def nonzero(self) -> tuple[Ids, Floats]:
        """The ids of the edges that carry a current, and their currents.

        Among many points this is the way to read them, since ``currents`` has an entry for every pair.
        """
        ids = np.flatnonzero(self.currents)
        return ids, self.currents[ids]

    @classmethod
    def _restored(cls, state: dict[str, Any]) -> Any:
        return NearFlow(**state) if "ids" in state else cls(**state)


class NearFlow(Flow):
    """A flow among many points, in which only the near pairs have currents. The others are filled in when asked for."""

    def __init__(self, id_bound: int, ids: Ids, currents: Floats, potentials: Floats) -> None:
        self._id_bound, self._ids, self._currents = id_bound, ids, currents
        object.__setattr__(self, "potentials", potentials)

    @cached_property
    def currents(self) -> Floats:
        _native.check_memory(8.0 * self._id_bound)
        currents = np.zeros(self._id_bound)
        currents[self._ids] = self._currents
        return currents

    def nonzero(self) -> tuple[Ids, Floats]:
        carries = self._currents != 0
        return self._ids[carries], self._currents[carries]

    def __repr__(self) -> str:
        return f"<Flow on {len(self._ids)} near pairs of {len(self.potentials)} points>"

    def _state(self) -> dict[str, Any]:
        return {"id_bound": self._id_bound, "ids": self._ids, "currents": self._currents, "potentials": self.potentials}


def flow(
    graph: object,
    *,
    between: Sequence[Hashable] | None = None,
    injections: Mapping[Hashable, float] | ArrayLike | None = None,
    short: Groups = (),
) -> Flow:
    """The currents and potentials of a unit that flows ``between`` two labels, or of given ``injections``.

    Those are a current for each vertex, or a dict of them by label, and must sum to 0 on each component.
    Each group of labels in ``short`` acts as one vertex.

    >>> found = ust.flow(nx.cycle_graph(3), between=(0, 1))
    >>> found.currents.round(3), found.potentials.round(3)
    (array([ 0.667,  0.333, -0.333]), array([0.667, 0.   , 0.333]))
    """
    graph = undirected(graph)
    if injections is not None and between is None:
        ends, values = None, by_vertex(graph, injections)
    elif injections is None and between is not None and len(labels := listed("between", between)) == 2:
        ends, values = (graph.index(labels[0]), graph.index(labels[1])), np.zeros(0)
    else:
        raise Error("give either two labels as between, or injections")
    with graph._explaining():
        currents, potentials, notes, ids = _native.flow(graph._native, groups_of(graph, short), ends, values)
    pass_on(notes)
    potentials = graph._scaled(potentials, -1, "a potential; rescale the weights")
    return Flow(currents, potentials) if ids is None else NearFlow(graph._native.id_bound(), ids, currents, potentials)


def by_vertex(graph: Graph, injections: Mapping[Hashable, float] | ArrayLike) -> Floats:
    if isinstance(injections, Mapping) or is_instance(injections, "pandas", "Series"):
        values = np.zeros(graph.vertex_count)
        if not len(injections):  # type: ignore[arg-type]
            note("there are no injections, so no current flows")
        for label, current in injections.items():  # type: ignore[union-attr]
            values[graph.index(label)] += real(f"the injection at {label!r}", current)
        return values
    values = floats("injections", injections, 1)
    if len(values) != graph.vertex_count:
        raise Error(f"there are {len(values)} injections for {graph.vertex_count} vertices")
    return values


def current_flow_betweenness(graph: object) -> tuple[Floats, Floats]:
    """For each vertex, and by id for each edge: the current that passes it, summed over all pairs of vertices.

    A pair sends one unit, and does not count for its own two vertices. A `Note` comes before a long run.

    >>> ust.current_flow_betweenness(nx.path_graph(3))[1].round(10)
    array([2., 2.])
    """
    return _native.betweenness(undirected(graph)._native, forecast)


def forecast(seconds: float) -> None:
    if seconds >= LONG_SECONDS:
        note(f"the betweenness will take roughly {round(seconds / 60)} minutes")
