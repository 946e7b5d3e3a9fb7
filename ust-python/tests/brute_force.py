"""Every answer about a small graph, in rationals. A graph is a dict of weights by pairs of labels."""

import itertools
import math
from fractions import Fraction


def ln(number):
    return math.log(number.numerator) - math.log(number.denominator)


def leaders(labels, pairs):
    """For each label, one of its component."""
    leader = {label: label for label in labels}
    for u, v in pairs:
        old, new = leader[u], leader[v]
        leader = {label: new if own == old else own for label, own in leader.items()}
    return leader


def component_count(labels, pairs):
    return len(set(leaders(labels, pairs).values()))


def forests(labels, weights, include=(), exclude=(), roots=()):
    """The weight of each forest with a tree for each root, and for each component that has none."""
    ties = list(itertools.pairwise(roots))
    pairs = [pair for pair in weights if pair not in exclude]
    fewest = component_count(labels, ties + pairs)
    sets = itertools.combinations(pairs, component_count(labels, ties) - fewest)
    kept = (own for own in sets if set(include) <= set(own) and component_count(labels, ties + list(own)) == fewest)
    return {frozenset(own): math.prod((weights[pair] for pair in own), start=Fraction(1)) for own in kept}


def arborescences(labels, weights, root):
    """The same for arcs away from a root. With no root, each loop is one."""
    choices = [
        [arc for arc in weights if arc[1] == child and (root is None or arc[0] != child)]
        for child in labels
        if child != root
    ]
    law = {}
    for arcs in itertools.product(*choices):
        loops = sum(u == v for u, v in arcs)
        if component_count(labels, arcs) == (loops if root is None else 1):
            law[frozenset(arcs)] = math.prod((weights[arc] for arc in arcs), start=Fraction(1))
    return law


def marginal(law, pair):
    return sum(weight for own, weight in law.items() if pair in own) / sum(law.values())


def entropy(law):
    total = sum(law.values())
    return -sum(float(weight / total) * ln(weight / total) for weight in law.values())


def potentials(labels, weights, currents, fixed, shift=0):
    """Solves Kirchhoff's equations. Each vertex that is not fixed leaks to 0 by an edge of weight `shift`."""
    free = [label for label in labels if label not in fixed]
    rows = {
        u: {**dict.fromkeys(free, Fraction(0)), u: Fraction(shift), None: Fraction(currents.get(u, 0))} for u in free
    }
    for (u, v), weight in weights.items():
        for own, other in ((u, v), (v, u)):
            if own in rows and own != other:
                rows[own][own] += weight
                rows[own][None if other in fixed else other] += weight * fixed.get(other, -1)
    for pivot in free:
        top = {key: value / rows[pivot][pivot] for key, value in rows[pivot].items()}
        rows = {
            u: top if u == pivot else {key: row[key] - row[pivot] * top[key] for key in row} for u, row in rows.items()
        }
    return {**fixed, **{u: row[None] for u, row in rows.items()}}


def resistance(labels, weights, u, v):
    return Fraction(0) if u == v else potentials(labels, weights, {u: 1}, {v: 0})[u]
