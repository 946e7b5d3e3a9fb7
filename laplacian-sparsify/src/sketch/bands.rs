//! A sketch keeps differences of potentials, which drown in rounding once weights span about 10²⁵.
//! But a pair's resistance is set by the edges near its bottleneck weight: far heavier edges are as
//! good as contracted, and far lighter ones as good as absent. So a wide graph is sketched in bands.

use std::borrow::Cow;

use ust_graph::{Components, Edge, Graph};

use crate::Error;
use crate::scale::weight_range;

/// The range of bottlenecks that a band answers for.
const WIDTH: f64 = 1e8;
/// How far beyond that range its edges reach, on each side.
const MARGIN: f64 = 1e7;

/// Says which pairs a band answers for, and where their vertices are in its graph.
#[derive(Clone, Debug)]
pub(super) struct Band {
    joined: Components,
    rows: Vec<u32>,
}

impl Band {
    /// The rows of a pair, if this band or one before it answers for the pair.
    #[inline]
    pub fn rows(&self, u: usize, v: usize) -> Option<(usize, usize)> {
        let rows = (self.rows[u] as usize, self.rows[v] as usize);
        (self.joined.of(u) == self.joined.of(v)).then_some(rows)
    }
}

/// The bands and their graphs, heaviest first.
pub(super) fn bands(graph: &Graph) -> Result<Vec<(Band, Cow<'_, Graph>)>, Error> {
    let (n, (lightest, heaviest)) = (graph.vertex_count(), weight_range(graph));
    if heaviest / lightest <= WIDTH * MARGIN * MARGIN {
        let band = Band { joined: graph.components(), rows: (0..n as u32).collect() };
        return Ok(vec![(band, Cow::Borrowed(graph))]);
    }
    let forest = Vec::from_iter(graph.maximum_forest().into_iter().filter_map(|id| graph.edge(id)));
    let joined_from = |least: f64| {
        let heavy = forest.iter().take_while(|edge| edge.weight >= least);
        Graph::from_edges(n, heavy.map(|e| (e.source, e.target, 1.0))).map(|g| g.components())
    };
    let (mut bands, mut floor) = (Vec::new(), f64::INFINITY);
    while let Some(&Edge { weight: top, .. }) = forest.iter().find(|edge| edge.weight < floor) {
        floor = top / WIDTH;
        let contracted = joined_from(top * MARGIN)?;
        let (mut numbers, mut count, mut edges) =
            (vec![u32::MAX; contracted.count()], 0, Vec::new());
        for edge in graph.edges().filter(|edge| edge.weight >= floor / MARGIN) {
            let ends = [edge.source, edge.target].map(|end| contracted.of(end));
            if ends[0] != ends[1] {
                for end in ends {
                    if numbers[end] == u32::MAX {
                        (numbers[end], count) = (count, count + 1);
                    }
                }
                edges.push((numbers[ends[0]] as usize, numbers[ends[1]] as usize, edge.weight));
            }
        }
        let rows = (0..n).map(|vertex| numbers[contracted.of(vertex)]).collect();
        let band = Band { joined: joined_from(floor)?, rows };
        bands.push((band, Cow::Owned(Graph::from_edges(count as usize, edges)?)));
    }
    Ok(bands)
}
