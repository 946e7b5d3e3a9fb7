"""The Python package against NetworkX, with conversion counted, and against the same batch in Rust."""

from functools import partial

import networkx as nx
from program import STUDY, best_seconds, duration, heading, row, run

import ust

BATCHES = {"grid:100x100,weights=integer": 2000, "grid:10x10": 200_000}
TURNS = 7


def against_networkx() -> None:
    heading("job", "ust", "NetworkX", "gain")
    jobs = {
        "A tree of a 15×15 grid": partial(nx.random_spanning_tree, nx.grid_2d_graph(15, 15), seed=1),
        "A resistance of a 40×40 grid": partial(nx.resistance_distance, nx.grid_2d_graph(40, 40), (0, 0), (39, 39)),
    }
    for name, job in jobs.items():
        ours, theirs = (best_seconds(partial(job, backend=backend)) for backend in ("ust", "networkx"))
        row([name, duration(ours), duration(theirs), f"{theirs / ours:,.0f}×"])


def against_rust() -> None:
    heading("batch", "Python", "Rust", "ratio")
    for family, count in BATCHES.items():
        draw = partial(ust.Sampler(ust.Graph.generate(family)).sample, count, rng=1)
        turns = [(best_seconds(draw, 2), float(run(STUDY, "batch", family, count).split()[0])) for _ in range(TURNS)]
        python, rust = map(min, zip(*turns))
        row([f"{count:,} of {family}", duration(python), duration(rust), f"{python / rust:.2f}"])


def compare(_: list[str]) -> None:
    against_networkx()
    against_rust()
