//! Resistances with the degrees taken out.
//!
//! With p the shares of a vertex's degree that go to each neighbour, and s = 1/D_u + 1/D_v,
//! R(u, v) = s − 2·A_uv/(D_u·D_v) + (p_u − p_v)ᵀ·L⁺·(p_u − p_v). The last term is *far*. It is
//! small where degrees are large, so a sketch of it alone can afford a generous factor.

use ust_graph::{Components, Graph, Seed};

use super::coarse::CoarsePoints;
use crate::linalg::block::{Block, LANES, squared_distance};
use crate::resistance::degrees::{inverse_degrees, neighbour_means};
use crate::resistance::workers::Workers;
use crate::{Error, Solver, memory};
use ust_graph::sys::{CompressedRows, prefetch, table_of};

/// How a sketch is made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    blocks: usize,
    /// The error allowed to a solve, in the energy norm.
    error: f64,
    /// What the sketched term is multiplied by.
    factor: f64,
}

impl Recipe {
    /// For estimates, which bound nothing.
    #[cfg(feature = "bcc")]
    pub const ROUGH: Self = Self { blocks: 4, error: 0.2, factor: 1.0 };

    /// One that bounds all pairs of this many vertices, except with probability `failure`.
    ///
    /// Over m Gaussian columns the sketch is far·χ²/m, and P(χ² < m/c) ≤ e^(−(ln c − 1 + 1/c)·m/2)
    /// by Chernoff's bound. An error of η in each solve takes at most η·√far from its root.
    pub fn proved(vertices: usize, failure: f64) -> Self {
        const ERROR: f64 = 0.02;
        let exponent = (vertices as f64).powi(2).ln() - (2.0 * failure).ln();
        // This many columns keep c below 3.5.
        let blocks = ((4.0 * exponent) as usize).max(96).div_ceil(LANES);
        let suffices =
            |c: f64| (c.ln() - 1.0 + c.recip()) * (blocks * LANES) as f64 >= 2.0 * exponent;
        let c = (11..).map(|tenths| f64::from(tenths) / 10.0).find(|&c| suffices(c));
        let factor = c.map_or(f64::INFINITY, |c| (c.sqrt().recip() - ERROR).powi(-2));
        Self { blocks, error: ERROR, factor }
    }
}

/// r = s + min(c·far, max(0, 1/A − s)).
#[derive(Clone, Debug)]
pub(crate) struct DegreeSketch {
    /// 1/D.
    inverse_degrees: Vec<f64>,
    /// A point for each vertex, such that squared distances are c·far. Each component's mean is 0.
    points: Vec<Block>,
    coarse: CoarsePoints,
    blocks: usize,
    /// c.
    #[cfg(feature = "bcc")]
    factor: f64,
    /// At each vertex, ascending, the few neighbours whose edge alone gives a lower bound.
    caps: CompressedRows<(u32, f64)>,
}

impl DegreeSketch {
    pub fn new(
        graph: &Graph,
        solver: &Solver,
        recipe: Recipe,
        stream_seed: Seed,
        workers: &dyn Workers,
    ) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        let blocks = recipe.blocks;
        let needed = (vertices * blocks * size_of::<Block>()) as u64;
        memory::check("a sketch of resistances", needed, None, "raise epsilon")?;
        let inverse_degrees = inverse_degrees(graph);
        let components = graph.components();
        let unit = solver.scale.root() * (recipe.factor / (blocks * LANES) as f64).sqrt();
        let mut points = table_of([0.0; LANES], vertices * blocks);
        let solve = |block: usize| {
            let mut rng = stream_seed.index(block as u64).rng();
            let potentials = solver.gaussian_potentials(graph, recipe.error, &mut rng)?;
            Ok(centred(neighbour_means(graph, &inverse_degrees, &potentials), &components))
        };
        workers.for_each_block(blocks, &solve, &mut |block, means| {
            for (vertex, mean) in means.iter().enumerate() {
                points[vertex * blocks + block] = mean.map(|value| value * unit);
            }
        })?;
        let mut far = Self {
            inverse_degrees,
            coarse: CoarsePoints::new(points.as_flattened(), blocks * LANES),
            points,
            blocks,
            #[cfg(feature = "bcc")]
            factor: recipe.factor,
            caps: CompressedRows::new(vertices, [].into_iter()),
        };
        far.caps = far.binding_caps(graph);
        Ok(far)
    }

    #[inline]
    pub fn between(&self, u: usize, v: usize) -> f64 {
        let near = self.inverse_degrees[u] + self.inverse_degrees[v];
        let exact = || near + squared_distance(self.point(u), self.point(v));
        let bound = self.coarse.bound(near, u, v).unwrap_or_else(exact);
        let caps = self.caps.of(u);
        match caps.get(caps.partition_point(|cap| (cap.0 as usize) < v)) {
            Some(&(neighbour, cap)) if neighbour as usize == v => cap.max(near),
            _ => bound,
        }
    }

    #[inline]
    pub fn prefetch(&self, vertex: usize) {
        prefetch(&self.inverse_degrees, vertex);
        self.coarse.prefetch(vertex);
    }

    /// s + c·far, which r is at most a little above. Its root is a metric.
    #[cfg(feature = "bcc")]
    #[inline]
    pub fn uncapped(&self, u: usize, v: usize) -> f64 {
        self.inverse_degrees[u]
            + self.inverse_degrees[v]
            + squared_distance(self.point(u), self.point(v))
    }

    /// s + far, which bounds nothing.
    #[cfg(feature = "bcc")]
    pub fn estimate(&self, u: usize, v: usize) -> f64 {
        let near = self.inverse_degrees[u] + self.inverse_degrees[v];
        near + squared_distance(self.point(u), self.point(v)) / self.factor
    }

    /// A number for each vertex, such that a pair's r − s is at most the sum of its two.
    #[cfg(feature = "bcc")]
    pub fn spare(&self, vertex: usize) -> f64 {
        2.0 * self.coarse.reach(vertex).powi(2)
    }

    #[cfg(feature = "bcc")]
    pub fn coordinates(&self) -> &[f64] {
        self.points.as_flattened()
    }

    #[inline]
    fn point(&self, vertex: usize) -> &[Block] {
        &self.points[vertex * self.blocks..][..self.blocks]
    }

    fn binding_caps(&self, graph: &Graph) -> CompressedRows<(u32, f64)> {
        /// So many edges take as long as a read from memory.
        const AHEAD: usize = 8;
        let mut caps = Vec::new();
        for edge in graph.edges() {
            graph.edge(edge.id + AHEAD).inspect(|later| self.prefetch(later.target));
            let u = edge.source;
            let v = edge.target;
            let cap = edge.weight.recip();
            if cap < self.between(u, v) {
                caps.extend([(u, (v as u32, cap)), (v, (u as u32, cap))]);
            }
        }
        // Of parallel edges, the heaviest comes first at both ends.
        caps.sort_unstable_by_key(|&(_, (neighbour, cap))| (neighbour, cap.to_bits()));
        CompressedRows::new(graph.vertex_count(), caps.into_iter())
    }
}

fn centred(mut points: Vec<Block>, components: &Components) -> Vec<Block> {
    let mut sums = vec![[0.0; LANES]; components.count()];
    for (vertex, point) in points.iter().enumerate() {
        (0..LANES).for_each(|lane| sums[components.of(vertex)][lane] += point[lane]);
    }
    let sizes = Vec::from_iter(components.sizes());
    for (vertex, point) in points.iter_mut().enumerate() {
        let component = components.of(vertex);
        (0..LANES).for_each(|lane| point[lane] -= sums[component][lane] / sizes[component] as f64);
    }
    points
}
