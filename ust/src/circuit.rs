use std::f64::consts::LN_2;
use std::fmt;

use laplacian_sparsify::{EdgeScore, Factor, Plan, Sketcher};
use ust_graph::Graph;

use crate::Error;

/// About what a core was measured to do in a dense elimination.
const OPERATIONS_PER_SECOND: f64 = 1e10;

/// The same modulo a prime.
const MODULAR_OPERATIONS_PER_SECOND: f64 = 2e9;

/// A graph as an electrical network, whose weights are conductances.
///
/// Answers are exact up to rounding, from a Cholesky factor or from solves, unless
/// [`Circuit::within`] allows a sketch. Each component is treated by itself.
pub struct Circuit<'a> {
    graph: &'a Graph,
    sketcher: Option<Sketcher>,
    forecast: Box<dyn Fn(f64) + 'a>,
}

impl<'a> Circuit<'a> {
    /// Nothing is computed yet.
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, sketcher: None, forecast: Box::new(|_| ()) }
    }

    /// Allows this relative error, for a graph that is too large to eliminate. The answers then come
    /// from a Johnson–Lindenstrauss sketch, with the guarantees of [`Sketcher`]: proved for
    /// pairs and edges, and measured for totals and counts.
    #[must_use]
    pub fn within(self, epsilon: f64, seed: u64) -> Self {
        Self { sketcher: Some(Sketcher::new(epsilon).seed(seed)), ..self }
    }

    /// Sets a function that is told roughly how many seconds a factor will take, before it begins.
    #[must_use]
    pub fn on_forecast(self, forecast: impl Fn(f64) + 'a) -> Self {
        Self { forecast: Box::new(forecast), ..self }
    }

    /// The exact factor, whatever error is allowed.
    ///
    /// # Errors
    /// It would not fit in memory, or the weights span too much.
    pub fn factor(&self) -> Result<Factor, Error> {
        let plan = Plan::within(self.graph, u64::MAX)?;
        (self.forecast)(plan.operations() / OPERATIONS_PER_SECOND);
        Ok(plan.factor()?)
    }

    /// Each edge's resistance and its probability of being in a random tree, in order of id.
    ///
    /// # Errors
    /// As [`Circuit::factor`], or the error allowed is not between 0 and 1.
    pub fn edge_scores(&self) -> Result<Vec<EdgeScore>, Error> {
        match &self.sketcher {
            Some(sketcher) => Ok(sketcher.edge_scores(self.graph)?),
            None => Ok(self.factor()?.edge_scores()),
        }
    }

    /// The resistance of each pair of vertices.
    ///
    /// # Errors
    /// As [`Circuit::edge_scores`], or a vertex is not in the graph.
    pub fn resistances(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>, Error> {
        match &self.sketcher {
            Some(sketcher) => Ok(sketcher.resistances(self.graph, pairs)?),
            None => Ok(laplacian_sparsify::resistances(self.graph, pairs)?),
        }
    }

    /// The resistance from one vertex to each.
    ///
    /// # Errors
    /// As [`Circuit::resistances`].
    pub fn resistances_from(&self, source: usize) -> Result<Vec<f64>, Error> {
        if self.sketcher.is_none() {
            return Ok(self.factor()?.resistance_rows()?.row(source)?);
        }
        let targets = 0..self.graph.vertex_count();
        self.resistances(&Vec::from_iter(targets.map(|target| (source, target))))
    }

    /// For each vertex, the sum of its resistances to all others.
    ///
    /// # Errors
    /// As [`Circuit::edge_scores`].
    pub fn resistance_sums(&self) -> Result<Vec<f64>, Error> {
        let sums = match &self.sketcher {
            Some(sketcher) => sketcher.resistance_sums(self.graph)?,
            None => self.factor()?.resistance_sums(),
        };
        self.check_in_range(&sums).map(|()| sums)
    }

    /// The Kirchhoff index: the sum of the resistances of all pairs.
    ///
    /// # Errors
    /// As [`Circuit::edge_scores`].
    pub fn kirchhoff_index(&self) -> Result<f64, Error> {
        let total = match &self.sketcher {
            Some(sketcher) => sketcher.kirchhoff_index(self.graph)?,
            None => self.factor()?.kirchhoff_index(),
        };
        self.check_in_range(&[total]).map(|()| total)
    }

    /// Kemeny's constant: a random walk's mean time to a vertex that is drawn by its degree.
    ///
    /// # Errors
    /// As [`Circuit::edge_scores`].
    pub fn kemeny_constant(&self) -> Result<f64, Error> {
        match &self.sketcher {
            Some(sketcher) => Ok(sketcher.kemeny_constant(self.graph)?),
            None => Ok(laplacian_sparsify::kemeny_constant(self.graph)?),
        }
    }

    /// Every digit of the total weight of the forests that have a tree in each component.
    ///
    /// # Errors
    /// As [`laplacian_sparsify::exact_tree_count`].
    pub fn exact_tree_count(&self) -> Result<String, Error> {
        let plan = Plan::within(self.graph, u64::MAX)?;
        // For each prime of 28 bits there is an elimination, in a dense square that is cleared first.
        let per_prime = plan.operations() + 8.0 * (self.graph.vertex_count() as f64).powi(2);
        let primes = 1.0 + plan.factor()?.ln_tree_count().max(0.0) / (28.0 * LN_2);
        let speed = MODULAR_OPERATIONS_PER_SECOND * rayon::current_num_threads() as f64;
        (self.forecast)(primes * per_prime / speed);
        Ok(laplacian_sparsify::exact_tree_count(self.graph)?)
    }

    /// The logarithm of the total weight of the forests that have a tree in each component.
    ///
    /// # Errors
    /// As [`Circuit::edge_scores`].
    pub fn ln_tree_count(&self) -> Result<f64, Error> {
        Ok(self.shifted_ln_tree_count(0.0)?.0)
    }

    /// With its measured error. The error that is allowed is relative to the sum.
    pub(crate) fn shifted_ln_tree_count(&self, shift: f64) -> Result<(f64, f64), Error> {
        match &self.sketcher {
            Some(sketcher) => Ok(sketcher.ln_tree_count_with_error(self.graph, shift)?),
            None => Ok((self.factor()?.ln_tree_count() + shift, 0.0)),
        }
    }

    /// A sum of resistances is infinite only if the graph is disconnected.
    fn check_in_range(&self, sums: &[f64]) -> Result<(), Error> {
        if sums.contains(&f64::INFINITY) && self.graph.components().count() == 1 {
            return Err(laplacian_sparsify::Error::Overflow { what: "a sum of resistances" }.into());
        }
        Ok(())
    }
}

impl fmt::Debug for Circuit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Circuit").field("sketcher", &self.sketcher).finish_non_exhaustive()
    }
}
