//! Directed trees against enumeration.

use approx::assert_relative_eq;
use law_check::{Law, Triple, seeded, subsets};
use proptest::prelude::*;
use ust_graph::Seed;
use ust_graph::ndarray::Array2;
use ust_local::{Arborescences, Constraints, Direction, Error, Graph, Method, Root, ScoreBatch};

const SAMPLES: u64 = 20_000;

/// Strongly connected, with parallel arcs, a loop and a zero.
const TANGLE: [Triple; 11] = [
    (0, 1, 1.0),
    (1, 0, 6.0),
    (1, 2, 2.0),
    (2, 3, 5.0),
    (3, 0, 0.5),
    (0, 2, 3.0),
    (2, 1, 1.5),
    (1, 2, 0.7),
    (3, 3, 4.0),
    (3, 1, 2.0),
    (0, 3, 0.0),
];

/// Two heavy cycles, which arcs 10¹⁰⁰ times lighter join both ways.
const WEAK_CUT: [Triple; 8] = [
    (0, 1, 1.0),
    (1, 0, 2.0),
    (2, 3, 3.0),
    (3, 2, 1.0),
    (0, 2, 1e-100),
    (1, 3, 2e-100),
    (3, 0, 4e-100),
    (2, 1, 1e-100),
];

const PARSES: [Triple; 4] = [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 9.0), (2, 1, 1.0)];

#[derive(Clone, Copy, Debug)]
struct Problem<'a> {
    vertices: usize,
    arcs: &'a [Triple],
    direction: Direction,
    root: Root,
}

impl Problem<'_> {
    fn graph(&self) -> Graph {
        Graph::from_edges(self.vertices, self.arcs.iter().copied()).unwrap()
    }

    /// The root of these arcs, if they are a tree.
    fn root_of(&self, ids: &[usize]) -> Option<usize> {
        let mut parents = vec![None; self.vertices];
        for &(source, target, _) in ids.iter().map(|&id| &self.arcs[id]) {
            match self.direction {
                Direction::Away => parents[target] = Some(source),
                Direction::Towards => parents[source] = Some(target),
            }
        }
        let top =
            |vertex| (0..self.vertices).fold(vertex, |at: usize, _| parents[at].unwrap_or(at));
        let root = top(0);
        (parents[root].is_none() && (0..self.vertices).all(|v| top(v) == root)).then_some(root)
    }

    fn ln_weight(&self, ids: &[usize]) -> f64 {
        let touches = |id: usize, root| self.arcs[id].0 == root || self.arcs[id].1 == root;
        let counts = self.root_of(ids).is_some_and(|found| match self.root {
            Root::At(root) => found == root,
            Root::SingleArc(root) => {
                found == root && ids.iter().filter(|&&id| touches(id, root)).count() == 1
            }
            _ => true,
        });
        if counts { ids.iter().map(|&id| self.arcs[id].2.ln()).sum() } else { f64::NEG_INFINITY }
    }

    fn ln_count(&self) -> f64 {
        let sets = subsets(self.arcs.len(), self.vertices - 1);
        let logs = Vec::from_iter(sets.iter().map(|ids| self.ln_weight(ids)));
        let top = logs.iter().copied().fold(f64::MIN, f64::max);
        top + logs.iter().map(|log| (log - top).exp()).sum::<f64>().ln()
    }

    fn law(&self) -> Law {
        Law::enumerate(self.arcs.len(), self.vertices - 1, |ids| self.ln_weight(ids))
    }

    fn assert_numbers(&self, trees: &Arborescences<'_>) {
        assert_relative_eq!(trees.ln_count().unwrap(), self.ln_count(), epsilon = 1e-10);
        let law = self.law();
        for (id, found) in trees.probabilities().unwrap().into_iter().enumerate() {
            assert_relative_eq!(found, law.marginal(id), epsilon = 1e-300, max_relative = 1e-9);
        }
    }
}

fn problems(vertices: usize, arcs: &[Triple]) -> Vec<Problem<'_>> {
    let mut problems = Vec::new();
    for direction in [Direction::Away, Direction::Towards] {
        for root in [Root::Free, Root::At(0), Root::SingleArc(1)] {
            problems.push(Problem { vertices, arcs, direction, root });
        }
    }
    problems
}

fn samples(trees: &Arborescences<'_>, seed: u64) -> Vec<Vec<usize>> {
    trees.sample_batch(seed, 0..SAMPLES).unwrap().iter().map(|tree| tree.ids().to_vec()).collect()
}

fn scaled(arcs: &[Triple], factor: f64) -> Vec<Triple> {
    arcs.iter().map(|&(u, v, weight)| (u, v, weight * factor)).collect()
}

#[test]
fn every_root_and_direction_fits_its_law_by_walks_by_elimination_and_by_a_mix() {
    for arcs in
        [TANGLE.to_vec(), WEAK_CUT.to_vec(), scaled(&TANGLE, 1e300), scaled(&TANGLE, 1e-310)]
    {
        for problem in problems(4, &arcs) {
            let graph = problem.graph();
            let law = problem.law();
            let trees = Arborescences::new(&graph, problem.direction, problem.root).unwrap();
            problem.assert_numbers(&trees);
            law.assert_fits(&format!("{problem:?}"), samples(&trees, 1));
            for steps in [0, 5] {
                let trees = trees.clone().walk_budget(steps);
                law.assert_fits(&format!("{problem:?}, {steps} steps"), samples(&trees, 2));
            }
        }
    }
}

#[test]
fn a_walk_that_is_trapped_gives_way_to_the_elimination() {
    for (arcs, method) in [(&TANGLE[..], Method::Wilson), (&WEAK_CUT[..], Method::Elimination)] {
        let graph = Graph::from_edges(4, arcs.iter().copied()).unwrap();
        let trees = Arborescences::new(&graph, Direction::Towards, Root::At(0)).unwrap();
        assert_eq!(trees.sample(&mut Seed::new(1).rng()).unwrap().method(), method);
    }
}

#[test]
fn a_uniformly_drawn_root_is_rejected() {
    let free = Problem { vertices: 4, arcs: &TANGLE, direction: Direction::Away, root: Root::Free };
    let graph = free.graph();
    let rooted = |root| Arborescences::new(&graph, Direction::Away, Root::At(root)).unwrap();
    free.law().assert_rejects("uniform root", (0..4).flat_map(|root| samples(&rooted(root), 1)));
}

#[test]
fn a_root_arc_drawn_by_its_own_weight_is_rejected() {
    let root = Root::SingleArc(0);
    let law = Problem { vertices: 3, arcs: &PARSES, direction: Direction::Away, root }.law();
    assert_relative_eq!(law.marginal(0), 0.9, max_relative = 1e-12);
    let only_arc = |kept: usize| {
        let mut arcs = PARSES;
        arcs[1 - kept].2 = 0.0;
        let graph = Graph::from_edges(3, arcs).unwrap();
        samples(&Arborescences::new(&graph, Direction::Away, Root::At(0)).unwrap(), 1)
    };
    law.assert_rejects("equal root arcs", [0, 1].into_iter().flat_map(only_arc));
}

#[test]
fn floored_log_weights_are_rejected() {
    let direction = Direction::Towards;
    let root = Root::At(0);
    let law = Problem { vertices: 4, arcs: &WEAK_CUT, direction, root }.law();
    let floored = WEAK_CUT.map(|(u, v, weight)| (u, v, weight.max((-10f64).exp())));
    let graph = Graph::from_edges(4, floored).unwrap();
    let mut drawn = samples(&Arborescences::new(&graph, direction, root).unwrap(), 1);
    // The trees with two light arcs would be rejected as all but impossible, and prove nothing more.
    drawn.retain(|ids| ids.iter().filter(|&&id| id >= 4).count() == 1);
    law.assert_rejects("floored", drawn);
}

#[test]
fn a_graph_with_no_tree_names_the_vertices_at_fault() {
    let graph = Graph::from_edges(3, [(0, 1, 1.0), (2, 1, 1.0)]).unwrap();
    let error = |root| Arborescences::new(&graph, Direction::Away, root).unwrap_err();
    assert!(matches!(error(Root::At(0)), Error::Unreachable { vertex: 2, root: 0, .. }));
    assert!(matches!(error(Root::Free), Error::Divided { .. }));
    assert!(matches!(error(Root::At(3)), Error::Vertex { vertex: 3, .. }));
}

#[test]
fn a_graph_beyond_both_methods_is_refused() {
    let expander = "gnp:60000,p=0.0003".parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    let graph = two_way(&expander, |_| 1.0);
    let trees = Arborescences::new(&graph, Direction::Away, Root::At(0)).unwrap().walk_budget(100);
    let error = trees.sample(&mut Seed::new(1).rng()).unwrap_err();
    assert!(matches!(error, Error::TooLargeToEliminate { walked: Some(100), .. }), "{error}");
    assert!(trees.ln_count().is_err() && trees.probabilities().is_err());
}

/// Edge e becomes the arcs 2e and 2e + 1, each divided by the mass of its source.
fn two_way(graph: &Graph, mass: impl Fn(usize) -> f64) -> Graph {
    let arcs = graph.edges().flat_map(|e| {
        [(e.source, e.target), (e.target, e.source)].map(|(a, b)| (a, b, e.weight / mass(a)))
    });
    Graph::from_edges(graph.vertex_count(), arcs).unwrap()
}

/// Dividing the arcs out of a vertex by its mass leaves the law of the undirected tree, and makes a free root
/// likely in proportion to its mass.
#[test]
fn sparse_fronts_give_the_undirected_law_of_a_reversible_chain() {
    let mass = |vertex: usize| (1 + vertex % 7) as f64;
    for family in [
        "grid:14x15,weights=log-uniform:3",
        "grid:9x9,weights=log-uniform:200",
        "gnp:150,p=0.05",
        "wheel:90",
        "path:20000",
    ] {
        let graph = family.parse::<ust_graph::Generator>().unwrap().graph().unwrap();
        let factor = laplacian_sparsify::Factor::new(&graph).unwrap();
        let due = factor.edge_probabilities();
        let masses = (0..graph.vertex_count()).map(mass);
        let ln_count = factor.ln_tree_count() - masses.clone().map(f64::ln).sum::<f64>();
        let arcs = two_way(&graph, mass);
        for (root, root_mass) in [(Root::At(3), mass(3)), (Root::Free, masses.sum())] {
            let trees = Arborescences::new(&arcs, Direction::Towards, root).unwrap().walk_budget(0);
            assert_relative_eq!(
                trees.ln_count().unwrap(),
                ln_count + root_mass.ln(),
                max_relative = 1e-10
            );
            let found = trees.probabilities().unwrap();
            for (edge, pair) in graph.edges().zip(found.chunks(2)) {
                assert_relative_eq!(
                    pair[0] + pair[1],
                    due[edge.id],
                    epsilon = 0.0,
                    max_relative = 1e-9
                );
            }
            let count = 200_000 / graph.vertex_count();
            let mut seen = vec![0.0; found.len()];
            for tree in trees.sample_batch(1, 0..count as u64).unwrap() {
                assert!(trees.try_root_of(&tree).is_ok());
                tree.ids().iter().for_each(|&id| seen[id] += 1.0);
            }
            for (seen, p) in seen.into_iter().zip(found) {
                let mean = count as f64 * p;
                assert!(
                    (seen - mean).abs() <= 5.0 * (mean * (1.0 - p)).sqrt() + 3.0,
                    "{family}: {seen} for {mean}"
                );
            }
        }
    }
}

#[test]
fn root_scores_may_stand_on_the_diagonal() {
    let scores =
        Graph::from_edges(2, [(0, 0, 9.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, 1.0)]).unwrap();
    let found =
        |root| Arborescences::new(&scores, Direction::Away, root).unwrap().probabilities().unwrap();
    assert_relative_eq!(found(Root::SingleLoop)[..], [0.9, 0.9, 0.1, 0.1], max_relative = 1e-12);
    assert_relative_eq!(
        found(Root::Loops)[..],
        [18.0, 9.0, 1.0, 10.0].map(|trees| trees / 19.0),
        max_relative = 1e-12
    );
}

/// Mild and steep scores, forbidden arcs, masks and bad scores, in groups that mix them.
#[test]
fn a_batch_has_the_probabilities_and_errors_of_each_matrix_alone() {
    let matrix = |number: u64| {
        let seed = Seed::new(number);
        let size = [0, 1, 2, 3, 4, 7, 19][number as usize % 7];
        let spread = [1.0, 60.0, 1.0, 60.0, 2000.0][number as usize / 80 % 5];
        let oddities = [0.0, f64::NEG_INFINITY, f64::NEG_INFINITY, -1e8, f64::NAN, f64::INFINITY];
        let oddity = oddities[number as usize / 400];
        Array2::from_shape_fn((size, size), |(head, word)| {
            let seed = seed.index((head * size + word) as u64);
            if seed.index(0).unit() < 0.4 { oddity } else { spread * seed.unit() }
        })
    };
    let matrices = Vec::from_iter((0..2400).map(matrix));
    for (has_one_root, per_batch) in [(false, 1), (true, 1), (false, 50), (true, 50)] {
        for chunk in matrices.chunks(per_batch) {
            let batch =
                ScoreBatch::new(chunk.iter().map(|matrix| matrix.view()), has_one_root).unwrap();
            let alone = batch.each(|_, trees| trees.probabilities());
            for answers in batch.probabilities().into_iter().zip(alone) {
                match answers {
                    (Ok(found), Ok(due)) => {
                        assert_relative_eq!(
                            found[..],
                            due[..],
                            epsilon = 0.0,
                            max_relative = 1e-11
                        );
                    }
                    (found, due) => assert_eq!(format!("{found:?}"), format!("{due:?}")),
                }
            }
        }
    }
}

#[test]
fn a_mask_of_any_size_is_harmless_unless_every_tree_needs_one() {
    let graph = Graph::from_edges(3, PARSES).unwrap();
    let under = |scores: [f64; 4]| {
        Arborescences::conditioned(
            &graph,
            Some(&scores),
            Direction::Away,
            Root::At(0),
            &Constraints::new(),
        )
    };
    for mask in [-1e8, -1e30, f64::MIN] {
        let found = under([1.0, 0.0, 2.0, mask]).unwrap().probabilities().unwrap();
        assert_relative_eq!(found[..], [1.0, 0.119_202_922, 0.880_797_078, 0.0], epsilon = 1e-9);
    }
    assert_relative_eq!(
        under([-1e8, -1e8, 1.0, 0.0]).unwrap().probabilities().unwrap()[0],
        0.731_058_579,
        epsilon = 1e-7
    );
    assert!(matches!(under([-1e30, -1e30, 1.0, 0.0]), Err(Error::Parameter { .. })));
}

#[test]
fn a_directed_petgraph_keeps_its_arcs() {
    let source = ust_graph::petgraph::graph::DiGraph::<(), f64>::from_edges([
        (2, 0, 3.0),
        (2, 1, 1.0),
        (0, 1, 3.0),
    ]);
    let graph = Graph::from_petgraph(&source, |arc| *arc.weight()).unwrap();
    let trees = Arborescences::new(&graph, Direction::Away, Root::Free).unwrap();
    assert_relative_eq!(trees.probabilities().unwrap()[2], 0.75, max_relative = 1e-12);
    assert_eq!(trees.root_of(&trees.sample(&mut Seed::new(1).rng()).unwrap()), 2);
}

proptest! {
    #![proptest_config(seeded(150))]
    /// Scores are whole, so that trees tie, and often far apart. Loops as roots are an added vertex 4.
    #[test]
    fn scores_constraints_and_loops_have_their_enumerated_answers(
        scored in prop::collection::vec((0..4usize, 0..4usize, -1..2i32, -2..3i32), 6..14),
        included in prop::collection::vec(0..6usize, 0..3),
        excluded in prop::collection::vec(0..6usize, 0..2),
    ) {
        let scores = Vec::from_iter(scored.iter().map(|arc| f64::from(1000 * arc.2 + arc.3)));
        let arcs = Vec::from_iter(scored.iter().map(|arc| (arc.0, arc.1, 1.0)));
        let added = Vec::from_iter(arcs.iter().map(|&(u, v, one)| (if u == v { 4 } else { u }, v, one)));
        let by_loops = [(Root::Loops, Root::At(4)), (Root::SingleLoop, Root::SingleArc(4))];
        let by_loops = by_loops.map(|(own, root)| (own, Problem { vertices: 5, arcs: &added, direction: Direction::Away, root }));
        let graph = Graph::from_edges(4, arcs.clone()).unwrap();
        let constraints = Constraints::new().include(included.clone()).exclude(excluded.clone());
        for (root, problem) in problems(4, &arcs).into_iter().map(|problem| (problem.root, problem)).chain(by_loops) {
            let meets = |ids: &Vec<usize>| included.iter().all(|id| ids.contains(id)) && !excluded.iter().any(|id| ids.contains(id));
            let mut all = subsets(arcs.len(), problem.vertices - 1);
            all.retain(|ids| meets(ids) && problem.ln_weight(ids).is_finite());
            let trees = Arborescences::conditioned(&graph, Some(&scores), problem.direction, root, &constraints);
            prop_assert_eq!(trees.is_ok(), !all.is_empty());
            let Ok(trees) = trees else { continue };
            let score = |ids: &[usize]| ids.iter().map(|&id| scores[id]).sum::<f64>();
            let top = all.iter().map(|ids| score(ids)).fold(f64::MIN, f64::max);
            let ln_count = top + all.iter().map(|ids| (score(ids) - top).exp()).sum::<f64>().ln();
            let entropy: f64 = all.iter().map(|ids| ln_count - score(ids)).map(|surprise| surprise * (-surprise).exp()).sum();
            prop_assert!(all.contains(&trees.best()) && score(&trees.best()) == top);
            assert_relative_eq!(trees.ln_count().unwrap(), ln_count, epsilon = 1e-10);
            assert_relative_eq!(trees.entropy().unwrap(), entropy, epsilon = 1e-9);
            for tree in trees.sample_batch(1, 0..4).unwrap() {
                prop_assert!(all.contains(&tree.ids().to_vec()) && score(tree.ids()) > top - 30.0);
            }
            let law = Law::on(all, score);
            for (id, found) in trees.probabilities().unwrap().into_iter().enumerate() {
                assert_relative_eq!(found, law.marginal(id), epsilon = 1e-300, max_relative = 1e-9);
            }
        }
    }

    #[test]
    fn any_digraph_has_its_enumerated_numbers_or_is_refused(
        arcs in prop::collection::vec((0..5usize, 0..5usize, -25..25i32), 4..13),
    ) {
        let arcs = Vec::from_iter(arcs.into_iter().map(|(u, v, e)| (u, v, 100f64.powi(e))));
        for problem in problems(5, &arcs) {
            let graph = problem.graph();
            let trees = Arborescences::new(&graph, problem.direction, problem.root);
            prop_assert_eq!(trees.is_ok(), problem.ln_count() > f64::MIN);
            let Ok(trees) = trees else { continue };
            problem.assert_numbers(&trees);
            for tree in trees.sample_batch(1, 0..4).unwrap() {
                prop_assert!(problem.ln_weight(tree.ids()).is_finite());
                prop_assert_eq!(problem.root_of(tree.ids()), Some(trees.root_of(&tree)));
            }
        }
    }
}

#[test]
fn loops_are_the_roots_of_their_trees() {
    let arcs = Graph::from_edges(3, [(0, 0, 1.0), (2, 2, 1.0), (0, 1, 1.0), (1, 2, 1.0)]).unwrap();
    let forests = Arborescences::new(&arcs, Direction::Away, Root::Loops).unwrap();
    let plain = Arborescences::new(&arcs, Direction::Away, Root::At(0)).unwrap();
    for tree in forests.sample_batch(1, 0..20).unwrap() {
        let has_two = tree.contains(1);
        assert_eq!(forests.roots_of(&tree).unwrap(), if has_two { vec![0, 2] } else { vec![0] });
        assert_eq!(forests.try_root_of(&tree).ok(), (!has_two).then_some(0));
        assert!(plain.try_root_of(&tree).is_err());
    }
    assert!(forests.try_root_of(&plain.sample_batch(1, 0..1).unwrap()[0]).is_err());
}

/// Arcs both ways have the undirected count. The large front takes matrix products, and meets weights that are too
/// small for floats.
#[test]
fn a_large_front_with_tiny_weights_has_the_undirected_count() {
    let graph = "gnp:1500,p=0.008,weights=log-uniform:60"
        .parse::<ust_graph::Generator>()
        .unwrap()
        .graph()
        .unwrap();
    let both_ways = graph
        .edges()
        .flat_map(|e| [(e.source, e.target, e.weight), (e.target, e.source, e.weight)]);
    let arcs = Graph::from_edges(1500, both_ways).unwrap();
    let found =
        Arborescences::new(&arcs, Direction::Away, Root::At(0)).unwrap().ln_count().unwrap();
    let due = ust_local::laplacian_sparsify::Factor::new(&graph).unwrap().ln_tree_count();
    assert!((found - due).abs() < 1e-7, "{found} for {due}");
}
