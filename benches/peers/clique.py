"""The clique sampler's rounds by stage, and its time and memory on MPI ranks."""

import collections
import json

from program import SCRATCH, UST, best_seconds, duration, heading, peak_bytes, report, row, run

STAGES = ["census", "start", "refining", "association", "isotropic", "walk", "gather-all", "output"]
LAUNCHER = "mpirun --oversubscribe --allow-run-as-root --mca btl self,vader --mca oob_tcp_if_include lo -n"
BCC = ["--method", "bcc"]
VARIANTS = [
    ("--guarantee", "proved"),
    ("--guarantee", "measured"),
    ("--schedule", "paper"),
    ("--schedule", "gather-all"),
]


def stages() -> None:
    heading("n", "variant", *STAGES, "total")
    for n in (1024, 4096):
        for option, variant in VARIANTS:
            fields = report(f"complete:{n},weights=integer", *BCC, option, variant)
            rounds = {stage["name"]: stage["rounds"] for stage in fields["stages"]}
            row([n, variant, *(rounds.get(name, "") for name in STAGES), fields["rounds"]])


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


def computed(points: str) -> None:
    heading("ranks", "time", "memory of a rank", "rounds", "gather-all", "bits")
    path = SCRATCH / "report.json"
    for ranks in (1, 2):
        seconds, peak = on_ranks(ranks, points, "--kernel", "inverse-distance", "--report", path)
        fields = json.loads(path.read_text())
        cost = [fields[name] for name in ("rounds", "gather_all_rounds", "bits")]
        row([ranks, duration(seconds), f"{peak / 2**20:.0f} MiB", *cost])


def compare(files: list[str]) -> None:
    stages()
    stored()
    for points in files:
        computed(points)
