//! Electrical flows.

mod betweenness;
mod boundary;
mod grounded;
mod held;
mod injections;
mod solution;
mod sum;

use ust_graph::Graph;

pub use self::betweenness::Betweenness;
pub use self::boundary::BoundarySolver;
use self::injections::Injections;
use self::solution::Solution;
use crate::Error;
use crate::linalg::scale::Scale;

/// The currents may be off by this share of all that is injected, and the potentials by this share of their span.
const TOLERANCE: f64 = 1e-9;

/// The electrical flow for given injections, with weights as conductances.
///
/// ```
/// let triangle = "cycle:3".parse::<ust_graph::Generator>()?.graph()?;
/// let flow = laplacian_sparsify::Flow::new(&triangle, &[1.0, -1.0, 0.0])?;
/// assert!((flow.currents()[0] - 2.0 / 3.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    potentials: Vec<f64>,
    currents: Vec<f64>,
    imbalance: f64,
}

impl Flow {
    /// The flow that takes in this current at each vertex, or gives it out if that is negative.
    ///
    /// It uses a [`Factor`](crate::Factor) or a [`Solver`](crate::Solver), whichever is predicted to be quicker.
    /// The currents are then checked against Kirchhoff's law, which bounds each one's error by 10⁻⁹ of all that is
    /// injected. The injections need only balance as well as single precision can; see [`Flow::imbalance`].
    ///
    /// # Errors
    /// There is not one finite injection for each vertex, they are [unbalanced](Error::Unbalanced), or the
    /// weights lie over 10³⁰⁰ apart.
    pub fn new(graph: &Graph, injections: &[f64]) -> Result<Self, Error> {
        if injections.len() != graph.vertex_count() {
            let name = "the number of injections";
            let value = injections.len() as f64;
            return Err(Error::Parameter { name, value, expected: "one for each vertex" });
        }
        Self::from_sources(graph, injections.iter().copied().enumerate())
    }

    /// The same for pairs of a vertex and a current. Those of one vertex add up, and may cancel.
    ///
    /// # Errors
    /// A vertex is not in the graph, or as [`Flow::new`].
    pub fn from_sources(
        graph: &Graph,
        sources: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<Self, Error> {
        let injections = Injections::new(graph, &Vec::from_iter(sources))?;
        let mut solution = Solution::new(graph, &injections)?;
        let components = &injections.components;
        let mut sums = vec![0.0; components.count()];
        for (vertex, potential) in solution.potentials.iter().enumerate() {
            sums[components.of(vertex)] += potential;
        }
        let means = Vec::from_iter(
            sums.iter().zip(components.sizes()).map(|(sum, size)| sum / size as f64),
        );
        let is_known = solution.known_components(&injections);
        for (vertex, potential) in solution.potentials.iter_mut().enumerate() {
            let component = components.of(vertex);
            *potential = if is_known[component] { *potential - means[component] } else { f64::NAN };
        }
        Ok(Self::in_true_units(graph, &injections, solution))
    }

    /// The flow of one unit from a vertex to another, whose potential is 0. A factor finds its potentials with no
    /// subtraction, so they are right at any span of the weights.
    ///
    /// # Errors
    /// A vertex is not in the graph, or as [`Flow::new`]. Vertices that no path joins are unbalanced.
    pub fn between(graph: &Graph, from: usize, to: usize) -> Result<Self, Error> {
        let mut injections = Injections::new(graph, &[(from, 1.0), (to, -1.0)])?;
        let component = injections.components.of(to);
        injections.grounds[component] = to;
        let mut solution = Solution::new(graph, &injections)?;
        if !solution.known_components(&injections)[component] {
            solution.potentials.fill(f64::NAN);
        }
        Ok(Self::in_true_units(graph, &injections, solution))
    }

    fn in_true_units(graph: &Graph, injections: &Injections, solution: Solution) -> Self {
        let Injections { unit, imbalance, .. } = *injections;
        // One factor of the scale comes on each side of the unit, so that only a result that is out of range overflows.
        let root = Scale::of(graph).root();
        let potentials =
            solution.potentials.iter().map(|potential| potential * root * unit * root).collect();
        let currents = solution.currents.iter().map(|current| current * unit).collect();
        Self { potentials, currents, imbalance }
    }

    /// By vertex, within 10⁻⁹ of the span of those in its component. Their mean there is zero, unless
    /// [`Flow::between`] has grounded one. They are NaN where that accuracy cannot be shown.
    pub fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    /// The potentials, if all are known and finite.
    ///
    /// # Errors
    /// Injections [cancel](Error::Cancellation) behind a far lighter edge, or a potential overflows.
    pub fn checked_potentials(&self) -> Result<&[f64], Error> {
        match self.potentials.iter().find(|potential| !potential.is_finite()) {
            Some(potential) if potential.is_nan() => Err(Error::Cancellation),
            Some(_) => Err(Error::Overflow { what: "a potential" }),
            None => Ok(&self.potentials),
        }
    }

    /// By edge id, positive from source to target.
    pub fn currents(&self) -> &[f64] {
        &self.currents
    }

    /// If the injections of a component missed a sum of 0 by over 10⁻⁹ of their sizes, that share. It is at most
    /// 2.4·10⁻⁷, and each of them was moved by as much of itself.
    pub fn imbalance(&self) -> Option<f64> {
        Some(self.imbalance).filter(|&share| share > TOLERANCE)
    }
}
