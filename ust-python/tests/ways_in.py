"""Each way to give the package a graph. A way takes labels, rows (u, v, value), the graph's options and a folder."""

import json
import math

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import rustworkx as rx
import scipy.sparse

import ust


def columns(rows):
    return dict(zip(["source", "target", "km"], map(list, zip(*rows))))


def tuples(labels, rows, options, folder):
    return ust.Graph.from_edges(rows, **options)


def pandas_frame(labels, rows, options, folder):
    return ust.Graph.from_edges(pd.DataFrame({"weight": 7, **columns(rows)}), "km", **options)


def pandas_index(labels, rows, options, folder):
    return ust.Graph.from_edges(pd.DataFrame(columns(rows)).set_index(["source", "target"]), "km", **options)


def polars_frame(labels, rows, options, folder):
    return ust.Graph.from_edges(pl.DataFrame(columns(rows)), "km", **options)


def arrow_table(labels, rows, options, folder):
    return ust.Graph.from_edges(pa.table(columns(rows)), "km", **options)


def networkx_graph(labels, rows, options, folder):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(rows)
    return ust.Graph(graph, **options)


def igraph_graph(labels, rows, options, folder):
    return ust.Graph(igraph.Graph.TupleList(rows, directed=True, weights=True), **options)


def rustworkx_graph(labels, rows, options, folder):
    """Its first edge has been deleted, and its labels are places."""
    graph = rx.PyDiGraph()
    graph.add_nodes_from(labels)
    graph.add_edges_from([(0, 0, 5.0)] + [(labels.index(u), labels.index(v), value) for u, v, value in rows])
    graph.remove_edge_from_index(0)
    return ust.Graph(graph, **options)


def read(path, text, options):
    path.write_text(text)
    return ust.Graph.read(path, **options | {"repeats": None if options["repeats"] == "pair" else options["repeats"]})


def csv_file(labels, rows, options, folder):
    return read(folder / "graph.csv", "from,to,weight\n" + "".join(f"{u},{v},{x!r}\n" for u, v, x in rows), options)


def json_file(labels, rows, options, folder):
    links = [{"source": u, "target": v, "weight": value} for u, v, value in rows]
    return read(folder / "graph.json", json.dumps({"directed": True, "nodes": labels, "links": links}), options)


def graphml_file(labels, rows, options, folder):
    nodes = "".join(f'<node id="{label}"/>' for label in labels)
    edges = "".join(f'<edge source="{u}" target="{v}"><data key="weight">{x!r}</data></edge>' for u, v, x in rows)
    text = f'<graphml><key id="weight"/><graph edgedefault="directed">{nodes}{edges}</graph></graphml>'
    return read(folder / "graph.graphml", text, options)


def square(labels, rows, options):
    none = math.inf if options["power"] < 0 else -math.inf if options["log_weights"] else 0.0
    frame = pd.DataFrame(none, index=labels, columns=labels)
    for u, v, value in rows:
        frame.loc[u, v] = value
        if not options["directed"]:
            frame.loc[v, u] = value
    return frame


def matrix_frame(labels, rows, options, folder):
    return ust.Graph(square(labels, rows, options), **options)


def matrix_file(labels, rows, options, folder):
    return read(folder / "matrix.csv", square(labels, rows, options).to_csv(), options)


def sparse_matrix(labels, rows, options, folder):
    """It fills one triangle unless it has arcs, and its labels are places."""
    cells = np.array([(labels.index(u), labels.index(v)) for u, v, _ in rows])
    cells = cells if options["directed"] else np.sort(cells, axis=1)
    return ust.Graph(scipy.sparse.coo_array(([row[2] for row in rows], cells.T), (len(labels),) * 2), **options)


WITH_REPEATS = [
    tuples,
    pandas_frame,
    pandas_index,
    polars_frame,
    arrow_table,
    networkx_graph,
    igraph_graph,
    rustworkx_graph,
    csv_file,
    json_file,
    graphml_file,
]
MATRICES = [matrix_frame, matrix_file, sparse_matrix]
