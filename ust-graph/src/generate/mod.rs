mod family;
mod nested;
mod parse;

use ndarray::Array2;

pub use self::family::Family;
use crate::{ComputedGraph, Error, Graph, Kernel, Seed};

/// The law of a generated graph's weights.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// Every weight is 1.
    #[default]
    Unit,
    /// Uniform integers from 1 to 2²⁰ − 1.
    Integer,
    /// The Pareto law with P(w > x) = 1/√x, which has no mean.
    HeavyTailed,
    /// Uniform in the logarithm, over this many powers of ten centred on 1; at most 600.
    LogUniform(f64),
    /// Uniform integers from 1 to 2^B − 1, for this B from 1 to 53.
    Bits(u32),
}

impl Weights {
    #[inline]
    fn of_pair(self, key: Seed, u: usize, v: usize) -> f64 {
        let coin = || key.index((u.min(v) as u64) << 32 | u.max(v) as u64).unit();
        match self {
            Self::Unit => 1.0,
            Self::Integer => f64::from(1 + (coin() * f64::from((1 << 20) - 1)) as i32),
            Self::Bits(bits) => 1.0 + (coin() * ((1u64 << bits) - 1) as f64).floor(),
            Self::HeavyTailed => (1.0 - coin()).powi(-2),
            Self::LogUniform(decades) => 10f64.powf((coin() - 0.5) * decades),
        }
    }
}

/// A graph addressed by its family, weights and seed.
///
/// It parses from `FAMILY:SIZE` and options behind commas; see [`Family`] for the names. The
/// options of every family are `seed=N` and `weights=unit|integer|integer:B|heavy-tailed|log-uniform:D`.
///
/// ```
/// use ust_graph::{Family, Generator, Weights};
///
/// let generator = Generator::new(Family::Grid { rows: 3, columns: 4 }).weights(Weights::Integer);
/// assert_eq!(generator, "grid:3x4,weights=integer".parse()?);
/// assert_eq!(generator.graph()?.edge_count(), 17);
/// # Ok::<(), ust_graph::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generator {
    family: Family,
    weights: Weights,
    seed: u64,
}

impl Generator {
    /// A generator with unit weights and seed 0.
    pub fn new(family: Family) -> Self {
        Self { family, weights: Weights::Unit, seed: 0 }
    }

    /// Sets the law of the weights. They multiply any weights that the family has of its own.
    #[must_use]
    pub fn weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.family.vertex_count()
    }

    /// The mean number of edges, by which to judge whether the graph can be stored.
    pub fn expected_edges(&self) -> f64 {
        self.family.expected_edges()
    }

    /// Stores the graph.
    ///
    /// # Errors
    /// A parameter is out of range, or the graph is too large to store.
    pub fn graph(&self) -> Result<Graph, Error> {
        if let Some(computed) = self.computed()? {
            return computed.to_graph();
        }
        let listed = (24.0 * self.expected_edges()) as u64;
        let stored = (16.0 * (self.vertex_count() as f64 + self.expected_edges())) as u64;
        crate::sys::memory::check("the graph", listed.saturating_add(stored))?;
        let (vertices, mut edges) = self.family.edges(self.key("edges"))?;
        let key = self.key("weights");
        for (u, v, weight) in &mut edges {
            *weight *= self.weights.of_pair(key, *u, *v);
        }
        Graph::from_edges(vertices, edges)
    }

    /// The same graph with no memory per edge, for the families that join every pair.
    ///
    /// # Errors
    /// A parameter is out of range.
    pub fn computed(&self) -> Result<Option<ComputedGraph<'static>>, Error> {
        self.check()?;
        let (weights, key) = (self.weights, self.key("weights"));
        let random = move |u, v| weights.of_pair(key, u, v);
        Ok(match (self.family, self.coordinates()) {
            (Family::Complete { vertices }, _) => Some(ComputedGraph::new(vertices, random)),
            (Family::Clustered { .. }, Some(points)) => {
                let near = Kernel::InverseDistance.graph(points.view())?;
                Some(match weights {
                    Weights::Unit => near,
                    _ => {
                        near.reweighted(move |edge| edge.weight * random(edge.source, edge.target))
                    }
                })
            }
            (family, _) => family.nesting().map(|nesting| nesting.graph(random)),
        })
    }

    /// A place in the plane for each vertex, for grids and clustered points.
    pub fn coordinates(&self) -> Option<Array2<f64>> {
        self.check().ok()?;
        self.family.coordinates(self.key("points"))
    }

    fn check(&self) -> Result<(), Error> {
        let lightest = match self.weights {
            Weights::LogUniform(decades) if !(0.0..=600.0).contains(&decades) => {
                return Err(Error::parameter(decades, "between 0 and 600 powers of ten"));
            }
            Weights::Bits(bits) if !(1..=f64::MANTISSA_DIGITS).contains(&bits) => {
                return Err(Error::parameter(bits, "between 1 and 53 bits"));
            }
            Weights::LogUniform(decades) => 10f64.powf(-decades / 2.0),
            _ => 1.0,
        };
        self.family.check()?;
        self.family.nesting().map_or(Ok(()), |nesting| nesting.check(lightest))
    }

    fn key(&self, purpose: &str) -> Seed {
        Seed::new(self.seed).purpose(purpose)
    }
}
