"""Python reads a graph as the program does, or says how it differs."""

import io
import os
import signal
import threading
import time
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas
import pytest
import scipy.sparse

import ust


def described(graph):
    rows = zip(graph.edges(), graph.weights().tolist())
    return [(str(u), str(v), weight) for (u, v), weight in rows if weight]


@pytest.mark.filterwarnings("ignore::ust.Note")
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "source,target,weight\na,b,2\nb,a,2\nb,c,3\n",
        "id,from,to\n10,1,2\n11,2,3\n",
        "id,p,q,km\n10,a,b,2\n11,b,c,3\n",
        "to,from,cost\na,b,2\nb,c,3\n",
        "weight,u,v\n2,a,b\n3,b,c\n",
        "name,bus0,bus1,x\n0,0,1,0.5\n1,1,2,0.25\n",
    ],
)
def test_a_frame_and_its_csv_give_one_graph(tmp_path, text, directed):
    (tmp_path / "edges.csv").write_text(text)
    frame = pandas.read_csv(io.StringIO(text))
    from_frame = ust.Graph.from_edges(frame, repeats="pair", directed=directed)
    assert described(from_frame) == described(ust.Graph.read(tmp_path / "edges.csv", directed=directed))


def test_a_column_of_weights_can_be_named():
    frame = pandas.DataFrame({"source": ["a"], "km": [4], "target": ["b"]})
    assert ust.Graph.from_edges(frame, "km", power=-1).weights().tolist() == [0.25]


def test_rows_in_both_directions_are_noted_or_merged():
    rows = np.array([[0, 1], [1, 0], [1, 2], [2, 1], [2, 0], [0, 2]])
    with pytest.warns(ust.Note, match="repeats='pair'"):
        assert ust.count(ust.Graph.from_edges(rows)) == 12
    counts = {rule: ust.count(ust.Graph.from_edges(rows, repeats=rule)) for rule in ("pair", "parallel", "sum", "max")}
    assert counts == {"pair": 3, "parallel": 12, "sum": 12, "max": 3}


def test_views_keys_and_truths():
    multigraph = nx.MultiGraph([(0, 1), (1, 2)] * 2)
    assert ust.count(multigraph.edges) == ust.count(ust.Graph(list(multigraph.edges), weight=None)) == 4
    assert ust.count(nx.path_graph(3).edges(data="weight", default=3)) == 9
    with pytest.warns(ust.Note, match="keys"):
        ust.Graph(list(multigraph.edges))
    repeated = scipy.sparse.coo_array(([True] * 2, ([0, 0], [1, 1])), shape=(2, 2))
    assert ust.count(repeated) == 1
    with pytest.raises(ust.Error, match="sparse matrix"):
        ust.Graph.from_edges(repeated.tocsr())


def test_options_mean_what_they_say():
    assert ust.Graph([(0, 1)], log_weights=True).weights().tolist() == [1]
    assert not ust.Graph(nx.DiGraph([(0, 1)]), directed=0).directed
    named = ust.Graph(igraph.Graph.TupleList([("1", "0"), ("0", "2")]))
    with pytest.warns(ust.Note, match="index"):
        assert named.index(0) == 1
    with pytest.warns(ust.Note, match="diagonal"):
        ust.Arborescences(np.array([[9, 1], [1, 1]]))


def test_the_backend_gives_no_notes():
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, 1, "ohms")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert nx.resistance_distance(graph, 0, 2, weight="ohms", backend="ust") == pytest.approx(2)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_does_not_wait_for_its_parents_thread():
    trees = ust.Arborescences(np.random.default_rng(1).random((1200, 1200)) * (1 - np.eye(1200)))
    other = threading.Thread(target=trees.log_count)
    other.start()
    time.sleep(0.05)
    if (child := os.fork()) == 0:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(120)
        os._exit(0 if trees.log_count() > 0 else 1)
    other.join()
    assert os.waitpid(child, 0)[1] == 0
