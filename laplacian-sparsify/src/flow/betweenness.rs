//! By reciprocity, an edge's current for the pair (s, t) is its weight times the drop from s to t when a unit flows
//! between its own ends. Those potentials are the difference of two rows of the grounded inverse. Where that would
//! lose digits, or the inverse is too large, they come from a solve of their own.
//!
//! The rounding of either grows with the edge's *exposure*: its weight times its ends' resistances to the ground. A heavy
//! edge that lies behind a light one is solved by another factor, with a ground beside it.

use std::ops::Range;

use rayon::prelude::*;
use ust_graph::sys::{memory, table_of};
use ust_graph::{Edge, Graph};

use crate::{Error, Factor, Plan};

/// The solves that share a pass over the factor.
const LANES: usize = 16;

/// The inverse is stored if it takes no more bytes than this.
const LARGEST_INVERSE: u64 = 1 << 30;

/// Its rows serve an edge of up to this exposure. Their rounding is then under 10⁻¹¹ of a unit.
const EXPOSURE_FOR_INVERSE: f64 = 1e4;

/// A solve serves one of up to this, to about 10⁻⁹.
const EXPOSURE_FOR_SOLVE: f64 = 1e7;

/// The search for further grounds may take as long as the rest of the work, or this many seconds.
const LEAST_PATIENCE: f64 = 3.0;

/// What one core was measured to do in a second: entries of the factor for one solve, and potentials sorted.
const ENTRIES_PER_SECOND: f64 = 3e9;
const SORTED_PER_SECOND: f64 = 7e7;
/// And the vertices and edges that it orders for a factor.
const ORDERED_PER_SECOND: f64 = 4e6;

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

/// Edges, and grounds near enough to them.
struct Group {
    grounds: Vec<usize>,
    edges: Vec<Edge>,
}

struct Job {
    factor: Factor,
    /// By position, the scaled resistance to its ground.
    to_ground: Vec<f64>,
    /// By position, those of its component.
    spans: Vec<Range<usize>>,
}

impl Betweenness {
    /// Of every vertex and edge.
    ///
    /// # Errors
    /// As [`Factor::new`], or heavy edges lie behind far lighter ones in so many places that a factor for each would
    /// take too long. That is found before the bulk of the work.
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

        let per_factor = plan.operations() / ENTRIES_PER_SECOND
            + (vertices + graph.edge_count()) as f64 / ORDERED_PER_SECOND;
        let most_groups = ((solving + sorting).max(LEAST_PATIENCE) / per_factor) as usize;

        let job = Job::new(graph, plan)?;
        let (served, exposed): (Vec<_>, Vec<_>) =
            graph.edges().partition(|edge| job.exposure(edge) <= EXPOSURE_FOR_SOLVE);
        let groups = grouped(graph, exposed, most_groups)?;
        let (by_inverse, by_solves): (Vec<_>, Vec<_>) = served
            .into_iter()
            .partition(|edge| has_inverse && job.exposure(edge) <= EXPOSURE_FOR_INVERSE);
        let mut sums = job.by_the_inverse(&by_inverse);
        sums.extend(job.by_solves(&by_solves));
        drop(job);
        for Group { grounds, edges } in &groups {
            sums.extend(Job::grounded(graph, grounds)?.by_solves(edges));
        }
        let edges = by_inverse
            .into_iter()
            .chain(by_solves)
            .chain(groups.into_iter().flat_map(|group| group.edges));

        let mut found =
            Self { of_vertices: vec![0.0; vertices], of_edges: vec![0.0; graph.id_bound()] };
        for (edge, (of_all, of_ends)) in edges.zip(sums) {
            found.of_edges[edge.id] = of_all;
            // What passes a vertex comes in by one edge and leaves by another.
            found.of_vertices[edge.source] += (of_all - of_ends[0]).max(0.0) / 2.0;
            found.of_vertices[edge.target] += (of_all - of_ends[1]).max(0.0) / 2.0;
        }
        Ok(found)
    }
}

/// Grounds each component at its heaviest edge that is left, which then has an exposure of at most 1.
fn grouped(graph: &Graph, mut edges: Vec<Edge>, most_groups: usize) -> Result<Vec<Group>, Error> {
    let components = graph.components();
    edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut groups = Vec::new();
    while !edges.is_empty() {
        if groups.len() > most_groups {
            return Err(Error::Range { task: "the betweenness of this graph", decades: 8 });
        }
        let mut is_grounded = vec![false; components.count()];
        let mut grounds = Vec::from_iter(edges.iter().map(|edge| edge.target));
        grounds.retain(|&end| !std::mem::replace(&mut is_grounded[components.of(end)], true));
        let job = Job::grounded(graph, &grounds)?;
        let served =
            edges.extract_if(.., |edge| job.exposure(edge) <= EXPOSURE_FOR_SOLVE).collect();
        groups.push(Group { grounds, edges: served });
    }
    Ok(groups)
}

impl Job {
    fn grounded(graph: &Graph, grounds: &[usize]) -> Result<Self, Error> {
        Self::new(graph, Plan::checked(graph, u64::MAX, grounds)?)
    }

    fn new(graph: &Graph, plan: Plan) -> Result<Self, Error> {
        let factor = plan.factor()?;
        let components = graph.components();
        let order = Vec::from_iter(factor.order());
        let mut spans = Vec::with_capacity(order.len());
        for component in order.chunk_by(|&a, &b| components.of(a) == components.of(b)) {
            let span = spans.len()..spans.len() + component.len();
            spans.resize(span.end, span);
        }
        Ok(Self { to_ground: factor.resistances_to_grounds(), factor, spans })
    }

    fn exposure(&self, edge: &Edge) -> f64 {
        let [source, target] = self.ends(edge);
        self.factor.scaled(edge.weight) * (self.to_ground[source] + self.to_ground[target])
    }

    /// As positions.
    fn ends(&self, edge: &Edge) -> [usize; 2] {
        [edge.source, edge.target].map(|end| self.factor.positions()[end] as usize)
    }

    fn by_solves(&self, edges: &[Edge]) -> Vec<Sums> {
        let of_block = |edges: &[Edge]| {
            let mut rows = vec![[0.0; LANES]; self.spans.len()];
            for (lane, edge) in edges.iter().enumerate() {
                let [source, target] = self.ends(edge);
                (rows[source][lane], rows[target][lane]) = (1.0, -1.0);
            }
            self.factor.solve_lanes(&mut rows);
            let mut scratch = Vec::new();
            let of_edge = |(lane, edge): (usize, &Edge)| {
                let [source, target] = self.ends(edge);
                let weight = self.factor.scaled(edge.weight);
                let level = |position: usize| weight * (rows[position][lane] - rows[target][lane]);
                sums_of(self.spans[source].clone().map(level), level(source), &mut scratch)
            };
            Vec::from_iter(edges.iter().enumerate().map(of_edge))
        };
        edges.par_chunks(LANES).flat_map_iter(of_block).collect()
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
