from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, overload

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
    optional_whole,
    ragged,
    seed_of,
    shaped,
    text,
    whole,
    wholes,
)
from ._choices import DppMethod
from ._errors import note, pass_on
from ._libraries import is_instance
from ._native import Error
from ._pickling import Versioned

Kernel: TypeAlias = str | Callable[[Floats, Floats], float] | None


class Determinantal(Versioned):
    """What `KDpp` and `Dpp` share."""

    _native: _native.Dpp
    # What a pickle is made from.
    _arguments: dict[str, Any]

    def _prepare(self, features: ArrayLike, k: Whole | None, **options: Any) -> None:
        self._arguments = checked(features, k, **options)
        self._arguments["features"] = self._arguments["features"].copy()
        self._native = prepared(**self._arguments)

    def marginals(self) -> Floats:
        """The probability that each row is chosen."""
        return self._native.marginals()

    def inclusion(self, items: Iterable[Whole]) -> float:
        """The probability that a sample has all of these rows."""
        return self._native.inclusion(wholes("items", items))

    def log_probability(self, items: Iterable[Whole]) -> float:
        """The natural logarithm of the probability that a sample is just these rows. It is -inf if none is."""
        return self._native.log_probability(wholes("items", items))

    def log_count(self) -> float:
        """The natural logarithm of the normaliser: the sum of det L_S over all sets that can be drawn."""
        return self._native.log_count()

    def resized(self, k: Whole) -> KDpp:
        """The k-DPP of the same kernel, qualities and conditions, with no new decomposition."""
        other = KDpp.__new__(KDpp)
        other._arguments = {**self._arguments, "k": whole("k", k)}
        other._native = self._native.resized(other._arguments["k"])
        return other

    def _state(self) -> dict[str, Any]:
        return {name: value for name, value in self._arguments.items() if value is not None}


class Dpp(Determinantal):
    """A DPP of any size, prepared once: each set S of rows has probability det L_S / det(I + L).

    The options are `KDpp`'s. The scale of the kernel matters here: a larger one gives larger sets.

    >>> dpp = ust.Dpp([[2, 1], [1, 2]], kernel="precomputed")
    >>> round(np.exp(dpp.log_count())), round(dpp.inclusion([0, 1]), 3)
    (8, 0.375)
    """

    def __init__(
        self,
        features: ArrayLike,
        *,
        kernel: Kernel = None,
        quality: ArrayLike | None = None,
        include: Iterable[Whole] = (),
        exclude: Iterable[Whole] = (),
    ) -> None:
        self._prepare(features, None, kernel=kernel, include=include, exclude=exclude, quality=quality)

    @overload
    def sample(self, count: None = None, *, rng: Rng = None) -> Ids: ...
    @overload
    def sample(self, count: Whole, *, rng: Rng = None) -> list[Ids]: ...
    def sample(self, count: Whole | None = None, *, rng: Rng = None) -> Ids | list[Ids]:
        """A list of ``count`` exact samples, each an ascending array. With no count, one array by itself."""
        return ragged(*self._native.sample_any_size(how_many(count), seed_of(rng)), count)


class KDpp(Determinantal):
    """A k-DPP, prepared once: each set S of k rows has probability proportional to det L_S.

    Parameters
    ----------
    features
        A row for each item, at any scale. A sparse matrix is made dense.
    kernel
        ``"linear"``, the default, for L = X·Xᵀ; ``"precomputed"`` if the table is L; ``"gaussian:H"``
        for exp(−d²/2H²) between its rows; or a function of two rows. A precomputed kernel takes O(n³) time.
        The last two are not stored for over 2,048 rows. Unless their rank is low, they are then sampled by a walk.
    quality
        A number q for each row, which makes the kernel qᵢ·Lᵢⱼ·qⱼ.
    include, exclude
        Rows that every set has, or lacks.

    Examples
    --------
    >>> dpp = ust.KDpp([[1, 0], [2, 0], [0, 1]], 2)
    >>> dpp.marginals()
    array([0.2, 0.8, 1. ])
    """

    def __init__(
        self,
        features: ArrayLike,
        k: Whole,
        *,
        kernel: Kernel = None,
        quality: ArrayLike | None = None,
        include: Iterable[Whole] = (),
        exclude: Iterable[Whole] = (),
    ) -> None:
        self._prepare(features, whole("k", k), kernel=kernel, include=include, exclude=exclude, quality=quality)

    def sample(
        self,
        count: Whole | None = None,
        *,
        rng: Rng = None,
        method: DppMethod = "auto",
        epsilon: float = EPSILON,
        steps: Whole | None = None,
    ) -> Ids:
        """A row of ascending items for each of ``count`` sets. With no count, one row by itself.

        The method ``"auto"`` is ``"exact"`` unless a `Note` says otherwise. ``"down-up"`` walks for ``steps``, or
        for a length that comes within ``epsilon``: proved if the kernel is not stored, and otherwise measured.
        """
        return draw(self._native, count, rng, method, epsilon, steps)


def sample_dpp(
    features: ArrayLike,
    k: Whole,
    count: Whole | None = None,
    *,
    rng: Rng = None,
    kernel: Kernel = None,
    quality: ArrayLike | None = None,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    method: DppMethod = "auto",
    epsilon: float = EPSILON,
    steps: Whole | None = None,
) -> Ids:
    """Diverse sets of k rows, as a (count, k) array of ascending rows. The options are `KDpp`'s.

    >>> ust.sample_dpp([[0.0], [0.0], [5.0]], 2, kernel="gaussian:1", include=[1])
    array([1, 2])
    """
    dpp = prepared(**checked(features, whole("k", k), kernel, include, exclude, quality))
    return draw(dpp, count, rng, method, epsilon, steps)


def greedy_dpp(
    features: ArrayLike,
    k: Whole,
    *,
    kernel: Kernel = None,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
) -> Ids:
    """One diverse set of k rows, in the order in which they were chosen. Its options are as for `KDpp`, less the quality.

    Each step takes the row that multiplies the determinant most, or the first of several.

    >>> ust.greedy_dpp([[0.0], [0.1], [5.0], [2.0]], 3, kernel="gaussian:1")
    array([0, 2, 3])
    """
    given = checked(features, whole("k", k), kernel, include, exclude, None)
    table = given["features"]
    chosen = _native.greedy_dpp(table, int(k), by_number(table, given["kernel"]), given["include"], given["exclude"])
    return np.array(chosen, dtype=np.int64)


def by_number(features: Floats, kernel: Any) -> Any:
    """The compiled half calls a kernel with the numbers of two rows."""
    return (lambda i, j: kernel(features[i], features[j])) if callable(kernel) else kernel


def prepared(
    features: Floats, k: int | None, kernel: Any, include: list[int], exclude: list[int], quality: list[float] | None
) -> _native.Dpp:
    return _native.Dpp(features, k, by_number(features, kernel), include, exclude, quality)


def checked(
    features: Any,
    k: Whole | None,
    kernel: Kernel,
    include: Iterable[Whole],
    exclude: Iterable[Whole],
    quality: ArrayLike | None,
) -> dict[str, Any]:
    if is_instance(features, "scipy.sparse", "sparray", "spmatrix"):
        needed = 8.0 * math.prod(features.shape)
        try:
            _native.check_memory(3 * needed)
        except Error:
            raise Error(f"the features are sparse, and as a dense array would take {needed / 2**30:.1f} GiB") from None
        features = features.toarray()
    table = floats("features", features, 2)
    if kernel is None and _native.seems_precomputed(table):
        note("the table is square and symmetric, and was taken for features; for a kernel, give kernel='precomputed'")
    return {
        "features": table,
        "k": k,
        "kernel": "linear" if kernel is None else kernel if callable(kernel) else text("kernel", kernel),
        "include": wholes("include", include),
        "exclude": wholes("exclude", exclude),
        "quality": None if quality is None else floats("quality", quality, 1).tolist(),
    }


def draw(dpp: _native.Dpp, count: Whole | None, rng: Rng, method: str, epsilon: float, steps: Whole | None) -> Ids:
    length = fraction("epsilon", epsilon), optional_whole("steps", steps)
    sets, notes = dpp.sample(how_many(count), seed_of(rng), text("method", method), *length)
    pass_on(notes)
    return shaped(sets, count)
