use laplacian_sparsify::Factor;
use laplacian_sparsify::stars::{Star, Stars};
use rand::RngExt;
use ust_graph::Graph;
use ust_graph::sys::{CompressedRows, memory};

use super::lifting::{Lifting, Origin};
use crate::Stream;
use crate::edge_set::EdgeSet;

/// Samples through Schur complements: draws a tree by putting the eliminated vertices back, last first. Vertices are positions here.
///
/// After each return the parent pointers are a random tree of the graph as it was before that
/// elimination. An edge of that graph is a sum of real edges and of what earlier eliminations
/// added, and a pointer draws which of them it stands for when it is made.
#[derive(Clone, Debug)]
pub(crate) struct Elimination {
    factor: Stars,
    /// By the earlier end, ascending.
    edges: CompressedRows<RealEdge>,
    /// The earlier vertices that have each vertex in their stars, ascending.
    stars: CompressedRows<u32>,
    id_bound: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct RealEdge {
    later_end: u32,
    id: u32,
    /// In the factor's unit.
    weight: f64,
}

impl Elimination {
    /// Factors the graph, unless that takes more operations or bytes than these, or than are free.
    pub fn within(
        graph: &Graph,
        operations: u64,
        bytes: Option<u64>,
    ) -> Result<Self, laplacian_sparsify::Error> {
        let plan = laplacian_sparsify::Plan::within(graph, operations)?;
        // The sampler adds a word for each entry of the factor.
        let own_bytes = 4 * plan.entries();
        let limit = bytes.unwrap_or_else(|| memory::available_for(plan.bytes() + own_bytes));
        Ok(Self::new(graph, plan.memory_limit(limit.saturating_sub(own_bytes)).factor()?))
    }

    pub fn new(graph: &Graph, factor: Factor) -> Self {
        let factor = Stars::of(factor);
        let vertices = graph.vertex_count();
        let mut positions = vec![0; vertices];
        factor.order().zip(0..).for_each(|(vertex, position)| positions[vertex] = position);
        let edges = graph.edges().map(|edge| {
            let (a, b): (u32, u32) = (positions[edge.source], positions[edge.target]);
            (
                a.min(b) as usize,
                RealEdge {
                    later_end: a.max(b),
                    id: edge.id as u32,
                    weight: factor.scaled(edge.weight),
                },
            )
        });
        let mut edges = CompressedRows::new(vertices, edges);
        edges.sort_each_by_key(|edge| (edge.later_end, edge.id));
        let stars = (0..vertices).flat_map(|position| {
            let star = factor.star(position);
            let entries =
                star.neighbours.iter().zip(star.values).filter(|&(_, &value)| value > 0.0);
            entries.map(move |(&later, _)| (later as usize, position as u32))
        });
        Self {
            stars: CompressedRows::new(vertices, stars),
            edges,
            factor,
            id_bound: graph.id_bound(),
        }
    }

    pub fn sample(&self, rng: &mut Stream) -> EdgeSet {
        let vertices = self.factor.order().len();
        let mut lifting = Lifting::new(vertices, vertices, self.id_bound);
        let mut children = Vec::new();
        for vertex in (0..vertices as u32).rev() {
            lifting.adopt(vertex, vertex, &mut children);
            let leads_out = |other| children.is_empty() || lifting.leads_out(vertex, other);
            let star = self.factor.star(vertex as usize);
            // The last vertex of a component has no neighbours, and is the root.
            let Some(parent) = choose_neighbour(star, leads_out, rng) else { continue };
            for &child in &children {
                lifting.record(child, self.origin(vertex, child, rng));
            }
            lifting.link(vertex, parent, self.origin(vertex, parent, rng));
        }
        lifting.tree
    }

    /// One part of the edge between `vertex` and `later`, in proportion to its weight.
    fn origin(&self, vertex: u32, later: u32, rng: &mut Stream) -> Origin {
        let star = self.factor.star(vertex as usize);
        let offset = rng.random::<f64>() * value(star, later) * star.root_degree;
        let edges = self.edges.of(vertex as usize);
        let parallel = edges[edges.partition_point(|edge| edge.later_end < later)..]
            .iter()
            .take_while(|edge| edge.later_end == later);
        let added = self.stars.of(vertex as usize).iter().rev().filter_map(|&earlier| {
            let star = self.factor.star(earlier as usize);
            let share = value(star, later);
            (share > 0.0).then(|| (Origin::Star(earlier), share * value(star, vertex)))
        });
        let parts = parallel.map(|edge| (Origin::Edge(edge.id), edge.weight)).chain(added);
        at_offset(parts, offset).expect("an edge of positive weight has a part")
    }
}

fn value(star: Star<'_>, later: u32) -> f64 {
    star.neighbours.binary_search(&later).map_or(0.0, |index| star.values[index])
}

/// An allowed neighbour, in proportion to its weight. Asking is dear, so a few draws come first.
fn choose_neighbour(
    star: Star<'_>,
    mut allowed: impl FnMut(u32) -> bool,
    rng: &mut Stream,
) -> Option<u32> {
    let entries = star
        .neighbours
        .iter()
        .copied()
        .zip(star.values.iter().copied())
        .filter(|entry| entry.1 > 0.0);
    let total: f64 = star.values.iter().sum();
    for _ in 0..star.values.len().min(8) {
        let neighbour = at_offset(entries.clone(), rng.random::<f64>() * total)?;
        if allowed(neighbour) {
            return Some(neighbour);
        }
    }
    let entries = Vec::from_iter(entries.filter(|&(neighbour, _)| allowed(neighbour)));
    let total: f64 = entries.iter().map(|entry| entry.1).sum();
    at_offset(entries.into_iter(), rng.random::<f64>() * total)
}

/// The item whose weight covers `offset`, or the last if rounding leaves it uncovered.
fn at_offset<T>(items: impl Iterator<Item = (T, f64)>, mut offset: f64) -> Option<T> {
    let mut found = None;
    for (item, weight) in items {
        (found, offset) = (Some(item), offset - weight);
        if offset < 0.0 {
            break;
        }
    }
    found
}

/// Runs the work on threads that take up nothing else.
pub(crate) fn on_its_own_pool<T: Send>(
    work: impl FnOnce() -> Result<T, laplacian_sparsify::Error> + Send,
) -> Result<T, laplacian_sparsify::Error> {
    let task = "starting threads";
    let advice = "give the process more memory";
    let no_threads =
        || laplacian_sparsify::Error::Memory { task, needed: 1 << 23, limit: 0, advice };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    let pool = pool.build().map_err(|_| no_threads())?;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, || pool.install(work));
        thread
            .map_err(|_| no_threads())?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
