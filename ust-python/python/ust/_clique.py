from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from . import _native
from ._arguments import EPSILON, Ids, Rng, Whole, fraction, optional_whole, seed_of, text, whole
from ._conditions import conditions
from ._errors import note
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
        The longest walk, and the highest rate of draws. None if the graph was gathered.
    exact, proved
        Whether every tree is exact, and whether it is at least proved to be within ε.
    """

    trees: Ids
    stages: tuple[Stage, ...]
    bandwidth: int
    gather_all_rounds: int
    steps: int | None
    rate: float | None
    exact: bool
    proved: bool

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
    schedule: str = "batched",
    estimator: str = "refining",
    bundle: Whole | None = None,
    guarantee: str = "proved",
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
        ``"batched"``, ``"paper"`` or the baseline ``"gather-all"``.
    estimator, bundle
        ``"refining"``, ``"halving"``, or ``"spanner"`` with this many spanners in a bundle.
    guarantee
        ``"proved"``, or ``"measured"`` in about half the rounds. Given ``steps`` and the paper's
        schedule mean measured.
    bandwidth
        The bits that a vertex broadcasts in a round.

    Examples
    --------
    >>> run = ust.sample_clique(ust.Graph.generate("complete:600,weights=integer"), rng=1)
    >>> run.proved, run.rounds < run.gather_all_rounds, run.stages[0].name
    (True, True, 'census')
    """
    graph = undirected(graph)
    if whole("count", count) == 0:
        raise Error("count is 0; a ledger needs at least one tree")
    options = {
        "schedule": text("schedule", schedule),
        "estimator": text("estimator", estimator),
        "bundle": optional_whole("bundle", bundle),
        "guarantee": text("guarantee", guarantee),
        "bandwidth": optional_whole("bandwidth", bandwidth),
        "epsilon": fraction("epsilon", epsilon),
        "steps": optional_whole("steps", steps),
    }
    constraints = conditions(graph, include, exclude, roots, per_component)
    with graph._explaining():
        fields = _native.sample_clique(graph._native, int(count), seed_of(rng), constraints, options)
    if not fields["proved"] and guarantee == "proved" and steps is None and schedule == "batched":
        note("a certificate could not be computed, so that the trees are within epsilon is measured, not proved")
    fields["stages"] = tuple(Stage(*stage) for stage in fields["stages"])
    return CliqueRun(**fields)
