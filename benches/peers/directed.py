"""Trees that point towards a corner of a weighted directed grid, against Boost."""

import random
from pathlib import Path

from program import SCRATCH, UST, duration, heading, read_edges, report, row, run
from trees import SECONDS, TURNS, peers

SIDE = 300
COUNT = 128


def directed_grid() -> Path:
    """Each edge is two arcs, with independent weights from 1 to 10."""
    coins, edges = random.Random(1), read_edges(run(UST, "generate", f"grid:{SIDE}x{SIDE}"))
    arcs = [arc for u, v, _ in edges for arc in ((u, v), (v, u))]
    header = f"%%MatrixMarket matrix coordinate real general\n{SIDE**2} {SIDE**2} {len(arcs)}\n"
    path = SCRATCH / "directed.mtx"
    path.write_text(header + "".join(f"{u + 1} {v + 1} {coins.randint(1, 10)}\n" for u, v in arcs))
    return path


def compare(_: list[str]) -> None:
    boost, path = peers()["Boost"], directed_grid()
    ours, theirs = [], []
    for _turn in range(TURNS):
        fields = report(path, "--directed", "towards", "--root", 1, "--threads", 1, "--count", COUNT)
        ours.append(fields["sample_seconds"] / COUNT)
        theirs.append(float(run(*boost, path, 5 * SECONDS, "directed").split()[1]))
    heading("graph", "ust", "Boost", "gain")
    row([f"{SIDE}×{SIDE}", duration(min(ours)), duration(min(theirs)), f"{min(theirs) / min(ours):.1f}×"])
