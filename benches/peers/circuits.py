"""The prepared solver, Kron reduction, rooted forests, trees in order and betweenness, all from Python."""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import cvxopt.cholmod
import networkx as nx
import numpy
from program import best_seconds, duration, heading, row
from scipy import sparse
from scipy.sparse.linalg import splu

import ust

Solve = Callable[[Any], Any]
TURNS = 5


def by_cholmod(lower: Any) -> Solve:
    factor = cvxopt.cholmod.symbolic(lower)
    cvxopt.cholmod.numeric(lower, factor)

    def solve(currents: Any) -> Any:
        potentials = cvxopt.matrix(currents)
        cvxopt.cholmod.solve(factor, potentials)
        return numpy.asarray(potentials)

    return solve


def solves() -> None:
    sheet = ust.Graph.generate("grid:400x400,weights=integer")
    weights = sheet.to_scipy()
    matrix = (sparse.diags_array(weights.sum(axis=1) + 1) - weights).tocsc()
    entries = sparse.tril(matrix).tocoo()
    lower = cvxopt.spmatrix(entries.data, entries.row.tolist(), entries.col.tolist())
    block = numpy.random.default_rng(1).normal(size=(sheet.vertex_count, 32))
    column = block[:, 0].copy()
    solvers: dict[str, Callable[[], Solve]] = {
        "ust": lambda: ust.Solver(sheet, shift=1).solve,
        "splu": lambda: splu(matrix, "MMD_AT_PLUS_A").solve,
        "CHOLMOD": partial(by_cholmod, lower),
    }
    due = solvers["splu"]()(column)
    heading("solver", "the first solve", "a further one", "a block of 32")
    for name, prepare in solvers.items():
        solve = prepare()
        numpy.testing.assert_allclose(solve(column).ravel(), due, atol=1e-8 * abs(due).max())
        first = best_seconds(prepare) + best_seconds(partial(solve, column), 1)
        further = (best_seconds(partial(solve, currents), TURNS) for currents in (column, block))
        row([name, *map(duration, [first, *further])])


def dense_betweenness(graph: Any) -> list[float]:
    size = len(graph)
    inverse = numpy.linalg.inv(nx.laplacian_matrix(graph).toarray() + 1 / size)
    signs = 2.0 * numpy.arange(size) - (size - 1)
    return [numpy.sort(inverse[u] - inverse[v]) @ signs for u, v in graph.edges]


def beside(job: str, ours: Callable[[], object], other: str, theirs: Callable[[], object], turns: int = TURNS) -> None:
    own, others = best_seconds(ours, TURNS), best_seconds(theirs, turns)
    row([job, duration(own), f"{other}, {duration(others)}", f"{own / others:.3g}"])


def other_jobs() -> None:
    heading("job", "ust", "beside", "ratio")
    sheet = ust.Graph.generate("grid:300x300,weights=integer")
    rim = [vertex for vertex in range(300 * 300) if {0, 299} & set(divmod(vertex, 300))]
    beside("A 300×300 grid to its rim", partial(ust.reduce, sheet, rim), "its factor", partial(ust.log_count, sheet))

    grid = ust.Graph.generate("grid:100x100")
    forests = ust.RootedForests(grid, 0.01)
    with_sink = grid.edges() + [(vertex, "sink", 0.01) for vertex in grid.labels]
    trees = partial(ust.Sampler(ust.Graph([(*edge, 1)[:3] for edge in with_sink])).sample, 1000)
    beside("1,000 forests, as parents", partial(forests.sample, 1000), "as edges", trees)
    beside("The same, as roots", partial(forests.sample_roots, 1000), "as edges", trees)

    small = ust.Graph.generate("grid:20x20,weights=integer").to_networkx()
    in_order = nx.SpanningTreeIterator(small, minimum=False)
    ours = partial(ust.best_trees, small, 100)
    beside("The 100 best trees of a 20×20 grid", ours, "NetworkX", lambda: list(itertools.islice(in_order, 100)), 1)

    hubs = nx.barabasi_albert_graph(3000, 5, seed=1)
    betweenness = partial(ust.current_flow_betweenness, hubs)
    beside("Betweenness on 3,000 vertices", betweenness, "dense NumPy", partial(dense_betweenness, hubs), 3)


def compare(_: list[str]) -> None:
    solves()
    other_jobs()
