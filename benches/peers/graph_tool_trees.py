"""graph-tool's Wilson. Usage: graph_tool_trees.py WORKLOAD SECONDS"""

import sys
import time

import graph_tool
import graph_tool.topology
import numpy


def main(path: str, budget: float) -> None:
    graph_tool.openmp_set_num_threads(1)
    rows = numpy.loadtxt(path, skiprows=2)
    ends = rows[:, :2].astype(numpy.int64) - 1
    start = time.perf_counter()
    graph = graph_tool.Graph(directed=False)
    graph.add_edge_list(ends)
    weights = graph.new_edge_property("double", rows[:, 2]) if (rows[:, 2] != 1).any() else None
    built, trees = time.perf_counter(), 0
    while trees < 2 or time.perf_counter() - built < budget:
        graph_tool.topology.random_spanning_tree(graph, weights=weights)
        trees += 1
    print(built - start, (time.perf_counter() - built) / trees)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
