//! Lanczos iteration on L′⁺L in the inner product of L′, which is the sparser to solve with.

use ndarray::Array2;
use ust_graph::{Components, Graph, Seed};

use super::Certificate;
use crate::eigen::symmetric_eigen;
use crate::iterative::Tolerance;
use crate::scale::{Scale, weight_range};
use crate::{Error, Solver};

/// Up to this ratio of weights, rounding moves an energy by about 10⁻¹² of itself.
pub(crate) const WIDEST_SPAN: f64 = 1e20;

/// How far an end of the spectrum may lie beyond its estimate, as a share of the spread.
const SLACK: f64 = 0.005;
const FAILURE: f64 = 1e-3;

pub(super) fn measure(graph: &Graph, other: &Graph, seed: u64) -> Result<Certificate, Error> {
    let [(a, b), (c, d)] = [graph, other].map(weight_range);
    if b.max(d) / a.min(c) > WIDEST_SPAN {
        return Err(Error::Range { task: "a certificate on over 256 vertices", decades: 20 });
    }
    let (n, solver, tolerance) = (
        graph.vertex_count(),
        Solver::quickest(other, Seed::new(seed))?,
        Tolerance::Relative(1e-5),
    );
    // From a random start, k steps miss by the slack with probability 1.648·√n·e^(−√slack·(2k − 1)).
    let steps =
        ((2.0 * 1.648 * (n as f64).sqrt() / FAILURE).ln() / SLACK.sqrt() / 2.0) as usize + 2;
    let mut next =
        solver.random_potentials::<1>(other, Seed::new(seed), tolerance)?.into_flattened();
    let (mut vector, mut diagonal, mut beside) = (vec![0.0; n], Vec::new(), Vec::new());
    let components = other.components();
    for _ in 0..steps {
        ground(&mut next, &components);
        let norm = multiply(other, solver.scale, &next).1.sqrt();
        // What is left of an exhausted space is the error of the solves.
        if diagonal.last().is_some_and(|last| norm <= 1e-4 * last) {
            break;
        }
        let before = std::mem::replace(&mut vector, next.iter().map(|x| x / norm).collect());
        let (currents, energy) = multiply(graph, solver.scale, &vector);
        next = solver.solve_block(currents, tolerance)?.into_flattened();
        (0..n).for_each(|i| next[i] -= energy * vector[i] + norm * before[i]);
        diagonal.push(energy);
        beside.push(norm);
    }
    let size = diagonal.len();
    let band = |(i, j): (usize, usize)| match i.abs_diff(j) {
        0 => diagonal[i],
        1 => beside[i.max(j)],
        _ => 0.0,
    };
    let (values, _) = symmetric_eigen(&Array2::from_shape_fn((size, size), band))?;
    let (least, most) = (values[0], values[size - 1]);
    let margin = (most - least) * SLACK / (1.0 - 2.0 * SLACK) + 1e-4 * most;
    Ok(Certificate { lower: (most + margin).recip(), upper: (least - margin).max(0.0).recip() })
}

/// Puts the first vertex of each component at zero. A constant has no energy, so nothing else would
/// keep the recurrence from growing it until it drowns the differences.
fn ground(potentials: &mut [f64], components: &Components) {
    let levels = Vec::from_iter(components.first_vertices().map(|vertex| potentials[vertex]));
    for (vertex, potential) in potentials.iter_mut().enumerate() {
        *potential -= levels[components.of(vertex)];
    }
}

/// The currents and the energy of these potentials.
fn multiply(graph: &Graph, scale: Scale, potentials: &[f64]) -> (Vec<[f64; 1]>, f64) {
    let (mut currents, mut energy) = (vec![[0.0]; potentials.len()], 0.0);
    // Edges mostly come in runs from one source, whose sum is quicker in a register.
    let (mut source, mut outflow) = (0, 0.0);
    for edge in graph.edges() {
        if edge.source != source {
            currents[source][0] += outflow;
            (source, outflow) = (edge.source, 0.0);
        }
        let drop = potentials[source] - potentials[edge.target];
        let flow = scale.apply(edge.weight) * drop;
        outflow += flow;
        currents[edge.target][0] -= flow;
        energy += flow * drop;
    }
    currents[source][0] += outflow;
    (currents, energy)
}
