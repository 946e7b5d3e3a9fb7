//! Counts and resistances one band at a time. An edge belongs to the band of its *bottleneck*: the lightest edge
//! on the path between its ends in the heaviest forest.

use std::ops::Range;

use laplacian_sparsify::Factor;
use ust_graph::Graph;

use super::{LogEdge, MARGIN, WIDTH, band_graph, heaviest_first};
use crate::Error;
use crate::law::Edges;

pub(in crate::law) type Factorise<'a> = &'a dyn Fn(&Graph) -> Result<Factor, Error>;

#[derive(Debug)]
pub(in crate::law) struct Minors {
    /// The heaviest forest, heaviest first. An edge's place here is the *time* at which it joins its ends.
    forest: Vec<LogEdge>,
    history: History,
    /// Each edge with the time of its bottleneck, in order of that.
    edges: Vec<(usize, LogEdge)>,
    id_bound: usize,
}

impl Minors {
    pub fn new(edges: &Edges) -> Self {
        let graph = edges.rest();
        let mut history = History::new(graph.vertex_count());
        let mut forest = Vec::new();
        let mut timed = Vec::with_capacity(graph.edge_count());
        for edge in heaviest_first(graph, edges.ln_weights()) {
            let time = history.join(edge.ends, forest.len());
            if time == forest.len() {
                forest.push(edge);
            }
            timed.push((time, edge));
        }
        timed.sort_by_key(|&(time, _)| time);
        Self { forest, history, edges: timed, id_bound: graph.id_bound() }
    }

    /// The ids of the heaviest forest.
    pub fn best(&self) -> Vec<usize> {
        self.forest.iter().map(|edge| edge.id).collect()
    }

    /// The sum of its log-weights.
    pub fn ln_best(&self) -> f64 {
        self.forest.iter().fold(0.0, |sum, edge| sum + edge.ln_weight)
    }

    /// The logarithm of the count over the weight of the heaviest forest.
    ///
    /// Contracting a band's part of that forest divides this ratio by the probability that a tree has the part,
    /// which depends only on the band and its lower margin.
    pub fn ln_count_over_best(&self, factorise: Factorise<'_>) -> Result<f64, Error> {
        let mut sum = 0.0;
        for (band, top) in self.bands() {
            let end = self.time_below(top, WIDTH + MARGIN);
            let ln_ratio = |times: Range<usize>| -> Result<f64, Error> {
                let ln_best: f64 =
                    self.forest[times.clone()].iter().map(|edge| edge.ln_weight - top).sum();
                let mut edges = self.minor(times);
                edges.retain(|edge| top - edge.ln_weight <= WIDTH + MARGIN);
                Ok(factorise(&band_graph(&edges, top)?)?.ln_tree_count() - ln_best)
            };
            sum += ln_ratio(band.start..end)? - ln_ratio(band.end..end)?;
        }
        Ok(sum)
    }

    /// Visits each edge with the log-weight of its band's top, and its resistance in that unit.
    fn for_each_resistance(
        &self,
        factorise: Factorise<'_>,
        mut visit: impl FnMut(LogEdge, f64, f64),
    ) -> Result<(), Error> {
        for (band, top) in self.bands() {
            let start = self.time_below(top, -MARGIN);
            let edges = self.minor(start..self.time_below(top, WIDTH + MARGIN));
            let scores = factorise(&band_graph(&edges, top)?)?.edge_scores();
            let skipped = self.places(start..band.start).len();
            for (&edge, score) in
                edges.iter().zip(scores).skip(skipped).take(self.places(band).len())
            {
                visit(edge, top, score.resistance);
            }
        }
        Ok(())
    }

    /// By id, the probabilities and the logarithms of the resistances. Those are NaN where there is no edge.
    pub fn marginals(&self, factorise: Factorise<'_>) -> Result<[Vec<f64>; 2], Error> {
        let mut probabilities = vec![0.0; self.id_bound];
        let mut ln_resistances = vec![f64::NAN; self.id_bound];
        self.for_each_resistance(factorise, |edge, top, resistance| {
            probabilities[edge.id] = (edge.ln_weight - top + resistance.ln()).exp().min(1.0);
            ln_resistances[edge.id] = resistance.ln() - top;
        })?;
        Ok([probabilities, ln_resistances])
    }

    /// The logarithm of the count, less the mean log-weight of a tree.
    pub fn entropy(&self, factorise: Factorise<'_>) -> Result<f64, Error> {
        let [probabilities, _] = self.marginals(factorise)?;
        // A tree has as many edges as the heaviest between any two wide gaps in that one's log-weights. So each
        // stretch has a unit of its own, and no large logarithms cancel.
        let mut ln_unit = f64::INFINITY;
        let mut mean_over_best = 0.0;
        for (time, own) in self.forest.iter().enumerate() {
            if time == 0 || self.forest[time - 1].ln_weight - own.ln_weight > 2.0 * MARGIN {
                ln_unit = own.ln_weight;
            }
            mean_over_best -= own.ln_weight - ln_unit;
            for (_, edge) in self.edges[self.places(time..time + 1)]
                .iter()
                .filter(|(_, edge)| probabilities[edge.id] > 0.0)
            {
                mean_over_best += probabilities[edge.id] * (edge.ln_weight - ln_unit);
            }
        }
        Ok((self.ln_count_over_best(factorise)? - mean_over_best).max(0.0))
    }

    /// The times of each band, and the log-weight at its top.
    fn bands(&self) -> impl Iterator<Item = (Range<usize>, f64)> {
        let from = |start: usize| {
            let top = self.forest.get(start)?.ln_weight;
            Some((start..self.time_below(top, WIDTH), top))
        };
        std::iter::successors(from(0), move |(band, _)| from(band.end))
    }

    /// The first time at which the forest is more than `depth` below `top`.
    fn time_below(&self, top: f64, depth: f64) -> usize {
        self.forest.partition_point(|edge| top - edge.ln_weight <= depth)
    }

    /// Where the edges lie whose ends are joined at these times.
    fn places(&self, times: Range<usize>) -> Range<usize> {
        let place = |bound: usize| self.edges.partition_point(|&(time, _)| time < bound);
        place(times.start)..place(times.end)
    }

    /// Those edges, with all that was joined before contracted.
    fn minor(&self, times: Range<usize>) -> Vec<LogEdge> {
        let contracted = |&(_, edge): &(usize, LogEdge)| LogEdge {
            ends: edge.ends.map(|end| self.history.leader(end, times.start)),
            ..edge
        };
        self.edges[self.places(times.clone())].iter().map(contracted).collect()
    }
}

/// Disjoint sets that remember when they were joined. The smaller goes under the larger, so paths are short.
#[derive(Debug)]
struct History {
    /// By vertex, the one that it went under and when. A leader has the time `usize::MAX`.
    links: Vec<(usize, usize)>,
    sizes: Vec<usize>,
}

impl History {
    fn new(vertices: usize) -> Self {
        Self { links: vec![(0, usize::MAX); vertices], sizes: vec![1; vertices] }
    }

    /// The leader of a vertex's set just before this time.
    fn leader(&self, mut vertex: usize, time: usize) -> usize {
        while self.links[vertex].1 < time {
            vertex = self.links[vertex].0;
        }
        vertex
    }

    /// Joins two vertices `now` if they are apart. Returns the time at which they were joined.
    fn join(&mut self, mut ends: [usize; 2], now: usize) -> usize {
        let mut joined_at = now;
        while ends[0] != ends[1] {
            // The end whose link is older goes up first. Of two leaders, that is the smaller.
            ends.sort_by_key(|&end| (self.links[end].1, self.sizes[end]));
            let [lower, other] = ends;
            if self.links[lower].1 == usize::MAX {
                self.links[lower] = (other, now);
                self.sizes[other] += self.sizes[lower];
            }
            (ends[0], joined_at) = self.links[lower];
        }
        joined_at
    }
}
