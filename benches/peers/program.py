"""Runs `ust` and its peers, and prints tables."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parents[1] / "target"))
UST, STUDY = TARGET / "release" / "ust", TARGET / "release" / "study"
SCRATCH = TARGET / "peers"


def run(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout


def report(*arguments: object) -> dict[str, Any]:
    """The report of `ust sample`."""
    path = SCRATCH / "report.json"
    run(UST, "sample", *arguments, "--quiet", "--seed", 1, "--to", "none", "--report", path)
    fields: dict[str, Any] = json.loads(path.read_text())
    return fields


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_bytes(*command: object) -> int:
    """The most memory that a command held at once, as GNU time sees it."""
    path = SCRATCH / "peak.txt"
    run("time", "--format=%M", "--output", path, *command)
    return 1024 * int(path.read_text())


def read_edges(text: str) -> list[tuple[int, int, str]]:
    """Edges between numbered vertices, which are numbered again from 0. Loops are left out."""
    rows = (line.split() for line in text.splitlines() if line[:1].isdigit())
    edges = [(int(row[0]), int(row[1]), row[2] if len(row) > 2 else "1") for row in rows if row[0] != row[1]]
    numbers = {label: number for number, label in enumerate(sorted({end for edge in edges for end in edge[:2]}))}
    return [(numbers[u], numbers[v], weight) for u, v, weight in edges]


def workload(name: str) -> Path:
    """A family of graphs or an edge list, as a Matrix Market file that all programs read."""
    path = SCRATCH / (Path(name).name + ".mtx")
    if not path.exists():
        edges = read_edges(Path(name).read_text() if Path(name).is_file() else run(UST, "generate", name))
        vertices = 1 + max(max(u, v) for u, v, _ in edges)
        header = f"%%MatrixMarket matrix coordinate real general\n{vertices} {vertices} {len(edges)}\n"
        path.write_text(header + "".join(f"{u + 1} {v + 1} {weight}\n" for u, v, weight in edges))
    return path


def duration(seconds: float) -> str:
    scale, unit = next(((s, u) for s, u in ((1, "s"), (1e-3, "ms")) if seconds >= s), (1e-6, "µs"))
    return f"{float(f'{seconds / scale:.3g}'):g} {unit}"


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(cells)
    row("---" for _ in cells)
