mod adaptive;
mod totals;

use std::borrow::Cow;

use ust_graph::{Graph, Seed};

pub(crate) use self::adaptive::Goal;
use super::bands::{Band, Banding};
use super::workers::{Threads, Workers};
use crate::error::{check_fraction, check_pair};
use crate::linalg::block::{Block, LANES, squared_distance};
use crate::linalg::scale::{Scale, weight_range};
use crate::solver::Tolerance;
use crate::{EdgeScore, Error, Solver, memory};

/// The part of ε that a stored sketch leaves to the solves and the bands.
const SOLVER_SHARE: f64 = 0.04;

/// The part of ε by which a band's graph may move a resistance.
const BAND_SHARE: f64 = 0.005;

/// That slack for rough estimates, which have no ε.
const ROUGH_SLACK: f64 = 0.05;

/// Up to this ratio of bottlenecks, one set of potentials keeps several digits of every drop.
const WIDEST_UNBANDED: f64 = 1e16;

/// Approximates resistances within a relative ε, in near-linear time, by a Johnson–Lindenstrauss
/// projection (Spielman and Srivastava).
///
/// A column holds the potentials of a random current along every edge, and a resistance is a mean
/// squared difference of them. For given pairs or edges, the part that the degrees give is taken
/// exactly, and columns are added until every confidence interval is within ε. That is proved, the
/// error of the solves included. A stored [`Sketch`] must answer any pair, and takes
/// 2·ln(2/δ)/(ε²/2 − ε³/3) columns; it is proved for exact solves, which are given 4% of ε. Weights
/// that span over 10¹⁶ are sketched in overlapping bands, whose error is bounded and counted too.
///
/// ```
/// use laplacian_sparsify::Sketcher;
///
/// let cycle = "cycle:100".parse::<ust_graph::Generator>()?.graph()?;
/// let sketch = Sketcher::new(0.2).seed(1).sketch(&cycle)?;
/// assert!((sketch.resistance(0, 50)? / 25.0 - 1.0).abs() < 0.2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Sketcher {
    epsilon: f64,
    failure: f64,
    seed: u64,
}

impl Sketcher {
    /// A sketcher for this relative error, with δ = 10⁻³ and seed 0.
    pub fn new(epsilon: f64) -> Self {
        Self { epsilon, failure: 1e-3, seed: 0 }
    }

    /// Sets the failure probability δ.
    #[must_use]
    pub fn failure_probability(self, failure: f64) -> Self {
        Self { failure, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// A stored sketch, each of whose answers fails with probability at most δ.
    ///
    /// # Errors
    /// ε or δ is outside (0, 1), the columns would not fit in memory, or a solve fails.
    pub fn sketch(&self, graph: &Graph) -> Result<Sketch, Error> {
        self.projection()?.store(graph, &Threads)
    }

    /// The resistances of these pairs, all within ε except with probability δ. No column is kept.
    ///
    /// # Errors
    /// ε or δ is outside (0, 1), a vertex is not in the graph, or a solve fails.
    pub fn resistances(&self, graph: &Graph, pairs: &[(usize, usize)]) -> Result<Vec<f64>, Error> {
        pairs.iter().try_for_each(|&(u, v)| check_pair(u, v, graph.vertex_count()))?;
        let scaled = stream(graph, pairs, self.goal(pairs.len())?, Seed::new(self.seed))?;
        scaled.into_iter().map(|(resistance, scale)| scale.resistance(resistance)).collect()
    }

    /// As [`Factor::edge_scores`](crate::Factor::edge_scores), all within ε except with
    /// probability δ, in memory linear in the graph.
    ///
    /// # Errors
    /// ε or δ is outside (0, 1), or a solve fails.
    pub fn edge_scores(&self, graph: &Graph) -> Result<Vec<EdgeScore>, Error> {
        edge_scores(graph, self.goal(graph.edge_count())?, Seed::new(self.seed))
    }

    fn goal(&self, answers: usize) -> Result<Goal, Error> {
        self.projection()?;
        let failure = (self.failure / answers.max(1) as f64).max(f64::MIN_POSITIVE);
        Ok(Goal::Within { epsilon: self.epsilon, failure })
    }

    fn projection(&self) -> Result<Projection, Error> {
        let epsilon = check_fraction("epsilon", self.epsilon)? * (1.0 - SOLVER_SHARE);
        let failure = check_fraction("the failure probability", self.failure)?;
        let exponent = 2f64.ln() - failure.ln();
        let columns = 2.0 * exponent / (epsilon.powi(2) / 2.0 - epsilon.powi(3) / 3.0);
        if columns > 1e8 {
            let expected = "one that needs under 10^8 solves; an exact factor needs none";
            return Err(Error::Parameter { name: "epsilon", value: self.epsilon, expected });
        }
        // An error of η in the energy norm moves a resistance by about 2η of itself.
        let error = self.epsilon * SOLVER_SHARE / 3.0;
        let slack = self.epsilon * BAND_SHARE;
        Ok(Projection {
            columns: columns.ceil() as usize,
            error,
            slack,
            seed: Seed::new(self.seed),
        })
    }
}

/// A sketch's recipe.
#[derive(Clone, Copy)]
pub(crate) struct Projection {
    pub columns: usize,
    /// The error allowed to a solve, in the energy norm.
    pub error: f64,
    /// The relative error allowed to the bands.
    pub slack: f64,
    pub seed: Seed,
}

impl Projection {
    /// Rough resistances, for choosing edges to sample.
    #[cfg(feature = "bcc")]
    pub fn rough(columns: usize, seed: Seed) -> Self {
        Self { columns, error: 0.1, slack: ROUGH_SLACK, seed }
    }

    fn blocks(&self) -> usize {
        self.columns.div_ceil(LANES)
    }

    pub fn store(&self, graph: &Graph, workers: &dyn Workers) -> Result<Sketch, Error> {
        let (graph, centring) = centred(graph)?;
        let bands = bands(&graph, self.slack)?;
        let blocks = self.blocks();
        let rows: usize = bands.iter().map(|(_, graph)| graph.vertex_count()).sum();
        let needed = (rows as u64).saturating_mul((blocks * size_of::<Block>()) as u64);
        memory::check("a stored sketch", needed, None, "raise epsilon, or name the pairs")?;
        let mut layers = Vec::new();
        for (band, graph) in bands {
            let mut points = vec![[0.0; LANES]; graph.vertex_count() * blocks];
            let solver = Solver::new(&graph, self.seed.bits());
            let solve = |block: usize| {
                let seed = self.seed.purpose("signs").index(block as u64);
                solver.random_potentials(&graph, seed, Tolerance::Absolute(self.error))
            };
            workers.for_each_block(blocks, &solve, &mut |block, potentials| {
                let slots = points.iter_mut().skip(block).step_by(blocks);
                slots.zip(potentials).for_each(|(slot, potential)| *slot = *potential);
            })?;
            layers.push(Layer { band, points, scale: solver.scale.after(centring) });
        }
        Ok(Sketch { layers, blocks, vertices: graph.vertex_count() })
    }
}

pub(crate) fn edge_scores(graph: &Graph, goal: Goal, seed: Seed) -> Result<Vec<EdgeScore>, Error> {
    let pairs = Vec::from_iter(graph.edges().map(|edge| (edge.source, edge.target)));
    let scores = graph.edges().zip(stream(graph, &pairs, goal, seed)?);
    Ok(scores.map(|(e, (found, scale))| EdgeScore::new(e.id, e.weight, found, scale)).collect())
}

/// Each pair's resistance, from the first band that answers for it, in that band's unit.
fn stream(
    graph: &Graph,
    pairs: &[(usize, usize)],
    goal: Goal,
    seed: Seed,
) -> Result<Vec<(f64, Scale)>, Error> {
    let unanswered = |&(u, v)| (if u == v { 0.0 } else { f64::INFINITY }, Scale::between(0, 0));
    let mut answers = Vec::from_iter(pairs.iter().map(unanswered));
    let (slack, bands_goal) = match goal {
        Goal::Within { epsilon, failure } => {
            let slack = epsilon * BAND_SHARE;
            (slack, Goal::Within { epsilon: (epsilon - slack) / (1.0 + slack), failure })
        }
        Goal::Blocks(_) => (ROUGH_SLACK, goal),
    };
    let (graph, centring) = centred(graph)?;
    for (band, graph) in bands(&graph, slack)? {
        let open = (0..pairs.len()).filter(|&index| answers[index].0.is_infinite());
        let (indices, rows): (Vec<_>, Vec<_>) =
            open.filter_map(|i| Some((i, band.rows(pairs[i].0, pairs[i].1)?))).unzip();
        if !rows.is_empty() {
            let (found, scale) = adaptive::resistances(&graph, &rows, bands_goal, seed)?;
            indices
                .into_iter()
                .zip(found)
                .for_each(|(index, found)| answers[index] = (found, scale.after(centring)));
        }
    }
    Ok(answers)
}

/// The graph in a unit at which sums of its weights and of their reciprocals are in range, and the scale to that.
fn centred(graph: &Graph) -> Result<(Cow<'_, Graph>, Scale), Error> {
    /// This leaves room for a hundred million terms.
    const LARGEST: f64 = 2e300;
    let (lightest, heaviest) = weight_range(graph);
    if heaviest <= LARGEST && lightest * LARGEST >= 1.0 {
        return Ok((Cow::Borrowed(graph), Scale::between(0, 0)));
    }
    let scale = Scale::between(lightest.log2().midpoint(heaviest.log2()) as i32, 0);
    if scale.apply(heaviest) > 4.0 * LARGEST {
        return Err(Error::Range { task: "a sketch", decades: 600 });
    }
    Ok((Cow::Owned(graph.reweighted(|edge| scale.apply(edge.weight))?), scale))
}

/// The bands and their graphs, heaviest first. In its band, a pair's resistance is within a relative
/// `slack` of the true one.
fn bands(graph: &Graph, slack: f64) -> Result<Vec<(Band, Cow<'_, Graph>)>, Error> {
    let (lightest, heaviest) = weight_range(graph);
    // The first test saves sorting the edges of an ordinary graph.
    let banding = (heaviest / lightest > WIDEST_UNBANDED).then(|| Banding::new(graph));
    let Some(banding) = banding.filter(|banding| banding.span() > WIDEST_UNBANDED) else {
        return Ok(vec![(Band::whole(graph), Cow::Borrowed(graph))]);
    };
    let mut weights = Vec::from_iter(graph.edges().map(|edge| edge.weight));
    weights.sort_unstable_by(f64::total_cmp);
    let mut bands = Vec::new();
    for range in banding.ranges() {
        let contracted = slack * banding.least_resistance(range);
        let cut = lightest_kept(&weights, slack / banding.most_resistance(range));
        let (band, minor) = banding.band(range, contracted, cut)?;
        bands.push((band, Cow::Owned(minor)));
    }
    Ok(bands)
}

/// The first of these ascending weights at which their sum passes `allowance`.
fn lightest_kept(weights: &[f64], allowance: f64) -> f64 {
    let mut dropped = 0.0;
    let passes = |&weight: &f64| {
        dropped += weight;
        dropped > allowance
    };
    weights.iter().copied().find(passes).unwrap_or(0.0)
}

/// A point for each vertex, such that squared distances approximate resistances.
#[derive(Clone, Debug)]
pub struct Sketch {
    layers: Vec<Layer>,
    blocks: usize,
    vertices: usize,
}

#[derive(Clone, Debug)]
struct Layer {
    band: Band,
    points: Vec<Block>,
    scale: Scale,
}

impl Sketch {
    /// The approximate resistance between two vertices; infinite between components.
    ///
    /// # Errors
    /// A vertex is not in the graph.
    pub fn resistance(&self, u: usize, v: usize) -> Result<f64, Error> {
        check_pair(u, v, self.vertices)?;
        Ok(if u == v { 0.0 } else { self.between_distinct(u, v) })
    }

    #[inline]
    pub(crate) fn between_distinct(&self, u: usize, v: usize) -> f64 {
        for Layer { band, points, scale } in &self.layers {
            if let Some((a, b)) = band.rows(u, v) {
                let point = |row: usize| &points[row * self.blocks..][..self.blocks];
                let sum = squared_distance(point(a), point(b));
                return scale.apply(sum / (self.blocks * LANES) as f64);
            }
        }
        f64::INFINITY
    }

    #[cfg(feature = "bcc")]
    pub(crate) fn coordinates(&self) -> impl Iterator<Item = &f64> {
        self.layers.iter().flat_map(|layer| layer.points.as_flattened())
    }
}
