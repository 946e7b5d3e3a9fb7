//! The two ways to a flow. Each bounds the error of its own potentials, and checks its currents against
//! Kirchhoff's law.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ust_graph::{Graph, Incidence, Seed};

use super::TOLERANCE;
use super::injections::Injections;
use super::sum::Sum;
use crate::linalg::scale::Scale;
use crate::resistance::pairs::operations_of_solves;
use crate::solver::Tolerance;
use crate::{Error, Factor, Plan, Solver, memory};

/// What rounding was measured to leave in a sum without subtraction, relative to it, with a margin of ten.
pub(super) const ROUNDING: f64 = 1e-14;

/// A round of iterations gains seven digits, so two are usual.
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

/// What iterations need for any injections with the same grounds.
#[derive(Clone, Debug)]
pub(super) struct Iterations {
    solver: Solver,
    to_ground: Vec<f64>,
}

impl Iterations {
    pub fn new(graph: &Graph, grounds: &[usize]) -> Result<Self, Error> {
        Ok(Self {
            solver: Solver::quickest(graph, Seed::new(0))?,
            to_ground: resistances_of_paths(graph, grounds),
        })
    }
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
        let iterated = Iterations::new(graph, &injections.grounds)
            .and_then(|ready| Self::by_iterations(graph, &ready, injections));
        match iterated {
            Ok(solution) if solution.is_known(injections) => Ok(solution),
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

    pub fn is_known(&self, injections: &Injections) -> bool {
        self.known_components(injections).iter().all(|&is_known| is_known)
    }

    /// With no currents. Injections of both signs cancel, but the potentials of their sizes bound every term on the way.
    pub fn potentials_by_factor(graph: &Graph, factor: &Factor, injections: &Injections) -> Self {
        let potentials = factor.grounded_potentials(&injections.currents);
        let sizes =
            Vec::from_iter(injections.currents.iter().map(|current| ROUNDING * current.abs()));
        let mut solution =
            Self { potentials, doubts: factor.grounded_potentials(&sizes), currents: Vec::new() };
        if !solution.is_known(injections) {
            solution.refine(graph, factor, injections);
        }
        solution
    }

    fn by_factor(graph: &Graph, factor: &Factor, injections: &Injections) -> Result<Self, Error> {
        let currents = factor.currents(graph, &injections.currents);
        let mut unmet = injections.currents.clone();
        for edge in graph.edges() {
            unmet[edge.source] -= currents[edge.id];
            unmet[edge.target] += currents[edge.id];
        }
        // The unit is about all that is injected.
        let is_lawful = absolute_sum(&unmet) <= TOLERANCE;
        is_lawful
            .then(|| Self { currents, ..Self::potentials_by_factor(graph, factor, injections) })
            .ok_or(TOO_WIDE)
    }

    /// Solves for what the potentials fail to carry. That is small, and so is what cancels in it, unless the drop along
    /// a heavy edge is lost in rounding. Each potential takes the better of its two bounds.
    fn refine(&mut self, graph: &Graph, factor: &Factor, injections: &Injections) {
        let scale = Scale::of(graph);
        let mut unmet = Vec::from_iter(injections.currents.iter().copied().map(Sum::of));
        for edge in graph.edges() {
            let drop = self.potentials[edge.source] - self.potentials[edge.target];
            unmet[edge.source].add(-scale.apply(edge.weight) * drop);
            unmet[edge.target].add(scale.apply(edge.weight) * drop);
        }
        let size = |(vertex, unmet): (usize, &Sum)| {
            ROUNDING * unmet.value().abs() + unmet.doubt() + injections.doubt(vertex)
        };
        let doubts =
            factor.grounded_potentials(&Vec::from_iter(unmet.iter().enumerate().map(size)));
        let changes =
            factor.grounded_potentials(&Vec::from_iter(unmet.into_iter().map(Sum::value)));
        for (vertex, (change, doubt)) in changes.into_iter().zip(doubts).enumerate() {
            if doubt < self.doubts[vertex] {
                self.potentials[vertex] += change;
                self.doubts[vertex] = doubt;
            }
        }
    }

    /// The drop along a heavy edge can be lost in the rounding of its ends' potentials. So what the currents
    /// fail to carry is solved for again, and the currents of all rounds are added.
    pub fn by_iterations(
        graph: &Graph,
        ready: &Iterations,
        injections: &Injections,
    ) -> Result<Self, Error> {
        let Iterations { solver, to_ground } = ready;
        let zeros = vec![0.0; graph.vertex_count()];
        let mut found = Self {
            potentials: zeros.clone(),
            doubts: zeros,
            currents: vec![0.0; graph.id_bound()],
        };
        let mut unmet = Vec::from_iter(injections.currents.iter().copied().map(Sum::of));
        let mut loads = injections.currents.clone();
        for _ in 0..ROUNDS {
            let before = absolute_sum(&loads);
            let block = loads.as_chunks::<1>().0.to_vec();
            let round =
                solver.solve_block(block, Tolerance::Relative(ROUND_TOLERANCE))?.into_flattened();
            for (vertex, potential) in found.potentials.iter_mut().enumerate() {
                *potential += round[vertex] - round[injections.ground_of(vertex)];
            }
            for edge in graph.edges() {
                let current =
                    solver.scale.apply(edge.weight) * (round[edge.source] - round[edge.target]);
                // The rounding of so large a current could circulate, which no check would show.
                if current.is_nan() || current.abs() * f64::EPSILON > TOLERANCE / 100.0 {
                    return Err(TOO_WIDE);
                }
                found.currents[edge.id] += current;
                unmet[edge.source].add(-current);
                unmet[edge.target].add(current);
            }
            loads = unmet.iter().map(|unmet| unmet.value()).collect();
            injections.balance_at_grounds(&mut loads);
            found.doubts = doubts_of_residuals(injections, &unmet, to_ground);
            let after = absolute_sum(&loads);
            let has_stalled = after > before / 2.0 || after <= ROUNDING * f64::EPSILON;
            if after <= ROUNDING && found.is_known(injections) || after <= TOLERANCE && has_stalled
            {
                return Ok(found);
            }
        }
        if absolute_sum(&loads) <= TOLERANCE { Ok(found) } else { Err(TOO_WIDE) }
    }
}

/// A current from v to the ground moves no potential by more than itself times the resistance between the two,
/// and so times that of any path.
fn doubts_of_residuals(injections: &Injections, unmet: &[Sum], to_ground: &[f64]) -> Vec<f64> {
    let mut by_component = vec![0.0; injections.grounds.len()];
    for (vertex, unmet) in unmet.iter().enumerate() {
        let residual = unmet.value().abs() + unmet.doubt() + injections.doubt(vertex);
        by_component[injections.components.of(vertex)] += residual * to_ground[vertex];
    }
    (0..to_ground.len()).map(|vertex| by_component[injections.components.of(vertex)]).collect()
}

/// For each vertex, the least resistance of a path to its ground, by Dijkstra's search.
fn resistances_of_paths(graph: &Graph, grounds: &[usize]) -> Vec<f64> {
    let scale = Scale::of(graph);
    let mut least = vec![f64::MAX; graph.vertex_count()];
    grounds.iter().for_each(|&ground| least[ground] = 0.0);
    // Floats that are not negative have the order of their bits.
    let mut queue = BinaryHeap::from_iter(grounds.iter().map(|&ground| Reverse((0, ground))));
    while let Some(Reverse((bits, vertex))) = queue.pop() {
        if bits != least[vertex].to_bits() {
            continue;
        }
        graph.for_each_edge_at(vertex, |edge| {
            let further = least[vertex] + scale.apply(edge.weight).recip();
            if further < least[edge.target] {
                least[edge.target] = further;
                queue.push(Reverse((further.to_bits(), edge.target)));
            }
        });
    }
    least
}

fn absolute_sum(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}
