//! One tree of a dense stored graph, whose alias tables would cost far more than its walks.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rand_distr::Exp1;
use ust_graph::Graph;
use ust_graph::scan::{Look, Row};

use super::{Arrow, FIRST_ARROWS, draw_arrows, erase_loops, strongest};

/// Whether two passes over the edges would draw fewer arrows than there are edges, by enough to pay.
pub(crate) fn is_dense(graph: &Graph) -> bool {
    graph.edge_count() >= (4 * FIRST_ARROWS * graph.vertex_count()).max(20_000)
}

/// The ids of a tree of a connected graph, in any order, unless walks are slow or the weights are
/// too extreme to be summed.
pub(crate) fn sample_by_passes(graph: &Graph, rng: &mut impl Rng) -> Option<Vec<usize>> {
    let mut strengths = vec![0.0; graph.vertex_count()];
    for edge in graph.edges() {
        strengths[edge.source] += edge.weight;
        strengths[edge.target] += edge.weight;
    }
    if !strengths.iter().all(|strength| (1e-280..1e300).contains(strength)) {
        return None;
    }
    let root = strongest(strengths.iter().copied());
    let mut stacks = first_arrows(graph, &strengths, rng);
    let mut row = Row::default();
    let refill = |vertex, stack: &mut Vec<Arrow>| {
        let (look, _) = Look::at(graph, None, vertex, &mut row);
        draw_arrows(&look, 4 * FIRST_ARROWS, stack, rng);
    };
    let mut exits = erase_loops(&mut stacks, root, 32 * strengths.len() as u64, refill)?;
    exits.swap_remove(root);
    exits.into_iter().map(Arrow::id).collect()
}

/// A Poisson process runs along each vertex's edges as the pass meets them. Given their number, its
/// arrivals are independent arrows, but they come in the order of the edges and must be shuffled.
fn first_arrows(graph: &Graph, strengths: &[f64], rng: &mut impl Rng) -> Vec<Vec<Arrow>> {
    let gap = |vertex: usize, wait: f64| wait * (strengths[vertex] / FIRST_ARROWS as f64);
    let mut waits =
        Vec::from_iter((0..strengths.len()).map(|vertex| gap(vertex, rng.sample(Exp1))));
    let mut stacks =
        Vec::from_iter(strengths.iter().map(|_| Vec::with_capacity(3 * FIRST_ARROWS / 2)));
    for edge in graph.edges() {
        for (from, to) in [(edge.source, edge.target), (edge.target, edge.source)] {
            waits[from] -= edge.weight;
            while waits[from] < 0.0 {
                stacks[from].push(Arrow::new(to, Some(edge.id)));
                waits[from] += gap(from, rng.sample(Exp1));
            }
        }
    }
    stacks.iter_mut().for_each(|stack| stack.shuffle(rng));
    stacks
}

#[test]
fn passes_have_the_law_of_trees() {
    let mut rng = ust_graph::Seed::new(1).rng();
    let cases = law_check::mild_graphs();
    for case in cases.iter().chain(&law_check::harsh_graphs()[2..4]) {
        let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
        case.law()
            .assert_fits(case.name, (0..20_000).filter_map(|_| sample_by_passes(&graph, &mut rng)));
    }
}
