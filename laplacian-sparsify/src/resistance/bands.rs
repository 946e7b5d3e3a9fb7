//! Graphs whose weights lie so far apart that differences of potentials would drown in rounding.
//!
//! A pair's resistance is set by the edges near its *bottleneck*: the lightest edge on its path in
//! the maximum forest. So a wide graph is split into bands, each of which answers for the pairs
//! whose bottlenecks lie in its range. A band contracts far heavier edges and drops far lighter
//! ones. Many edges add up, so what counts as far depends on their sums and not on a fixed ratio:
//!
//! - Contracting edges of the forest lowers a resistance by at most the sum of their own, since a
//!   unit flow can be carried on across them.
//! - Dropping edges lowers a pair's conductance by at most the sum of their weights, since
//!   potentials between 0 and 1 gain no more energy from them.

use ust_graph::{Components, Edge, Graph};

use crate::Error;

/// The ratio of the bottlenecks in one band. Its graph reaches much further on both sides.
const WIDTH: f64 = 1e4;

/// The bottlenecks that one band answers for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bottlenecks {
    pub lightest: f64,
    heaviest: f64,
}

/// Says which pairs a band answers for, and where their vertices are in its graph.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    /// The pairs that this band, or a heavier one, answers for.
    joined: Components,
    rows: Vec<u32>,
}

/// A graph with its maximum forest.
pub(crate) struct Banding<'g> {
    graph: &'g Graph,
    /// Heaviest first.
    forest: Vec<Edge>,
}

impl<'g> Banding<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let forest = graph.maximum_forest().into_iter().filter_map(|id| graph.edge(id));
        Self { graph, forest: forest.collect() }
    }

    /// The ratio of the heaviest bottleneck to the lightest.
    pub fn span(&self) -> f64 {
        let ends = self.forest.first().zip(self.forest.last());
        ends.map_or(1.0, |(heaviest, lightest)| heaviest.weight / lightest.weight)
    }

    /// Ranges that cover all bottlenecks, heaviest first.
    pub fn ranges(&self) -> Vec<Bottlenecks> {
        self.ranges_with_first(WIDTH)
    }

    /// The same, with another width for the first, which has nothing heavier to contract.
    pub fn ranges_with_first(&self, first_width: f64) -> Vec<Bottlenecks> {
        let mut ranges = Vec::<Bottlenecks>::new();
        for &Edge { weight, .. } in &self.forest {
            if ranges.last().is_none_or(|last| weight < last.lightest) {
                let width = if ranges.is_empty() { first_width } else { WIDTH };
                ranges.push(Bottlenecks { lightest: weight / width, heaviest: weight });
            }
        }
        ranges
    }

    /// No pair of the range has a lower resistance: some cut between them has no heavier edge.
    pub fn least_resistance(&self, range: Bottlenecks) -> f64 {
        let weights = self.graph.edges().map(|edge| edge.weight);
        weights.filter(|&weight| weight <= range.heaviest).sum::<f64>().recip()
    }

    /// No pair of the range has a higher resistance: its path has no other edges than these.
    pub fn most_resistance(&self, range: Bottlenecks) -> f64 {
        self.down_to(range).iter().map(|edge| edge.weight.recip()).sum()
    }

    /// The band for a range and its graph, which lacks the edges below the weight `cut`, and has
    /// edges of the forest contracted whose resistances add up to at most `contracted`.
    pub fn band(
        &self,
        range: Bottlenecks,
        contracted: f64,
        cut: f64,
    ) -> Result<(Band, Graph), Error> {
        let mut minor = self.contract(contracted)?;
        let edges = minor.edges(self.graph, cut);
        let joined = components(self.graph.vertex_count(), self.down_to(range))?;
        Ok((Band { joined, rows: minor.rows() }, minor.graph(edges)?))
    }

    /// Contracts the heaviest edges of the forest, until their resistances would pass `allowance`.
    pub fn contract(&self, allowance: f64) -> Result<Minor, Error> {
        let mut spent = 0.0;
        let is_within = |edge: &&Edge| {
            spent += edge.weight.recip();
            spent <= allowance
        };
        let count = self.forest.iter().take_while(is_within).count();
        let classes = components(self.graph.vertex_count(), &self.forest[..count])?;
        Ok(Minor { numbers: vec![u32::MAX; classes.count()], classes, count: 0 })
    }

    fn down_to(&self, range: Bottlenecks) -> &[Edge] {
        &self.forest[..self.forest.partition_point(|edge| edge.weight >= range.lightest)]
    }
}

impl Band {
    /// One band for all pairs of a graph.
    pub fn whole(graph: &Graph) -> Self {
        Self { joined: graph.components(), rows: (0..graph.vertex_count() as u32).collect() }
    }

    /// The rows of a pair, if this band or a heavier one answers for it.
    #[inline]
    pub fn rows(&self, u: usize, v: usize) -> Option<(usize, usize)> {
        let rows = (self.rows[u] as usize, self.rows[v] as usize);
        (self.joined.of(u) == self.joined.of(v)).then_some(rows)
    }
}

/// A contraction. It numbers its vertices as they are met, so that idle ones take no room.
pub(crate) struct Minor {
    classes: Components,
    numbers: Vec<u32>,
    count: u32,
}

impl Minor {
    /// The edges from this weight up that join two classes.
    pub fn edges(&mut self, graph: &Graph, least: f64) -> Vec<(usize, usize, f64)> {
        let mut edges = Vec::new();
        for edge in graph.edges().filter(|edge| edge.weight >= least) {
            let source = self.classes.of(edge.source);
            let target = self.classes.of(edge.target);
            if source != target {
                edges.push((self.number(source), self.number(target), edge.weight));
            }
        }
        edges
    }

    /// A graph on all the vertices met so far.
    pub fn graph(&self, edges: Vec<(usize, usize, f64)>) -> Result<Graph, Error> {
        Ok(Graph::from_edges(self.count as usize, edges)?)
    }

    fn number(&mut self, class: usize) -> usize {
        if self.numbers[class] == u32::MAX {
            self.numbers[class] = self.count;
            self.count += 1;
        }
        self.numbers[class] as usize
    }

    fn rows(&self) -> Vec<u32> {
        let vertices = self.classes.sizes().sum();
        (0..vertices).map(|vertex| self.numbers[self.classes.of(vertex)]).collect()
    }
}

fn components(vertices: usize, edges: &[Edge]) -> Result<Components, Error> {
    let edges = edges.iter().map(|edge| (edge.source, edge.target, 1.0));
    Ok(Graph::from_edges(vertices, edges)?.components())
}
