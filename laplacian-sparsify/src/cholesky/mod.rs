mod edges;
mod flows;
mod halves;
mod minor;
mod numeric;
mod order;
mod pairs;
mod plan;
mod reduction;
mod rows;
mod solve;
mod totals;

use ndarray::{Array1, ArrayView1};
use ust_graph::Graph;

pub(crate) use self::halves::Halves;
pub use self::plan::Plan;
pub use self::reduction::reduce;
pub use self::rows::ResistanceRows;
pub use self::totals::kemeny_constant;
use crate::Error;
use crate::linalg::pseudoinverse::pseudo_solve;

/// The sparse Cholesky factor of a Laplacian, from which exact electrical answers follow.
///
/// Eliminating a vertex takes a Schur complement, which on a graph is the star–mesh transform. Its degree is always taken as the sum of
/// its edges. Nothing is subtracted, so the factor keeps its relative accuracy however far apart
/// the weights are, up to a ratio of 10³⁰⁰. Each component is factored by itself.
///
/// ```
/// use laplacian_sparsify::Factor;
/// use ust_graph::Graph;
///
/// let path = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1e-16), (2, 3, 1.0)])?;
/// let resistance = Factor::new(&path)?.resistance(0, 3)?;
/// assert!((resistance / 1e16 - 1.0).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Factor {
    plan: Plan,
    /// The rows of each front: its pivots, and then its boundary, as positions in the order.
    rows: Vec<u32>,
    /// By position, where the column lies in `rows` and in `values`.
    columns: Vec<Column>,
    /// An edge's weight at the time of elimination, over the root of the pivot's degree.
    values: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Column {
    rows: usize,
    values: usize,
    length: usize,
    root_degree: f64,
}

/// A vertex and its edges at the moment of its elimination, in a unit of the factor's choosing.
///
/// Its neighbours are named by their positions in the order of elimination. With `values` as l, the edge
/// to neighbour a weighs l\[a\]·`root_degree`, and the elimination adds l\[a\]·l\[b\] between a and b.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Star<'a> {
    /// Later positions, ascending. The last vertex of a component has none.
    pub neighbours: &'a [u32],
    /// A value for each neighbour. It may be zero.
    pub values: &'a [f64],
    /// The square root of the sum of the edges.
    pub root_degree: f64,
}

impl Factor {
    /// Plans the elimination and carries it out.
    ///
    /// # Errors
    /// As [`Plan::factor`].
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        Plan::within(graph, u64::MAX)?.factor()
    }

    /// The vertices in the order of their elimination.
    pub(crate) fn order(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.plan.order.iter().map(|&vertex| vertex as usize)
    }

    /// The star of the vertex at this position in the order.
    ///
    /// # Panics
    /// The position is not below the number of vertices.
    #[inline]
    pub(crate) fn star(&self, position: usize) -> Star<'_> {
        let Column { rows, values, length, root_degree } = self.columns[position];
        let neighbours = &self.rows[rows..][..length];
        let values = &self.values[values..][..length];
        Star { neighbours, values, root_degree }
    }

    /// A weight of the graph in the unit of the stars.
    pub(crate) fn scaled(&self, weight: f64) -> f64 {
        self.plan.scale.apply(weight)
    }

    /// The natural logarithm of Σ ∏ w over the forests with a spanning tree in each component.
    pub fn ln_tree_count(&self) -> f64 {
        let pivots = self.columns.iter().filter(|column| column.length > 0);
        // Scaling back before the logarithm saves the digits that a difference would lose.
        let ln_degree = |column: &Column| 2.0 * (column.root_degree / self.plan.scale.root()).ln();
        pivots.map(ln_degree).fold(0.0, |sum, term| sum + term)
    }

    /// The potentials L⁺b for the currents b, with mean zero in each component. Currents that do
    /// not sum to zero in a component lose their mean.
    ///
    /// # Errors
    /// There is not one finite current for each vertex.
    pub fn solve(&self, currents: ArrayView1<'_, f64>) -> Result<Array1<f64>, Error> {
        pseudo_solve(&self.plan.components, self.plan.scale, currents, |mut by_vertex| {
            let mut x = Vec::from_iter(self.order().map(|vertex| by_vertex[vertex]));
            self.solve_grounded(&mut x);
            self.order().zip(x).for_each(|(vertex, potential)| by_vertex[vertex] = potential);
            Ok(by_vertex)
        })
    }
}

impl Star<'_> {
    #[inline]
    fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.neighbours.iter().zip(self.values).map(|(&later, &value)| (later as usize, value))
    }
}

/// A factor's columns, for a sampler that puts the vertices back one by one.
#[derive(Clone, Debug)]
pub struct Stars(Factor);

impl Stars {
    /// Opens a factor.
    pub fn of(factor: Factor) -> Self {
        Self(factor)
    }

    /// The vertices in the order of their elimination.
    pub fn order(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.0.order()
    }

    /// The star of the vertex at this position in that order.
    #[inline]
    pub fn star(&self, position: usize) -> Star<'_> {
        self.0.star(position)
    }

    /// A weight of the graph in the unit of the stars.
    pub fn scaled(&self, weight: f64) -> f64 {
        self.0.scaled(weight)
    }
}

/// For each front of a plan, the vertices that it eliminates and the numbers of its children. Those come
/// before it.
pub fn fronts_of(plan: &Plan) -> impl Iterator<Item = (&[u32], &[u32])> {
    let fronts = plan.fronts.iter().enumerate();
    fronts.map(|(number, front)| (&plan.order[front.positions()], plan.children.of(number)))
}
