from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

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
    seed_of,
    shaped,
    text,
    whole,
    wholes,
)
from ._choices import DppMethod
from ._errors import note, pass_on
from ._pickling import Versioned

Kernel: TypeAlias = str | Callable[[Floats, Floats], float] | None


class KDpp(Versioned):
    """A k-DPP, prepared once: each set S of k rows has probability proportional to det L_S.

    Parameters
    ----------
    features
        A row for each item, at any scale.
    kernel
        ``"linear"``, the default, for L = X·Xᵀ; ``"precomputed"`` if the table is L; ``"gaussian:H"``
        for exp(−d²/2H²) between its rows; or a function of two rows. A precomputed kernel takes O(n³) time.
        The last two are never stored for over 2,048 rows, and are then sampled by a walk.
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
        include: Iterable[Whole] = (),
        exclude: Iterable[Whole] = (),
    ) -> None:
        self._arguments = checked(features, k, kernel, include, exclude)
        # A pickle is made from this copy.
        self._arguments["features"] = self._arguments["features"].copy()
        self._native = _native.KDpp(*compiled(**self._arguments))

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

    def marginals(self) -> Floats:
        """The probability that each row is chosen."""
        return self._native.marginals()

    def _state(self) -> dict[str, Any]:
        return self._arguments


def sample_dpp(
    features: ArrayLike,
    k: Whole,
    count: Whole | None = None,
    *,
    rng: Rng = None,
    kernel: Kernel = None,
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
    prepared = _native.KDpp(*compiled(**checked(features, k, kernel, include, exclude)))
    return draw(prepared, count, rng, method, epsilon, steps)


def greedy_dpp(
    features: ArrayLike,
    k: Whole,
    *,
    kernel: Kernel = None,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
) -> Ids:
    """One diverse set of k rows, in the order in which they were chosen. The options are `KDpp`'s.

    Each step takes the row that multiplies the determinant most, or the first of several.

    >>> ust.greedy_dpp([[0.0], [0.1], [5.0], [2.0]], 3, kernel="gaussian:1")
    array([0, 2, 3])
    """
    return np.array(_native.greedy_dpp(*compiled(**checked(features, k, kernel, include, exclude))), dtype=np.int64)


def compiled(
    features: Floats, k: int, kernel: Any, include: list[int], exclude: list[int]
) -> tuple[Floats, int, Any, list[int], list[int]]:
    """The compiled half calls a kernel with the numbers of two rows."""
    by_number = (lambda i, j: kernel(features[i], features[j])) if callable(kernel) else kernel
    return features, k, by_number, include, exclude


def checked(
    features: ArrayLike, k: Whole, kernel: Kernel, include: Iterable[Whole], exclude: Iterable[Whole]
) -> dict[str, Any]:
    table = floats("features", features, 2)
    if kernel is None and _native.seems_precomputed(table):
        note("the table is square and symmetric, and was taken for features; for a kernel, give kernel='precomputed'")
    return {
        "features": table,
        "k": whole("k", k),
        "kernel": "linear" if kernel is None else kernel if callable(kernel) else text("kernel", kernel),
        "include": wholes("include", include),
        "exclude": wholes("exclude", exclude),
    }


def draw(dpp: _native.KDpp, count: Whole | None, rng: Rng, method: str, epsilon: float, steps: Whole | None) -> Ids:
    length = fraction("epsilon", epsilon), optional_whole("steps", steps)
    sets, notes = dpp.sample(how_many(count), seed_of(rng), text("method", method), *length)
    pass_on(notes)
    return shaped(sets, count)
