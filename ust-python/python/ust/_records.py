"""What every source of a graph is turned into, and how its values become weights."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from . import _native
from ._arguments import Floats, Ids, text
from ._errors import note

NO_GAPS: Ids = np.zeros(0, np.int64)


class Records(NamedTuple):
    labels: Sequence[Hashable]
    ends: Ids
    values: Floats
    directed: bool
    # Whether they are a user's rows, which may hold each edge in both directions.
    are_rows: bool = False
    # Whether the source also knows its vertices by number, as igraph does.
    has_indices: bool = False
    loops_are_roots: bool = False
    # The ids that hold no record, whatever their values.
    gaps: Ids = NO_GAPS
    # Whether a matrix's diagonal was left out, and whether zeros were that could be lengths.
    had_loops: bool = False
    had_zeros: bool = False


class Weighed(NamedTuple):
    ends: Ids
    weights: Floats
    # The logarithm of the weights' unit, and the logarithms that take their place if they fit none.
    ln_unit: float
    ln_weights: Floats | None
    gaps: Ids


def weigh(records: Records, power: float, logs: bool, repeats: str | None) -> Weighed:
    """Turns the values into weights, by the file readers' rules."""
    if repeats is None and records.are_rows and not records.directed:
        note_opposite_rows(records)
    if records.had_zeros and power < 0:
        note("zeros in the matrix were read as no edge, and not as lengths of zero")
    rule = "parallel" if repeats is None else text("repeats", repeats)
    values = records.values
    if records.gaps.size:
        values = values.copy()
        values[records.gaps] = math.inf if power < 0 else -math.inf if logs else 0
    if power == 1 and not logs and rule == "parallel":
        return Weighed(records.ends, values, 0.0, None, records.gaps)
    rules = {
        "power": power,
        "log_weights": logs,
        "repeats": rule,
        "directed": records.directed,
        "loops_are_roots": records.loops_are_roots,
    }
    weights, ln_unit, ln_weights = _native.weigh(len(records.labels), records.ends, values, rules)
    if rule == "parallel":
        return Weighed(records.ends, weights, ln_unit, ln_weights, records.gaps)
    # A row that was merged away leaves a gap, so that new weights cannot bring it back.
    ends = np.where(weights[:, None] > 0, records.ends, records.ends[:, :1])
    return Weighed(ends, weights, ln_unit, ln_weights, np.flatnonzero(weights == 0))


def note_opposite_rows(records: Records) -> None:
    sources, targets = records.ends.T
    keys = np.minimum(sources, targets) * len(records.labels) + np.maximum(sources, targets)
    if pairs := len(np.intersect1d(keys[sources < targets], keys[sources > targets])):
        note(
            f"{pairs} pairs of vertices have rows in both directions, which were kept as parallel edges. "
            "repeats='pair' makes one edge of two such rows, as a file is read, and repeats='parallel' keeps them"
        )
