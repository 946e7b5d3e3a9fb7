use ust_graph::Graph;

use super::lists::{Entry, List, Lists};
use crate::linalg::scale::Scale;

/// The key of a vertex that has been eliminated.
const GONE: u32 = u32::MAX;

/// What is left of a graph under elimination, with its vertices queued by degree.
pub(super) struct SchurComplement {
    lists: Lists,
    vertices: Vec<Vertex>,
    /// By degree. A vertex counts only in the bucket of its key.
    buckets: Vec<Vec<u32>>,
    /// No bucket below this has a vertex.
    lowest: usize,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// Edges to eliminated vertices are dropped when they are next met.
    edges: List,
    /// At least its number of neighbours.
    degree: u32,
    /// The degree that it had when it was last queued.
    key: u32,
    /// Where it stands in the star being built.
    place: u32,
}

impl SchurComplement {
    pub fn new(graph: &Graph, scale: Scale) -> Self {
        let vertices = graph.vertex_count();
        let mut left = Self {
            // A vertex gains about as many edges as it had.
            lists: Lists::with_capacity(vertices, 4 * graph.edge_count()),
            vertices: ust_graph::sys::table_of(Vertex::default(), vertices),
            buckets: Vec::new(),
            lowest: 0,
        };
        graph
            .edges()
            .for_each(|e| left.join(e.source as u32, e.target as u32, scale.apply(e.weight)));
        (0..vertices as u32).rev().for_each(|vertex| left.enqueue(vertex));
        left
    }

    #[inline]
    pub fn join(&mut self, u: u32, v: u32, value: f64) {
        for (from, index) in [(u as usize, v), (v as usize, u)] {
            let own = &mut self.vertices[from];
            self.lists.push(&mut own.edges, Entry { index, value });
            own.degree += 1;
        }
    }

    /// Moves a vertex forward if it has lost edges. One that has gained some is moved back only when
    /// its turn comes.
    #[inline]
    pub fn requeue(&mut self, vertex: u32) {
        let Vertex { degree, key, .. } = self.vertices[vertex as usize];
        if degree < key {
            self.enqueue(vertex);
        }
    }

    /// Eliminates a vertex of least degree, and moves its edges into `star`, with parallel ones
    /// merged, lightest first.
    pub fn take_star(&mut self, star: &mut Vec<Entry>) -> Option<u32> {
        let vertex = self.dequeue()?;
        self.vertices[vertex as usize].key = GONE;
        star.clear();
        self.lists.drain(self.vertices[vertex as usize].edges, |edge| {
            let other = &mut self.vertices[edge.index as usize];
            if other.key == GONE {
                return;
            }
            other.degree -= 1;
            match star.get_mut(other.place as usize).filter(|seen| seen.index == edge.index) {
                Some(seen) => seen.value += edge.value,
                None => {
                    other.place = star.len() as u32;
                    star.push(edge);
                }
            }
        });
        star.sort_unstable_by_key(|edge| edge.value.to_bits());
        Some(vertex)
    }

    fn enqueue(&mut self, vertex: u32) {
        let own = &mut self.vertices[vertex as usize];
        own.key = own.degree;
        let bucket = own.key as usize;
        if bucket >= self.buckets.len() {
            self.buckets.resize_with(bucket + 1, Vec::new);
        }
        self.buckets[bucket].push(vertex);
        self.lowest = self.lowest.min(bucket);
    }

    fn dequeue(&mut self) -> Option<u32> {
        loop {
            let Some(vertex) = self.buckets.get_mut(self.lowest)?.pop() else {
                self.lowest += 1;
                continue;
            };
            match self.vertices[vertex as usize] {
                Vertex { key, .. } if key as usize != self.lowest => {}
                Vertex { key, degree, .. } if degree > key => self.enqueue(vertex),
                _ => return Some(vertex),
            }
        }
    }
}
