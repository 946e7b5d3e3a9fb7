//! By reciprocity, an edge's current for the pair (s, t) is its weight times the drop from s to t when a unit flows
//! between its own ends. Those potentials are the difference of two rows of the grounded inverse. Where that would
//! lose digits, or the inverse is too large, they come from a solve of their own.

use std::ops::Range;

use rayon::prelude::*;
use ust_graph::sys::{memory, table_of};
use ust_graph::{Edge, Graph};

use crate::{Error, Factor, Plan};

/// The solves that share a pass over the factor.
const LANES: usize = 16;

/// The inverse is stored if it takes no more bytes than this.
const LARGEST_INVERSE: u64 = 1 << 30;

/// Its rows serve an edge whose weight times their entries is below this. Their rounding is then under 10⁻¹¹ of a unit.
const LARGEST_PRODUCT: f64 = 1e4;

/// What one core was measured to do in a second: entries of the factor for one solve, and potentials sorted.
const ENTRIES_PER_SECOND: f64 = 3e9;
const SORTED_PER_SECOND: f64 = 7e7;

/// The current-flow betweenness of Newman, and of Brandes and Fleischer: the current that passes when a unit
/// flows from one vertex to another, summed over all unordered pairs in a component.
///
/// It takes a solve for each vertex and a sort for each edge, in parallel. Above about 11,000 vertices it takes a solve
/// for each edge instead, and only the memory of a [`Factor`].
///
/// ```
/// let path = "path:3".parse::<ust_graph::Generator>()?.graph()?;
/// let found = laplacian_sparsify::Betweenness::new(&path)?;
/// assert!((found.of_vertices[1] - 1.0).abs() < 1e-12 && (found.of_edges[0] - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Betweenness {
    /// By vertex, over the pairs of other vertices.
    pub of_vertices: Vec<f64>,
    /// By edge id.
    pub of_edges: Vec<f64>,
}

/// An edge's current summed over all pairs, and over the pairs that hold each of its ends.
type Sums = (f64, [f64; 2]);

struct Job<'a> {
    factor: &'a Factor,
    /// By position, those of its component.
    spans: Vec<Range<usize>>,
}

impl Betweenness {
    /// Of every vertex and edge.
    ///
    /// # Errors
    /// As [`Factor::new`], or the weights lie so far apart that rounding shows in the currents. The edges at most risk
    /// of that go first, so it is found before the bulk of the work.
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        Self::with_forecast(graph, |_| ())
    }

    /// The same, after telling `forecast` roughly how many seconds it will take.
    ///
    /// # Errors
    /// As [`Betweenness::new`].
    pub fn with_forecast(graph: &Graph, forecast: impl FnOnce(f64)) -> Result<Self, Error> {
        let plan = Plan::within(graph, u64::MAX)?;
        let vertices = graph.vertex_count();
        let inverse_bytes = (8 * vertices as u64).saturating_mul(vertices as u64);
        let has_inverse = vertices < graph.edge_count()
            && inverse_bytes <= LARGEST_INVERSE.min(memory::available_for(inverse_bytes) / 2);
        let solves = if has_inverse { vertices } else { graph.edge_count() } as f64;
        let solving =
            (solves * 2.0 * plan.entries() as f64 + plan.operations()) / ENTRIES_PER_SECOND;
        let largest = graph.components().sizes().next().unwrap_or(0);
        let sorting = graph.edge_count() as f64 * largest as f64 / SORTED_PER_SECOND;
        forecast((solving + sorting) / rayon::current_num_threads() as f64);

        let factor = plan.factor()?;
        let job = Job::new(graph, &factor);
        let to_ground = factor.resistances_to_grounds();
        let product = |edge: &Edge| {
            factor.scaled(edge.weight)
                * job.ends(edge).map(|end| to_ground[end]).iter().sum::<f64>()
        };
        let mut edges = Vec::from_iter(graph.edges());
        edges.sort_by_cached_key(|edge| std::cmp::Reverse(product(edge).to_bits()));
        let solved = if has_inverse {
            edges.partition_point(|edge| product(edge) > LARGEST_PRODUCT)
        } else {
            edges.len()
        };
        // Neighbouring edges read the same rows.
        edges[solved..].sort_by_key(|edge| edge.id);
        let mut sums = job.by_solves(&edges[..solved])?;
        sums.extend(job.by_the_inverse(&edges[solved..]));

        let mut found =
            Self { of_vertices: vec![0.0; vertices], of_edges: vec![0.0; graph.id_bound()] };
        for (edge, (of_all, of_ends)) in edges.into_iter().zip(sums) {
            found.of_edges[edge.id] = of_all;
            // What passes a vertex comes in by one edge and leaves by another.
            found.of_vertices[edge.source] += (of_all - of_ends[0]).max(0.0) / 2.0;
            found.of_vertices[edge.target] += (of_all - of_ends[1]).max(0.0) / 2.0;
        }
        Ok(found)
    }
}

impl<'a> Job<'a> {
    fn new(graph: &Graph, factor: &'a Factor) -> Self {
        let components = graph.components();
        let order = Vec::from_iter(factor.order());
        let mut spans = Vec::with_capacity(order.len());
        for component in order.chunk_by(|&a, &b| components.of(a) == components.of(b)) {
            let span = spans.len()..spans.len() + component.len();
            spans.resize(span.end, span);
        }
        Self { factor, spans }
    }

    /// As positions.
    fn ends(&self, edge: &Edge) -> [usize; 2] {
        [edge.source, edge.target].map(|end| self.factor.positions()[end] as usize)
    }

    fn by_solves(&self, edges: &[Edge]) -> Result<Vec<Sums>, Error> {
        let of_block = |edges: &[Edge]| {
            let mut rows = vec![[0.0; LANES]; self.spans.len()];
            for (lane, edge) in edges.iter().enumerate() {
                let [source, target] = self.ends(edge);
                (rows[source][lane], rows[target][lane]) = (1.0, -1.0);
            }
            self.factor.solve_lanes(&mut rows);
            let of_edge = |(lane, edge)| self.checked_sums(edge, |position| rows[position][lane]);
            edges.iter().enumerate().map(of_edge).collect::<Result<Vec<_>, _>>()
        };
        Ok(edges.par_chunks(LANES).map(of_block).collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn checked_sums(&self, edge: &Edge, potential: impl Fn(usize) -> f64) -> Result<Sums, Error> {
        /// Every potential lies between those of the two ends. One that lies further outside shows rounding.
        const SLACK: f64 = 1e-8;
        let [source, target] = self.ends(edge);
        let weight = self.factor.scaled(edge.weight);
        let level = |position: usize| weight * (potential(position) - potential(target));
        let offset = (weight * potential(target)).abs() * f64::EPSILON;
        let allowed = offset - SLACK..=level(source) + SLACK;
        if !self.spans[source].clone().all(|position| allowed.contains(&level(position))) {
            return Err(Error::Range { task: "the betweenness of this graph", decades: 8 });
        }
        Ok(sums_of(self.spans[source].clone().map(level), level(source), &mut Vec::new()))
    }

    fn by_the_inverse(&self, edges: &[Edge]) -> Vec<Sums> {
        if edges.is_empty() {
            return Vec::new();
        }
        let size = self.spans.len();
        let inverse = self.inverse();
        let of_edge = |scratch: &mut Vec<u64>, edge: &Edge| {
            let [source, target] = self.ends(edge);
            let [from, to] = [source, target].map(|end| &inverse[end * size..][..size]);
            let weight = self.factor.scaled(edge.weight);
            let lowest = from[target] - to[target];
            let level = |from: f64, to: f64| weight * (from - to - lowest);
            let span = self.spans[source].clone();
            let levels =
                from[span.clone()].iter().zip(&to[span]).map(|(&from, &to)| level(from, to));
            sums_of(levels, level(from[source], to[source]), scratch)
        };
        edges.par_iter().map_init(Vec::new, of_edge).collect()
    }

    /// By rows, in the order of elimination.
    fn inverse(&self) -> Vec<f64> {
        let size = self.spans.len();
        let mut inverse = table_of(0.0, size * size);
        inverse.par_chunks_mut(LANES * size).enumerate().for_each(|(block, columns)| {
            let mut rows = vec![[0.0; LANES]; size];
            (0..columns.len() / size).for_each(|lane| rows[block * LANES + lane][lane] = 1.0);
            self.factor.solve_lanes(&mut rows);
            for (lane, column) in columns.chunks_exact_mut(size).enumerate() {
                column.iter_mut().zip(&rows).for_each(|(slot, row)| *slot = row[lane]);
            }
        });
        inverse
    }
}

/// From the edge's current for each vertex paired with its target. That for its source is `top`.
fn sums_of(levels: impl Iterator<Item = f64>, top: f64, sorted: &mut Vec<u64>) -> Sums {
    // Floats that are not negative are ordered as their bits are, and integers sort several times faster.
    sorted.clear();
    sorted.extend(levels.map(|level| if level > 0.0 { level.to_bits() } else { 0 }));
    sorted.sort_unstable();
    let count = sorted.len() as f64;
    let mut of_all = 0.0;
    let mut of_ends = [0.0; 2];
    let mut previous = 0.0;
    for (below, level) in sorted.iter().copied().map(f64::from_bits).enumerate() {
        // A gap between neighbouring levels counts for each pair with one vertex on either side.
        of_all += (level - previous) * (below as f64 * (count - below as f64));
        of_ends = [of_ends[0] + (top - level).abs(), of_ends[1] + level];
        previous = level;
    }
    (of_all, of_ends)
}
