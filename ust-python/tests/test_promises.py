"""What stored pickles rest on, and that Python gives what the program does."""

import json
import os
import pickle
import subprocess

import pytest

import ust
from ust import _native
from ust._conditions import conditions

PROGRAM = os.environ.get("UST_PROGRAM")


def test_a_note_is_pickled_under_its_released_name():
    assert b"ust._errors" in pickle.dumps(ust.Note("merged"))
    assert isinstance(pickle.loads(b"cust._errors\nNote\n(Vmerged\ntR."), ust.Note)


@pytest.mark.skipif(PROGRAM is None, reason="UST_PROGRAM does not name a built program")
@pytest.mark.parametrize(
    ("family", "method", "epsilon"),
    [
        ("grid:9x9,weights=integer", "auto", 1e-6),
        ("barbell:30,bridge=1e-12,weights=integer", "auto", 1e-6),
        ("complete:300,weights=integer", "auto", 1e-6),
        ("complete:2100,weights=integer", "auto", 1e-6),
        ("wheel:9", "link-cut", 1e-300),
        ("complete:40", "down-up", 1e-6),
        ("complete:40", "bcc", 1e-6),
    ],
)
def test_python_gives_the_programs_trees_method_and_notes(family, method, epsilon, tmp_path):
    graph = ust.Graph.generate(family)
    seed = ust._arguments.seed_of(7)
    options = f"--method {method} --epsilon {epsilon} --seed {seed} --count 3 --to ids".split()
    command = [PROGRAM, "sample", family, *options, "--report", tmp_path / "report.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    printed = [[int(edge) for edge in line.split()] for line in done.stdout.splitlines()]
    notes = [line.removeprefix("note: ") for line in done.stderr.splitlines() if line.startswith("note: ")]

    with ust._errors.without_notes():
        assert ust.sample(graph, 3, rng=7, method=method, epsilon=epsilon).tolist() == printed
    sampler = _native.Sampler(
        graph._native, method, conditions(graph, (), (), (), False), epsilon, None, None, None, False
    )
    outcome = sampler.sample(3, seed)
    assert outcome["method"] == json.loads((tmp_path / "report.json").read_text())["method"]
    assert [message for message, _ in outcome["notes"]] == notes
