"""The clique sampler's rounds by stage, and its time and memory on MPI ranks."""

import collections
import json
import random
from functools import partial
from pathlib import Path

from program import SCRATCH, UST, best_seconds, duration, heading, peak_bytes, report, row, run

STAGES = ["census", "degrees", "arrows", "start", "estimator", "association", "isotropic", "walk", "output"]
ESTIMATORS = ["refining", "halving", "spanner"]
LAUNCHER = "mpirun --oversubscribe --allow-run-as-root --mca btl self,vader --mca oob_tcp_if_include lo -n"
BCC = ["--method", "bcc"]
KERNEL = ["--kernel", "inverse-distance"]
VARIANTS = [
    ("--schedule", "wilson"),
    ("--guarantee", "proved"),
    ("--guarantee", "measured"),
    ("--estimator", "halving"),
    ("--schedule", "paper"),
    ("--estimator", "spanner"),
]


def stages() -> None:
    """At 1,024 vertices, since the spanner takes minutes beyond that."""
    heading("variant", *STAGES, "total")
    for option, variant in VARIANTS:
        fields = report("complete:1024,weights=integer", *BCC, option, variant)
        rounds: dict[str, int] = collections.Counter()
        for stage in fields["stages"]:
            rounds["estimator" if stage["name"] in ESTIMATORS else stage["name"]] += stage["rounds"]
        row([f"`{option} {variant}`", *(rounds.get(name, "") for name in STAGES), fields["rounds"]])


def on_ranks(ranks: int, *arguments: object) -> tuple[float, int]:
    """The seconds of a run with one thread a rank, and the peak memory of its largest rank."""
    peaks = SCRATCH / "peaks.txt"
    peaks.write_text("")
    timer = ["time", "--format=%M", "--append", "--output", peaks]
    sample = [UST, "sample", *arguments, *BCC, "--engine", "mpi", "--threads", 1, "--seed", 1, "--quiet"]
    seconds = best_seconds(lambda: run(*LAUNCHER.split(), ranks, *timer, *sample), 1)
    return seconds, 1024 * max(map(int, peaks.read_text().split()))


def stored() -> None:
    path, trace = SCRATCH / "dense.tsv", SCRATCH / "trace.jsonl"
    run(UST, "generate", "complete:4096,weights=integer", "--output", path)
    single = peak_bytes(UST, "sample", path, *BCC, "--seed", 1, "--quiet", "--trace", trace)
    seconds: dict[str, float] = collections.defaultdict(float)
    for exchange in map(json.loads, trace.read_text().splitlines()):
        seconds[exchange["stage"]] += exchange["seconds"]
    heading("K₄₀₉₆ from a file", *seconds, "memory", "largest of 4 ranks")
    share = f"{on_ranks(4, path)[1] / single:.0%}"
    row(["2 threads", *map(duration, seconds.values()), f"{single / 2**20:.0f} MiB", share])
    path.unlink()


def beside_one_machine(points: str) -> None:
    heading("method", "time", "memory")
    for name, options in [("auto", []), ("bcc, auto", [*BCC, "--schedule", "auto"]), ("bcc, the walk", BCC)]:
        command = [UST, "sample", points, *KERNEL, *options, "--seed", 1, "--quiet", "--to", "none"]
        row([name, duration(best_seconds(partial(run, *command))), f"{peak_bytes(*command) / 2**20:.0f} MiB"])


def scaling(points: object, schedule: str) -> None:
    heading("schedule", "ranks", "time", "gain", "memory of a rank", "rounds", "gather-all", "bits")
    path, times = SCRATCH / "report.json", []
    for ranks in (1, 2):
        seconds, peak = on_ranks(ranks, points, *KERNEL, "--schedule", schedule, "--report", path)
        times.append(seconds)
        fields = json.loads(path.read_text())
        cost = [fields[name] for name in ("rounds", "gather_all_rounds", "bits")]
        row([schedule, ranks, duration(seconds), f"{times[0] / seconds:.2f}×", f"{peak / 2**20:.0f} MiB", *cost])


def uniform_points(count: int) -> Path:
    path, rng = SCRATCH / "points.csv", random.Random(1)
    path.write_text("x,y\n" + "".join(f"{rng.random()},{rng.random()}\n" for _ in range(count)))
    return path


def compare(files: list[str]) -> None:
    stages()
    stored()
    for points in files:
        beside_one_machine(points)
        scaling(points, "batched")
    scaling(uniform_points(100_000), "wilson")
