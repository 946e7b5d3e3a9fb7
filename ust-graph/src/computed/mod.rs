pub(crate) mod centring;
mod cloud;
pub(crate) mod kernel;
pub(crate) mod metric;
pub(crate) mod near;
pub(crate) mod points;

use std::fmt;
use std::sync::Arc;

use self::cloud::Cloud;
use crate::cells::KdTree;
use crate::graph::check_size;
use crate::scan::{EdgeRun, Insight};
use crate::{Edge, Error, Graph, Incidence};

/// A graph whose weights come from a function of the vertex pair, with no memory per edge.
///
/// The function is called as `weight(u, v)` with `u < v`, and returns 0 for "no edge". Pairs are
/// numbered in lexicographic order, and that number is the edge's id. Whoever reads the edges
/// checks the weights.
///
/// ```
/// use ust_graph::{ComputedGraph, Incidence};
///
/// let graph = ComputedGraph::new(1_000_000, |u, v| 1.0 / (v - u) as f64);
/// let mut degree = 0.0;
/// graph.for_each_edge_at(0, |edge| degree += edge.weight);
/// assert!((degree - 14.39).abs() < 0.01);
/// ```
#[derive(Clone)]
pub struct ComputedGraph<'a> {
    vertices: usize,
    weigh_row: Arc<WeighRow<'a>>,
    /// If it is a kernel's.
    cloud: Option<Arc<Cloud>>,
    may_underflow: bool,
}

/// Fills in the weights from a vertex to the consecutive vertices that begin at a target, and
/// lie on one side of it. One dynamic call serves many pairs, so the user's function is inlined in
/// the loop.
type WeighRow<'a> = dyn Fn(usize, usize, &mut [f64]) + Send + Sync + 'a;

impl<'a> ComputedGraph<'a> {
    /// Wraps a weight function, which must give the same value on every call.
    pub fn new(vertices: usize, weight: impl Fn(usize, usize) -> f64 + Send + Sync + 'a) -> Self {
        Self::by_rows(vertices, move |source, first, weights| {
            if first < source {
                (first..).zip(weights).for_each(|(target, slot)| *slot = weight(target, source));
            } else {
                (first..).zip(weights).for_each(|(target, slot)| *slot = weight(source, target));
            }
        })
    }

    pub(crate) fn by_rows(
        vertices: usize,
        weigh_row: impl Fn(usize, usize, &mut [f64]) + Send + Sync + 'a,
    ) -> Self {
        Self { vertices, weigh_row: Arc::new(weigh_row), cloud: None, may_underflow: false }
    }

    /// Whether it is a kernel's, and a pair may be no edge only because its weight is below the normal floats.
    pub fn may_underflow(&self) -> bool {
        self.may_underflow
    }

    fn kd_tree(&self) -> Option<&KdTree> {
        self.cloud.as_ref()?.tree.as_ref()
    }

    /// The same graph, which tells `watcher` how many pairs it has just weighed.
    #[doc(hidden)]
    #[must_use]
    pub fn watched(self, watcher: impl Fn(usize) + Send + Sync + 'a) -> Self {
        let unwatched = self.weigh_row;
        let weigh_row = move |from: usize, first: usize, weights: &mut [f64]| {
            unwatched(from, first, weights);
            watcher(weights.len());
        };
        Self { weigh_row: Arc::new(weigh_row), ..self }
    }

    /// The same edges with other weights. The function sees each with `source < target`.
    #[must_use]
    pub fn reweighted(self, weight: impl Fn(Edge) -> f64 + Send + Sync + 'a) -> Self {
        let Self { vertices, weigh_row, may_underflow, .. } = self;
        let weigh_row = move |from: usize, first: usize, weights: &mut [f64]| {
            weigh_row(from, first, weights);
            for (to, slot) in (first..).zip(weights).filter(|(_, slot)| **slot != 0.0) {
                let source = from.min(to);
                let target = from.max(to);
                *slot =
                    weight(Edge { id: pair_id(vertices, from, to), source, target, weight: *slot });
            }
        };
        Self { vertices, weigh_row: Arc::new(weigh_row), cloud: None, may_underflow }
    }

    /// The pair with this id, from its smaller end. Its weight is 0 if it is no edge.
    pub fn edge(&self, id: usize) -> Option<Edge> {
        let n = self.vertices;
        // Counted from the last, the rows have 1, 2, 3… pairs.
        let from_last = (n * n.saturating_sub(1) / 2).checked_sub(id)?.checked_sub(1)?;
        let rows_after = ((8 * from_last + 1).isqrt() - 1) / 2;
        let source = n - 2 - rows_after;
        let target = n - 1 - (from_last - rows_after * (rows_after + 1) / 2);
        let mut weight = [0.0];
        (self.weigh_row)(source, target, &mut weight);
        Some(Edge { id, source, target, weight: weight[0] })
    }

    /// Stores every pair, under the same ids.
    ///
    /// # Errors
    /// A weight is negative or not finite, there are 2³¹ or more pairs, or they would not fit in
    /// memory.
    pub fn to_graph(&self) -> Result<Graph, Error> {
        let n = check_size("vertices", self.vertices)?;
        let pairs = check_size("edges", n * n.saturating_sub(1) / 2)?;
        crate::sys::memory::check("storing the graph", 16 * pairs as u64)?;
        let (mut ends, mut weights) = (Vec::with_capacity(pairs), vec![0.0; pairs]);
        for source in 0..n {
            (self.weigh_row)(source, source + 1, &mut weights[ends.len()..][..n - source - 1]);
            ends.extend((source + 1..n).map(|target| [source as u32, target as u32]));
        }
        match weights.iter().position(|weight| !(0.0..f64::INFINITY).contains(weight)) {
            Some(edge) => Err(Error::Weight { edge, weight: weights[edge] }),
            None => Ok(Graph::from_valid(n, ends, weights)),
        }
    }
}

impl Incidence for ComputedGraph<'_> {
    fn vertex_count(&self) -> usize {
        self.vertices
    }

    fn insight(&self) -> Insight<'_> {
        Insight { points: self.kd_tree(), ..Insight::OURS }
    }

    #[inline]
    fn for_each_edge_at(&self, source: usize, mut visit: impl FnMut(Edge)) {
        self.scan_edges_at(source, &mut (), |(), _| false, |(), edge| visit(edge));
    }

    #[inline]
    fn scan_edges_at<S>(
        &self,
        source: usize,
        state: &mut S,
        absorb: impl Fn(&mut S, EdgeRun<'_>) -> bool,
        mut visit: impl FnMut(&mut S, Edge),
    ) {
        const BATCH: usize = 32 * EdgeRun::LENGTH;
        /// A neighbour from the k-d tree costs as much as this many pairs of a row.
        const PAIRS_PER_NEIGHBOUR: usize = 32;
        let n = self.vertices;
        let tree = self.kd_tree().filter(|_| self.may_underflow);
        if let Some(few) = tree.and_then(|tree| tree.neighbours(source, n / PAIRS_PER_NEIGHBOUR)) {
            for target in few {
                self.for_each_edge_between(source, target as usize, |edge| visit(state, edge));
            }
            return;
        }
        let mut batch = [0.0; BATCH];
        for side in [0..source, source + 1..n] {
            for start in side.clone().step_by(BATCH) {
                let batch = &mut batch[..BATCH.min(side.end - start)];
                (self.weigh_row)(source, start, batch);
                for (first, weights) in
                    (start..).step_by(EdgeRun::LENGTH).zip(batch.chunks(EdgeRun::LENGTH))
                {
                    let last_id = pair_id(n, source, first + weights.len() - 1);
                    if let Ok(weights) = weights.try_into()
                        && absorb(state, EdgeRun { first, last_id, weights })
                    {
                        continue;
                    }
                    for (target, &weight) in (first..).zip(weights).filter(|(_, w)| **w != 0.0) {
                        visit(
                            state,
                            Edge { id: pair_id(n, source, target), source, target, weight },
                        );
                    }
                }
            }
        }
    }

    fn for_each_edge_between(&self, source: usize, target: usize, mut visit: impl FnMut(Edge)) {
        let mut weight = [0.0];
        if source != target && source.max(target) < self.vertices {
            (self.weigh_row)(source, target, &mut weight);
        }
        if weight[0] != 0.0 {
            let id = pair_id(self.vertices, source, target);
            visit(Edge { id, source, target, weight: weight[0] });
        }
    }
}

/// The id of two different vertices in a computed graph.
#[inline]
pub fn pair_id(vertices: usize, u: usize, v: usize) -> usize {
    let low = u.min(v);
    let high = u.max(v);
    low * (2 * vertices - low - 1) / 2 + (high - low - 1)
}

impl fmt::Debug for ComputedGraph<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ComputedGraph").field("vertices", &self.vertices).finish_non_exhaustive()
    }
}
