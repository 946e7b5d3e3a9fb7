"""The built-in matroids. Elements are numbered from 0."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    EPSILON,
    Floats,
    Ids,
    Rng,
    Whole,
    floats,
    fraction,
    how_many,
    listed,
    ragged,
    seed_of,
    shaped,
    text,
    whole,
    wholes,
)
from ._choices import Sets
from ._errors import note, pass_on
from ._graph import undirected
from ._libraries import is_hashable, is_instance
from ._native import LARGE_PRIME, Error
from ._native import Matroid as NativeMatroid
from ._pickling import VERSION, Versioned

OF_YOUR_OWN = (
    "For a matroid of your own, make an OracleMatroid(size, independent), or subclass it and call its __init__"
)


@dataclass(frozen=True)
class LogCount(Versioned):
    """The natural logarithm of a count, and its standard error, which is measured. That of an exact count is 0, or
    as small as rounding."""

    value: float
    error: float


class Matroid(Versioned):
    """What all matroids share. Make one by `LinearMatroid`, `TransversalMatroid`, `LaminarMatroid`,
    `GraphicMatroid`, or from a test of your own by `OracleMatroid`.

    The option ``sets`` is ``"bases"``, ``"independent"`` for independent sets of any size, or ``"spanning"`` for
    the sets that hold a basis. A set weighs the product of its elements' ``weights``.

    >>> pairs = ust.LaminarMatroid(4, [([0, 1], 1), ([2, 3], 1)])
    >>> pairs.sample(weights=[1, 0, 0, 1]), pairs.dual().rank, pairs.truncated(1).rank
    (array([0, 3]), 2, 1)
    """

    _native: NativeMatroid
    # What a pickle is made from.
    _arguments: dict[str, Any]

    def __init__(self) -> None:
        raise Error(f"make a LinearMatroid, TransversalMatroid, LaminarMatroid or GraphicMatroid. {OF_YOUR_OWN}")

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name == "_native":
                raise Error(f"{type(self).__name__} has no test of independence. {OF_YOUR_OWN}")
            return object.__getattribute__(self, name)

    @property
    def size(self) -> int:
        """The number of elements."""
        return self._native.size()

    @property
    def rank(self) -> int:
        """The size of a basis."""
        return self._native.rank()

    @overload
    def sample(
        self,
        count: None = None,
        *,
        weights: ArrayLike | None = None,
        sets: Sets = "bases",
        rng: Rng = None,
        epsilon: float = EPSILON,
    ) -> Ids: ...
    @overload
    def sample(
        self,
        count: Whole,
        *,
        weights: ArrayLike | None = None,
        sets: Sets = "bases",
        rng: Rng = None,
        epsilon: float = EPSILON,
    ) -> list[Ids]: ...
    def sample(
        self,
        count: Whole | None = None,
        *,
        weights: ArrayLike | None = None,
        sets: Sets = "bases",
        rng: Rng = None,
        epsilon: float = EPSILON,
    ) -> Ids | list[Ids]:
        """A list of ``count`` independent samples, each an ascending array. With no count, one array by itself.

        They are proved to come within ``epsilon`` in total variation. One seed gives one result on any number of
        threads.
        """
        arguments = how_many(count), seed_of(rng), fraction("epsilon", epsilon)
        drawn, notes = self._native.sample(text("sets", sets), logarithms(weights), *arguments)
        pass_on(notes)
        return ragged(*drawn, count)

    def log_count(
        self, *, weights: ArrayLike | None = None, sets: Sets = "bases", rng: Rng = None, error: float = 0.05
    ) -> LogCount:
        """The logarithm of the sets' total weight, to a standard error of at most ``error``.

        The time grows as (size/error)², from about a second for 100 elements. A graph's bases are counted exactly,
        and so are up to about 100,000 sets of any matroid.

        >>> round(np.exp(ust.GraphicMatroid(nx.cycle_graph(5)).log_count(sets="independent").value))
        31
        """
        arguments = text("sets", sets), logarithms(weights), fraction("error", error), seed_of(rng)
        value, reached, notes = self._native.log_count(*arguments)
        pass_on(notes)
        return LogCount(value, reached)

    def check(self, *, rng: Rng = None) -> None:
        """Raises `Error`, with the sets that break an axiom, if this is found to be no matroid.

        With up to 14 elements every set is tested. With more there are random trials, which can miss a rare fault.
        """
        self._native.check(seed_of(rng))

    def fit(
        self, probabilities: ArrayLike, *, sets: Sets = "bases", tolerance: float = 0.01, rng: Rng = None
    ) -> Floats:
        """Weights under which a sample holds each element with its probability, to an absolute ``tolerance``.

        The accuracy is measured by sampling. `sample_subsets` and `ust.fit` are exact, for k-subsets and trees.
        """
        targets = floats("probabilities", probabilities, 1)
        return np.exp(self._native.fit(text("sets", sets), targets, fraction("tolerance", tolerance), seed_of(rng)))

    def dual(self) -> Matroid:
        """The matroid whose bases are the complements of these."""
        return self._derived(self._native.dual(), None)

    def truncated(self, rank: Whole) -> Matroid:
        """The matroid whose bases are the independent sets of this size."""
        return self._derived(self._native.truncated(whole("rank", rank)), int(rank))

    def __repr__(self) -> str:
        return f"<ust.{type(self).__name__}: {self.size} elements>"

    def _derived(self, native: NativeMatroid, rank: int | None) -> Matroid:
        derived = Matroid.__new__(Matroid)
        derived._native, derived._arguments = native, {"of": self, "rank": rank}
        return derived

    def _state(self) -> dict[str, Any]:
        return self._arguments

    @classmethod
    def _restored(cls, state: dict[str, Any]) -> Self:
        if "of" not in state:
            return cls(**state)
        derived: Self = state["of"].dual() if state["rank"] is None else state["of"].truncated(state["rank"])
        return derived


class OracleMatroid(Matroid):
    """A matroid of your own on ``range(size)``. ``independent`` is given ascending tuples of any length.

    It is called on your own thread, and must always give one answer for one set. An exception in it passes through.
    Anything that is no matroid has a wrong law, so try `check` first.

    >>> matroid = ust.OracleMatroid(4, lambda elements: len(elements) <= 2 and elements != (0, 1))
    >>> matroid.check()
    >>> round(np.exp(matroid.log_count().value))
    5
    """

    def __init__(self, size: Whole, independent: Callable[[tuple[int, ...]], object]) -> None:
        if not callable(independent):
            raise Error("independent must be a function of a tuple of elements")
        self._arguments = {"size": whole("size", size), "independent": independent}
        if not independent(()):
            raise Error("the empty set is not independent; the test must accept every subset of a basis")
        self._native = NativeMatroid.oracle(int(size), independent)

    def __reduce__(self) -> tuple[Any, ...]:
        if type(self) is OracleMatroid:
            return super().__reduce__()
        # The test of a subclass may be its own method, so the object must exist before the test is unpickled.
        own = {name: value for name, value in vars(self).items() if name not in ("_native", "_arguments")}
        return object.__new__, (type(self),), (VERSION, own, self._state())

    def __setstate__(self, state: tuple[int, dict[str, Any], dict[str, Any]]) -> None:
        _version, own, arguments = state
        vars(self).update(own)
        OracleMatroid.__init__(self, **arguments)


class LinearMatroid(Matroid):
    """The columns of a matrix, over the whole numbers modulo ``prime``, or over the real numbers if that is None.

    A real column counts as dependent within a relative 10⁻¹⁰. If each row and column has an entry within 10⁵ of
    the largest, far smaller entries count as rounding; any other matrix is first brought to a form that no scaling
    of its rows or columns changes. Integers of any size are tested modulo a prime near 2⁶² instead, which is
    exact unless that prime divides a minor.

    >>> [ust.LinearMatroid([[1, 0, 1], [1, 1, 0], [0, 1, 1]], prime).rank for prime in (2, None)]
    [2, 3]
    """

    def __init__(self, matrix: ArrayLike, prime: Whole | None = None) -> None:
        if is_instance(matrix, "scipy.sparse", "sparray", "spmatrix"):
            raise Error("the matrix is sparse; give it as matrix.toarray()")
        integers = as_integers(matrix)
        if prime is None and integers is None:
            entries = floats("the matrix", matrix, 2)
            self._native, doubtful = NativeMatroid.real(entries)
            if doubtful is not None:
                note(
                    f"the entry {doubtful} is {entries[doubtful]:.1e}, which may be a rounded 0, but the matrix is "
                    "not on one scale, so it was taken as it is; set such entries to 0 if they are rounding"
                )
            self._arguments = {"matrix": entries.copy()}
        else:
            modulus = LARGE_PRIME if prime is None else whole("prime", prime)
            self._arguments = {
                "matrix": residues(whole_floats(matrix) if integers is None else integers, modulus),
                "prime": modulus,
            }
            self._native = NativeMatroid.modular(*self._arguments.values())


class TransversalMatroid(Matroid):
    """The sets of elements that can all be matched to different partners. ``families[e]`` lists e's partners.

    >>> ust.TransversalMatroid([["cook"], ["cook"], ["cook", "clerk"]]).sample(weights=[0, 1, 1])
    array([1, 2])
    """

    def __init__(self, families: Iterable[Iterable[Hashable]]) -> None:
        if isinstance(families, dict):
            raise Error("families is a dict; expected a list, with the partners of each element in turn")
        places: dict[Hashable, int] = {}
        numbered = []
        for element, family in enumerate(listed("families", families)):
            partners = listed(f"the family of element {element}", family)
            if not all(map(is_hashable, partners)):
                raise Error(f"the family of element {element} is {family!r}; expected a list of labels")
            numbered.append([places.setdefault(partner, len(places)) for partner in partners])
        self._arguments = {"families": numbered}
        self._native = NativeMatroid.transversal(numbered)


class LaminarMatroid(Matroid):
    """The sets that take at most ``capacity`` from the ``elements`` of each group. Groups are nested or disjoint.

    >>> ust.LaminarMatroid(6, [([0, 1], 1), ([0, 1, 2, 3], 2)]).rank
    4
    """

    def __init__(self, size: Whole, groups: Iterable[tuple[Iterable[Whole], Whole]]) -> None:
        checked = []
        for number, group in enumerate(listed("groups", groups)):
            if not isinstance(group, Sequence) or len(group) != 2:
                raise Error(f"group {number} is {group!r}; expected its elements and its capacity")
            checked.append((wholes(f"group {number}", group[0]), whole(f"the capacity of group {number}", group[1])))
        self._arguments = {"size": whole("size", size), "groups": checked}
        self._native = NativeMatroid.laminar(int(size), checked)


class GraphicMatroid(Matroid):
    """A graph's edges, by their ids. Independent sets are forests, and spanning sets are connected subgraphs.

    Edges have the graph's weights unless ``weights`` replaces them. An id of weight 0 in the graph, such as a
    gap, is no element: it is in no set of the matroid or of its dual. `size` counts it, so there is a `Note`.

    >>> ust.GraphicMatroid(nx.path_graph(3)).sample(2, sets="spanning")
    [array([0, 1]), array([0, 1])]
    """

    def __init__(self, graph: object) -> None:
        self.graph = undirected(graph)
        self._arguments = {"graph": self.graph}
        self._native = NativeMatroid.graphic(self.graph._native, self.graph._ln_unit)
        if gaps := self._native.gap_count():
            note(
                f"{gaps} of the graph's {self.size} ids hold no edge. They are in no set, but size counts them, so a "
                f"formula in the number of edges needs {self.size - gaps}; Graph.renumbered() drops them"
            )


def sample_subsets(probabilities: ArrayLike, count: Whole | None = None, *, rng: Rng = None) -> Ids:
    """Sets that hold each item with its probability, as a (count, k) array. The probabilities must sum to k.

    It is conditional Poisson sampling, which has the greatest entropy of all such laws. Each probability is met
    to a relative 10⁻⁹.

    >>> ust.sample_subsets([1, 0.5, 0.5, 0], 1000, rng=1).mean(axis=0).round(1)
    array([0. , 1.5])
    """
    targets = floats("probabilities", probabilities, 1)
    return shaped(_native.sample_subsets(targets, how_many(count), seed_of(rng)), count)


def logarithms(weights: ArrayLike | None) -> Floats | None:
    if weights is None:
        return None
    values = floats("weights", weights, 1)
    for element in np.flatnonzero(~((values >= 0) & np.isfinite(values)))[:1]:
        raise Error(
            f"the weight of element {element} is {values[element]}; expected a finite number that is not negative"
        )
    with np.errstate(divide="ignore"):
        return np.log(values)


def as_integers(matrix: Any) -> Any:
    """The matrix as integers, if it is given so. Floats would round the large ones."""
    if np.ma.is_masked(matrix):
        return None
    try:
        array = np.asarray(matrix, dtype=None if hasattr(matrix, "__array__") else object)
    except ValueError:
        return None
    are_integers = array.dtype.kind in "biu" or (
        array.dtype == object and all(isinstance(x, numbers.Integral) for x in array.flat)
    )
    return array if are_integers and array.ndim == 2 else None


def whole_floats(matrix: Any) -> Ids:
    entries = floats("the matrix", matrix, 2)
    for row, column in np.argwhere(~((entries == np.round(entries)) & (np.abs(entries) < 2**53)))[:1]:
        raise Error(
            f"element {column} has {entries[row, column]} in row {row}; modulo a prime, expected a whole number"
        )
    return entries.astype(np.int64)


def residues(integers: Any, prime: int) -> Ids:
    if integers.dtype == object:
        return np.asarray(np.frompyfunc(int, 1, 1)(integers) % max(prime, 1), dtype=np.int64)
    return np.asarray(
        integers.astype(np.uint64 if integers.dtype.kind == "u" else np.int64) % max(prime, 1), dtype=np.int64
    )
