"""k-DPPs against DPPy: with 64 Gaussian features and k = 20, and under Gaussian kernels with k = 50."""

import io
import json
from contextlib import redirect_stdout
from functools import partial
from importlib.metadata import version

import numpy
from dppy.finite_dpps import FiniteDPP
from numpy.typing import NDArray
from program import SCRATCH, STUDY, UST, best_seconds, duration, heading, peak_bytes, row, run
from scipy.spatial.distance import cdist

import ust

ITEMS, FEATURES, K = 10**6, 64, 20
WIDTH, KERNEL_K = 0.1, 50
FURTHER = 50

# The handwritten digits lie about 48 apart.
FULL_RANK_WIDTH = 32

# A k-DPP is the same at any scale of its kernel. DPPy needs one at which the mean size of a DPP is about k.
TRACE = 320


def ours(items: int) -> dict[str, float]:
    runs = [json.loads(run(STUDY, "dpp", items)) for _ in range(3)]
    return {name: min(times[name] for times in runs) for name in runs[0]}


def on_features() -> None:
    features = numpy.random.default_rng(0).standard_normal((FEATURES, ITEMS))
    dpps = []

    def prepare_and_sample() -> None:
        dpps.append(FiniteDPP("likelihood", L_gram_factor=features))
        dpps[0].sample_exact_k_dpp(size=K)

    with redirect_stdout(io.StringIO()):
        first = best_seconds(prepare_and_sample, 1)
    further = best_seconds(lambda: dpps[0].sample_exact_k_dpp(size=K))
    large, small = ours(ITEMS), ours(10**4)
    heading("10⁶ items", "first sample", "gain", "each further", "gain", "against 10⁴ items")
    row([f"DPPy {version('dppy')}", duration(first), "", duration(further), "", ""])
    for name, preparation in (("exact", large["prepare"]), ("walk", large["prepare"] + large["prepare_walk"])):
        each, start = large[name], preparation + large[name]
        gains = [f"{first / start:.1f}×", f"{further / each:.0f}×", f"{each / small[name]:.2f}×"]
        row([name, duration(start), gains[0], duration(each), *gains[1:]])
    print(f"\nPeak memory: {peak_bytes(STUDY, 'dpp', ITEMS) / features.nbytes:.2f}× the features")


def on_points(count: int) -> None:
    """`vfx` was DPPy's fastest sampler for a kernel that it does not store. Our times count reading the points."""
    points = numpy.random.default_rng(0).random((count, 2))
    path = SCRATCH / "points.csv"
    numpy.savetxt(path, points, delimiter=",")
    command = [UST, "dpp", path, "--kernel", f"gaussian:{WIDTH}", "-k", KERNEL_K, "--seed", 1, "--quiet"]
    first = best_seconds(partial(run, *command))
    further = (best_seconds(partial(run, *command, "--count", 1 + FURTHER)) - first) / FURTHER

    def kernel(a: NDArray[numpy.float64], b: NDArray[numpy.float64] | None = None) -> object:
        squares = cdist(a, a if b is None else b, "sqeuclidean")
        return TRACE / count * numpy.exp(squares / (-2 * WIDTH**2))

    kernel.diag = lambda items: numpy.full(len(items), TRACE / count)  # type: ignore[attr-defined]
    dpp = FiniteDPP("likelihood", L_eval_X_data=(kernel, points))
    theirs = best_seconds(partial(dpp.sample_exact_k_dpp, size=KERNEL_K, mode="vfx", random_state=1, verbose=False), 1)
    heading("points", "first sample", "each further", "memory", "DPPy's first")
    row([f"{count:,}", duration(first), duration(further), f"{peak_bytes(*command) / 2**20:.0f} MiB", duration(theirs)])


def at_full_rank(path: str) -> None:
    """A stored Gaussian kernel on the rows of a CSV file."""
    points = numpy.loadtxt(path, delimiter=",")
    kernel = numpy.exp(cdist(points, points, "sqeuclidean") / (-2 * FULL_RANK_WIDTH**2))
    own, peer = partial(ust.KDpp, kernel, KERNEL_K, kernel="precomputed"), partial(FiniteDPP, "likelihood", L=kernel)
    firsts = best_seconds(lambda: own().sample()), best_seconds(lambda: peer().sample_exact_k_dpp(KERNEL_K))
    furthers = best_seconds(own().sample, 10), best_seconds(partial(peer().sample_exact_k_dpp, KERNEL_K), 10)
    heading(f"{len(points):,} items at full rank", "ust", "DPPy", "gain")
    for name, (mine, theirs) in (("first sample", firsts), ("each further", furthers)):
        row([name, duration(mine), duration(theirs), f"{theirs / mine:.1f}×"])


def compare(files: list[str]) -> None:
    on_features()
    on_points(ITEMS)
    for path in files:
        at_full_rank(path)
