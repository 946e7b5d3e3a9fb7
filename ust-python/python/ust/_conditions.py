from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ._arguments import Whole, listed, wholes
from ._errors import note
from ._graph import Graph
from ._native import Error

IS_A_GAP = "holds no edge: its record was merged into another, dropped or deleted"


def conditions(
    graph: Graph, include: Iterable[Whole], exclude: Iterable[Whole], roots: Iterable[Hashable], per_component: bool
) -> dict[str, Any]:
    """The constraints on a tree, as the compiled half takes them."""
    included, excluded = wholes("include", include), wholes("exclude", exclude)
    for gap in np.intersect1d(included, graph._gaps)[:1].astype(int):
        raise Error(f"the id {gap} {IS_A_GAP}, so no tree includes it")
    for gap in np.intersect1d(excluded, graph._gaps)[:1].astype(int):
        note(f"the id {gap} {IS_A_GAP}, so excluding it changes nothing; Graph.edge_id finds an edge")
    return {
        "include": included,
        "exclude": excluded,
        "roots": [graph.index(root) for root in listed("roots", roots)],
        "per_component": bool(per_component),
    }
