"""Under a cap on its address space, the package gives an answer or raises. It never ends the interpreter."""

import subprocess
import sys

import pytest

# Each call runs in a fork of one interpreter, under each of the caps.
SWEEP = """
import os, resource, sys, warnings
import numpy as np, ust

warnings.simplefilter("ignore")
rng = np.random.default_rng(1)
grid, points = ust.Graph.generate("grid:250x250,weights=integer"), rng.random((1500, 3))
ends, square = grid.ends(), rng.random((700, 700))
arcs = ust.Graph.from_edges(np.vstack([ends, ends[:, ::-1]]), directed=True)
for spare in (0, 1, 3, 6, 12, 25, 50, 100, 200):
    if (child := os.fork()) == 0:
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size + (spare << 20),) * 2)
        # The second call meets whatever the first has left.
        for _ in range(2):
            try:
                eval(sys.argv[1])
            except (ust.Error, MemoryError):
                pass
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0, f"with {spare} MiB to spare"
"""

CALLS = [
    "ust.entropy(grid)",
    "ust.flow(grid, between=(0, 9))",
    "ust.sample(grid, 3)",
    "ust.resistance_sums(grid)",
    "ust.marginals(ust.Graph.from_points(points[:900], 'gaussian:0.2'))",
    "ust.sample(ust.Graph.from_points(points, 'gaussian:0.02'))",
    "ust.Arborescences(arcs, root=0).log_count()",
    "ust.Graph(square + square.T, power=-1)",
    "ust.sample_dpp(points[:500], 5, kernel='gaussian:0.2')",
    "ust.LinearMatroid(square[:100]).rank",
]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("call", CALLS)
def test_too_little_memory_is_an_exception(call):
    done = subprocess.run([sys.executable, "-c", SWEEP, call], capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stderr
