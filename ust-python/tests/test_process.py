"""Seeds, pickles, threads, forks and Ctrl-C."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from laws import house

import ust
from ust._pickling import restore

GRID = ust.Graph.generate("grid:9x9,weights=integer")


def again(value):
    return pickle.loads(pickle.dumps(value))


def draw(seed):
    return ust.sample(GRID, 50, rng=seed).tolist()


def python(script, **environment):
    command, environment = [sys.executable, "-c", script], os.environ | environment
    return subprocess.run(command, check=True, capture_output=True, text=True, env=environment, timeout=120).stdout


def test_rng_is_what_numpy_takes():
    assert draw(5) == draw(np.random.SeedSequence(5)) == draw(np.random.PCG64(5)) != draw([5, 1])
    generator = np.random.default_rng(5)
    assert draw(generator) == draw(5) != draw(generator)


def test_threads_change_nothing():
    script = "import ust; print(ust.sample(ust.Graph.generate('grid:9x9,weights=integer'), 50, rng=5).tolist())"
    assert {python(script, RAYON_NUM_THREADS=threads).strip() for threads in "13"} == {str(draw(5))}
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draw, range(20))) == list(map(draw, range(20)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
def test_a_fork_gets_threads_of_its_own():
    due = [draw(1), draw(2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(draw, [1, 2]).get(120) == due


def test_numpy_is_the_only_package_imported():
    script = "import sys, ust; ust.sample([(0, 1)]); print({'networkx', 'scipy', 'pandas'} & set(sys.modules))"
    assert python(script) == "set()\n"


@pytest.mark.skipif(os.name != "posix", reason="no SIGINT")
def test_ctrl_c_from_another_thread_stops_an_endless_call_and_the_next_one_works():
    script = f"""
import os, signal, threading, ust
signal.signal(signal.SIGINT, signal.default_int_handler)
sampler = ust.Sampler(ust.Graph.generate('grid:9x9'), method='link-cut', steps=2**60)
try:
    threading.Timer(0.2, os.kill, (os.getpid(), {int(signal.SIGINT)})).start()
    sampler.sample()
except KeyboardInterrupt:
    print(ust.sample([(0, 1)]))
"""
    assert python(script) == "[0]\n"


def test_graphs_and_samplers_pickle():
    points, logs = [[0, 0], [1, 0], [0, 2]], [(0, 1, 900), (1, 2, 901), (0, 2, 902)]
    others = [ust.Graph.from_points(points, power=2), ust.Graph.generate("complete:5,weights=integer")]
    for graph in [ust.Graph(house()), ust.Graph(logs, log_weights=True), *others]:
        copy = again(graph)
        assert copy.edges() == graph.edges() and (copy.log_weights() == graph.log_weights()).all()
    arcs = ust.Arborescences(1 - np.eye(4), direction="towards", root=2, single_root_edge=True)
    for sampler in [ust.Sampler(house(), roots=["b", 7], exclude=[0]), arcs, ust.KDpp(points, 1, exclude=[0])]:
        assert (again(sampler).sample(30, rng=1) == sampler.sample(30, rng=1)).all()


def test_results_and_errors_pickle():
    run, fit, sparse = ust.sample_clique(GRID), ust.fit(GRID, ust.marginals(GRID)), ust.sparsify(GRID, edges=100)
    assert again(run).stages == run.stages and (again(run).trees == run.trees).all()
    assert (again(fit).weights == fit.weights).all() and (again(sparse).ids == sparse.ids).all()
    assert type(again(ust.NoTreeError("why"))) is ust.NoTreeError


def test_version_1_opens_and_a_later_one_is_refused():
    state = {"labels": ("a", "b"), "ends": [[1, 0]], "weights": [2.0], "directed": True, "ln_unit": 0.0}
    graph = restore(1, "Graph", state)
    assert (graph.edges(), graph.weights().tolist(), graph.directed) == ([("b", "a")], [2], True)
    assert graph.__reduce__()[:1] == (restore,) and graph.__reduce__()[1][:2] == (3, "Graph")
    with pytest.raises(ust.Error, match="format 4"):
        restore(4, "Graph", state)


@pytest.mark.parametrize("schedule", ["batched", "paper", "gather-all"])
def test_a_run_of_format_1_learns_its_schedule(schedule):
    run = ust.sample_clique(ust.Graph.generate("wheel:5"), schedule=schedule, rng=1)
    state = {name: value for name, value in vars(run).items() if name != "schedule"}
    restored = restore(1, "CliqueRun", state)
    assert (restored.schedule, restored.stages) == (schedule, run.stages)
    assert pickle.loads(pickle.dumps(run)).schedule == schedule
