use crate::Law;

/// An edge as `(source, target, weight)`.
pub type Triple = (usize, usize, f64);

/// A small named graph.
#[derive(Clone, Debug)]
pub struct Case {
    /// What to call it in a failure.
    pub name: &'static str,
    /// The number of vertices.
    pub vertices: usize,
    /// The edges.
    pub edges: Vec<Triple>,
}

impl Case {
    fn new(name: &'static str, ends: &[(usize, usize)], weights: &[f64]) -> Self {
        let vertices = 1 + ends.iter().map(|&(u, v)| u.max(v)).max().unwrap_or(0);
        let edges =
            ends.iter().zip(weights.iter().cycle()).map(|(&(u, v), &w)| (u, v, w)).collect();
        Self { name, vertices, edges }
    }

    /// The law of its spanning trees.
    pub fn law(&self) -> Law {
        tree_law(self.vertices, &self.edges)
    }
}

const K4: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];

/// Unweighted, weighted and parallel-edge graphs on which a random walk is quick.
pub fn mild_graphs() -> Vec<Case> {
    let house = [(0, 1), (1, 2), (2, 3), (0, 3), (2, 4), (3, 4), (0, 2)];
    let tangle = [(0, 1), (1, 0), (1, 1), (1, 2), (0, 2), (2, 3), (0, 3), (2, 0)];
    let chains = [(0, 4), (4, 5), (5, 1), (1, 6), (6, 7), (7, 1), (7, 8)];
    vec![
        Case::new("diamond", &[(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)], &[1.0]),
        Case::new("house", &house, &[1.0, 20.0, 3.0, 6.0, 2.0, 5.0, 4.0]),
        Case::new("parallel, loop, zero", &tangle, &[1.0, 3.0, 9.0, 2.0, 1.0, 1.0, 0.0, 0.5]),
        Case::new("K4 with chains", &[&K4[..], &chains].concat(), &[1.0, 2.5, 0.7, 1.9]),
    ]
}

/// Graphs with weights that overflow products or trap a random walk.
pub fn harsh_graphs() -> Vec<Case> {
    let prism = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4), (2, 5)];
    vec![
        Case::new("weak cut", &prism, &[1.0, 2.0, 3.0, 1.0, 1.0, 2.0, 1e-100, 2e-100, 3e-100]),
        Case::new("weak path", &[(0, 1), (1, 2), (2, 3)], &[1.0, 1e-18, 1.0]),
        Case::new("huge", &K4, &[1e200, 3e200, 2e200, 1.5e200]),
        Case::new("tiny", &K4, &[1e-200, 3e-200, 2e-200, 1.5e-200]),
        Case::new("near overflow", &K4, &[1e308, 1.7e308, 0.5e308, 1.2e308]),
        Case::new("subnormal", &K4, &[1e-320, 3e-320, 2e-320, 1.5e-320]),
    ]
}

/// Those of `ids` that close no cycle, taken in order.
pub fn forest_of(vertices: usize, edges: &[Triple], ids: &[usize]) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..vertices).collect();
    let mut kept = Vec::new();
    for &id in ids {
        let [a, b] = [edges[id].0, edges[id].1].map(|mut vertex| {
            while parents[vertex] != vertex {
                parents[vertex] = parents[parents[vertex]];
                vertex = parents[vertex];
            }
            vertex
        });
        parents[a] = b;
        kept.extend((a != b).then_some(id));
    }
    kept
}

/// The law of a spanning tree in each component, by enumeration.
pub fn tree_law(vertices: usize, edges: &[Triple]) -> Law {
    let present: Vec<usize> = (0..edges.len()).filter(|&id| edges[id].2 > 0.0).collect();
    Law::enumerate(edges.len(), forest_of(vertices, edges, &present).len(), |ids| {
        if forest_of(vertices, edges, ids).len() < ids.len() {
            return f64::NEG_INFINITY;
        }
        ids.iter().map(|&id| edges[id].2.ln()).sum()
    })
}
