//! The two ways to a flow. Each bounds the error of its own potentials, and checks its currents against
//! Kirchhoff's law.

use ust_graph::{Graph, Seed};

use super::TOLERANCE;
use super::injections::Injections;
use crate::forest::RootedForest;
use crate::linalg::scale::Scale;
use crate::resistance::pairs::operations_of_solves;
use crate::solver::Tolerance;
use crate::{Error, Factor, Plan, Solver, memory};

/// What rounding was measured to leave in a sum without subtraction, relative to it, with a margin of ten.
const ROUNDING: f64 = 1e-14;

/// A round of iterations gains seven digits, and the residual can gain fourteen.
const ROUND_TOLERANCE: f64 = 1e-7;
const ROUNDS: usize = 8;

const TOO_WIDE: Error = Error::Range { task: "a flow on this graph", decades: 300 };

/// In the unit of the injections, with the weights under [`Scale::of`].
pub(super) struct Solution {
    /// By vertex, above its ground.
    pub potentials: Vec<f64>,
    /// By vertex, a bound on the error of that.
    doubts: Vec<f64>,
    /// By edge id.
    pub currents: Vec<f64>,
}

impl Solution {
    /// By a factor or by iterations, whichever is predicted to be quicker, and by the factor if they fall short.
    pub fn new(graph: &Graph, injections: &Injections) -> Result<Self, Error> {
        let eliminate = |operations: u64| {
            let plan = Plan::checked(graph, operations, &injections.grounds)?;
            // The drops take a float for each entry of the factor.
            let needed = plan.bytes() + 8 * plan.entries();
            memory::check("an exact flow", needed, None, "no method takes less")?;
            Self::by_factor(graph, &plan.factor()?, injections)
        };
        if let Ok(solution) = eliminate(operations_of_solves(graph, 2)) {
            return Ok(solution);
        }
        match Self::by_iterations(graph, injections) {
            Ok(solution)
                if solution.known_components(injections).iter().all(|&is_known| is_known) =>
            {
                Ok(solution)
            }
            // Its currents are right, if no factor can be had.
            Ok(solution) => Ok(eliminate(u64::MAX).unwrap_or(solution)),
            Err(_) => eliminate(u64::MAX),
        }
    }

    /// For each component, whether the doubts are within the tolerance of the span of its potentials.
    pub fn known_components(&self, injections: &Injections) -> Vec<bool> {
        let mut extremes = vec![[0.0f64; 3]; injections.grounds.len()];
        for (vertex, (&potential, &doubt)) in self.potentials.iter().zip(&self.doubts).enumerate() {
            let [low, high, worst] = &mut extremes[injections.components.of(vertex)];
            (*low, *high, *worst) = (low.min(potential), high.max(potential), worst.max(doubt));
        }
        extremes.into_iter().map(|[low, high, worst]| worst <= TOLERANCE * (high - low)).collect()
    }

    /// Injections of both signs cancel, but the potentials of their sizes bound every term on the way.
    fn by_factor(graph: &Graph, factor: &Factor, injections: &Injections) -> Result<Self, Error> {
        let potentials = factor.grounded_potentials(&injections.currents);
        let sizes =
            Vec::from_iter(injections.currents.iter().map(|current| ROUNDING * current.abs()));
        let doubts = factor.grounded_potentials(&sizes);
        let currents = factor.currents(graph, &injections.currents);
        let mut unmet = injections.currents.clone();
        for edge in graph.edges() {
            unmet[edge.source] -= currents[edge.id];
            unmet[edge.target] += currents[edge.id];
        }
        // The unit is about all that is injected.
        if absolute_sum(&unmet) <= TOLERANCE {
            Ok(Self { potentials, doubts, currents })
        } else {
            Err(TOO_WIDE)
        }
    }

    /// The drop along a heavy edge can be lost in the rounding of its ends' potentials. So what the currents
    /// fail to carry is solved for again, and the currents of all rounds are added.
    fn by_iterations(graph: &Graph, injections: &Injections) -> Result<Self, Error> {
        let solver = Solver::quickest(graph, Seed::new(0))?;
        let mut potentials = vec![0.0; graph.vertex_count()];
        let mut currents = vec![0.0; graph.id_bound()];
        let mut unmet = injections.currents.clone();
        // By vertex, the sizes of the terms of `unmet`.
        let mut traffic = Vec::from_iter(unmet.iter().map(|current| current.abs()));
        for _ in 0..ROUNDS {
            injections.balance_at_grounds(&mut unmet);
            let before = absolute_sum(&unmet);
            let loads = unmet.as_chunks::<1>().0.to_vec();
            let round =
                solver.solve_block(loads, Tolerance::Relative(ROUND_TOLERANCE))?.into_flattened();
            for (vertex, potential) in potentials.iter_mut().enumerate() {
                *potential += round[vertex] - round[injections.ground_of(vertex)];
            }
            for edge in graph.edges() {
                let current =
                    solver.scale.apply(edge.weight) * (round[edge.source] - round[edge.target]);
                // The rounding of so large a current could circulate, which no check would show.
                if current.is_nan() || current.abs() * f64::EPSILON > TOLERANCE / 100.0 {
                    return Err(TOO_WIDE);
                }
                currents[edge.id] += current;
                unmet[edge.source] -= current;
                unmet[edge.target] += current;
                traffic[edge.source] += current.abs();
                traffic[edge.target] += current.abs();
            }
            let after = absolute_sum(&unmet);
            if after <= ROUNDING || after <= TOLERANCE && after > before / 2.0 {
                let residuals = unmet
                    .iter()
                    .zip(traffic)
                    .map(|(unmet, traffic)| unmet.abs() + f64::EPSILON * traffic);
                let doubts = doubts_of_residuals(graph, injections, residuals);
                return Ok(Self { potentials, doubts, currents });
            }
        }
        Err(TOO_WIDE)
    }
}

/// A current from v to the ground moves no potential by more than itself times the resistance between the two,
/// and so times that of any path. The paths are those of the heaviest forest.
fn doubts_of_residuals(
    graph: &Graph,
    injections: &Injections,
    residuals: impl Iterator<Item = f64>,
) -> Vec<f64> {
    let scale = Scale::of(graph);
    let grounds = injections.grounds.iter().copied();
    let mut to_ground = vec![0.0; graph.vertex_count()];
    for branch in RootedForest::hanging_from(graph, &graph.maximum_forest(), grounds).branches {
        to_ground[branch.source] = to_ground[branch.target] + scale.apply(branch.weight).recip();
    }
    let mut by_component = vec![0.0; injections.grounds.len()];
    for (vertex, residual) in residuals.enumerate() {
        by_component[injections.components.of(vertex)] += residual * to_ground[vertex];
    }
    (0..to_ground.len()).map(|vertex| by_component[injections.components.of(vertex)]).collect()
}

fn absolute_sum(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}
