from collections.abc import Iterable
from typing import Any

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
from ._errors import note, pass_on
from ._pickling import Versioned


class KDpp(Versioned):
    """A k-DPP, prepared once: each set S of k rows has probability proportional to det L_S.

    Parameters
    ----------
    features
        A row for each item, at any scale.
    kernel
        ``"linear"``, the default, for L = X·Xᵀ; ``"precomputed"`` if the table is L; or ``"gaussian:H"``
        for exp(−d²/2H²) between its rows. The last two take O(n³) time.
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
        kernel: str | None = None,
        include: Iterable[Whole] = (),
        exclude: Iterable[Whole] = (),
    ) -> None:
        self._arguments = checked(features, k, kernel, include, exclude)
        # A pickle is made from this copy.
        self._arguments["features"] = self._arguments["features"].copy()
        self._native = _native.KDpp(*self._arguments.values())

    def sample(
        self,
        count: Whole | None = None,
        *,
        rng: Rng = None,
        method: str = "exact",
        epsilon: float = EPSILON,
        steps: Whole | None = None,
    ) -> Ids:
        """A row of ascending items for each of ``count`` sets. With no count, one row by itself.

        The method ``"down-up"`` is the complement walk, for ``steps`` or for a length that is measured
        to come within ``epsilon``.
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
    kernel: str | None = None,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    method: str = "exact",
    epsilon: float = EPSILON,
    steps: Whole | None = None,
) -> Ids:
    """Diverse sets of k rows, as a (count, k) array of ascending rows. The options are `KDpp`'s.

    >>> ust.sample_dpp([[0.0], [0.0], [5.0]], 2, kernel="gaussian:1", include=[1])
    array([1, 2])
    """
    prepared = _native.KDpp(*checked(features, k, kernel, include, exclude).values())
    return draw(prepared, count, rng, method, epsilon, steps)


def checked(
    features: ArrayLike, k: Whole, kernel: str | None, include: Iterable[Whole], exclude: Iterable[Whole]
) -> dict[str, Any]:
    table = floats("features", features, 2)
    if kernel is None and _native.seems_precomputed(table):
        note("the table is square and symmetric, and was taken for features; for a kernel, give kernel='precomputed'")
    return {
        "features": table,
        "k": whole("k", k),
        "kernel": "linear" if kernel is None else text("kernel", kernel),
        "include": wholes("include", include),
        "exclude": wholes("exclude", exclude),
    }


def draw(dpp: _native.KDpp, count: Whole | None, rng: Rng, method: str, epsilon: float, steps: Whole | None) -> Ids:
    length = fraction("epsilon", epsilon), optional_whole("steps", steps)
    sets, notes = dpp.sample(how_many(count), seed_of(rng), text("method", method), *length)
    pass_on(notes)
    return shaped(sets, count)
