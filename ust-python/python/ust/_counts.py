import math
from decimal import Decimal

from . import _native
from ._graph import Graph, undirected
from ._native import Error, NoTreeError


def component_count(graph: Graph) -> int:
    if graph.vertex_count == 0:
        raise NoTreeError("the graph has no vertices, so it has no spanning tree")
    return int(graph.components().max()) + 1


def log_count(graph: object, *, per_component: bool = False) -> float:
    """The natural logarithm of the number of spanning trees, each counted with the product of its weights.

    It is -inf for a disconnected graph, unless ``per_component`` asks for a tree in each component.

    >>> round(ust.log_count(nx.grid_2d_graph(30, 30)), 3)
    995.639
    """
    graph = undirected(graph)
    components = component_count(graph)
    if components > 1 and not per_component:
        return -math.inf
    return _native.log_count(graph._native) + graph._ln_unit * (graph.vertex_count - components)


def count(graph: object, *, per_component: bool = False) -> int:
    """Every digit of that number, for up to 2,048 vertices and whole weights below 2⁵³.

    >>> ust.count(nx.complete_graph(20)) == 20**18
    True
    """
    graph = undirected(graph)
    if component_count(graph) > 1 and not per_component:
        return 0
    # A weight of 2⁵³ may have been rounded to that from the next integer.
    if graph._ln_unit != 0 or graph.weights(graph._present()).max(initial=0) >= 2**53:
        raise Error("an exact count needs whole weights below 2^53, and log_count does not")
    with graph._explaining():
        # Python refuses to read an integer of over 4,300 digits from a string.
        return int(Decimal(_native.count(graph._native)))
