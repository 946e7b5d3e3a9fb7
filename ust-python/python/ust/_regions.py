from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

from . import _native
from ._arguments import listed
from ._graph import Graph
from ._native import Graph as NativeGraph

Groups: TypeAlias = Iterable[Iterable[Hashable]]


def groups_of(graph: Graph, short: Groups) -> list[list[int]]:
    return [[graph.index(label) for label in listed("a group of short", group)] for group in listed("short", short)]


def shorted(graph: Graph, short: Groups) -> tuple[NativeGraph, Sequence[int]]:
    """The graph in which each group is one vertex, and what each vertex became."""
    groups = groups_of(graph, short)
    return _native.shorted(graph._native, groups) if groups else (graph._native, range(graph.vertex_count))
