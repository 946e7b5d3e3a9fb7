from collections.abc import Hashable, Iterable
from typing import Any

from ._arguments import Whole, listed, wholes
from ._graph import Graph


def conditions(
    graph: Graph, include: Iterable[Whole], exclude: Iterable[Whole], roots: Iterable[Hashable], per_component: bool
) -> dict[str, Any]:
    """The constraints on a tree, as the compiled half takes them."""
    return {
        "include": wholes("include", include),
        "exclude": wholes("exclude", exclude),
        "roots": [graph.index(root) for root in listed("roots", roots)],
        "per_component": bool(per_component),
    }
