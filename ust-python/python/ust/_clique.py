from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._arguments import EPSILON, Ids, Rng, Whole, fraction, optional_whole, seed_of, text, whole
from ._choices import Estimator, Guarantee, Schedule
from ._conditions import conditions
from ._errors import pass_on
from ._graph import undirected
from ._native import Error
from ._pickling import Versioned


@dataclass(frozen=True)
class Stage(Versioned):
    """A line of the ledger."""

    name: str
    rounds: int
    bits: int


@dataclass(frozen=True, eq=False)
class CliqueRun(Versioned):
    """Trees, and what the preparation and all of them cost in the Broadcast Congested Clique.

    Attributes
    ----------
    trees
        A row of ascending edge ids for each.
    stages
        The ledger.
    bandwidth
        The bits that a vertex broadcasts in a round.
    gather_all_rounds
        What announcing the whole graph would take.
    steps, rate
        The longest walk, and the highest rate of draws. None if there was no walk.
    exact, proved
        Whether every tree is exact, and whether it is at least proved to be within ε.
    schedule
        What made the trees. If ``"auto"`` used several, it is the last resort: the walk, or else gathering.
    loads
        The bits that each vertex sent, in a row for each stage. Vertices that constraints merge have theirs
        under one of them. It is None in a run that an earlier release pickled.
    """

    trees: Ids
    stages: tuple[Stage, ...]
    bandwidth: int
    gather_all_rounds: int
    steps: int | None
    rate: float | None
    exact: bool
    proved: bool
    schedule: str = "batched"
    loads: Ids | None = None

    @classmethod
    def _upgraded(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        if version > 1:
            return state
        # Format 1 had no schedule, but the ledger shows it.
        names = {stage.name for stage in state["stages"]}
        schedule = "gather-all" if "gather-all" in names else "paper" if "isotropic" in names else "batched"
        return state | {"schedule": schedule}

    @property
    def rounds(self) -> int:
        """The rounds of all stages."""
        return sum(stage.rounds for stage in self.stages)

    @property
    def bits(self) -> int:
        """The bits of all stages."""
        return sum(stage.bits for stage in self.stages)


def sample_clique(
    graph: object,
    count: Whole = 1,
    *,
    rng: Rng = None,
    schedule: Schedule = "batched",
    estimator: Estimator = "refining",
    bundle: Whole | None = None,
    guarantee: Guarantee | None = None,
    bandwidth: Whole | None = None,
    include: Iterable[Whole] = (),
    exclude: Iterable[Whole] = (),
    roots: Iterable[Hashable] = (),
    per_component: bool = False,
    epsilon: float = EPSILON,
    steps: Whole | None = None,
) -> CliqueRun:
    """Anari and Haqi's sampler, simulated on threads with every round counted.

    The options from ``include`` on are `Sampler`'s. With constraints, the ledger is for the graph
    that has them built in.

    Parameters
    ----------
    schedule
        The paper's walk as ``"batched"`` or ``"paper"``; the baseline ``"gather-all"``; ``"wilson"``,
        which announces stacks of arrows and is exact or an `Error`; or ``"auto"`` for the cheapest.
    estimator, bundle
        ``"refining"``, ``"halving"``, or ``"spanner"`` with this many spanners in a bundle.
    guarantee
        ``"proved"``, or ``"measured"`` in fewer rounds. The default is proved, or measured with
        ``steps`` or the paper's schedule.
    bandwidth
        The bits that a vertex broadcasts in a round.

    Examples
    --------
    >>> run = ust.sample_clique(ust.Graph.generate("complete:600,weights=integer"), rng=1)
    >>> run.proved, run.rounds < run.gather_all_rounds, run.stages[0].name
    (True, True, 'census')
    >>> run = ust.sample_clique(ust.Graph.generate("complete:600,weights=integer"), schedule="auto", rng=1)
    >>> run.schedule, run.exact, run.rounds <= 10
    ('wilson', True, True)
    """
    graph = undirected(graph)
    if whole("count", count) == 0:
        raise Error("count is 0; a ledger needs at least one tree")
    options = {
        "schedule": text("schedule", schedule),
        "estimator": text("estimator", estimator),
        "bundle": optional_whole("bundle", bundle),
        "guarantee": None if guarantee is None else text("guarantee", guarantee),
        "bandwidth": optional_whole("bandwidth", bandwidth),
    }
    constraints = conditions(graph, include, exclude, roots, per_component)
    length = fraction("epsilon", epsilon), optional_whole("steps", steps)
    with graph._explaining():
        sampler = _native.Sampler(graph._native, "bcc", constraints, *length, options, None, False)
        outcome = sampler.sample(int(count), seed_of(rng))
    pass_on(outcome["notes"])
    cost = outcome["cost"] | {"stages": tuple(Stage(*stage) for stage in outcome["cost"]["stages"])}
    cost["loads"] = np.array(cost["loads"], dtype=np.int64)
    return CliqueRun(**{name: outcome[name] for name in ("trees", "steps", "rate", "exact", "proved")}, **cost)
