"""Crosses every way in, every transformation and every question on small awkward graphs, against brute force.

A new feature joins `ways_in`, `Case` or the questions here.
"""

import itertools
import math
import pickle
import random
from fractions import Fraction

import brute_force as exact
import numpy as np
import pytest
import ways_in
from laws import fits

import ust

pytestmark = pytest.mark.filterwarnings("ignore::ust.Note")

SEEDS = 20

# A weight is a small number times 2 to one of these, and then to the power.
SCALES = [[0], [0, -60], [0, -50, -100, -200], [300, 0, -600], [900, 100, -700, -900]]

# How a value is read. A cube can take the weights out of the range of floats.
ENCODINGS = [(1, False), (-1, False), (3, False), (1, True), (-2, True)]


class Case:
    """A graph as the package has it, beside its true weights by pairs of labels."""

    def __init__(self, way, seed, folder, directed=False):
        self.rng = rng = random.Random(f"{way.__name__} {seed}")
        self.labels = all_labels = list("abcde"[: rng.randint(3, 4 if directed else 5)])
        pairs = list(itertools.product(all_labels, repeat=2) if directed else itertools.combinations(all_labels, 2))
        spine = [("a", "a")] * directed + list(itertools.pairwise(all_labels))
        pairs = [pair for pair in pairs if pair in spine or rng.random() < 0.6]
        (power, logs), scales = rng.choice(ENCODINGS), rng.choice(SCALES)
        values = {pair: rng.randint(2, 9) * Fraction(2) ** rng.choice(scales) for pair in pairs}
        self.weights = {pair: value**power for pair, value in values.items()}
        self.has_loops_as_roots = directed and rng.random() < 0.6
        if has_stray := rng.random() < 0.4:
            values["x", "y"] = Fraction(3)
            all_labels = [*all_labels, "x", "y"]
        repeats = rng.choice([None, "pair", "sum", "max"]) if way in ways_in.WITH_REPEATS else None
        rows = [row for pair, value in values.items() for row in repeated(pair, value, repeats, directed)]
        rng.shuffle(rows)
        rows = [(u, v, exact.ln(value) if logs else float(value)) for u, v, value in rows]
        options = {"power": power, "log_weights": logs, "repeats": repeats, "directed": directed}
        self.graph = way(all_labels, rows, options | {"loops_are_roots": self.has_loops_as_roots}, folder)
        is_numbered = not isinstance(self.graph.labels[0], str)
        self.name = {place if is_numbered else label: label for place, label in enumerate(all_labels)}
        self.label = {name: label for label, name in self.name.items()}
        self.transform(has_stray)

    def transform(self, has_stray):
        steps = [
            ust.Graph.renumbered,
            lambda graph: pickle.loads(pickle.dumps(graph)),
            lambda graph: ust.Graph(graph, repeats="parallel"),
            lambda graph: ust.subgraph(graph, range(graph.edge_count)),
            lambda graph: graph.reweighted(graph.log_weights(), log_weights=True),
        ]
        steps = self.rng.sample(steps, 2) + [ust.Graph.largest_component] * has_stray
        for step in self.rng.sample(steps, len(steps)):
            self.graph = step(self.graph)

    def pairs(self, ids):
        named = ((self.name[u], self.name[v]) for u, v in self.graph.edges(ids))
        return [pair if self.graph.directed else tuple(sorted(pair)) for pair in named]

    def id(self, pair):
        return self.graph.edge_id(*(self.label[end] for end in pair))

    def by_id(self, of_pair):
        """A gap has 0."""
        values = np.zeros(self.graph.edge_count)
        for pair in self.weights:
            if pair[0] != pair[1] or self.has_loops_as_roots:
                values[self.id(pair)] = of_pair(pair)
        return values

    def fits_one_factor(self):
        logs = [exact.ln(weight) for weight in self.weights.values()]
        return max(logs) - min(logs) < 680 and max(map(abs, logs)) < 690


def repeated(pair, value, repeats, directed):
    """Rows that this rule merges into one edge of that value."""
    again = pair if directed else pair[::-1]
    if repeats is None or (directed and repeats == "pair") or pair[0] == pair[1]:
        return [(*pair, value)]
    shares = {"pair": (1, 1), "sum": (Fraction(1, 4), Fraction(3, 4)), "max": (Fraction(1, 4), 1)}[repeats]
    return [(*ends, value * share) for ends, share in zip((pair, again), shares)]


def check_law(case, law, log_count, marginals, entropy, best, samples):
    assert log_count == pytest.approx(exact.ln(sum(law.values())), abs=1e-8)
    assert marginals == pytest.approx(case.by_id(lambda pair: exact.marginal(law, pair)), rel=1e-8, abs=1e-100)
    assert entropy == pytest.approx(exact.entropy(law), abs=1e-8)
    assert law[frozenset(case.pairs(best))] == max(law.values())
    # Trees that are too rare to be seen are left out, so seeing one fails.
    shares = {tuple(sorted(map(case.id, tree))): float(weight / sum(law.values())) for tree, weight in law.items()}
    likely = {ids: share for ids, share in shares.items() if share > 1e-9}
    assert set(map(tuple, samples.tolist())) <= set(likely)
    return likely


def ask_about_trees(case):
    rng, graph = case.rng, case.graph
    include, exclude = ([pair] * (rng.random() < 0.4) for pair in rng.sample(list(case.weights), 2))
    law = exact.forests(case.labels, case.weights, include, exclude)
    given = {"include": list(map(case.id, include)), "exclude": list(map(case.id, exclude))}
    apart = given | {"per_component": True}
    method = rng.choice(["auto", "elimination"])
    samples = ust.sample(graph, 1500, rng=1, method=method, **apart)
    answers = ust.log_count(graph, **apart), ust.marginals(graph, **given), ust.entropy(graph, **apart)
    likely = check_law(case, law, *answers, ust.best_tree(graph, **apart), samples)
    if len(likely) > 1 and min(likely.values()) > 0.004:
        assert fits(samples.tolist(), likely)

    roots = rng.sample(case.labels, 2)
    rooted = exact.forests(case.labels, case.weights, roots=roots)
    labels = [case.label[root] for root in roots]
    assert rooted[frozenset(case.pairs(ust.best_tree(graph, roots=labels)))] == max(rooted.values())
    assert frozenset(case.pairs(ust.sample(graph, rng=1, roots=labels))) in rooted


def ask_about_circuits(case):
    first, second, third = case.rng.sample(case.labels, 3)
    # The third vertex may be shorted to the second.
    merged = {label: second if label == third and case.rng.random() < 0.5 else label for label in case.labels}
    short = [[case.label[third], case.label[merged[third]]]]
    weights = {}
    for (u, v), weight in case.weights.items():
        weights[merged[u], merged[v]] = weights.get((merged[u], merged[v]), 0) + weight
    due = exact.potentials(set(merged.values()), weights, {first: 1}, {second: 0})
    ends = case.label[first], case.label[second]
    assert ust.resistance(case.graph, *ends, short=short) == pytest.approx(float(due[first]), rel=1e-9, abs=0)

    flow = ust.flow(case.graph, between=ends, short=short)
    potentials = [float(due[merged[case.name[label]]]) for label in case.graph.labels]
    assert flow.potentials == pytest.approx(potentials, rel=0, abs=1e-9 * float(due[first]))
    for pair, weight in case.weights.items():
        u, v = (merged[case.name[end]] for end in case.graph.edges([case.id(pair)])[0])
        assert flow.currents[case.id(pair)] == pytest.approx(float(weight * (due[u] - due[v])), abs=1e-9)

    resistances = {
        pair: exact.resistance(case.labels, case.weights, *pair) for pair in itertools.combinations(case.labels, 2)
    }
    degrees = {label: sum(w for pair, w in case.weights.items() if label in pair) for label in case.labels}
    kemeny = sum(degrees[u] * degrees[v] * own for (u, v), own in resistances.items()) / sum(degrees.values())
    assert ust.kirchhoff_index(case.graph) == pytest.approx(float(sum(resistances.values())), rel=1e-9, abs=0)
    assert ust.kemeny_constant(case.graph) == pytest.approx(float(kemeny), rel=1e-9)


def ask_about_the_order(case):
    exclude = case.rng.sample(list(case.weights), case.rng.randint(0, 1))
    law = exact.forests(case.labels, case.weights, exclude=exclude)
    trees = ust.best_trees(case.graph, 200, exclude=list(map(case.id, exclude)), per_component=True)
    found = [frozenset(case.pairs(tree)) for tree in trees]
    assert len(found) == len(law) and set(found) == set(law)
    assert [exact.ln(law[tree]) for tree in found] == pytest.approx(sorted(map(exact.ln, law.values()), reverse=True))


def ask_about_solves(case):
    first, second, third = case.rng.sample(case.labels, 3)
    fixed = {first: 3, second: -1}
    in_order = [case.name[label] for label in case.graph.labels]
    for shift in (0, case.rng.choice(list(case.weights.values()))):
        solver = ust.Solver(case.graph, shift=float(shift), fixed=[case.label[name] for name in fixed])
        solver = pickle.loads(pickle.dumps(solver))
        for currents, held in (({}, fixed), ({third: 1}, dict.fromkeys(fixed, 0))):
            due = exact.potentials(case.labels, case.weights, currents, held, shift)
            by_label = {case.label[name]: current for name, current in currents.items()}
            found = solver.solve(by_label, potentials=list(held.values()))
            tolerance = 1e-9 * float(max(map(abs, due.values())))
            assert found == pytest.approx([float(due[name]) for name in in_order], rel=0, abs=tolerance)

    ends = case.label[first], case.label[second]
    reduced = ust.reduce(case.graph, [case.label[third], *ends])
    resistance = exact.resistance(case.labels, case.weights, first, second)
    assert ust.resistance(reduced, *ends) == pytest.approx(float(resistance), rel=1e-9, abs=0)


def ask_about_forests(case):
    root_weights = {name: Fraction(2) ** case.rng.choice([-300, 0, 1, 300]) for name in case.labels[1:]}
    forests = ust.RootedForests(case.graph, {case.label[name]: float(own) for name, own in root_weights.items()})
    forests = pickle.loads(pickle.dumps(forests))
    with_sink = case.weights | {(name, "sink"): own for name, own in root_weights.items()}
    law = exact.forests([*case.labels, "sink"], with_sink)
    in_order = [case.name[label] for label in case.graph.labels]
    assert forests.log_count() == pytest.approx(exact.ln(sum(law.values())), abs=1e-8)
    assert forests.marginals() == pytest.approx(case.by_id(lambda pair: exact.marginal(law, pair)), abs=1e-9)
    chances = [float(exact.marginal(law, (name, "sink"))) for name in in_order]
    assert forests.root_probabilities() == pytest.approx(chances, abs=1e-9)
    for parents in forests.sample(5, rng=1):
        edges = (sorted([name, [*in_order, "sink"][parent]]) for name, parent in zip(in_order, parents))
        assert law[frozenset(map(tuple, edges))] / sum(law.values()) > 1e-9


def ask_about_the_matroid(case):
    matroid, ids = ust.GraphicMatroid(case.graph), set(map(case.id, case.weights))
    dual, ones = matroid.dual(), np.ones(matroid.size)
    assert (matroid.rank, dual.rank) == (len(case.labels) - 1, len(ids) - matroid.rank)
    trees = len(exact.forests(case.labels, case.weights))
    assert dual.log_count(weights=ones).value == pytest.approx(math.log(trees))
    for sets in ("bases", "independent", "spanning"):
        assert all(
            set(own) <= ids for side in (matroid, dual) for own in side.sample(3, weights=ones, sets=sets, rng=1)
        )

    def is_forest(own):
        return set(own) <= ids and exact.component_count(case.labels, case.pairs(own)) == len(case.labels) - len(own)

    weights = np.exp(case.graph.log_weights()) * case.by_id(lambda _: 1)
    law = exact.forests(case.labels, case.weights)
    own = ust.OracleMatroid(matroid.size, is_forest)
    assert own.log_count(weights=weights, rng=1).value == pytest.approx(exact.ln(sum(law.values())), abs=1e-8)

    # The trees are the largest sets of a DPP on the edges' incidence vectors.
    incidence = np.zeros((matroid.size, len(case.labels)))
    for pair in case.weights:
        incidence[case.id(pair), [case.labels.index(end) for end in pair]] = 1, -1
    dpp = pickle.loads(pickle.dumps(ust.Dpp(incidence, quality=np.sqrt(weights)).resized(matroid.rank)))
    assert dpp.log_count() == pytest.approx(exact.ln(len(case.labels) * sum(law.values())), abs=1e-8)
    assert dpp.marginals() == pytest.approx(case.by_id(lambda pair: exact.marginal(law, pair)), abs=1e-9)


@pytest.mark.parametrize("way", ways_in.WITH_REPEATS + ways_in.MATRICES)
def test_undirected_answers_are_those_of_brute_force(way, tmp_path):
    for seed in range(SEEDS):
        print("seed", seed)
        case = Case(way, seed, tmp_path)
        ask_about_trees(case)
        ask_about_the_order(case)
        ask_about_forests(case)
        if case.fits_one_factor():
            ask_about_circuits(case)
            ask_about_solves(case)
            ask_about_the_matroid(case)


@pytest.mark.parametrize("way", ways_in.WITH_REPEATS + ways_in.MATRICES)
def test_directed_answers_are_those_of_brute_force(way, tmp_path):
    for seed in range(SEEDS):
        print("seed", seed)
        case = Case(way, seed, tmp_path, directed=True)
        root = None if case.has_loops_as_roots else "a"
        trees = ust.Arborescences(case.graph, root=case.label.get(root))
        law = exact.arborescences(case.labels, case.weights, root)
        answers = trees.log_count(), trees.marginals(), trees.entropy(), trees.best()
        check_law(case, law, *answers, trees.sample(50, rng=1))
