from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

from . import _native
from ._arguments import listed
from ._graph import Graph

Groups: TypeAlias = Iterable[Iterable[Hashable]]


def shorted(graph: Graph, short: Groups) -> tuple[Graph, Sequence[int]]:
    """The graph in which each group is one vertex, under its first member's label, and what each vertex became."""
    groups = [[graph.index(label) for label in listed("a group of short", group)] for group in listed("short", short)]
    if not groups:
        return graph, range(graph.vertex_count)
    native, merged = _native.shorted(graph._native, groups)
    labels: dict[int, Hashable] = {}
    for place, label in zip(merged, graph.labels):
        labels.setdefault(place, label)
    return Graph._of(native, tuple(labels.values()), False, graph._ln_unit), merged
