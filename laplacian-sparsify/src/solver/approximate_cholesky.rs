use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use ust_graph::{Graph, Seed};

use super::AHEAD;
use super::lists::Entry;
use super::schur_complement::SchurComplement;
use crate::linalg::conjugate_gradients::add_products;
use crate::linalg::scale::Scale;

/// A resistance above this means that a vertex has lost its edges to underflow.
const IN_RANGE: f64 = 1e152;

/// The uniform numbers of one star step round a circle by this much. Each is still uniform, but they spread the
/// new edges evenly, which was measured to save a tenth of the iterations.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// An approximate Cholesky factor (Kyng and Sachdeva), in order of least degree.
#[derive(Clone, Debug)]
pub(super) struct Preconditioner {
    /// From each vertex in turn to its neighbours, with their shares of its degree.
    fans: Vec<Fan>,
    /// The reciprocal of each vertex's degree when it is eliminated, or zero where it is grounded.
    resistances: Vec<f64>,
}

/// Some of a vertex's neighbours. Each sum over a star then waits on fewer sums before it, and a
/// flat list of fans has no rows whose ends the processor would have to guess.
#[derive(Clone, Copy, Debug)]
struct Fan {
    from: u32,
    /// A place that is left over holds `from`, with a share of zero.
    to: [u32; RIBS],
    shares: [f64; RIBS],
}

const RIBS: usize = 3;

impl Fan {
    fn new(from: u32, edges: &[Entry], resistance: f64) -> Self {
        let mut fan = Self { from, to: [from; RIBS], shares: [0.0; RIBS] };
        for (rib, edge) in edges.iter().enumerate() {
            (fan.to[rib], fan.shares[rib]) = (edge.index, edge.value * resistance);
        }
        fan
    }
}

impl Preconditioner {
    pub fn new(graph: &Graph, scale: Scale, seed: Seed) -> Self {
        let mut complement = SchurComplement::new(graph, scale);
        let mut rng = seed.rng();
        let mut fans = ust_graph::sys::table_with_capacity(2 * graph.edge_count());
        let mut resistances = vec![0.0; graph.vertex_count()];
        let mut star = Vec::new();
        let mut tails = Vec::new();
        while let Some(vertex) = complement.take_star(&mut star) {
            sum_tails(&star, &mut tails);
            let resistance = if star.is_empty() { 0.0 } else { tails[0].recip() };
            add_sampled_clique(&mut complement, &star, &tails, resistance, rng.random());
            // The vertex's column of the factor.
            fans.extend(star.chunks(RIBS).map(|edges| Fan::new(vertex, edges, resistance)));
            resistances[vertex as usize] = resistance;
            // Its neighbours' degrees have changed.
            star.iter().for_each(|edge| complement.requeue(edge.index));
        }
        Self { fans, resistances }
    }

    /// The degrees alone. Nothing is grounded.
    pub fn diagonal(graph: &Graph, scale: Scale) -> Self {
        let degrees = scale.degrees(graph);
        let resistance = |degree: f64| if degree > 0.0 { degree.recip() } else { 0.0 };
        Self { fans: Vec::new(), resistances: degrees.into_iter().map(resistance).collect() }
    }

    pub fn is_diagonal(&self) -> bool {
        self.fans.is_empty()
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
        for fan in &self.fans {
            for (to, share) in fan.to.into_iter().zip(fan.shares) {
                currents[to as usize] -= share * independent[fan.from as usize];
            }
        }
        currents
    }

    /// Turns currents into approximate potentials, and returns their energy.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, values: &mut [[f64; N]]) -> [f64; N] {
        for (place, fan) in self.fans.iter().enumerate() {
            self.prefetch(values, place + AHEAD / RIBS);
            let current = values[fan.from as usize];
            for rib in 0..RIBS {
                add_products(&mut values[fan.to[rib] as usize], [fan.shares[rib]; N], current);
            }
        }
        let mut energy = [0.0; N];
        for (value, &resistance) in values.iter_mut().zip(&self.resistances) {
            let current = std::mem::replace(value, value.map(|current| current * resistance));
            add_products(&mut energy, current, *value);
        }
        for (place, fan) in self.fans.iter().enumerate().rev() {
            self.prefetch(values, place.wrapping_sub(AHEAD / RIBS));
            let mut mean = [0.0; N];
            for rib in 0..RIBS {
                add_products(&mut mean, [fan.shares[rib]; N], values[fan.to[rib] as usize]);
            }
            add_products(&mut values[fan.from as usize], [1.0; N], mean);
        }
        energy
    }

    /// With one column the processor looks far enough ahead by itself.
    #[inline(always)]
    fn prefetch<const N: usize>(&self, values: &[[f64; N]], place: usize) {
        if let Some(fan) = self.fans.get(place).filter(|_| N > 1) {
            fan.to.iter().for_each(|&to| ust_graph::sys::prefetch(values, to as usize));
        }
    }
}

/// Makes `tails[i]` the weight of the star's edges from number i on.
fn sum_tails(star: &[Entry], tails: &mut Vec<f64>) {
    tails.clear();
    tails.resize(star.len() + 1, 0.0);
    for number in (0..star.len()).rev() {
        tails[number] = tails[number + 1] + star[number].value;
    }
}

/// Eliminating a vertex of degree d joins each two of its neighbours by wᵢwⱼ/d. In place of that
/// clique, each neighbour is joined to one heavier neighbour, drawn by weight, by the sum of all those
/// edges. The mean is the clique, and the graph gains no edges (Gao, Kyng and Spielman).
#[inline]
fn add_sampled_clique(
    complement: &mut SchurComplement,
    star: &[Entry],
    tails: &[f64],
    resistance: f64,
    mut uniform: f64,
) {
    for (number, edge) in star.iter().enumerate().take(star.len().saturating_sub(1)) {
        uniform += if uniform < 1.0 - GOLDEN { GOLDEN } else { GOLDEN - 1.0 };
        let heavier_weight = tails[number + 1];
        let point = uniform * heavier_weight;
        let passed = tails[number + 2..star.len()].partition_point(|&tail| tail > point);
        let partner = star[number + 1 + passed].index;
        complement.join(edge.index, partner, edge.value * (heavier_weight * resistance));
    }
}
