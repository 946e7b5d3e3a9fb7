//! A graph in memory, with only the pairs that matter if it is a kernel's on many points.

use std::sync::Arc;

use ust_graph::sys::memory;
use ust_graph::{ComputedGraph, Edge, Graph, Incidence, Nearness, pair_id};
use ust_local::Constraints;

use crate::law::bottleneck;
use crate::{AnyGraph, Error};

/// Beside an edge this heavy, all that underflow weigh less than rounding.
const LEAST_BOTTLENECK: f64 = 1e-275;

/// A stored graph that has the trees, the count, the resistances and the currents of an [`AnyGraph`].
///
/// Of a [`Kernel`](crate::Kernel) on over 2,048 points it keeps only the *near* pairs. A random tree has any of the
/// others with a chance below 2⁻⁵³, and they change no resistance by more than that share (proved). Under a narrow
/// kernel that leaves some tens of edges for each point. Any other graph is stored whole.
///
/// ```
/// use ust::{AnyGraph, Circuit, Kernel, NearGraph, ndarray::Array2};
///
/// let line = Array2::from_shape_fn((50_000, 1), |(point, _)| point as f64);
/// let near = NearGraph::new(&Kernel::Gaussian(0.1).graph(line.view())?.into())?;
/// assert_eq!((near.graph().edge_count(), near.original_id(1)), (49_999, 49_999));
/// let resistance = Circuit::new(near.graph()).resistances(&[(0, 10)])?[0];
/// assert!((resistance.ln() - 10f64.ln() - 50.0).abs() < 1e-9);
/// # Ok::<(), ust::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NearGraph {
    graph: Arc<Graph>,
    /// The graph that it is a part of, unless it is whole.
    original: Option<ComputedGraph<'static>>,
}

/// Which of a large kernel's pairs are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Those that the best tree and the components depend on.
    Forest,
    Near,
    Whole,
}

impl NearGraph {
    /// It takes near-linear time in up to six dimensions, if the result is sparse.
    ///
    /// # Errors
    /// As [`AnyGraph::stored`].
    pub fn new(graph: &AnyGraph) -> Result<Self, Error> {
        match graph {
            AnyGraph::Logs(_) => Err(graph.unstorable()),
            _ => Self::under(graph, &Constraints::new().per_component(), Reach::Near),
        }
    }

    /// The edges that are kept. They have ids of their own, in the original order.
    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    /// Whether every edge is kept, under its original id.
    pub fn is_whole(&self) -> bool {
        self.original.is_none()
    }

    /// The id that an edge of [`NearGraph::graph`] has in the original.
    pub fn original_id(&self, id: usize) -> usize {
        let ends = self.original.as_ref().zip(self.graph.edge(id));
        ends.map_or(id, |(original, edge)| {
            pair_id(original.vertex_count(), edge.source, edge.target)
        })
    }

    /// An edge under its original id.
    pub(crate) fn edge(&self, id: usize) -> Option<Edge> {
        Some(Edge { id: self.original_id(id), ..self.graph.edge(id)? })
    }

    /// For trees under these constraints. Of [`AnyGraph::Logs`] it is the shape.
    pub(crate) fn under(
        graph: &AnyGraph,
        constraints: &Constraints,
        reach: Reach,
    ) -> Result<Self, Error> {
        let near = match graph.large_cloud() {
            Some(cloud) if reach == Reach::Forest => Self::skeleton(cloud, constraints)?.0,
            Some(cloud) if reach == Reach::Near => Self::of_cloud(cloud, constraints)?,
            _ => Self { graph: graph.shape()?, original: None },
        };
        if matches!(graph, AnyGraph::Computed(computed) if computed.may_underflow()) {
            near.check_underflow(constraints)?;
        }
        Ok(near)
    }

    /// The heaviest forest without the excluded edges, as a list, and as a graph with the edges that the
    /// constraints name. It fails just if no tree meets those.
    pub(crate) fn skeleton(
        cloud: &ComputedGraph<'static>,
        constraints: &Constraints,
    ) -> Result<(Self, Vec<Edge>), Error> {
        let forest = cloud.heaviest_forest(constraints.excluded());
        let skeleton = Self::of_pairs(cloud, forest.iter().map(ends).collect(), constraints)?;
        let checked = skeleton.own(constraints).apply(&skeleton.graph).map(drop);
        checked.map_err(|error| skeleton.with_original_ids(error))?;
        Ok((skeleton, forest))
    }

    fn of_cloud(cloud: &ComputedGraph<'static>, constraints: &Constraints) -> Result<Self, Error> {
        let (skeleton, forest) = Self::skeleton(cloud, constraints)?;
        let nearness = Nearness::new(cloud, &forest);
        let needed = memory::graph_bytes(skeleton.graph.vertex_count(), nearness.expected_pairs());
        memory::check("storing the graph", needed)?;
        Self::of_pairs(cloud, nearness.pairs(), constraints)
    }

    fn of_pairs(
        cloud: &ComputedGraph<'static>,
        mut pairs: Vec<[u32; 2]>,
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        for &edge in constraints.excluded().iter().chain(constraints.included()) {
            let missing = ust_local::Error::Edge { edge, reason: "is not in the graph" };
            pairs.push(ends(&cloud.edge(edge).ok_or(missing)?));
        }
        let is_whole = |graph: &Graph| cloud.edge(graph.id_bound()).is_none();
        let graph = cloud.subgraph(pairs)?;
        Ok(Self { original: (!is_whole(&graph)).then(|| cloud.clone()), graph: Arc::new(graph) })
    }

    /// The constraints that it was made for, under its own ids.
    pub(crate) fn own(&self, constraints: &Constraints) -> Constraints {
        if self.is_whole() {
            return constraints.clone();
        }
        constraints.clone().renumbered(|original| {
            let mut candidates = 0..self.graph.id_bound();
            while !candidates.is_empty() {
                let middle = candidates.start.midpoint(candidates.end);
                if self.original_id(middle) < original {
                    candidates.start = middle + 1
                } else {
                    candidates.end = middle
                }
            }
            candidates.start
        })
    }

    fn with_original_ids(&self, mut error: ust_local::Error) -> ust_local::Error {
        use ust_local::Error::{Edge, ExcludedCut, ForcedCycle};
        let ids = match &mut error {
            ForcedCycle { edges } | ExcludedCut { edges } => &mut edges[..],
            Edge { edge, .. } => std::slice::from_mut(edge),
            _ => &mut [],
        };
        ids.iter_mut().for_each(|id| *id = self.original_id(*id));
        error
    }

    /// Refuses exclusions that leave a kernel's tree to weights that underflow.
    fn check_underflow(&self, constraints: &Constraints) -> Result<(), Error> {
        if constraints.excluded().is_empty() {
            return Ok(());
        }
        let exclusion =
            Constraints::new().exclude(constraints.excluded().iter().copied()).per_component();
        let rest = self.own(&exclusion).apply(&self.graph)?;
        let is_cut = rest.graph().components().count() > self.graph.components().count();
        if is_cut || bottleneck(rest.graph()) < LEAST_BOTTLENECK {
            return Err(Error::options(
                "without the excluded edges, a tree needs weights that underflow in 64-bit floats; take a wider kernel, or give the edges as log-weights",
            ));
        }
        Ok(())
    }
}

fn ends(edge: &Edge) -> [u32; 2] {
    [edge.source as u32, edge.target as u32]
}
