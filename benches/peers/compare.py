"""Measures `ust` beside its peers, and prints a table. `run` sets up what it needs."""

import argparse
import importlib

from program import SCRATCH

PARTS = [
    "trees",
    "directed",
    "marginals",
    "solvers",
    "reading",
    "dpp",
    "clique",
    "points",
    "circuits",
    "python_package",
    "cliffs",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("files", nargs="*", help="edge lists, points for clique or dpp, or filters for cliffs")
    arguments = parser.parse_args()
    SCRATCH.mkdir(parents=True, exist_ok=True)
    importlib.import_module(arguments.part).compare(arguments.files)


if __name__ == "__main__":
    main()
