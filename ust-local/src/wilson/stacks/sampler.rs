use rayon::prelude::*;
use ust_graph::scan::{Cover, Row};
use ust_graph::{Edge, Incidence, Seed};

use super::{Arrow, FIRST_ARROWS, draw_arrows, erase_loops, strongest};
use crate::{Error, Method};

/// All stacks together may hold this many arrows more than they first draw, and eight for each vertex.
const ROOM: usize = 1 << 20;

/// A look through a k-d tree costs little, so it draws only this many arrows at first.
const FIRST_ARROWS_OF_A_POINT: usize = 6;

/// Draws exact spanning trees of any [`Incidence`], in memory linear in the vertices.
///
/// It is Wilson's algorithm, with many steps from a vertex drawn in one look at its edges. On a
/// dense graph the first tree takes about one look at every edge, on the current rayon pool, and
/// each further tree a small part of that. The trees depend only on the seed.
///
/// The graph of a [`Kernel`](ust_graph::Kernel) on thousands of points in up to six dimensions is
/// quicker still. A look goes through a k-d tree, in about logarithmic time, and is exact too.
///
/// ```
/// use ust_local::{RowSampler, ust_graph::ComputedGraph};
///
/// // Two million edges, none of them stored.
/// let graph = ComputedGraph::new(2000, |u, v| 1.0 / (v - u) as f64);
/// assert_eq!(RowSampler::new(&graph, 7)?.sample()?.len(), 1999);
/// # Ok::<(), ust_local::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RowSampler<G> {
    graph: G,
    root: usize,
    stacks: Vec<Vec<Arrow>>,
    sources: Vec<Source>,
    first_arrows: usize,
    budget: u64,
}

/// Where a vertex's arrows come from.
#[derive(Clone, Debug)]
struct Source {
    stream_seed: Seed,
    looks: u64,
    /// How many it draws in its next look.
    count: usize,
}

impl Source {
    fn look(
        &mut self,
        graph: &impl Incidence,
        vertex: usize,
        scratch: &mut Scratch,
        stack: &mut Vec<Arrow>,
    ) -> f64 {
        let rng = &mut self.stream_seed.index(self.looks).rng();
        self.looks += 1;
        if let Some(tree) = graph.insight().points
            && let Some(ln_strength) = scratch.cover.load(tree, vertex)
        {
            stack.reserve_exact(self.count);
            stack.extend((0..self.count).map(|_| Arrow::new(scratch.cover.draw(tree, rng), None)));
            return ln_strength;
        }
        let ln_strength = scratch.row.load(graph, vertex);
        draw_arrows(&scratch.row, self.count, stack, rng);
        ln_strength
    }
}

#[derive(Default)]
struct Scratch {
    row: Row,
    cover: Cover,
}

impl<G: Incidence> RowSampler<G> {
    /// Looks at the edges of every vertex once.
    ///
    /// # Errors
    /// The graph is empty or too large, a weight is negative or not finite, or the graph breaks the
    /// rules of [`Incidence`].
    pub fn new(graph: G, seed: u64) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        if vertices == 0 {
            return Err(Error::Empty);
        }
        let first_arrows =
            if graph.insight().points.is_some() { FIRST_ARROWS_OF_A_POINT } else { FIRST_ARROWS };
        // Besides its arrows, a vertex has a stack, a source and its part of a tree.
        let per_vertex = (first_arrows + 8) * size_of::<Arrow>() + 200;
        let needed = (vertices as u64).saturating_mul(per_vertex as u64);
        ust_graph::sys::memory::check("the arrows of a random walk", needed)?;
        ust_graph::scan::inspect_all(&graph)?;
        let stream_seed = Seed::new(seed).purpose("arrows");
        let source = |vertex| Source {
            stream_seed: stream_seed.index(vertex),
            looks: 0,
            count: first_arrows,
        };
        let mut sources = Vec::from_iter((0..vertices as u64).map(source));
        let mut stacks = vec![Vec::new(); vertices];
        let looks = stacks.par_iter_mut().zip(&mut sources).enumerate();
        let looks = looks.map_init(Scratch::default, |scratch, (vertex, (stack, source))| {
            let ln_strength = source.look(&graph, vertex, scratch, stack);
            scratch.row.fault.map_or(Ok(ln_strength), |Edge { id, weight, .. }| {
                Err(ust_graph::Error::Weight { edge: id, weight })
            })
        });
        let ln_strengths = looks.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        let root = strongest(ln_strengths.into_iter());
        Ok(Self {
            graph,
            root,
            stacks,
            sources,
            first_arrows,
            budget: 64 * vertices as u64 + (1 << 16),
        })
    }

    /// Sets the most steps for one tree. The default is 64n + 2¹⁶.
    #[must_use]
    pub fn walk_budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// The edges of the next tree in order of id, each from its smaller end.
    ///
    /// # Errors
    /// [`Error::TooSlow`] if the walk passes its budget, as it does on a disconnected graph. Trying
    /// again, or turning to another exact method, adds no bias.
    pub fn sample(&mut self) -> Result<Vec<Edge>, Error> {
        self.top_up();
        let Self { graph, root, stacks, sources, budget, .. } = self;
        let mut scratch = Scratch::default();
        let mut spare = ROOM + 8 * stacks.len();
        let refill = |vertex: usize, stack: &mut Vec<Arrow>| {
            // A vertex that runs out is likely to again, so it draws more, while there is room.
            let source = &mut sources[vertex];
            let more = source.count.min(spare);
            (source.count, spare) = (source.count + more, spare - more);
            source.look(graph, vertex, &mut scratch, stack);
        };
        let too_slow = Error::TooSlow { method: Method::Wilson, steps: *budget };
        let exits = erase_loops(stacks, *root, *budget, refill).ok_or(too_slow)?;
        let exits = exits.par_iter().enumerate().filter(|(vertex, _)| vertex != root);
        let mut edges: Vec<_> =
            exits.filter_map(|(vertex, exit)| edge_of(graph, vertex, exit)).collect();
        edges.sort_unstable_by_key(|edge| edge.id);
        Ok(edges)
    }

    /// Refills the stacks that are nearly empty in parallel, which a walk could not.
    fn top_up(&mut self) {
        let low = self.first_arrows / 3;
        let most = (ROOM / self.stacks.len()).clamp(self.first_arrows, 1024);
        let vertices =
            self.stacks.par_iter_mut().zip(&mut self.sources).enumerate().with_min_len(64);
        vertices.for_each_init(Scratch::default, |scratch, (vertex, (stack, source))| {
            source.count = source.count.min(most);
            if stack.len() > 2 * most {
                stack.truncate(most);
                stack.shrink_to_fit();
            } else if stack.len() < low {
                source.count = most.min(2 * source.count);
                source.look(&self.graph, vertex, scratch, stack);
            }
        });
    }
}

fn edge_of(graph: &impl Incidence, vertex: usize, exit: &Arrow) -> Option<Edge> {
    let target = exit.target as usize;
    let mut found = None;
    graph.for_each_edge_between(vertex, target, |edge| {
        if exit.id().is_none_or(|id| id == edge.id) {
            found = Some(Edge { source: vertex.min(target), target: vertex.max(target), ..edge });
        }
    });
    found
}
