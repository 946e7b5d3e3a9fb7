"""Cuts a map into districts of equal population by the ReCom chain of DeFord, Duchin and Solomon.

A step merges two neighbouring districts, draws a spanning tree of the two, and cuts an edge that balances them.
It prints each district's count of trees, which is a measure of its compactness, and needs Matplotlib for the picture.
"""

import argparse
import math

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import ust

Floats = NDArray[np.float64]
Ids = NDArray[np.int64]
Marks = NDArray[np.bool_]

# Some pairs of districts have almost no balanced tree. The chain then stays where it is.
ATTEMPTS = 200


def region(ends: Ids, is_inside: Marks) -> ust.Graph:
    """The graph on the marked units, which are numbered again in their order."""
    numbers = np.cumsum(is_inside) - 1
    inner = is_inside[ends[:, 0]] & is_inside[ends[:, 1]]
    return ust.Graph.from_edges(numbers[ends[inner]], vertices=int(is_inside.sum()))


def ancestors(parents: Ids) -> list[Ids]:
    """Each unit's ancestors 1, 2, 4, … steps up. A last, added unit stands for all that is above the root."""
    above = len(parents)
    jumps = [np.append(np.where(parents < 0, above, parents), above)]
    while (jumps[-1] < above).any():
        jumps.append(jumps[-1][jumps[-1]])
    return jumps[:-1]


def split(graph: ust.Graph, people: Floats, share: float, slack: float, rng: np.random.Generator) -> Marks | None:
    """Marks a connected part that has this share of the people, give or take `slack` of them. The rest is connected too.

    Trees are drawn until one has an edge that cuts off such a part, and one of those edges is chosen uniformly.
    """
    sampler, total = ust.Sampler(graph), people.sum()
    for _ in range(ATTEMPTS):
        parents = graph.parents(sampler.sample(rng=rng))
        jumps = ancestors(parents)
        below = np.append(people, 0)
        for jump in jumps:
            below = below + np.bincount(jump, below)
        fits_below = abs(below[:-1] - share * total) <= slack
        fits_above = abs(total - below[:-1] - share * total) <= slack
        balanced = np.flatnonzero((fits_below | fits_above) & (parents >= 0))
        if len(balanced):
            top = rng.choice(balanced)
            is_below: Marks = np.arange(len(below)) == top
            for jump in jumps:
                is_below = is_below | is_below[jump]
            return is_below[:-1] if fits_below[top] else ~is_below[:-1]
    return None


def first_plan(ends: Ids, people: Floats, districts: int, slack: float, rng: np.random.Generator) -> Ids:
    """Cuts the districts off one by one, and starts afresh if the rest cannot be cut."""
    # A cut's error is shared among the districts that are left. With this much for each, all end within the slack.
    allowed = slack / sum(1 / left for left in range(1, districts + 1))
    for _ in range(ATTEMPTS):
        plan = np.zeros(len(people), np.int64)
        for district in range(1, districts):
            rest, left = plan == 0, districts - district + 1
            part = split(region(ends, rest), people[rest], 1 / left, allowed, rng)
            if part is None:
                break
            plan[np.flatnonzero(rest)[part]] = district
        else:
            return plan
    raise SystemExit("no balanced plan was found; allow more slack")


def recombine(ends: Ids, people: Floats, plan: Ids, slack: float, rng: np.random.Generator) -> None:
    """One step, in place. Each district stays within `slack` people of the ideal."""
    border = np.flatnonzero(plan[ends[:, 0]] != plan[ends[:, 1]])
    first, second = plan[ends[rng.choice(border)]]
    merged = (plan == first) | (plan == second)
    ideal = people.sum() / (plan.max() + 1)
    room = slack - abs(people[merged].sum() / 2 - ideal)
    part = split(region(ends, merged), people[merged], 1 / 2, room, rng)
    if part is not None:
        plan[merged] = np.where(part, first, second)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="districts.svg")
    picture, rng = parser.parse_args().picture, np.random.default_rng(1)
    side, districts, steps = 60, 6, 500

    # A square of precincts with one town. For a map of GerryChain's, take `ust.Graph(its_graph).ends()`.
    ends = ust.Graph.generate(f"grid:{side}x{side}").ends()
    rows, columns = np.divmod(np.arange(side * side), side)
    people = np.round(100 + 900 * np.exp(-((rows - side / 3) ** 2 + (columns - side / 3) ** 2) / side))
    slack = 0.02 * people.sum() / districts

    plan = first_plan(ends, people, districts, slack, rng)
    for _ in range(steps):
        recombine(ends, people, plan, slack, rng)

    for district in range(districts):
        own = plan == district
        digits = ust.log_count(region(ends, own)) / math.log(10)
        print(f"district {district}: {own.sum()} precincts, {people[own].sum():,.0f} people, 10^{digits:.1f} trees")
    figure = Figure((5, 5.3), layout="tight")
    axes = figure.add_subplot(title=f"After {steps} steps of ReCom", xticks=[], yticks=[])
    axes.imshow(plan.reshape(side, side), cmap="Set2", vmax=7, interpolation="none")
    figure.savefig(picture)


if __name__ == "__main__":
    main()
