"""Reading a weighted edge list, as a whole command, against igraph's Read_Ncol."""

from functools import partial

import igraph
from program import SCRATCH, UST, best_seconds, duration, heading, peak_bytes, row, run


def compare(_: list[str]) -> None:
    heading("edges", "labels", "ust", "memory", f"igraph {igraph.__version__}", "gain")
    path = SCRATCH / "edges.txt"
    for edges in (10**6, 10**7):
        text = run(UST, "generate", f"gnp:{edges // 5},p={50 / edges},weights=integer").split("\n", 1)[1]
        for labels, prefix in (("numbers", ""), ("names", "v")):
            rows = (line.split() for line in text.splitlines())
            path.write_text("".join(f"{prefix}{u} {prefix}{v} {weight}\n" for u, v, weight in rows))
            command = [UST, "info", path, "--quiet"]
            ours = best_seconds(partial(run, *command))
            theirs = best_seconds(partial(igraph.Graph.Read_Ncol, str(path), directed=False), 10**7 // edges // 5 + 1)
            memory = f"{peak_bytes(*command) / 2**20:.0f} MiB"
            row([f"{edges:,}", labels, duration(ours), memory, duration(theirs), f"{theirs / ours:.1f}×"])
    path.unlink()
