"""The program and Python take the library's rules for options, over all pairs of them."""

import itertools
import os
import pydoc
import subprocess
import typing
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy.linalg import null_space

import ust
from ust import _choices, _native
from ust._conditions import conditions

PROGRAM = os.environ.get("UST_PROGRAM")
FAMILY = "wheel:6,weights=integer"
VALUES = {
    "method": typing.get_args(_choices.Method),
    "schedule": typing.get_args(_choices.Schedule),
    "estimator": typing.get_args(_choices.Estimator),
    "guarantee": typing.get_args(_choices.Guarantee),
    "steps": [3],
    "bandwidth": [9],
    "epsilon": [1e-3],
    "include": [2],
}
PAIRS = [
    {"method": "bcc"} | dict(zip(names, values))
    for names in itertools.combinations(VALUES, 2)
    for values in itertools.product(*map(VALUES.get, names))
]


def by_the_library(method, steps=None, epsilon=1e-6, include=None, **clique):
    """The compiled half hands each option to Rust's builder as it is."""
    graph = ust.Graph.generate(FAMILY)
    kept = conditions(graph, [] if include is None else [include], (), (), False)
    unset = {"schedule": "batched", "estimator": "refining", "bundle": None, "guarantee": None, "bandwidth": None}
    sampler = _native.Sampler(graph._native, method, kept, epsilon, steps, unset | clique, None, False)
    outcome = sampler.sample(1, ust._arguments.seed_of(1))
    return outcome["trees"][0].tolist(), [note for note, is_warning in outcome["notes"] if is_warning]


def by_python(method, include=None, **options):
    options |= {"rng": 1, "include": [] if include is None else [include]}
    graph = ust.Graph.generate(FAMILY)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        trees = (
            ust.sample_clique(graph, **options).trees
            if method == "bcc"
            else ust.sample(graph, 1, method=method, **options)
        )
    return trees[0].tolist(), [str(warning.message) for warning in caught]


def by_the_program(**options):
    flags = [
        f"--{name}={value}" for name, value in (options | {"seed": ust._arguments.seed_of(1), "to": "ids"}).items()
    ]
    done = subprocess.run([PROGRAM, "sample", FAMILY, *flags], capture_output=True, text=True, check=False)
    if done.returncode:
        raise ust.Error(done.stderr.removeprefix("error: ").strip())
    notes = [line.removeprefix("note: ") for line in done.stderr.splitlines() if "no effect" in line]
    return list(map(int, done.stdout.split())), notes


def answer(front_end, options):
    try:
        return front_end(**options)
    except ust.Error as error:
        return str(error)


@pytest.mark.skipif(PROGRAM is None, reason="UST_PROGRAM does not name a built program")
def test_the_front_ends_agree_on_every_pair_of_options():
    outcomes = set()
    for options in PAIRS:
        due = answer(by_the_library, options)
        assert answer(by_the_program, options) == due, options
        # Only `sample_clique` has keywords for the clique.
        if options["method"] == "bcc" or options.keys() <= {"method", "steps", "epsilon", "include"}:
            assert answer(by_python, options) == due, options
        outcomes.add("refused" if isinstance(due, str) else "noted" if due[1] else "taken")
    assert outcomes == {"refused", "noted", "taken"}


def test_counts_and_marginals_take_roots():
    path = nx.path_graph(4)
    assert ust.count(path, roots=[0, 3]) == 3
    assert ust.log_count(path, roots=iter([0, 3])) == pytest.approx(np.log(3))
    assert ust.entropy(path, roots=[0, 3]) == pytest.approx(np.log(3))
    assert ust.marginals(path, roots=[0, 3]) == pytest.approx([2 / 3] * 3)
    assert [ust.count([(0, 1), (2, 3)], roots=roots) for roots in ([0, 1], [0, 2])] == [0, 1]


def test_no_signature_spells_out_private_types():
    for name in ust.__all__:
        assert "numpy._typing" not in pydoc.render_doc(getattr(ust, name)), name


def test_an_index_keeps_its_part_in_pyarrow_and_as_a_weight():
    frame = pd.DataFrame({"u": list("abca"), "v": list("bcad"), "weight": [2, 3, 4, 5]})
    assert ust.count(ust.Graph.from_edges(pa.Table.from_pandas(frame.iloc[[3, 1, 0]][["u", "v"]]))) == 1
    for table in (pa.Table.from_pandas(frame.set_index("u")), frame.set_index("weight")):
        assert ust.count(ust.Graph.from_edges(table)) == 130


def test_a_rounded_zero_that_is_taken_as_it_is_gets_a_note():
    bridged = nx.incidence_matrix(nx.Graph(["01", "12", "20", "23"]), oriented=True).toarray()
    cycles = null_space(bridged).T
    cycles[0, 3] = 1e-16
    for matrix in (cycles, [[1e6, np.cos(np.pi / 2), 0], [0, 1, 1]]):
        with pytest.warns(ust.Note, match="rounded 0"):
            ust.LinearMatroid(matrix)


def test_the_loads_add_up_to_the_ledger():
    run = ust.sample_clique(ust.Graph.generate("complete:30,weights=integer:4"), 2, rng=1)
    assert run.loads.shape == (len(run.stages), 30)
    assert run.loads.sum(axis=1).tolist() == [stage.bits for stage in run.stages]


def test_marginals_with_roots_span_the_other_components():
    assert ust.marginals([(0, 1), (2, 3), (1, 4)], roots=[0, 4]) == pytest.approx([0.5, 1, 0.5])
