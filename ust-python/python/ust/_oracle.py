from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    EPSILON,
    Ids,
    Rng,
    Whole,
    floats,
    fraction,
    how_many,
    optional_whole,
    seed_of,
    shaped,
    whole,
    wholes,
)
from ._errors import pass_on
from ._native import Error


def sample_matroid(
    independent: Callable[[tuple[int, ...]], object],
    size: Whole,
    basis: Iterable[Whole],
    count: Whole | None = None,
    *,
    rng: Rng = None,
    weights: ArrayLike | None = None,
    log_weight: Callable[[tuple[int, ...]], float] | None = None,
    epsilon: float = EPSILON,
    steps: Whole | None = None,
) -> Ids:
    """Random bases of a matroid on ``range(size)``, by the down-up walk from one ``basis``.

    ``independent`` is given ascending tuples as long as the basis, and says whether each is one. If
    ``basis`` is independent but not maximal, the samples are the independent sets of its size. They are
    proved to come within ``epsilon`` for a matroid, or any log-concave measure. That takes about 40 steps
    for each element of a basis. An exception in a function ends the walk, and passes through. `OracleMatroid`
    needs no basis, and also has counts, a dual and a check.

    Parameters
    ----------
    weights
        One for each element. A basis weighs their product. A step then often takes only a few calls.
    log_weight
        A function of a basis, for a weight that is no such product. A step then takes ``size`` calls.

    Examples
    --------
    >>> bases = ust.sample_matroid(lambda pair: sum(pair) % 2 == 1, 6, [0, 1], 5, rng=1)
    >>> bases.sum(axis=1) % 2
    array([1, 1, 1, 1, 1])
    """
    if not callable(independent) or not (log_weight is None or callable(log_weight)):
        raise Error("independent and log_weight must be functions of a tuple of elements")
    request = {
        "size": whole("size", size),
        "basis": wholes("basis", basis),
        "weights": None if weights is None else floats("weights", weights, 1).tolist(),
        "count": how_many(count),
        "seed": seed_of(rng),
        "epsilon": fraction("epsilon", epsilon),
        "steps": optional_whole("steps", steps),
    }
    function = independent if log_weight is None else weighing(independent, log_weight)
    bases, notes = _native.sample_matroid(function, log_weight is None, request)
    pass_on(notes)
    return shaped(bases, count)


def weighing(
    independent: Callable[[tuple[int, ...]], object], log_weight: Callable[[tuple[int, ...]], Any]
) -> Callable[[tuple[int, ...]], object]:
    def weigh(elements: tuple[int, ...]) -> float:
        if not independent(elements):
            return -math.inf
        value = log_weight(elements)
        if hasattr(value, "__float__"):
            return float(value)
        raise Error(f"the log-weight of {elements} is {value!r}; expected a number")

    return weigh
