use std::ops::Range;

use ust_graph::{Components, Graph};

use super::minor::minor;
use super::order::{NONE, column_lengths, inverse, order};
use crate::linalg::scale::Scale;
use crate::{Error, Factor, memory};
use ust_graph::sys::CompressedRows;

const SMALLEST_MINOR: usize = 1 << 12;

/// Finding the order takes about this much for each vertex and each edge.
const ORDERING_BYTES: u64 = 64;

const SKETCH_ADVICE: &str = "a sketch gives resistances within a relative epsilon in linear memory";

/// The symbolic stage of a [`Factor`]: an order of elimination and what it will cost.
///
/// The order is approximate minimum degree. A plan takes memory linear in the graph.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) order: Vec<u32>,
    pub(super) positions: Vec<u32>,
    /// The edges, under the position of the end that goes first.
    pub(super) edges: CompressedRows<LaterEdge>,
    pub(super) id_bound: usize,
    /// Children come before their parents.
    pub(super) fronts: Vec<Front>,
    pub(super) children: CompressedRows<u32>,
    pub(super) scale: Scale,
    pub(super) components: Components,
    memory_limit: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LaterEdge {
    pub position: u32,
    pub id: u32,
    pub weight: f64,
}

/// Consecutive pivots that are eliminated together in one dense matrix.
#[derive(Clone, Copy, Debug)]
pub(super) struct Front {
    pub first: usize,
    pub pivots: usize,
    /// The number of later vertices that they touch.
    pub boundary: usize,
}

impl Plan {
    /// Orders the vertices and counts the fill.
    pub fn new(graph: &Graph) -> Self {
        Self::ending_with(graph, &[])
    }

    /// Keeping one vertex of each component for the end adds at most an entry to each column.
    fn ending_with(graph: &Graph, grounds: &[usize]) -> Self {
        let (order, parents) = order(graph, grounds);
        let positions = inverse(&order);
        let edges = graph.edges().map(|edge| {
            let a = positions[edge.source];
            let b = positions[edge.target];
            let later = LaterEdge { position: a.max(b), id: edge.id as u32, weight: edge.weight };
            (a.min(b) as usize, later)
        });
        let edges = CompressedRows::new(order.len(), edges);
        let later = |position| edges.of(position).iter().map(|edge| edge.position as usize);
        let fronts = fronts(&parents, &column_lengths(&parents, later));
        let homes =
            fronts.iter().enumerate().flat_map(|(i, front)| std::iter::repeat_n(i, front.pivots));
        let homes = Vec::from_iter(homes);
        let children = fronts.iter().zip(0..).filter_map(|(front, child)| {
            let parent = parents[front.first + front.pivots - 1];
            (parent != NONE).then(|| (homes[parent as usize], child))
        });
        Self {
            children: CompressedRows::new(fronts.len(), children),
            id_bound: graph.id_bound(),
            scale: Scale::of(graph),
            components: graph.components(),
            memory_limit: None,
            order,
            positions,
            edges,
            fronts,
        }
    }

    /// A plan, if it fits in the free memory and takes at most this many operations.
    ///
    /// Ordering an expander takes about quadratic time. So a large graph is first judged by the
    /// plans of ever larger minors, for as long as those fill in, and a hopeless one is refused
    /// long before [`Plan::new`] would end.
    ///
    /// # Errors
    /// It would take more memory or operations. To set another limit on memory, use [`Plan::new`].
    pub fn within(graph: &Graph, operations: u64) -> Result<Self, Error> {
        Self::checked(graph, operations, &[])
    }

    /// As [`Plan::within`], with the `grounds` after the rest of their components.
    pub(crate) fn checked(
        graph: &Graph,
        operations: u64,
        grounds: &[usize],
    ) -> Result<Self, Error> {
        let needed = ORDERING_BYTES * (graph.vertex_count() + graph.edge_count()) as u64;
        memory::check("exact elimination", needed, None, SKETCH_ADVICE)?;
        let checked = |plan: Self| match plan.operations() {
            needed if needed > operations as f64 => {
                Err(Error::Operations { needed, limit: operations as f64 })
            }
            _ => plan.check_memory().map(|()| plan),
        };
        let mut size = SMALLEST_MINOR;
        if graph.vertex_count() >= 3 * size {
            let halves = graph
                .edges()
                .flat_map(|e| [(e.source, e.target as u32), (e.target, e.source as u32)]);
            let neighbours = CompressedRows::new(graph.vertex_count(), halves);
            while 3 * size <= graph.vertex_count()
                && checked(Self::new(&minor(graph, &neighbours, size)?))?.entries()
                    > (size as u64).pow(2) / 50
            {
                size *= 2;
            }
        }
        checked(Self::ending_with(graph, grounds))
    }

    /// Sets the most memory that [`Plan::factor`] may take, in place of what the machine has free.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// The number of entries in the factor.
    pub fn entries(&self) -> u64 {
        self.fronts.iter().map(|front| front.entries() as u64).sum()
    }

    /// The number of multiply-adds in the factorisation, to which its time is about proportional.
    /// The scores of all edges take twice as many again.
    pub fn operations(&self) -> f64 {
        let dense = |size: usize| (size as f64).powi(3) / 6.0;
        self.fronts.iter().map(|front| dense(front.size()) - dense(front.boundary)).sum()
    }

    /// The most memory in use while the factor, and then the scores of all edges, are computed.
    pub fn bytes(&self) -> u64 {
        let mut waiting = 0;
        let mut most_waiting = 0;
        let mut largest = 0;
        let mut rows = 0;
        for (index, front) in self.fronts.iter().enumerate() {
            let children = self.children.of(index).iter().map(|&c| self.fronts[c as usize]);
            waiting += triangle(front.boundary);
            waiting -= children.map(|child| triangle(child.boundary)).sum::<usize>();
            (most_waiting, largest) = (most_waiting.max(waiting), largest.max(front.size()));
            rows += front.size();
        }
        let floats = self.entries() as f64 + most_waiting as f64 + (largest as f64).powi(2);
        (8.0 * floats) as u64 + (4 * rows + 64 * (self.order.len() + self.id_bound)) as u64
    }

    /// Carries out the elimination.
    ///
    /// # Errors
    /// It would not fit in memory, or the graph hangs together by edges 10³⁰⁰ times lighter than
    /// its heaviest.
    pub fn factor(self) -> Result<Factor, Error> {
        self.check_memory()?;
        super::numeric::eliminate(self)
    }

    /// The factor of the same edges with other weights, by id, none far above 1.
    pub(crate) fn factor_with(&self, weights: &[f64]) -> Result<Factor, Error> {
        let mut plan = Self { scale: Scale::between(0, 500), ..self.clone() };
        plan.edges.items.iter_mut().for_each(|edge| edge.weight = weights[edge.id as usize]);
        super::numeric::eliminate(plan)
    }

    fn check_memory(&self) -> Result<(), Error> {
        memory::check("exact elimination", self.bytes(), self.memory_limit, SKETCH_ADVICE)
    }
}

impl Front {
    pub fn size(&self) -> usize {
        self.pivots + self.boundary
    }

    pub fn positions(&self) -> Range<usize> {
        self.first..self.first + self.pivots
    }

    pub fn entries(&self) -> usize {
        triangle(self.size()) - triangle(self.boundary)
    }
}

/// The number of pairs.
pub(super) fn triangle(size: usize) -> usize {
    size * size.saturating_sub(1) / 2
}

/// Joins each column to the front of its last child while that stores few extra zeros.
fn fronts(parents: &[u32], lengths: &[u32]) -> Vec<Front> {
    let mut fronts = Vec::<Front>::new();
    let mut needed = 0;
    for (position, &length) in lengths.iter().enumerate() {
        let boundary = length as usize;
        if let Some(last) = fronts.last_mut().filter(|_| parents[position - 1] as usize == position)
        {
            let joined = Front { pivots: last.pivots + 1, boundary, ..*last };
            if joined.entries() - (needed + boundary) <= 8 + needed / 10 {
                (*last, needed) = (joined, needed + boundary);
                continue;
            }
        }
        fronts.push(Front { first: position, pivots: 1, boundary });
        needed = boundary;
    }
    fronts
}
