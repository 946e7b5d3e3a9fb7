"""What every source of a graph is turned into, and how its values become weights."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from . import _native
from ._arguments import Floats, Ids, choice
from ._errors import in_keywords, note
from ._native import Error

REPEATS = ["pair", "parallel", "sum", "max"]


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


def weigh(records: Records, power: float, logs: bool, repeats: str | None) -> tuple[Ids, Floats, float, Floats | None]:
    """The ends and the weights, by the file readers' rules, and the logarithm of the weights' unit.

    Last come the logarithms that take the weights' place, if they fit no unit.
    """
    if repeats is None and records.are_rows and not records.directed:
        note_opposite_rows(records)
    rule = "parallel" if repeats is None else choice("repeats", repeats, REPEATS)
    if power == 1 and not logs and rule == "parallel":
        return records.ends, records.values, 0.0, None
    rules = {
        "power": power,
        "log_weights": logs,
        "repeats": rule,
        "directed": records.directed,
        "loops_are_roots": records.loops_are_roots,
    }
    try:
        weights, ln_unit, ln_weights = _native.weigh(len(records.labels), records.ends, records.values, rules)
    except Error as error:
        raise Error(in_keywords(str(error))) from None
    if rule == "parallel":
        return records.ends, weights, ln_unit, ln_weights
    # A row that was merged away becomes a loop, so that new weights cannot bring it back.
    return np.where(weights[:, None] > 0, records.ends, records.ends[:, :1]), weights, ln_unit, ln_weights


def note_opposite_rows(records: Records) -> None:
    sources, targets = records.ends.T
    keys = np.minimum(sources, targets) * len(records.labels) + np.maximum(sources, targets)
    if pairs := len(np.intersect1d(keys[sources < targets], keys[sources > targets])):
        note(
            f"{pairs} pairs of vertices have rows in both directions, which were kept as parallel edges. "
            "repeats='pair' makes one edge of two such rows, as a file is read, and repeats='parallel' keeps them"
        )
