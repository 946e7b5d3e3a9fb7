//! A spanning forest with a root in each tree, so that its paths can be followed.

use ust_graph::sys::CompressedRows;
use ust_graph::{Edge, Graph};

pub(crate) struct RootedForest {
    /// Each edge from its child, as the source, to its parent. A parent's edge comes before its children's.
    pub branches: Vec<Edge>,
    /// By vertex: its depth, and the place of its edge among the branches.
    depths: Vec<usize>,
    places: Vec<usize>,
}

impl RootedForest {
    /// The edges with these ids must be a spanning forest of the graph.
    pub fn new(graph: &Graph, ids: &[usize]) -> Self {
        let components = graph.components();
        let vertices = graph.vertex_count();
        let edges = ids.iter().flat_map(|&id| graph.edge(id));
        let halves = edges.flat_map(|edge| [(edge.source, edge.id), (edge.target, edge.id)]);
        let incident = CompressedRows::new(vertices, halves);
        let mut branches = Vec::with_capacity(ids.len());
        let mut depths = vec![0; vertices];
        let mut places = vec![0; vertices];
        let mut pending = Vec::from_iter(components.first_vertices().map(|root| (root, root)));
        while let Some((vertex, parent)) = pending.pop() {
            for edge in incident.of(vertex).iter().flat_map(|&id| graph.edge(id)) {
                let child = if edge.source == vertex { edge.target } else { edge.source };
                if child != parent {
                    depths[child] = depths[vertex] + 1;
                    places[child] = branches.len();
                    branches.push(Edge { source: child, target: vertex, ..edge });
                    pending.push((child, vertex));
                }
            }
        }
        Self { branches, depths, places }
    }

    /// The ids on the path between an edge's ends, in no order.
    pub fn path(&self, edge: Edge) -> impl Iterator<Item = usize> {
        let mut ends = [edge.source, edge.target];
        std::iter::from_fn(move || {
            if ends[0] == ends[1] {
                return None;
            }
            let deeper = usize::from(self.depths[ends[1]] > self.depths[ends[0]]);
            let branch = self.branches[self.places[ends[deeper]]];
            ends[deeper] = branch.target;
            Some(branch.id)
        })
    }
}
