"""The Python package against NetworkX, with conversion counted, against NumPy, and against the same batch in Rust."""

from functools import partial

import networkx as nx
import numpy
from numpy.typing import NDArray
from program import STUDY, best_seconds, duration, heading, row, run

import ust

BATCHES = {"grid:100x100,weights=integer": 2000, "grid:10x10": 200_000}
TURNS = 7


def against_networkx() -> None:
    heading("job", "ust", "NetworkX", "gain")
    jobs = {
        "A tree of a 15×15 grid": partial(nx.random_spanning_tree, nx.grid_2d_graph(15, 15), seed=1),
        "A resistance of a 40×40 grid": partial(nx.resistance_distance, nx.grid_2d_graph(40, 40), (0, 0), (39, 39)),
        "Its current-flow betweenness": partial(nx.current_flow_betweenness_centrality, nx.grid_2d_graph(40, 40)),
    }
    for name, job in jobs.items():
        ours, theirs = (best_seconds(partial(job, backend=backend)) for backend in ("ust", "networkx"))
        row([name, duration(ours), duration(theirs), f"{theirs / ours:,.0f}×"])


def marginals_by_inverse(scores: NDArray[numpy.float64]) -> NDArray[numpy.float64]:
    """The matrix-tree theorem as parsers use it, with any number of roots."""
    weights = numpy.exp(scores - scores.max(axis=1, keepdims=True))
    words = numpy.arange(scores.shape[1])
    laplacians = -weights
    laplacians[:, words, words] = weights.sum(axis=1)
    inverses = numpy.linalg.inv(laplacians)
    own = inverses[:, words, words]
    marginals: NDArray[numpy.float64] = weights * (own[:, None, :] - inverses.transpose(0, 2, 1))
    marginals[:, words, words] = weights[:, words, words] * own
    return marginals


def against_numpy() -> None:
    heading("job", "ust", "NumPy", "gain")
    scores = numpy.random.default_rng(1).standard_normal((256, 40, 40))
    numpy.testing.assert_allclose(ust.Parses(scores).marginals(), marginals_by_inverse(scores), atol=1e-12)
    ours = best_seconds(lambda: ust.Parses(scores).marginals(), 20)
    theirs = best_seconds(lambda: marginals_by_inverse(scores), 20)
    row(["Marginals of 256 sentences of 40 words", duration(ours), duration(theirs), f"{theirs / ours:.1f}×"])


def against_rust() -> None:
    heading("batch", "Python", "Rust", "ratio")
    for family, count in BATCHES.items():
        draw = partial(ust.Sampler(ust.Graph.generate(family)).sample, count, rng=1)
        turns = [(best_seconds(draw, 2), float(run(STUDY, "batch", family, count).split()[0])) for _ in range(TURNS)]
        python, rust = map(min, zip(*turns))
        row([f"{count:,} of {family}", duration(python), duration(rust), f"{python / rust:.2f}"])


def compare(_: list[str]) -> None:
    against_networkx()
    against_numpy()
    against_rust()
