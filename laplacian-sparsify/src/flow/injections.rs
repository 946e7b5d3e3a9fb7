//! What enters a graph, made to balance on each component.

use ust_graph::{Components, Graph};

use super::TOLERANCE;
use super::sum::Sum;
use crate::Error;
use crate::error::check_pair;

/// The injections of a component may miss a sum of 0 by this share of their sizes: four roundings in single precision.
const IMBALANCE: f64 = 2.0 * f32::EPSILON as f64;

pub(super) struct Injections {
    /// By vertex, in a `unit` at which none overflows.
    pub currents: Vec<f64>,
    /// A power of two near the largest.
    pub unit: f64,
    pub components: Components,
    /// For each component, the vertex of its largest injection. If there is only one way out, it is that.
    pub grounds: Vec<usize>,
    /// The largest share of a component's injections by which they missed a sum of 0.
    pub imbalance: f64,
}

impl Injections {
    /// What a component's sources fail to balance is shared out among them, by their sizes. Any other vertex
    /// might hang by an edge so light that a rounding error would set its potential.
    pub fn new(graph: &Graph, sources: &[(usize, f64)]) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        sources.iter().try_for_each(|&(vertex, _)| check_pair(vertex, vertex, vertices))?;
        let unit = unit_of(sources.iter().map(|&(_, current)| current))?;
        let components = graph.components();
        let excesses = excesses(&components, sources.iter().copied())?;
        let mut currents = vec![0.0; vertices];
        for &(vertex, current) in sources {
            currents[vertex] += (current - excesses[components.of(vertex)] * current.abs()) / unit;
        }
        let mut grounds = Vec::from_iter(components.first_vertices());
        for (vertex, current) in currents.iter().enumerate() {
            let ground = &mut grounds[components.of(vertex)];
            if current.abs() > currents[*ground].abs() {
                *ground = vertex;
            }
        }
        let imbalance = excesses.iter().fold(0.0, |largest, excess| excess.abs().max(largest));
        Ok(Self { currents, unit, components, grounds, imbalance })
    }

    /// These currents as they are, but at the grounds, which balance them. They may have been moved for an `imbalance`.
    pub fn at_grounds(
        currents: Vec<f64>,
        components: Components,
        grounds: Vec<usize>,
        imbalance: f64,
    ) -> Result<Self, Error> {
        let unit = unit_of(currents.iter().copied())?;
        let mut currents = Vec::from_iter(currents.into_iter().map(|current| current / unit));
        let injections = Self { currents: Vec::new(), unit, components, grounds, imbalance };
        injections.balance_at_grounds(&mut currents);
        Ok(Self { currents, ..injections })
    }

    /// How far a vertex's injection may be from the one that was meant. Those that sum to exactly 0 are as meant.
    pub fn doubt(&self, vertex: usize) -> f64 {
        if self.imbalance == 0.0 { 0.0 } else { f64::EPSILON / 2.0 * self.currents[vertex].abs() }
    }

    /// The ground of a vertex's component.
    pub fn ground_of(&self, vertex: usize) -> usize {
        self.grounds[self.components.of(vertex)]
    }

    /// Gives each ground what balances the rest of its component.
    pub fn balance_at_grounds(&self, currents: &mut [f64]) {
        self.grounds.iter().for_each(|&ground| currents[ground] = 0.0);
        for vertex in (0..currents.len()).filter(|&vertex| vertex != self.ground_of(vertex)) {
            currents[self.ground_of(vertex)] -= currents[vertex];
        }
    }
}

/// A power of two near the sum of their sizes.
fn unit_of(currents: impl Iterator<Item = f64>) -> Result<f64, Error> {
    let total: f64 = currents.map(f64::abs).sum();
    if !total.is_finite() {
        let name = "the sum of the injections' sizes";
        return Err(Error::Parameter { name, value: total, expected: "a finite number" });
    }
    Ok(total.max(f64::MIN_POSITIVE).log2().floor().exp2())
}

/// For each component, the sum of its injections over the sum of their sizes.
pub(super) fn excesses(
    components: &Components,
    sources: impl Iterator<Item = (usize, f64)>,
) -> Result<Vec<f64>, Error> {
    // Whole numbers were not rounded, until a fraction shows otherwise.
    let mut totals = vec![(Sum::default(), 0.0, TOLERANCE); components.count()];
    for (vertex, current) in sources {
        let (sum, size, allowed) = &mut totals[components.of(vertex)];
        sum.add(current);
        *size += current.abs();
        if current.fract() != 0.0 {
            *allowed = IMBALANCE;
        }
    }
    let excess = |(vertex, (sum, size, allowed)): (usize, (Sum, f64, f64))| {
        let sum = sum.value();
        if sum.abs() > allowed * size {
            return Err(Error::Unbalanced { vertex, sum });
        }
        Ok(if sum == 0.0 { 0.0 } else { sum / size })
    };
    components.first_vertices().zip(totals).map(excess).collect()
}
