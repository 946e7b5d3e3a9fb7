//! A tree one band at a time: draw a forest of the band and its margin, keep its choices within the band, and go
//! on with what those leave.

use rand::Rng;
use ust_graph::petgraph::unionfind::UnionFind;
use ust_local::{Constraints, Method, TreeSampler};

use super::{LogEdge, MARGIN, WIDTH, band_graph, heaviest_first};
use crate::Error;
use crate::law::Edges;

#[derive(Debug)]
pub(crate) struct BandSampler {
    vertices: usize,
    /// Heaviest first.
    edges: Vec<LogEdge>,
}

impl BandSampler {
    pub fn new(edges: &Edges) -> Self {
        Self {
            vertices: edges.rest().vertex_count(),
            edges: heaviest_first(edges.rest(), edges.ln_weights()),
        }
    }

    /// The ids of a forest in no order, and the last resort among the methods that made it. Those that are not
    /// exact share `epsilon`.
    pub fn sample(
        &self,
        method: Method,
        epsilon: f64,
        rng: &mut impl Rng,
    ) -> Result<(Method, Vec<usize>), Error> {
        let mut joined = UnionFind::<usize>::new(self.vertices);
        let mut ids = Vec::new();
        let mut last_resort = if method == Method::Auto { Method::Wilson } else { method };
        let mut rest = &self.edges[..];
        while let Some(first) =
            rest.iter().position(|edge| !joined.equiv(edge.ends[0], edge.ends[1]))
        {
            rest = &rest[first..];
            let top = rest[0].ln_weight;
            let within = |depth: f64| rest.partition_point(|edge| top - edge.ln_weight <= depth);
            let merged = |edge: &LogEdge| LogEdge {
                ends: edge.ends.map(|end| joined.find_mut(end)),
                ..*edge
            };
            let band = Vec::from_iter(rest[..within(WIDTH + MARGIN)].iter().map(merged));
            let own = within(WIDTH);

            let graph = band_graph(&band, top)?;
            let share = own as f64 / self.edges.len() as f64;
            let builder = TreeSampler::builder(&graph).method(method).epsilon(epsilon * share);
            let forest =
                builder.constraints(Constraints::new().per_component()).sample_once(rng)?;
            for edge in forest.ids().iter().filter_map(|&place| rest[..own].get(place)) {
                joined.union(edge.ends[0], edge.ends[1]);
                ids.push(edge.id);
            }
            if last_resort != Method::LinkCut && forest.method() != Method::Wilson {
                last_resort = forest.method();
            }
            rest = &rest[own..];
        }
        Ok((last_resort, ids))
    }
}
