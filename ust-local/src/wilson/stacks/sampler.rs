use rayon::prelude::*;
use ust_graph::scan::{Look, Row};
use ust_graph::{Edge, Incidence, Seed};

use super::{Arrow, FIRST_ARROWS, draw_arrows, erase_loops, strongest};
use crate::wilson::traps::CellTraps;
use crate::{Error, Method};

/// All stacks together may hold this many arrows more than they first draw, and eight for each vertex.
const ROOM: usize = 1 << 20;

/// A look through a k-d tree costs little, so it draws only this many arrows at first.
const FIRST_ARROWS_OF_A_POINT: usize = 6;

/// A trial past traps may take this many times the steps of a plain walk. That is still far quicker than the
/// paper's walk, which would come next.
const PATIENCE: u64 = 8;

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
    stream_seed: Seed,
    ln_strengths: Vec<f64>,
    traps: Option<CellTraps>,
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
        let rng = &mut self.stream_seed.index(self.looks).rng();
        self.looks += 1;
        let (look, ln_strength) = Look::at(graph, graph.insight().points, vertex, row);
        draw_arrows(&look, self.count, stack, rng);
        ln_strength
    }
}

/// What refills a stack that has run out during one tree. A vertex that has is likely to again, so it draws more,
/// while there is room.
fn refiller(graph: &impl Incidence, sources: &mut [Source]) -> impl FnMut(usize, &mut Vec<Arrow>) {
    let mut row = Row::default();
    let mut spare = ROOM + 8 * sources.len();
    move |vertex, stack| {
        let source = &mut sources[vertex];
        let more = source.count.min(spare);
        (source.count, spare) = (source.count + more, spare - more);
        source.look(graph, vertex, &mut row, stack);
    }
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
        let mut ln_strengths = vec![0.0; vertices];
        let mut slots =
            Vec::from_iter(stacks.iter_mut().zip(&mut sources).zip(&mut ln_strengths).enumerate());
        if let Some(tree) = graph.insight().points {
            // Neighbours open the same cells.
            slots.par_sort_by_cached_key(|&(vertex, _)| tree.place_of(vertex));
        }
        let faults = slots.into_par_iter().map_init(
            Row::default,
            |row, (vertex, ((stack, source), ln_strength))| {
                *ln_strength = source.look(&graph, vertex, row, stack);
                row.fault
            },
        );
        if let Some(Edge { id, weight, .. }) =
            faults.flatten_iter().min_by_key(|edge| (edge.source, edge.id))
        {
            return Err(ust_graph::Error::Weight { edge: id, weight }.into());
        }
        let root = strongest(ln_strengths.iter().copied());
        Ok(Self {
            graph,
            root,
            stacks,
            sources,
            first_arrows,
            budget: 64 * vertices as u64 + (1 << 16),
            stream_seed,
            ln_strengths,
            traps: None,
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
        let exits = if self.traps.is_some() { self.walk_past_traps(u64::MAX) } else { self.walk() };
        let exits = exits.ok_or(Error::TooSlow { method: Method::Wilson, steps: self.budget })?;
        let edges =
            exits.par_iter().filter_map(|(vertex, exit)| edge_of(&self.graph, *vertex, exit));
        let mut edges: Vec<_> = edges.collect();
        edges.par_sort_unstable_by_key(|edge| edge.id);
        Ok(edges)
    }

    /// Tries to leave traps in one move each, given the heaviest forest of a kernel's points. If a trial does, so do
    /// all later trees, with no budget, and they are forests if the graph is disconnected.
    ///
    /// This is for `ust` only, which pins this crate's version. It may change in any release.
    #[doc(hidden)]
    pub fn gets_past_traps(&mut self, forest: &[Edge]) -> bool {
        let Some(tree) = self.graph.insight().points else { return false };
        let degrees = Vec::from_iter(self.ln_strengths.iter().map(|log| log.exp()));
        self.traps = CellTraps::new(tree, forest, &degrees, self.stream_seed.purpose("traps"));
        // The trial's tree is not returned, since its steps depend on it.
        let has_passed = self.walk_past_traps(PATIENCE.saturating_mul(self.budget)).is_some();
        self.traps.take_if(|_| !has_passed);
        has_passed
    }

    /// Each vertex but the root with its arrow.
    fn walk(&mut self) -> Option<Vec<(usize, Arrow)>> {
        let refill = refiller(&self.graph, &mut self.sources);
        let exits = erase_loops(&mut self.stacks, self.root, self.budget, refill)?;
        Some(exits.into_iter().enumerate().filter(|&(vertex, _)| vertex != self.root).collect())
    }

    fn walk_past_traps(&mut self, budget: u64) -> Option<Vec<(usize, Arrow)>> {
        let mut refill = refiller(&self.graph, &mut self.sources);
        let next_arrow = |vertex: u32| {
            let stack = &mut self.stacks[vertex as usize];
            if stack.is_empty() {
                refill(vertex as usize, stack);
            }
            stack.pop().expect("a vertex with no edge is a root").target
        };
        let pairs = self.traps.as_mut()?.grow(self.graph.insight().points?, next_arrow, budget)?;
        let as_arrow =
            |[vertex, parent]: [u32; 2]| (vertex as usize, Arrow::new(parent as usize, None));
        Some(pairs.into_iter().map(as_arrow).collect())
    }

    /// Refills the stacks that are nearly empty in parallel, which a walk could not.
    fn top_up(&mut self) {
        let low = self.first_arrows / 3;
        let most = (ROOM / self.stacks.len()).clamp(self.first_arrows, 1024);
        let vertices =
            self.stacks.par_iter_mut().zip(&mut self.sources).enumerate().with_min_len(64);
        vertices.for_each_init(Row::default, |row, (vertex, (stack, source))| {
            source.count = source.count.min(most);
            if stack.len() > 2 * most {
                stack.truncate(most);
                stack.shrink_to_fit();
            } else if stack.len() < low {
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
        if exit.id().is_none_or(|id| id == edge.id) {
            found = Some(Edge { source: vertex.min(target), target: vertex.max(target), ..edge });
        }
    });
    found
}
