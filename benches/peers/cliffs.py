"""Sweeps families, weights and sizes for cases where `auto` is inexact, or far slower than an explicit method."""

import json
import random
import subprocess
import time
from collections.abc import Iterator

from program import SCRATCH, UST, duration, heading, row

METHODS = ["wilson", "aldous-broder", "elimination", "link-cut", "down-up"]
WEIGHTS = ["unit", "integer", "heavy-tailed", "log-uniform:10", "log-uniform:100"]
KERNELS = [
    "inverse-distance",
    "gaussian:0.3",
    "gaussian:0.1",
    "gaussian:0.03",
    "gaussian:0.01",
    "inverse-distance --power 4",
]
COUNTS = [1, 20]
CLIFF = 3
PATIENCE_SECONDS = 120

# Below this, starting the program is much of the time.
LEAST_SECONDS = 0.05


def families() -> Iterator[str]:
    for n in (300, 1500):
        yield from (f"complete:{n}", f"barbell:{n // 2},bridge=1e-9", f"lollipop:{n // 2}", f"nested:{n}")
    for n in (3000, 50_000):
        yield from (f"grid:{round(n**0.5)}", f"grid:4x{n // 4}", f"cycle:{n}", f"wheel:{n}")
        yield from (f"gnp:{n},p={degree / n}" for degree in (3, 20))


def clouds() -> Iterator[str]:
    """Files of points: spread over a square, in two tight clusters, with two strays, and each given twice."""
    rng = random.Random(1)
    for n in (2000, 20_000):
        square = [(rng.random(), rng.random()) for _ in range(n)]
        clusters = [(rng.gauss(i % 2, 0.05), rng.gauss(0, 0.05)) for i in range(n)]
        strays = [*square[2:], (1.2, 1.2), (1.201, 1.2)]
        twins = 2 * square[: n // 2]
        for name, points in (("square", square), ("clusters", clusters), ("strays", strays), ("twins", twins)):
            path = SCRATCH / f"{name}-{n}.csv"
            path.write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in points))
            yield path.name


def graphs() -> Iterator[list[str]]:
    for family in families():
        components = ["--components", "largest"] if family.startswith("gnp") else []
        yield from ([f"{family},weights={weights}", *components] for weights in WEIGHTS)
    for cloud in clouds():
        # Points that coincide have no inverse distance, and no float joins the clusters under the narrowest kernel.
        barred = {"twins": "inverse", "clusters": "gaussian:0.01"}.get(cloud.split("-")[0])
        kernels = (kernel for kernel in KERNELS if barred is None or not kernel.startswith(barred))
        yield from ([cloud, "--kernel", *kernel.split()] for kernel in kernels)


def attempt(arguments: list[str], patience: float) -> tuple[float, bool] | None:
    """The seconds of a whole command and whether it was exact, or nothing if it was refused or ran out of time."""
    command = [str(UST), "sample", *arguments, "--seed", "1", "--to", "none", "--report", "report.json"]
    start = time.perf_counter()
    try:
        subprocess.run(command, cwd=SCRATCH, check=True, capture_output=True, timeout=patience)
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired):
        return None
    return time.perf_counter() - start, json.loads((SCRATCH / "report.json").read_text())["exact"]


def faults(arguments: list[str]) -> Iterator[str]:
    outcome = attempt(arguments, PATIENCE_SECONDS)
    if outcome is None:
        yield "no tree"
        return
    seconds, is_exact = outcome
    if not is_exact:
        yield f"inexact, in {duration(seconds)}"
    # Only a method that is much faster matters, so none is waited for any longer.
    for method in METHODS if seconds > LEAST_SECONDS else []:
        if rival := attempt([*arguments, "--method", method], seconds / CLIFF):
            yield f"{duration(seconds)}, against {duration(rival[0])} by {method}"


def compare(patterns: list[str]) -> None:
    cases = [[*graph, "--count", str(count)] for graph in graphs() for count in COUNTS]
    chosen = [case for case in cases if all(pattern in " ".join(case) for pattern in patterns)]
    heading("ust sample", "auto")
    for case in chosen:
        for fault in faults(case):
            row([" ".join(case), fault])
    print(f"\n{len(chosen)} cases were tried.")
