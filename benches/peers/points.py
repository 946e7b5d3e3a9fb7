"""Trees of points at awkward bandwidths, and their minimum spanning tree beside its peers."""

from functools import partial
from pathlib import Path

import numpy
import quitefastmst
from numpy.typing import NDArray
from program import SCRATCH, UST, best_seconds, duration, heading, peak_bytes, report, row
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

import ust

Points = NDArray[numpy.float64]
INVERSE = "inverse-distance"


def saved(name: str, points: Points) -> Path:
    path = SCRATCH / f"{name}.csv"
    numpy.savetxt(path, points, delimiter=",", fmt="%.9g")
    return path


def measure(name: str, path: Path, options: str) -> None:
    arguments = [path, "--kernel", *options.split()]
    fields = {}
    elapsed = best_seconds(lambda: fields.update(report(*arguments)), 1)
    memory = peak_bytes(UST, "sample", *arguments, "--seed", 1, "--quiet", "--to", "none")
    cells = [duration(elapsed), f"{memory / 2**20:,.0f} MiB", "Yes" if fields["exact"] else "No"]
    row([name, f"`{options}`", *cells, fields.get("rounds") or "", fields.get("gather_all_rounds") or ""])


def trees() -> None:
    rng = numpy.random.default_rng(1)
    square = rng.random((10**6, 2))
    centres = rng.normal(size=(10, 6)) * 4
    stacks, walk = f"{INVERSE} --method bcc --schedule wilson", f"{INVERSE} --method bcc"
    clouds = {
        "50,000 in a square": (square[:50_000], ["gaussian:0.05", "gaussian:0.0016", INVERSE, f"{INVERSE} --power 4"]),
        "The same, with two strays": (numpy.vstack([square[:49_998], [[1.5, 1.5], [1.51, 1.5]]]), ["gaussian:0.05"]),
        "5,000 in ten clusters in six dimensions": (
            centres[rng.integers(10, size=5000)] + rng.normal(size=(5000, 6)),
            ["gaussian:0.5"],
        ),
        "20,000 normal in 64 dimensions": (rng.normal(size=(20_000, 64)), ["gaussian:8", "gaussian:0.5"]),
        "10,000 in a square": (square[:10_000], [walk]),
        "100,000 in a square": (square[:100_000], [INVERSE, walk]),
        "1,000,000 in a square": (square, [INVERSE, stacks]),
    }
    heading("points", "`--kernel`", "time", "memory", "exact", "rounds", "gathering")
    for name, (points, runs) in clouds.items():
        path = saved("cloud", points)
        for options in runs:
            measure(name, path, options)


def by_delaunay(points: Points) -> float:
    starts, neighbours = Delaunay(points).vertex_neighbor_vertices
    sources = numpy.repeat(numpy.arange(len(points)), numpy.diff(starts))
    lengths = numpy.linalg.norm(points[sources] - points[neighbours], axis=1)
    return float(minimum_spanning_tree(sparse.csr_array((lengths, neighbours, starts))).sum())


def by_quitefastmst(points: Points) -> float:
    return float(quitefastmst.mst_euclid(points)[0].sum())


def by_ust(points: Points) -> float:
    graph = ust.Graph.from_points(points, INVERSE)
    return float((1 / graph.weights(ust.best_tree(graph))).sum())


def shortest_trees() -> None:
    points = numpy.random.default_rng(1).random((10**6, 2))
    heading("the shortest tree of a million points", "time", "length")
    for name, length in (("ust", by_ust), ("SciPy's Delaunay", by_delaunay), ("quitefastmst", by_quitefastmst)):
        row([name, duration(best_seconds(partial(length, points), 1)), f"{length(points):.6f}"])


def compare(_: list[str]) -> None:
    trees()
    shortest_trees()
