"""What NetworkX reads when it is imported. It stands apart from `ust`, so that this costs nothing."""

from typing import Any

FUNCTIONS = {
    "random_spanning_tree": "Exact at any weights. A seed gives another tree than NetworkX's.",
    "number_of_spanning_trees": "A count beyond the range of floats is an int or a Fraction, right to about ten digits.",
    "resistance_distance": "",
    "effective_graph_resistance": "",
    "kemeny_constant": "A graph with self-loops is declined.",
    "current_flow_closeness_centrality": "`dtype` and `solver` are ignored.",
    "current_flow_betweenness_centrality": "`dtype` and `solver` are ignored. Multigraphs and self-loops are declined.",
    "edge_current_flow_betweenness_centrality": "As for `current_flow_betweenness_centrality`.",
    "spanning_tree_distribution": "The marginals are within a relative 1e-6 of `z`, which must sum to n - 1.",
}


def describe() -> dict[str, Any]:
    return {
        "backend_name": "ust",
        "project": "ust",
        "package": "ust",
        "short_summary": "Random spanning trees and resistances in Rust, for weights that are not negative.",
        "functions": {name: {"additional_docs": docs} if docs else {} for name, docs in FUNCTIONS.items()},
    }
