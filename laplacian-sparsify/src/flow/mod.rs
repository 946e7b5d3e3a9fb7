//! Electrical flows.

mod betweenness;

use ndarray::{Array1, aview1};
use ust_graph::{Graph, Seed};

pub use self::betweenness::Betweenness;
use crate::error::check_pair;
use crate::resistance::pairs::factor_if_quicker;
use crate::{Error, Factor, Solver};

/// The currents may be off by this share of all that is injected, and so may the injections' sum.
const TOLERANCE: f64 = 1e-9;

/// Refinement stops at this share, which is about what rounding leaves.
const ROUNDING: f64 = 1e-14;

/// A round of refinement gains about sixteen powers of ten in the span of the weights, or nothing.
const ROUNDS: usize = 8;

const TOO_WIDE: Error = Error::Range { task: "a flow on this graph", decades: 20 };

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
}

impl Flow {
    /// The flow that takes in this current at each vertex, or gives it out if that is negative.
    ///
    /// It uses a [`Factor`] or a [`Solver`], whichever is predicted to be quicker. The currents are then
    /// checked against Kirchhoff's law, which bounds each one's error by 10⁻⁹ of all that is injected.
    ///
    /// # Errors
    /// There is not one finite injection for each vertex, they are [unbalanced](Error::Unbalanced), or the
    /// weights lie too far apart for that accuracy.
    pub fn new(graph: &Graph, injections: &[f64]) -> Result<Self, Error> {
        check_balance(graph, injections)?;
        let by_factor = |factor: Factor| {
            Self::refined(graph, injections, |currents| factor.solve(aview1(currents)))
        };
        if let Some(factor) = factor_if_quicker(graph, 2) {
            return by_factor(factor);
        }
        let solver = Solver::quickest(graph, Seed::new(0))?;
        let by_solves =
            Self::refined(graph, injections, |currents| solver.solve(aview1(currents), 1e-7));
        by_solves.or_else(|_| by_factor(Factor::new(graph)?))
    }

    /// The flow of one unit from a vertex to another, whose potential is 0.
    ///
    /// # Errors
    /// A vertex is not in the graph, or as [`Flow::new`]. Vertices that no path joins are unbalanced.
    pub fn between(graph: &Graph, from: usize, to: usize) -> Result<Self, Error> {
        check_pair(from, to, graph.vertex_count())?;
        let mut injections = vec![0.0; graph.vertex_count()];
        injections[from] += 1.0;
        injections[to] -= 1.0;
        let mut flow = Self::new(graph, &injections)?;
        let components = graph.components();
        let ground = flow.potentials[to];
        for vertex in
            (0..injections.len()).filter(|&vertex| components.of(vertex) == components.of(to))
        {
            flow.potentials[vertex] -= ground;
        }
        Ok(flow)
    }

    /// By vertex. Their mean is zero in each component, unless [`Flow::between`] has grounded one.
    pub fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    /// By edge id, positive from source to target.
    pub fn currents(&self) -> &[f64] {
        &self.currents
    }

    /// The drop along a heavy edge can be lost in the rounding of its ends' potentials. So what the currents
    /// fail to carry is solved for again, and the currents of all rounds are added.
    fn refined(
        graph: &Graph,
        injections: &[f64],
        solve: impl Fn(&[f64]) -> Result<Array1<f64>, Error>,
    ) -> Result<Self, Error> {
        let total = absolute_sum(injections);
        let mut flow =
            Self { potentials: vec![0.0; injections.len()], currents: vec![0.0; graph.id_bound()] };
        let mut unmet = injections.to_vec();
        for _ in 0..ROUNDS {
            let before = absolute_sum(&unmet);
            let potentials = solve(&unmet)?;
            flow.potentials
                .iter_mut()
                .zip(&potentials)
                .for_each(|(sum, potential)| *sum += potential);
            for edge in graph.edges() {
                let current = edge.weight * (potentials[edge.source] - potentials[edge.target]);
                // The rounding of so large a current could circulate, which no check would show.
                if current.is_nan() || current.abs() * f64::EPSILON > TOLERANCE * total / 100.0 {
                    return Err(TOO_WIDE);
                }
                flow.currents[edge.id] += current;
                unmet[edge.source] -= current;
                unmet[edge.target] += current;
            }
            let after = absolute_sum(&unmet);
            if after <= ROUNDING * total || after <= 2.0 * TOLERANCE * total && after > before / 2.0
            {
                return Ok(flow);
            }
        }
        Err(TOO_WIDE)
    }
}

fn absolute_sum(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}

fn check_balance(graph: &Graph, injections: &[f64]) -> Result<(), Error> {
    if injections.len() != graph.vertex_count() {
        let name = "the number of injections";
        return Err(Error::Parameter {
            name,
            value: injections.len() as f64,
            expected: "one for each vertex",
        });
    } else if let Some(value) = Some(absolute_sum(injections)).filter(|total| !total.is_finite()) {
        return Err(Error::Parameter {
            name: "the sum of the injections' sizes",
            value,
            expected: "a finite number",
        });
    }
    let components = graph.components();
    let mut sums = vec![[0.0; 2]; components.count()];
    for (vertex, injection) in injections.iter().enumerate() {
        let [sum, size] = &mut sums[components.of(vertex)];
        *sum += injection;
        *size += injection.abs();
    }
    match components
        .first_vertices()
        .zip(sums)
        .find(|(_, [sum, size])| sum.abs() > TOLERANCE * size)
    {
        Some((vertex, [sum, _])) => Err(Error::Unbalanced { vertex, sum }),
        None => Ok(()),
    }
}
