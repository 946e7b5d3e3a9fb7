import math
from collections.abc import Callable, Iterable
from typing import SupportsFloat

from . import _native
from ._arguments import EPSILON, Ids, Rng, Whole, fraction, how_many, optional_whole, seed_of, shaped, whole, wholes
from ._errors import pass_on
from ._native import Error


def sample_matroid(
    independent: Callable[[tuple[int, ...]], object],
    size: Whole,
    basis: Iterable[Whole],
    count: Whole | None = None,
    *,
    rng: Rng = None,
    log_weight: Callable[[tuple[int, ...]], float] | None = None,
    epsilon: float = EPSILON,
    steps: Whole | None = None,
) -> Ids:
    """Random bases of a matroid on ``range(size)``, by the down-up walk from one ``basis``.

    ``independent`` is given ascending tuples as long as the basis, and says whether each is one. If
    ``basis`` is independent but not maximal, the samples are the independent sets of its size. The
    bases are uniform, or weigh e to their ``log_weight``. They are proved to come within ``epsilon``
    for a matroid whose weights are products over the elements, or any log-concave measure. That takes
    about size·k·(13 + 2 ln(1/ε)) calls for each. An exception in a function ends the walk, and passes through.

    >>> bases = ust.sample_matroid(lambda pair: sum(pair) % 2 == 1, 6, [0, 1], 5, rng=1)
    >>> bases.sum(axis=1) % 2
    array([1, 1, 1, 1, 1])
    """
    if not callable(independent) or not (log_weight is None or callable(log_weight)):
        raise Error("independent and log_weight must be functions of a tuple of elements")

    def weigh(elements: tuple[int, ...]) -> float:
        if not independent(elements):
            return -math.inf
        value: object = 0.0 if log_weight is None else log_weight(elements)
        if isinstance(value, SupportsFloat):
            return float(value)
        raise Error(f"the log-weight of {elements} is {value!r}; expected a number")

    length = fraction("epsilon", epsilon), optional_whole("steps", steps)
    bases, notes = _native.sample_matroid(
        weigh, whole("size", size), wholes("basis", basis), how_many(count), seed_of(rng), *length
    )
    pass_on(notes)
    return shaped(bases, count)
