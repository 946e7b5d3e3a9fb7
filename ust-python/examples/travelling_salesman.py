"""Tours from maximum-entropy spanning trees, beside Christofides' from the shortest tree.

It solves the subtour relaxation, fits weights whose random tree has the solution as its marginals,
and completes each sampled tree by a matching. It needs SciPy, NetworkX and Matplotlib.
"""

import argparse
import itertools
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.spatial.distance import pdist, squareform

import ust

Floats = NDArray[np.float64]
SLACK = 1e-7


def subtour_relaxation(distances: Floats) -> tuple[Any, float]:
    """The support of the solution with its values as weights, and its length, which no tour can beat."""
    cities = len(distances)
    first, second = np.triu_indices(cities, 1)
    degrees = np.array([(first == city) | (second == city) for city in range(cities)], float)
    cuts = degrees[:1]
    while True:
        solution = linprog(distances[first, second], -cuts, np.full(len(cuts), -2), degrees, np.full(cities, 2), (0, 1))
        support = nx.Graph()
        support.add_weighted_edges_from(
            edge for edge in zip(first.tolist(), second.tolist(), solution.x) if edge[2] > SLACK
        )
        if nx.is_connected(support):
            width, (side, _) = nx.stoer_wagner(support)
            if width > 2 - SLACK:
                return support, float(solution.fun or 0)
        else:
            side = list(next(nx.connected_components(support)))
        cuts = np.vstack([cuts, np.isin(first, side) != np.isin(second, side)])


def completed(tree: Iterable[tuple[Any, Any]], complete: Any) -> list[int]:
    """Matches the cities of odd degree, walks every edge, and skips the cities already seen."""
    walk = nx.MultiGraph(list(tree))
    odd = [city for city, degree in walk.degree if degree % 2]
    walk.add_edges_from(nx.min_weight_matching(complete.subgraph(odd)))
    tour = list(dict.fromkeys(city for city, _ in nx.eulerian_circuit(walk)))
    return [*tour, tour[0]]


def length(tour: list[int], distances: Floats) -> float:
    return float(sum(distances[step] for step in itertools.pairwise(tour)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="tours.svg")
    rng, cities, trees = np.random.default_rng(1), 60, 100
    picture, points = parser.parse_args().picture, rng.random((cities, 2))
    distances = squareform(pdist(points))
    complete = nx.from_numpy_array(distances)

    support, bound = subtour_relaxation(distances)
    # The solution sums to n. Scaled to n - 1, it lies inside the spanning-tree polytope.
    graph = ust.Graph(support, weight=lambda edge: edge["weight"] * (cities - 1) / cities)
    fitted = ust.fit(graph).graph
    sampled = [completed(fitted.edges(tree), complete) for tree in ust.sample(fitted, trees, rng=rng)]
    tours = {
        "Christofides": nx.approximation.christofides(complete),
        f"Best of {trees} random trees": min(sampled, key=lambda tour: length(tour, distances)),
    }

    figure = Figure((9, 5.2), layout="tight")
    for place, (name, tour) in enumerate(tours.items(), 1):
        excess = f"{length(tour, distances) / bound - 1:.1%} above the lower bound"
        print(f"{name}: {excess}")
        axes = figure.add_subplot(1, 2, place, title=f"{name}\n{excess}", aspect="equal", xticks=[], yticks=[])
        axes.plot(points[tour, 0], points[tour, 1], "o-", markersize=4)
    figure.savefig(picture)


if __name__ == "__main__":
    main()
