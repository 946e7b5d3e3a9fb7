use std::borrow::Cow;

use petgraph::unionfind::UnionFind;
use ust_graph::{Edge, Graph};

use crate::Error;
use crate::edge_set::EdgeSet;
use crate::rooted::hang;

/// Conditions on a random tree. The law is still ∝ ∏ w, among the trees or forests that meet them.
///
/// ```
/// use ust_local::{Constraints, Graph, TreeSampler};
///
/// let square = Graph::from_edges(4, (0..4).map(|v| (v, (v + 1) % 4, 1.0)))?;
/// let constraints = Constraints::new().include([0]).exclude([2]);
/// let sampler = TreeSampler::builder(&square).constraints(constraints).build()?;
/// assert_eq!(sampler.sample_seeded(1, 0).ids(), [0, 1, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constraints {
    included: Vec<usize>,
    excluded: Vec<usize>,
    roots: Vec<usize>,
    per_component: bool,
}

/// A graph in which constraints are built in, for a sampler that knows of none.
///
/// Its spanning forests, with the forced edges added, are the trees that meet the constraints.
#[derive(Clone, Debug)]
pub struct Contraction<'g> {
    graph: Cow<'g, Graph>,
    forced: Vec<usize>,
    /// For each vertex, one of those that it stands for. It is empty if nothing was merged.
    leaders: Vec<usize>,
}

impl Constraints {
    /// No conditions: a spanning tree of a connected graph.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces the edges with these ids into the tree.
    #[must_use]
    pub fn include(mut self, ids: impl IntoIterator<Item = usize>) -> Self {
        self.included.extend(ids);
        self
    }

    /// Keeps the edges with these ids out of the tree.
    #[must_use]
    pub fn exclude(mut self, ids: impl IntoIterator<Item = usize>) -> Self {
        self.excluded.extend(ids);
        self
    }

    /// Asks for a forest in which each tree has exactly one of these vertices.
    #[must_use]
    pub fn roots(mut self, vertices: impl IntoIterator<Item = usize>) -> Self {
        self.roots.extend(vertices);
        self
    }

    /// Accepts a disconnected graph: each component without a root gets a spanning tree. The components
    /// are those that the excluded edges leave.
    #[must_use]
    pub fn per_component(self) -> Self {
        Self { per_component: true, ..self }
    }

    /// The ids that are kept out.
    pub fn excluded(&self) -> &[usize] {
        &self.excluded
    }

    /// The ids that are forced in.
    pub fn included(&self) -> &[usize] {
        &self.included
    }

    /// The same conditions on a graph that has other ids for these edges.
    #[must_use]
    pub fn renumbered(mut self, new_id: impl Fn(usize) -> usize) -> Self {
        self.included.iter_mut().chain(&mut self.excluded).for_each(|id| *id = new_id(*id));
        self
    }

    /// Merges the roots and the ends of each included edge, and deletes the excluded edges.
    ///
    /// # Errors
    /// No tree meets the constraints, or they name an edge or a vertex that the graph lacks.
    pub fn apply<'g>(&self, graph: &'g Graph) -> Result<Contraction<'g>, Error> {
        let excluded = self.check_names(graph)?;
        let mut forced = self.included.clone();
        forced.sort_unstable();
        forced.dedup();
        let unchanged = forced.is_empty() && self.excluded.is_empty() && self.roots.len() < 2;
        let (merged, leaders) = if unchanged {
            (Cow::Borrowed(graph), Vec::new())
        } else {
            let (merged, leaders) = self.merge(graph, &forced)?;
            (Cow::Owned(merged), leaders)
        };
        if !self.per_component && merged.components().count() > 1 {
            return Err(self.disconnected(graph));
        }
        let Some(excluded) = excluded else {
            return Ok(Contraction { graph: merged, forced, leaders });
        };
        let rest =
            merged.reweighted(|edge| if excluded.contains(edge.id) { 0.0 } else { edge.weight })?;
        if self.per_component {
            return Ok(Contraction { graph: Cow::Owned(rest), forced, leaders });
        }
        let parts = rest.components();
        let crossing = merged.edges().filter(|edge| parts.of(edge.source) != parts.of(edge.target));
        match Vec::from_iter(crossing.map(|edge| edge.id)) {
            edges if edges.is_empty() => {
                Ok(Contraction { graph: Cow::Owned(rest), forced, leaders })
            }
            edges => Err(Error::ExcludedCut { edges }),
        }
    }

    /// The included and the excluded edges, if there are no other conditions.
    pub(crate) fn on_edges_only(&self) -> Option<[&[usize]; 2]> {
        (self.roots.is_empty() && !self.per_component).then_some([&self.included, &self.excluded])
    }

    /// Whether a contraction under these is sure to be connected.
    pub(crate) fn is_connected(&self) -> bool {
        !self.per_component
    }

    fn disconnected(&self, graph: &Graph) -> Error {
        let components = graph.components();
        let mut rooted = vec![self.roots.is_empty(); components.count()];
        self.roots.iter().for_each(|&root| rooted[components.of(root)] = true);
        let rootless = components.first_vertices().find(|&vertex| !rooted[components.of(vertex)]);
        rootless.map_or(Error::Disconnected { components }, |vertex| Error::Rootless { vertex })
    }

    /// Returns the excluded edges, if there are any.
    fn check_names(&self, graph: &Graph) -> Result<Option<EdgeSet>, Error> {
        let vertices = graph.vertex_count();
        if vertices == 0 {
            return Err(Error::Empty);
        }
        if let Some(&vertex) = self.roots.iter().find(|&&root| root >= vertices) {
            return Err(Error::Vertex { vertex, vertices });
        }
        let find =
            |edge| graph.edge(edge).ok_or(Error::Edge { edge, reason: "is not in the graph" });
        let mut excluded = None;
        for &id in &self.excluded {
            find(id)?;
            excluded.get_or_insert_with(|| EdgeSet::new(graph.id_bound())).insert(id);
        }
        for &edge in &self.included {
            let reason = match find(edge)? {
                found if found.source == found.target => "is a loop, so no tree includes it",
                found if found.weight == 0.0 => "has weight zero, so no tree includes it",
                _ if excluded.as_ref().is_some_and(|set| set.contains(edge)) => {
                    "is both included and excluded"
                }
                _ => continue,
            };
            return Err(Error::Edge { edge, reason });
        }
        Ok(excluded)
    }

    fn merge(&self, graph: &Graph, forced: &[usize]) -> Result<(Graph, Vec<usize>), Error> {
        let vertices = graph.vertex_count();
        let mut sets = UnionFind::<usize>::new(vertices);
        for pair in self.roots.windows(2) {
            sets.union(pair[0], pair[1]);
        }
        let forced = Vec::from_iter(forced.iter().filter_map(|&id| graph.edge(id)));
        if let Some(last) = forced.iter().position(|edge| !sets.union(edge.source, edge.target)) {
            return Err(Error::ForcedCycle {
                edges: self.cycle(vertices, &forced[..last], forced[last]),
            });
        }
        let leaders = sets.into_labeling();
        let kept = Vec::from_iter((0..vertices).filter(|&vertex| leaders[vertex] == vertex));
        let mut numbers = vec![0; vertices];
        kept.iter().enumerate().for_each(|(number, &leader)| numbers[leader] = number);
        let records = (0..graph.id_bound()).filter_map(|id| graph.edge(id));
        let number = |vertex: usize| numbers[leaders[vertex]];
        let edges = records.map(|edge| (number(edge.source), number(edge.target), edge.weight));
        Ok((Graph::from_edges(kept.len(), edges)?, kept))
    }

    /// The cycle that `closing` makes in `forest`, where the roots count as one vertex.
    fn cycle(&self, vertices: usize, forest: &[Edge], closing: Edge) -> Vec<usize> {
        let upward = hang(vertices, forest.iter().copied(), self.roots.iter().copied());
        let mut cycle = std::collections::BTreeSet::from([closing.id]);
        for end in [closing.source, closing.target] {
            for edge in std::iter::successors(upward[end], |edge| upward[edge.target]) {
                // What the two ways up share is not on the cycle.
                if !cycle.remove(&edge.id) {
                    cycle.insert(edge.id);
                }
            }
        }
        Vec::from_iter(cycle)
    }
}

impl Contraction<'_> {
    /// One of the original vertices that this vertex of [`Contraction::graph`] stands for.
    pub fn original(&self, vertex: usize) -> usize {
        self.leaders.get(vertex).copied().unwrap_or(vertex)
    }

    /// The graph that is left. Its edges keep their ids; its vertices may have new numbers.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The ids of the included edges, ascending.
    pub fn forced(&self) -> &[usize] {
        &self.forced
    }
}
