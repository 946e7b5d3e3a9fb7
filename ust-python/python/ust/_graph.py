from __future__ import annotations

import math
import numbers
import os
from collections.abc import Hashable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _edge_lists, _files, _native
from ._arguments import Floats, Ids, Whole, floats, id_array, listed, real, text
from ._choices import Repeats
from ._errors import in_labels, note
from ._frames import note_on_points
from ._libraries import Weight, is_hashable
from ._native import Error
from ._native import Graph as NativeGraph
from ._pickling import Versioned
from ._records import NO_GAPS, Records, weigh
from ._sources import records_of

# What every graph that is made from another takes over.
SETTINGS = ["has_indices", "loops_are_roots", "had_loops"]


class Graph(Versioned):
    """A weighted multigraph that cannot change. Make one to choose its weights, or to convert it only once.

    Edges have ids from 0. Loops and edges of weight 0 keep theirs, and are in no tree. A record that was merged,
    dropped or deleted leaves a *gap*: an id that reads as a loop of weight 0, and is nothing in any answer.
    `renumbered` closes the gaps. Vertices are named by their labels in arguments, and by their places in `labels`
    in arrays.

    Parameters
    ----------
    graph
        A graph of NetworkX or GerryChain (ids follow ``G.edges``),
        igraph or rustworkx (ids are the edge indices); a
        list of tuples ``(u, v)`` or ``(u, v, weight)``; or a matrix of NumPy, SciPy or pandas that is
        symmetric or fills one triangle (ids follow the entries above the diagonal that are not 0, by rows).
    weight
        The attribute that holds the weights, a function of an edge's attributes, or None for all 1.
        An edge without the attribute weighs 1.
    power
        Weights are conductances, so lengths need -1.
    log_weights
        The values are natural logarithms, of any size. Then -inf is no edge, and a 0 is one, unless a
        sparse matrix does not store it. If they span over 1,382, the graph serves only samples by the
        default method, counts, marginals, entropy and the best tree.
    directed
        True reads a matrix or a list as arcs, with ids by rows. False takes each arc of a directed graph
        as an edge.
    repeats
        What several edges between two vertices become: ``"parallel"`` edges; one edge for each
        ``"pair"`` of opposite rows, as in a file; or one edge with their ``"sum"`` or ``"max"``. By
        default they are parallel, and opposite rows get a `Note`.
    loops_are_roots
        Weighs loops as other arcs are, and reads a matrix's diagonal as loops, for `Arborescences` with that
        option. It implies ``directed``.

    Examples
    --------
    >>> roads = ust.Graph([("mill", "ford", 2), ("ford", "farm", 4)], power=-1)
    >>> roads.labels, roads.weights()
    (('mill', 'ford', 'farm'), array([0.5 , 0.25]))
    >>> roads.edges(ust.sample(roads))
    [('mill', 'ford'), ('ford', 'farm')]
    """

    _native: NativeGraph
    _labels: Sequence[Hashable]
    _directed: bool
    # A true weight is the stored one times e to this.
    _ln_unit: float
    # What a graph that is not stored is computed from.
    _recipe: dict[str, Any] | None = None
    _has_indices = False
    _loops_are_roots = False
    # Whether its source had loops or a diagonal, which Kemeny's constant would count.
    _had_loops = False
    _gaps = NO_GAPS

    def __init__(
        self,
        graph: object,
        *,
        weight: Weight = "weight",
        power: float = 1,
        log_weights: bool = False,
        directed: bool | None = None,
        repeats: Repeats | None = None,
        loops_are_roots: bool = False,
    ) -> None:
        if not (weight is None or isinstance(weight, str) or callable(weight)):
            raise Error("weight names an attribute, or is a function; for a list of weights, use Graph.reweighted")
        directed = True if loops_are_roots else directed
        is_plain = (weight, power, log_weights, directed, repeats) == ("weight", 1, False, None, None)
        if isinstance(graph, Graph) and is_plain:
            vars(self).update(vars(graph))
            return
        if (
            isinstance(graph, Graph)
            and graph._is_of_points()
            and (weight, log_weights, repeats) == ("weight", False, None)
            and not directed
        ):
            # Weights that underflow under one power may count under another.
            recipe = {**graph._state(), "power": graph._state()["power"] * real("power", power)}
            vars(self).update(vars(Graph._restored(recipe)))
            return
        if isinstance(graph, Graph):
            graph, log_weights = graph._records(weight is None, log_weights)
        records = records_of(graph, weight, bool(directed), log_weights, bool(loops_are_roots))
        records = records._replace(loops_are_roots=records.loops_are_roots or bool(loops_are_roots))
        if power != 1 and len(records.values) and (records.values == 1).all():
            note("every value is 1, so the power changes nothing; weight= names the attribute that holds them")
        if directed and not records.directed:
            raise Error("the graph is undirected, so its edges cannot be read as arcs")
        keeps_direction = records.directed and (directed is None or bool(directed))
        self._fill(records._replace(directed=keeps_direction), power, log_weights, repeats)

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike | Iterable[Sequence[Any]],
        weights: ArrayLike | str | None = None,
        *,
        vertices: Whole | Iterable[Hashable] | None = None,
        power: float = 1,
        log_weights: bool = False,
        directed: bool = False,
        repeats: Repeats | None = None,
        loops_are_roots: bool = False,
    ) -> Self:
        """A graph with a row ``(u, v)`` or ``(u, v, weight)`` for each edge.

        In a NumPy array of numbers, the vertices are 0, 1, 2… Otherwise the ends are labels, in the
        order in which they first come. ``vertices`` gives their number, or all their labels. A data frame's
        columns are chosen as those of a file are, be it of pandas, polars or pyarrow, and ``weights`` may name one. An array that has each edge
        in both directions, as PyTorch Geometric keeps it, needs ``repeats="pair"``.

        >>> ust.Graph.from_edges(np.array([[0, 2], [1, 2]]), [3.0, 4.0], vertices=4)
        <ust.Graph: 4 vertices, 2 edges>
        """
        records = _edge_lists.from_edges(edges, weights, vertices, bool(directed or loops_are_roots), bool(log_weights))
        return cls.__new__(cls)._fill(
            records._replace(loops_are_roots=bool(loops_are_roots)), power, log_weights, repeats
        )

    @classmethod
    def from_points(cls, points: ArrayLike, kernel: str = "inverse-distance", *, power: float = 1) -> Self:
        """The complete graph on the rows of ``points``, with ids for the pairs in lexicographic order.

        The kernel is ``"inverse-distance"``, or ``"gaussian:H"`` for exp(−d²/2H²). Of over 2,048 points, samples
        and the best tree never store all pairs. Counts, resistances and constraints store only those that are heavy
        enough to matter, which under a wide kernel are all.

        >>> ust.Graph.from_points([[0, 0], [3, 4], [0, 2]]).weights([0, 1])
        array([0.2, 0.5])
        """
        table = floats("points", points, 2).copy()
        note_on_points(points)
        return cls._of_points(range(len(table)), table, text("kernel", kernel), "euclidean", real("power", power))

    @classmethod
    def generate(cls, family: str) -> Self:
        """A graph of a family, named as for the program's ``ust generate``.

        >>> ust.Graph.generate("grid:3x3,weights=integer,seed=7")
        <ust.Graph: 9 vertices, 12 edges>
        """
        native = NativeGraph.generate(text("family", family))
        graph = cls._of(native, range(native.vertex_count()))
        graph._recipe = {"family": family} if native.is_computed() else None
        return graph

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        kernel: str | None = None,
        weight: str | None = None,
        unweighted: bool = False,
        default_weight: float | None = None,
        power: float | None = None,
        log_weights: bool = False,
        repeats: Repeats | None = None,
        loops_are_roots: bool = False,
        directed: bool = False,
        both_ways: bool = False,
        label: str | None = None,
        columns: Sequence[str | int] = (),
        header: bool | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        comments: str | None = None,
        encoding: str | None = None,
    ) -> Self:
        """Reads a table, Matrix Market, METIS, DIMACS, GraphML, GML, GEXF, Pajek, JSON or TSPLIB file.

        The options are those of the program, and columns count from 1. With a ``kernel`` the file holds
        points. Labels are strings. Whatever was guessed, merged or dropped is warned of as a `Note`,
        and a record that is no edge leaves a gap in the ids. A missing file is an `OSError`.

        >>> _ = (folder / "roads.csv").write_text("from,to,km\\nmill,ford,2\\nford,farm,4\\n")
        >>> ust.Graph.read(folder / "roads.csv", weight="km", power=-1).weights()
        array([0.5 , 0.25])
        """
        directed = directed or loops_are_roots
        options = dict(locals())
        if kernel is None:
            native, ln_unit, labels = _files.read(_native.read_graph, path, options)
            graph = cls._of(native, labels, bool(directed or both_ways), ln_unit)
            graph._loops_are_roots = bool(loops_are_roots)
            graph._gaps = np.flatnonzero(graph._lookup(None)[1] == 0)
            return graph
        if (
            directed
            or both_ways
            or log_weights
            or unweighted
            or (weight, default_weight, repeats) != (None, None, None)
        ):
            raise Error("a kernel gives the edges and their weights, so of the options for those only power applies")
        points, metric, labels = _files.read(_native.read_points, path, options)
        return cls._of_points(labels, points, text("kernel", kernel), metric, 1 if power is None else power)

    @property
    def labels(self) -> Sequence[Hashable]:
        """The label of each vertex."""
        return self._labels

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return len(self._labels)

    @property
    def edge_count(self) -> int:
        """The number of ids, which counts loops, gaps and edges of weight 0."""
        return self._native.id_bound()

    @property
    def directed(self) -> bool:
        """Whether the edges are arcs."""
        return self._directed

    def index(self, label: Hashable) -> int:
        """The place of a label in `labels`. A whole number also finds the string that spells it."""
        labels = self._labels
        if isinstance(labels, range):
            if isinstance(label, numbers.Integral) and int(label) in labels:
                return int(label)
        elif is_hashable(label):
            for spelling in (label, str(label)) if isinstance(label, numbers.Integral) else (label,):
                if spelling in self._places:
                    if self._has_indices and spelling is not label and self._places[spelling] != label:
                        note(
                            f"{label!r} was taken for the name {spelling!r}, not for an index; give the name as a string"
                        )
                    return self._places[spelling]
        raise Error(f"the graph has no vertex {label!r}" + (f"; its first is {labels[0]!r}" if labels else ""))

    def edge_id(self, u: Hashable, v: Hashable) -> int:
        """The id of the one edge between two vertices, or of the arc from ``u`` to ``v``.

        The first call makes an index, and each later one takes constant time.
        """
        pair = [self.index(u), self.index(v)]
        if self._native.is_computed() and pair[0] != pair[1]:
            low, high = sorted(pair)
            return low * (2 * self.vertex_count - low - 1) // 2 + high - low - 1
        key = int(self._keys(np.array(pair)))
        if (only := self._only_edges.get(key)) is not None:
            return only
        found = np.setdiff1d(np.flatnonzero(self._keys(self.ends()) == key), self._gaps)
        raise Error(f"{len(found)} edges join {u!r} and {v!r}" + (f", with ids {found}" if len(found) else ""))

    def parents(self, trees: ArrayLike, roots: Iterable[Hashable] = ()) -> Ids:
        """For a tree or for many, each vertex's parent as a place in `labels`, and -1 for a root.

        A tree hangs from the first of ``roots`` that it has, or else from its first vertex.

        >>> ust.Graph(nx.path_graph("abc")).parents([0, 1], roots=["b"])
        array([ 1, -1,  1])
        """
        ids = np.atleast_1d(id_array(trees))
        rows = ids.reshape(math.prod(ids.shape[:-1]), ids.shape[-1])
        with self._explaining():
            found = self._native.parents(rows, [self.index(root) for root in listed("roots", roots)])
        return found.reshape(*ids.shape[:-1], self.vertex_count)

    def ends(self, ids: ArrayLike | None = None) -> Ids:
        """The ends of these edges or of all, as places in `labels`, along a last axis of length 2."""
        return self._lookup(ids)[0]

    def edges(self, ids: ArrayLike | None = None) -> list[tuple[Hashable, Hashable]]:
        """These edges or all, as pairs of labels."""
        ends = self.ends(ids)
        if ends.ndim > 2:
            raise Error("edges takes one tree at a time, and ends takes many")
        return [(self._labels[u], self._labels[v]) for u, v in ends.reshape(-1, 2).tolist()]

    def weights(self, ids: ArrayLike | None = None) -> Floats:
        """The weights of these edges or of all."""
        what = "a weight; Graph.log_weights has it"
        return (
            self._scaled(self._lookup(ids)[1], 1, what)
            if self._logs is None
            else exponential(self.log_weights(ids), what)
        )

    def log_weights(self, ids: ArrayLike | None = None) -> Floats:
        """Their natural logarithms, which cannot overflow."""
        weights = self._lookup(ids)[1]
        if self._logs is not None:
            return (
                np.where(weights > 0, self._logs[slice(None) if ids is None else id_array(ids)], -np.inf)
                + self._ln_unit
            )
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(weights) + self._ln_unit)

    def components(self) -> Ids:
        """The number of each vertex's component, from 0 for the largest. Directions are ignored."""
        return self._native.components()

    def largest_component(self) -> Graph:
        """That component alone. Ids stay as they are: an edge that is dropped leaves a gap."""
        inside = self.components() == 0
        if inside.all():
            return self
        ends, weights = self._lookup(None)
        kept = inside[ends].all(axis=1)
        ends = np.where(kept[:, None], (np.cumsum(inside) - 1)[ends], 0).astype(np.int64)
        labels = tuple(self._labels[place] for place in np.flatnonzero(inside).tolist())
        native = NativeGraph(len(labels), ends, weights * kept, self._logs)
        return self._derived(native, labels, np.union1d(self._gaps, np.flatnonzero(~kept)))

    def renumbered(self) -> Graph:
        """The graph without its gaps and its edges of weight 0. The others keep their order, and count from 0.

        >>> both_ways = ust.Graph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")], repeats="pair")
        >>> both_ways, both_ways.renumbered()
        (<ust.Graph: 3 vertices, 2 edges under 4 ids>, <ust.Graph: 3 vertices, 2 edges>)
        """
        return self._part(np.flatnonzero(self._lookup(None)[1] > 0))

    def reweighted(self, weights: ArrayLike, *, log_weights: bool = False) -> Graph:
        """The same vertices and edges, with a new weight for each id. A gap stays one."""
        values = floats("weights", weights, 1)
        if len(values) != self.edge_count:
            raise Error(f"there are {len(values)} weights for {self.edge_count} edges")
        return Graph.__new__(Graph)._fill(self._with_values(values), 1, log_weights)

    def to_networkx(self, ids: ArrayLike | None = None) -> Any:
        """All vertices and these edges, with the attribute ``weight``. Parallel edges make it a multigraph.

        With no ids, edges of weight 0 are left out, and loops unless they are roots. `subgraph` keeps a source's other attributes.
        """
        import networkx

        ids = self._present() if ids is None else ids
        edges = [(u, v, weight) for (u, v), weight in zip(self.edges(ids), self.weights(ids).reshape(-1).tolist())]
        pairs = {(u, v) if self._directed else frozenset((u, v)) for u, v, _ in edges}
        kind = ("Multi" if len(pairs) < len(edges) else "") + ("DiGraph" if self._directed else "Graph")
        copy = getattr(networkx, kind)()
        copy.add_nodes_from(self._labels)
        copy.add_weighted_edges_from(edges)
        return copy

    def to_scipy(self, ids: ArrayLike | None = None) -> Any:
        """The adjacency matrix of these edges, as a CSR array. Parallel edges are summed."""
        import scipy.sparse

        ids = self._present() if ids is None else id_array(ids).reshape(-1)
        arcs = scipy.sparse.csr_array((self.weights(ids), tuple(self.ends(ids).T)), (self.vertex_count,) * 2)
        return arcs if self._directed else (arcs + arcs.T).tocsr()

    def __repr__(self) -> str:
        edges = f"{self.edge_count - len(self._gaps)} {'arcs' if self._directed else 'edges'}"
        ids = f" under {self.edge_count} ids" if len(self._gaps) else ""
        return f"<ust.Graph: {self.vertex_count} vertices, {edges}{ids}>"

    def _derived(self, native: NativeGraph, labels: Sequence[Hashable], gaps: Ids) -> Graph:
        """Another graph with this one's unit and settings."""
        graph = Graph._of(native, labels, self._directed, self._ln_unit)
        vars(graph).update({f"_{name}": value for name, value in self._settings().items()}, _gaps=gaps)
        return graph

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, f"_{name}") for name in SETTINGS}

    def _is_of_points(self) -> bool:
        return self._recipe is not None and "points" in self._recipe

    @classmethod
    def _of(cls, native: NativeGraph, labels: Sequence[Hashable], directed: bool = False, ln_unit: float = 0) -> Self:
        graph = cls.__new__(cls)
        graph._native, graph._labels, graph._directed, graph._ln_unit = native, labels, directed, ln_unit
        return graph

    @classmethod
    def _of_points(cls, labels: Sequence[Hashable], points: Floats, kernel: str, metric: str, power: float) -> Self:
        native, ln_unit, is_cut = NativeGraph.of_points(points, kernel, metric, power)
        if is_cut:
            note(
                "the kernel's weights span too much for floats, and underflow cuts the graph; a larger H keeps it whole"
            )
        graph = cls._of(native, labels, False, ln_unit)
        graph._recipe = {"points": points, "kernel": kernel, "metric": metric, "power": power}
        return graph

    def _fill(self, records: Records, power: float, logs: bool, repeats: str | None = None) -> Self:
        self._labels = records.labels
        self._directed = records.directed
        self._has_indices = records.has_indices
        self._loops_are_roots = records.loops_are_roots
        with in_labels(records.labels, records.ends.__getitem__):
            ends, weights, self._ln_unit, ln_weights, self._gaps = weigh(
                records, real("power", power), bool(logs), repeats
            )
            self._native = NativeGraph(len(records.labels), ends, weights, ln_weights)
        is_loop = (
            (records.ends[:, 0] == records.ends[:, 1]) & np.isfinite(records.values) & (logs | (records.values != 0))
        )
        is_loop[records.gaps] = False
        self._had_loops = records.had_loops or bool(is_loop.any())
        return self

    def _records(self, unweighted: bool, logs: bool) -> tuple[Records, bool]:
        """What to make another graph from, and whether its values are logarithms."""
        values = self._lookup(None)[1]
        if (self._ln_unit != 0 or self._logs is not None) and not unweighted:
            values, logs = (self.weights() if logs else self.log_weights()), True
        return self._with_values(values), logs

    def _with_values(self, values: Floats) -> Records:
        return Records(self._labels, self.ends(), values, self._directed, gaps=self._gaps, **self._settings())

    def _part(self, ids: Ids) -> Graph:
        native = NativeGraph(self.vertex_count, *self._lookup(ids), None if self._logs is None else self._logs[ids])
        return self._derived(native, self._labels, np.flatnonzero(np.isin(ids, self._gaps)))

    @cached_property
    def _logs(self) -> Floats | None:
        """The logarithms of the weights, if no floats hold those. Each stored weight is then 1 or 0."""
        return self._native.ln_weights()

    def _keys(self, ends: Ids) -> Ids:
        """One number for each pair of ends."""
        ordered = ends if self._directed else np.sort(ends, axis=-1)
        return ordered[..., 0] * self.vertex_count + ordered[..., 1]

    @cached_property
    def _only_edges(self) -> dict[int, int]:
        """By key, the id of each edge that has no parallel one."""
        ids = np.delete(np.arange(self.edge_count), self._gaps)
        keys, firsts, counts = np.unique(self._keys(self.ends(ids)), return_index=True, return_counts=True)
        return dict(zip(keys[counts == 1].tolist(), ids[firsts[counts == 1]].tolist()))

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(self._labels)}

    def _lookup(self, ids: ArrayLike | None) -> tuple[Ids, Floats]:
        if ids is None:
            _native.check_memory(32.0 * self.edge_count)
        wanted = np.arange(self.edge_count, dtype=np.int64) if ids is None else id_array(ids)
        ends, weights = self._native.edges(wanted.reshape(-1))
        return ends.reshape(*wanted.shape, 2), weights.reshape(wanted.shape)

    def _present(self) -> Ids:
        ends, weights = self._lookup(None)
        return np.flatnonzero((weights > 0) & ((ends[:, 0] != ends[:, 1]) | self._loops_are_roots))

    def _scaled(self, values: Floats, degree: int, what: str) -> Floats:
        """In the user's units, for values that go as this power of the weights."""
        if self._ln_unit == 0:
            return values
        with np.errstate(all="ignore"):
            return np.copysign(exponential(np.log(np.abs(values)) + degree * self._ln_unit, what), values)

    def _explaining(self) -> AbstractContextManager[None]:
        return in_labels(self._labels, self.ends)

    def _state(self) -> dict[str, Any]:
        if self._recipe is not None:
            return {"labels": self._labels, **self._recipe}
        ends, weights = self._lookup(None)
        edges = {"ends": ends, "weights": weights, "ln_weights": self._logs, "gaps": self._gaps}
        return {
            "labels": self._labels,
            "directed": self._directed,
            "ln_unit": self._ln_unit,
            **edges,
            **self._settings(),
        }

    @classmethod
    def _upgraded(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        if version > 2 or "ends" not in state:
            return state
        # Format 1 has no logarithms, and no loops as roots. Neither it nor format 2 tells a gap from a loop of weight 0.
        ends, weights = id_array(state["ends"]).reshape(-1, 2), floats("weights", state["weights"], 1)
        is_loop = ends[:, 0] == ends[:, 1]
        gaps, had_loops = np.flatnonzero(is_loop & (weights == 0)), bool(weights[is_loop].any())
        return {
            "ln_weights": None,
            "loops_are_roots": False,
            "has_indices": False,
            "had_loops": had_loops,
            "gaps": gaps,
        } | state

    @classmethod
    def _restored(cls, state: dict[str, Any]) -> Self:
        if "family" in state:
            return cls.generate(state["family"])
        if "points" in state:
            return cls._of_points(
                state["labels"], floats("points", state["points"], 2), state["kernel"], state["metric"], state["power"]
            )
        edges = id_array(state["ends"]), floats("weights", state["weights"], 1), state["ln_weights"]
        graph = cls._of(NativeGraph(len(state["labels"]), *edges), state["labels"], state["directed"], state["ln_unit"])
        vars(graph).update({f"_{name}": state[name] for name in [*SETTINGS, "gaps"]})
        return graph


def exponential(logs: Floats, what: str) -> Floats:
    with np.errstate(all="ignore"):
        values = np.asarray(np.exp(logs))
    if np.any(np.isfinite(logs) & ((values == 0) | np.isinf(values))):
        raise Error(f"no float can hold {what}")
    return values


def undirected(graph: object) -> Graph:
    found = graph if isinstance(graph, Graph) else Graph(graph)
    if found.directed:
        raise Error("the graph is directed; use Arborescences, or Graph(graph, directed=False) to take arcs as edges")
    return found
