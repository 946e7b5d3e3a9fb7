"""Exact edge probabilities, as a whole command, against NetworKit's approximation alone."""

from functools import partial
from pathlib import Path

import networkit
from program import SCRATCH, UST, best_seconds, duration, heading, read_edges, row, run, workload


def approximate(graph: networkit.Graph) -> None:
    networkit.centrality.ApproxSpanningEdge(graph, 0.1).run()


def compare(files: list[str]) -> None:
    heading("graph", "ust, exact", f"NetworKit {networkit.__version__} at 0.1", "gain")
    for name in ["grid:120x120", *files]:
        path, graph = workload(name), networkit.Graph()
        for u, v, _ in read_edges(path.read_text().split("\n", 2)[2]):
            graph.addEdge(u, v, addMissing=True)
        graph.indexEdges()
        ours = best_seconds(partial(run, UST, "marginals", path, "--quiet", "--output", SCRATCH / "marginals.tsv"))
        theirs = best_seconds(partial(approximate, graph))
        row([Path(name).name, duration(ours), duration(theirs), f"{theirs / ours:.0f}×"])
