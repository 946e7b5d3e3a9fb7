"""k-DPPs against DPPy: with 64 Gaussian features and k = 20, and under a Gaussian kernel with k = 50."""

import io
import json
from contextlib import redirect_stdout
from importlib.metadata import version

import numpy
from dppy.finite_dpps import FiniteDPP
from program import STUDY, best_seconds, duration, heading, peak_bytes, row, run

ITEMS, FEATURES, K = 10**6, 64, 20


def ours(items: int) -> dict[str, float]:
    runs = [json.loads(run(STUDY, "dpp", items)) for _ in range(3)]
    return {name: min(times[name] for times in runs) for name in runs[0]}


def compare(_: list[str]) -> None:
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
