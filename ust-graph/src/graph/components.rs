use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

/// The connected components of a graph, numbered from the largest down.
///
/// Components of one size are in the order of their first vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Components {
    labels: Vec<u32>,
    /// The size and first vertex of each.
    summaries: Vec<(u32, u32)>,
}

impl Components {
    pub(crate) fn new(vertices: usize, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut sets = UnionFind::<u32>::new(vertices);
        let mut count = vertices;
        for (source, target) in edges {
            count -= usize::from(sets.union(source as u32, target as u32));
            if count == 1 {
                return Self { labels: vec![0; vertices], summaries: vec![(vertices as u32, 0)] };
            }
        }
        let roots = sets.into_labeling();
        let mut by_root = vec![(0, 0); vertices];
        for (vertex, &root) in roots.iter().enumerate().rev() {
            by_root[root as usize] = (by_root[root as usize].0 + 1, vertex as u32);
        }
        let mut summaries: Vec<_> = by_root.into_iter().filter(|&(size, _)| size > 0).collect();
        summaries.sort_unstable_by_key(|&(size, first)| (Reverse(size), first));
        let mut numbers = vec![0; vertices];
        for (number, &(_, first)) in summaries.iter().enumerate() {
            numbers[roots[first as usize] as usize] = number as u32;
        }
        Self { labels: roots.iter().map(|&root| numbers[root as usize]).collect(), summaries }
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.summaries.len()
    }

    /// The component of a vertex.
    ///
    /// # Panics
    /// The vertex is not in the graph.
    #[inline]
    pub fn of(&self, vertex: usize) -> usize {
        self.labels[vertex] as usize
    }

    /// The number of vertices in each component.
    pub fn sizes(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.summaries.iter().map(|&(size, _)| size as usize)
    }

    /// The smallest vertex of each component.
    pub fn first_vertices(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.summaries.iter().map(|&(_, first)| first as usize)
    }
}
