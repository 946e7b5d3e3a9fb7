#[cfg(feature = "bcc")]
mod ball;
mod bands;
mod coarse;
mod degree_sketch;

use ndarray::Array2;
use ust_graph::{Components, Graph, Seed};

#[cfg(feature = "bcc")]
pub(crate) use self::ball::Ball;
use self::bands::BandedBounds;
use self::degree_sketch::{DegreeSketch, Recipe};
use super::bands::Banding;
use super::degrees::inverse_degrees;
use super::workers::{Threads, Workers};
use crate::error::{check_fraction, check_pair};
use crate::solver::{Form, Pencil};
use crate::{Error, Factor, Solver};

/// Up to this many vertices exact resistances of all pairs cost no more than a sketch.
const TABLE_UP_TO: usize = 256;
/// The widest ratio of a forest's weights at which draws, too, are within a factor's range.
const TABLE_SPAN: f64 = 1e250;
/// The widest at which one sketch keeps eight digits or so.
const SKETCH_SPAN: f64 = 1e12;
/// Covers the rounding of exact resistances.
const ROUNDING: f64 = 1.0 + 1e-9;

/// An upper bound r on the resistance of every pair in a graph H, and certificates against it.
///
/// Up to 256 vertices r is exact, but at least s = 1/D_u + 1/D_v for the weighted degrees D.
/// Above that it is s plus a multiple of a sketch of the rest, which is small where degrees are
/// large. Weights may lie any distance apart. The bounds are proved, up to rounding and the stated
/// probability of failure; the error of each solve is bounded too.
///
/// ```
/// use laplacian_sparsify::ResistanceBounds;
///
/// let cycle = "cycle:400".parse::<ust_graph::Generator>()?.graph()?;
/// let bounds = ResistanceBounds::new(&cycle, 1e-9, 1)?;
/// assert!(bounds.bound(0, 200)? >= 100.0);
///
/// // With ten times the weights, resistances are a tenth.
/// let g = bounds.certify(&cycle.reweighted(|edge| 10.0 * edge.weight)?, 1e-9, 2)?;
/// assert!((0.1..0.11).contains(&g));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResistanceBounds {
    /// 1/D.
    inverse_degrees: Vec<f64>,
    components: Components,
    method: Method,
}

#[derive(Clone, Debug)]
enum Method {
    Table(Array2<f64>),
    Sketch(Box<Sketched>),
    Bands(BandedBounds),
}

#[derive(Clone, Debug)]
struct Sketched {
    graph: Graph,
    far: DegreeSketch,
    solver: Solver,
    form: Form,
}

impl ResistanceBounds {
    /// Bounds that all hold, except with probability `failure`, in near-linear time.
    ///
    /// # Errors
    /// The probability is outside (0, 1), the sketch would not fit in memory, or a solve fails.
    pub fn new(graph: &Graph, failure: f64, seed: u64) -> Result<Self, Error> {
        Self::proved(graph, failure, Seed::new(seed), &Threads)
    }

    pub(crate) fn proved(
        graph: &Graph,
        failure: f64,
        stream_seed: Seed,
        workers: &dyn Workers,
    ) -> Result<Self, Error> {
        let failure = check_fraction("the failure probability", failure)?;
        Self::by(Recipe::proved(graph.vertex_count(), failure), graph, stream_seed, workers)
    }

    /// Estimates in the same form, which bound nothing.
    #[cfg(feature = "bcc")]
    pub(crate) fn rough(
        graph: &Graph,
        stream_seed: Seed,
        workers: &dyn Workers,
    ) -> Result<Self, Error> {
        Self::by(Recipe::ROUGH, graph, stream_seed, workers)
    }

    fn by(
        recipe: Recipe,
        graph: &Graph,
        stream_seed: Seed,
        workers: &dyn Workers,
    ) -> Result<Self, Error> {
        let banding = Banding::new(graph);
        let span = banding.span();
        let method = if graph.vertex_count() <= TABLE_UP_TO && span <= TABLE_SPAN {
            Method::Table(Factor::new(graph)?.all_resistances()? * ROUNDING)
        } else if span <= SKETCH_SPAN {
            let solver = Solver::quickest(graph, stream_seed)?;
            let far = DegreeSketch::new(graph, &solver, recipe, stream_seed, workers)?;
            let form = Form::new(graph, &solver);
            Method::Sketch(Box::new(Sketched { graph: graph.clone(), far, solver, form }))
        } else {
            Method::Bands(BandedBounds::new(graph, &banding, recipe, stream_seed, workers)?)
        };
        Ok(Self { inverse_degrees: inverse_degrees(graph), components: graph.components(), method })
    }

    /// The bound for a pair, the same from both ends; infinite between components.
    ///
    /// # Errors
    /// A vertex is not in the graph.
    pub fn bound(&self, u: usize, v: usize) -> Result<f64, Error> {
        check_pair(u, v, self.inverse_degrees.len())?;
        Ok(match self.components.of(u) == self.components.of(v) {
            _ if u == v => 0.0,
            true => self.between(u, v),
            false => f64::INFINITY,
        })
    }

    /// A number g such that no pair's resistance in `draws` is above g times its bound, except
    /// with probability `failure` and if the bounds themselves have failed. It is infinite if the
    /// draws split a component.
    ///
    /// Up to 256 vertices it is the least such number. Above that it is about 1.1 times the
    /// largest ratio of H's energy to the draws', and costs some tens of passes over both.
    ///
    /// # Errors
    /// The probability is outside (0, 1), the number of vertices differs, or the iterations do not
    /// converge.
    pub fn certify(&self, draws: &Graph, failure: f64, seed: u64) -> Result<f64, Error> {
        check_fraction("the failure probability", failure)?;
        if draws.vertex_count() != self.inverse_degrees.len() {
            let name = "the number of vertices";
            let value = draws.vertex_count() as f64;
            return Err(Error::Parameter { name, value, expected: "that of the bounded graph" });
        }
        let is_inner = |u, v| self.components.of(u) == self.components.of(v);
        if !draws.edges().all(|edge| is_inner(edge.source, edge.target)) {
            // Leaving edges out only raises resistances.
            let inner =
                draws.reweighted(|e| if is_inner(e.source, e.target) { e.weight } else { 0.0 });
            return self.certify(&inner?, failure, seed);
        } else if draws.components().count() > self.components.count() {
            return Ok(f64::INFINITY);
        } else if draws.edge_count() == 0 {
            return Ok(0.0);
        }
        let stream_seed = Seed::new(seed).purpose("certificate");
        match &self.method {
            Method::Table(_) => self.largest_of_all_pairs(draws),
            Method::Sketch(own) => own.certify(draws, failure, stream_seed),
            Method::Bands(bands) => bands.certify(draws, failure, stream_seed),
        }
    }

    fn largest_of_all_pairs(&self, draws: &Graph) -> Result<f64, Error> {
        let mut largest = 0.0f64;
        for ((u, v), resistance) in Factor::new(draws)?.all_resistances()?.indexed_iter() {
            if u < v && self.components.of(u) == self.components.of(v) {
                let ratio = resistance / self.between(u, v);
                largest = largest.max(if ratio.is_nan() { f64::INFINITY } else { ratio });
            }
        }
        Ok(largest * ROUNDING)
    }

    /// The bound for two different vertices of one component.
    #[inline]
    pub(crate) fn between(&self, u: usize, v: usize) -> f64 {
        let near = self.inverse_degrees[u] + self.inverse_degrees[v];
        match &self.method {
            Method::Table(table) => table[(u, v)].max(near),
            Method::Sketch(own) => own.far.between(u, v),
            Method::Bands(bands) => bands.between(u, v).max(near),
        }
    }
}

#[cfg(feature = "bcc")]
impl ResistanceBounds {
    /// 1/D for each vertex.
    pub(crate) fn inverse_degrees(&self) -> &[f64] {
        &self.inverse_degrees
    }

    /// Asks for what a bound to this vertex will read.
    #[inline]
    pub(crate) fn prefetch(&self, vertex: usize) {
        if let Method::Sketch(own) = &self.method {
            own.far.prefetch(vertex);
        }
    }

    /// The resistance with no margin of safety, to within some tens of percent.
    pub(crate) fn estimate(&self, u: usize, v: usize) -> f64 {
        match &self.method {
            Method::Table(table) => table[(u, v)],
            Method::Sketch(own) => own.far.estimate(u, v),
            Method::Bands(bands) => bands.estimate(u, v),
        }
    }

    /// A number for each vertex, such that s and the sum of a pair's two is a bound too, under the same certificates.
    /// With no one sketch it is the bound to a centre, since resistance is a metric in every graph.
    pub(crate) fn spares(&self) -> Vec<f64> {
        let vertices = self.inverse_degrees.len();
        if let Method::Sketch(own) = &self.method {
            return (0..vertices).map(|vertex| own.far.spare(vertex)).collect();
        }
        let distance = |u, v| self.bound(u, v).unwrap_or(f64::INFINITY);
        // Any centre will do that is not behind a thin cut, so it is the best of a few.
        let few = (0..vertices).step_by(vertices / 16 + 1);
        let usual_distance = |&centre: &usize| {
            let mut distances =
                Vec::from_iter(few.clone().map(|other| distance(centre, other).to_bits()));
            distances.sort_unstable();
            distances[distances.len() / 2]
        };
        let centre = few.clone().min_by_key(usual_distance).unwrap_or(0);
        (0..vertices).map(|vertex| distance(vertex, centre)).collect()
    }

    /// A hash by which processes can see that they have the same bounds.
    pub(crate) fn checksum(&self) -> u64 {
        let digest = |sum: Seed, value: &f64| sum.index(value.to_bits());
        let start = self.inverse_degrees.iter().fold(Seed::new(0), digest);
        let sum = match &self.method {
            Method::Table(table) => table.iter().fold(start, digest),
            Method::Sketch(own) => own.far.coordinates().iter().fold(start, digest),
            Method::Bands(bands) => bands.coordinates().fold(start, digest),
        };
        sum.bits()
    }
}

impl Sketched {
    /// The graph's own solver serves draws that are like it, and is ready.
    fn certify(&self, draws: &Graph, failure: f64, stream_seed: Seed) -> Result<f64, Error> {
        let Self { graph, solver, form, .. } = self;
        let pencil = Pencil { solver, upper: &Form::new(draws, solver), lower: form };
        match pencil.least_ratio(failure / 2.0, stream_seed) {
            Ok(ratio) => Ok(ratio.recip()),
            Err(_) => largest_ratio(graph, draws, failure / 2.0, stream_seed.purpose("again")),
        }
    }
}

/// A bound on the ratio of the energies in `own` and in `draws`, which joins all that `own` does.
/// With the draws as the preconditioner, it converges however unlike the two are.
fn largest_ratio(
    own: &Graph,
    draws: &Graph,
    failure: f64,
    stream_seed: Seed,
) -> Result<f64, Error> {
    let solver = &Solver::new(draws, stream_seed.bits());
    let upper = &Form::new(draws, solver);
    let lower = &Form::new(own, solver);
    Ok(Pencil { solver, upper, lower }.least_ratio(failure, stream_seed)?.recip())
}
