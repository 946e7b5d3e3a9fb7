"""Random spanning trees against Boost, graph-tool and igraph."""

import os
import statistics
import subprocess
from pathlib import Path

from program import HERE, SCRATCH, duration, heading, report, row, run, workload

FAMILIES = [
    "grid:100x100",
    "grid:1000x1000",
    "grid:300x300,weights=integer",
    "complete:2000,weights=integer",
    "gnp:1000000,p=0.00001",
]
SECONDS = 1
TURNS = 3
THREAD_TURNS = 7
PATIENCE_SECONDS = 40

# Debian's graph-tool belongs to the system's Python.
SYSTEM_PYTHON = os.environ.get("GRAPH_TOOL_PYTHON", "/usr/bin/python3")


def peers() -> dict[str, list[object]]:
    for name, libraries in (("boost", []), ("igraph", ["-ligraph"])):
        run("c++", "-O3", "-DNDEBUG", "-std=c++17", HERE / f"{name}.cpp", "-o", SCRATCH / name, *libraries)
    return {
        "Boost": [SCRATCH / "boost"],
        "graph-tool": [SYSTEM_PYTHON, HERE / "graph_tool_trees.py"],
        "igraph": [SCRATCH / "igraph"],
    }


def time_peer(command: list[object], path: Path) -> list[float]:
    """The seconds to build the graph and for a tree, or nothing if it has no answer in time."""
    arguments = list(map(str, [*command, path, SECONDS]))
    try:
        done = subprocess.run(arguments, check=True, stdout=subprocess.PIPE, text=True, timeout=PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        return []
    return list(map(float, done.stdout.split()))


def batch_seconds(path: Path, threads: int, count: int) -> float:
    return float(report(path, "--threads", threads, "--count", count)["sample_seconds"]) / count


def batch_size(each: float) -> int:
    return 32 * max(1, int(SECONDS / each / 32))


def time_ours(path: Path) -> list[float]:
    """The seconds for one tree with its preparation, and for each of many."""
    first = report(path, "--threads", 1)
    each = batch_seconds(path, 1, batch_size(batch_seconds(path, 1, 4)))
    return [first["prepare_seconds"] + first["sample_seconds"], each]


def second_thread(path: Path, count: int) -> float:
    """The median gain, over runs that come in pairs so that both meet the machine in one state."""
    return statistics.median(batch_seconds(path, 1, count) / batch_seconds(path, 2, count) for _ in range(THREAD_TURNS))


def compare(files: list[str]) -> None:
    commands, gains = peers(), []
    heading("graph", "ust", *commands, "gain", "gain on one tree", "two threads")
    for name in FAMILIES + files:
        path = workload(name)
        # Taking turns and keeping the best time of each evens out a busy machine.
        turns = [[time_ours(path), *(time_peer(command, path) for command in commands.values())] for _ in range(TURNS)]
        (single, one), *theirs = ([min(times) for times in zip(*runs)] for runs in zip(*turns))
        gains.append(min(times[1] for times in theirs if times) / one)
        cells = [duration(times[1]) if times else "–" for times in theirs]
        ratios = [gains[-1], min(sum(times) for times in theirs if times) / single]
        threads = second_thread(path, batch_size(one))
        row([Path(name).name, duration(one), *cells, *(f"{ratio:.1f}×" for ratio in ratios), f"{threads:.2f}×"])
    print(f"\nGeometric mean of the gains: {statistics.geometric_mean(gains):.1f}×")
