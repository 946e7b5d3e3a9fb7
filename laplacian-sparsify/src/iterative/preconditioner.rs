use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use ust_graph::{Graph, Seed};

use super::add;
use super::cache::{Wire, prefetch};
use super::remainder::Remainder;
use crate::scale::Scale;

/// A resistance above this means that a vertex has lost its edges to underflow.
const IN_RANGE: f64 = 1e152;

/// The coins of one star step round a circle by this much. Each is still uniform, but they spread the
/// new edges evenly, which was measured to save a tenth of the iterations.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// An approximate elimination, in order of least degree.
#[derive(Clone, Debug)]
pub(super) struct Preconditioner {
    /// From each vertex in turn to its neighbours, with their shares of its degree.
    shares: Vec<Wire>,
    /// The reciprocal of each vertex's degree when it is eliminated, or zero where it is grounded.
    resistances: Vec<f64>,
}

impl Preconditioner {
    pub fn new(graph: &Graph, scale: Scale, coins: Seed) -> Self {
        let (mut left, mut rng) = (Remainder::new(graph, scale), coins.rng());
        let mut shares = Vec::with_capacity(2 * graph.edge_count());
        let mut resistances = vec![0.0; graph.vertex_count()];
        let (mut star, mut tails) = (Vec::new(), Vec::new());
        while let Some(vertex) = left.take_star(&mut star) {
            // `tails[i]` is the weight of the edges from number i on.
            tails.clear();
            tails.resize(star.len() + 1, 0.0);
            (0..star.len())
                .rev()
                .for_each(|number| tails[number] = tails[number + 1] + star[number].value);
            let resistance = if star.is_empty() { 0.0 } else { tails[0].recip() };
            // Each edge but the heaviest is joined to one heavier edge, with the weight of its whole
            // part of the mesh.
            let mut coin: f64 = rng.random();
            for (number, edge) in star.iter().enumerate().take(star.len().saturating_sub(1)) {
                coin += if coin < 1.0 - GOLDEN { GOLDEN } else { GOLDEN - 1.0 };
                let point = coin * tails[number + 1];
                let other = number
                    + 1
                    + tails[number + 2..star.len()].partition_point(|&tail| tail > point);
                left.join(
                    edge.index,
                    star[other].index,
                    edge.value * (tails[number + 1] * resistance),
                );
            }
            for edge in &star {
                shares.push(Wire { from: vertex, to: edge.index, value: edge.value * resistance });
                left.requeue(edge.index);
            }
            resistances[vertex as usize] = resistance;
        }
        Self { shares, resistances }
    }

    /// The degrees alone. Nothing is grounded.
    pub fn diagonal(graph: &Graph, scale: Scale) -> Self {
        let mut degrees = vec![0.0; graph.vertex_count()];
        for edge in graph.edges() {
            degrees[edge.source] += scale.apply(edge.weight);
            degrees[edge.target] += scale.apply(edge.weight);
        }
        let resistance = |degree: f64| if degree > 0.0 { degree.recip() } else { 0.0 };
        Self { shares: Vec::new(), resistances: degrees.into_iter().map(resistance).collect() }
    }

    pub fn is_diagonal(&self) -> bool {
        self.shares.is_empty()
    }

    pub fn is_in_range(&self) -> bool {
        self.resistances.iter().all(|&resistance| resistance < IN_RANGE)
    }

    /// A vertex's degree when it is eliminated, or zero where it is grounded.
    pub fn degree(&self, vertex: usize) -> f64 {
        let resistance = self.resistances[vertex];
        if resistance > 0.0 { resistance.recip() } else { 0.0 }
    }

    /// Gaussian currents whose covariance is the matrix that [`Preconditioner::apply`] inverts.
    pub fn gaussian_currents(&self, rng: &mut impl Rng) -> Vec<f64> {
        let normal = |vertex| rng.sample::<f64, _>(StandardNormal) * self.degree(vertex).sqrt();
        let independent = Vec::from_iter((0..self.resistances.len()).map(normal));
        let mut currents = independent.clone();
        for &Wire { from, to, value } in &self.shares {
            currents[to as usize] -= value * independent[from as usize];
        }
        currents
    }

    /// Turns currents into approximate potentials, and returns their energy.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, values: &mut [[f64; N]]) -> [f64; N] {
        for (place, &Wire { from, to, value }) in self.shares.iter().enumerate() {
            prefetch(values, &self.shares, place, true);
            let current = values[from as usize];
            add(&mut values[to as usize], [value; N], current);
        }
        let mut energy = [0.0; N];
        for (value, &resistance) in values.iter_mut().zip(&self.resistances) {
            let current = std::mem::replace(value, value.map(|current| current * resistance));
            add(&mut energy, current, *value);
        }
        for (place, &Wire { from, to, value }) in self.shares.iter().enumerate().rev() {
            prefetch(values, &self.shares, place, false);
            let potential = values[to as usize];
            add(&mut values[from as usize], [value; N], potential);
        }
        energy
    }
}
