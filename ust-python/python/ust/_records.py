"""What every source of a graph is turned into, and how its values become weights."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, Ids
from ._native import Error

# Weights within this many nepers of 1 are normal floats, with room for sums.
IN_RANGE = 700
WIDEST_DECADES = 600


class Records(NamedTuple):
    labels: Sequence[Hashable]
    ends: Ids
    values: Floats
    directed: bool


def weigh(records: Records, power: float, logs: bool) -> tuple[Floats, float]:
    """The weights, and the logarithm of their unit, which is zero unless they would leave the range of floats."""
    if power == 1 and not logs:
        return records.values, 0.0
    with np.errstate(all="ignore"):
        present = joining(records, power, logs)
        values = records.values[present]
        ln_weights = power * (values if logs else np.log(values))
        ln_unit = unit_for(ln_weights)
        weights = np.zeros(len(present))
        weights[present] = np.exp(ln_weights - ln_unit) if logs or ln_unit else values**power
    return weights, ln_unit


def joining(records: Records, power: float, logs: bool) -> NDArray[np.bool_]:
    """Which records are edges. A value whose weight would be infinite is an error."""
    values, zero = records.values, -math.inf if logs else 0.0
    absent = (values == (math.inf if power < 0 else zero)) | (records.ends[:, 0] == records.ends[:, 1])
    wrong = np.flatnonzero(~absent & ~((zero < values) & (values < math.inf)))
    if wrong.size:
        value = values[wrong[0]]
        cause = "is a short circuit; merge its ends" if value == zero else "gives no finite weight"
        raise Error(f"edge <edge {wrong[0]}> has the value {value}, which {cause}")
    return np.asarray(~absent)


def unit_for(ln_weights: Floats) -> float:
    if np.all(np.abs(ln_weights) <= IN_RANGE):
        return 0.0
    least, most = float(ln_weights.min()), float(ln_weights.max())
    if (decades := (most - least) / math.log(10)) <= WIDEST_DECADES:
        return least / 2 + most / 2
    raise Error(
        f"the weights span {decades:.3g} powers of ten, and the limit is {WIDEST_DECADES}; "
        "an edge that is to be absent has weight 0, or log-weight -inf"
    )
