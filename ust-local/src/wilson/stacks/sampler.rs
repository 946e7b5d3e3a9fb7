use rayon::prelude::*;
use ust_graph::scan::Row;
use ust_graph::{Edge, Incidence, Seed};

use super::{Arrow, FIRST_ARROWS, draw_arrows, erase_loops, strongest};
use crate::{Error, Method};

/// All stacks together may hold this many arrows, or [`FIRST_ARROWS`] a vertex if that is more.
const ROOM: usize = 1 << 20;

/// Draws exact spanning trees of any [`Incidence`], in memory linear in the vertices.
///
/// It is Wilson's algorithm, with many steps from a vertex drawn in one look at its edges. On a
/// dense graph the first tree takes about one look at every edge, on the current rayon pool, and
/// each further tree a small part of that. The trees depend only on the seed.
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
        row: &mut Row,
        stack: &mut Vec<Arrow>,
    ) -> f64 {
        let ln_strength = row.load(graph, vertex);
        draw_arrows(row, self.count, stack, &mut self.stream_seed.index(self.looks).rng());
        self.looks += 1;
        ln_strength
    }
}

impl<G: Incidence> RowSampler<G> {
    /// Looks at every edge once.
    ///
    /// # Errors
    /// The graph is empty or too large, a weight is negative or not finite, or the graph breaks the
    /// rules of [`Incidence`].
    pub fn new(graph: G, seed: u64) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        if vertices == 0 {
            return Err(Error::Empty);
        }
        ust_graph::sys::memory::check(
            "the arrows of a random walk",
            (vertices as u64).saturating_mul(1024),
        )?;
        ust_graph::scan::inspect_all(&graph)?;
        let stream_seed = Seed::new(seed).purpose("arrows");
        let source = |vertex| Source {
            stream_seed: stream_seed.index(vertex),
            looks: 0,
            count: FIRST_ARROWS,
        };
        let mut sources = Vec::from_iter((0..vertices as u64).map(source));
        let mut stacks = vec![Vec::new(); vertices];
        let looks = stacks.par_iter_mut().zip(&mut sources).enumerate();
        let looks = looks.map_init(Row::default, |row, (vertex, (stack, source))| {
            let ln_strength = source.look(&graph, vertex, row, stack);
            row.fault.map_or(Ok(ln_strength), |Edge { id, weight, .. }| {
                Err(ust_graph::Error::Weight { edge: id, weight })
            })
        });
        let ln_strengths = looks.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        let root = strongest(ln_strengths.into_iter());
        Ok(Self { graph, root, stacks, sources, budget: 64 * vertices as u64 + (1 << 16) })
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
        let Self { graph, root, stacks, sources, budget } = self;
        let mut row = Row::default();
        let mut spare = ROOM;
        let refill = |vertex: usize, stack: &mut Vec<Arrow>| {
            // A vertex that runs out is likely to again, so it draws more, while there is room.
            let source = &mut sources[vertex];
            let more = source.count.min(spare);
            (source.count, spare) = (source.count + more, spare - more);
            source.look(graph, vertex, &mut row, stack);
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
        const LOW: usize = 8;
        let most = (ROOM / self.stacks.len()).clamp(FIRST_ARROWS, 1024);
        let vertices =
            self.stacks.par_iter_mut().zip(&mut self.sources).enumerate().with_min_len(64);
        vertices.for_each_init(Row::default, |row, (vertex, (stack, source))| {
            source.count = source.count.min(most);
            if stack.len() > 2 * most {
                stack.truncate(most);
                stack.shrink_to_fit();
            } else if stack.len() < LOW {
                source.count = most.min(2 * source.count);
                source.look(&self.graph, vertex, row, stack);
            }
        });
    }
}

fn edge_of(graph: &impl Incidence, vertex: usize, exit: &Arrow) -> Option<Edge> {
    let target = exit.target as usize;
    let mut found = None;
    graph.for_each_edge_between(vertex, target, |edge| {
        if exit.id.is_none_or(|id| id == edge.id) {
            found = Some(Edge { source: vertex.min(target), target: vertex.max(target), ..edge });
        }
    });
    found
}
