//! A vertex of each component that a walk finds soon. Any choice gives the same law.

use std::cmp::Reverse;

use ust_graph::Seed;

use super::moves::Moves;
use crate::NONE;

/// Distances are measured from this many vertices to find the middle of a component.
const LANDMARKS: u64 = 6;

/// A connected graph is judged shallow once this many vertices are near its first.
const GLIMPSE: usize = 1 << 12;

#[derive(Debug)]
pub(super) struct Root {
    pub vertex: u32,
    /// The number of vertices in its component.
    pub reach: usize,
    /// Whether the component has logarithmic depth.
    pub is_shallow: bool,
}

/// The root of a deep component is among the most central one in this many of its vertices.
const CENTRAL: usize = 20;

/// A root for each component. Wilson's algorithm takes the mean time to hit the root, which is short
/// for a vertex of large weighted degree, and on a deep graph such as a grid for one in the middle.
pub(super) fn roots(
    moves: &impl Moves,
    connected: bool,
    strength: impl Fn(u32) -> f32,
) -> Vec<Root> {
    let vertices = moves.vertex_count();
    let mut search =
        Search { depths: vec![NONE; vertices], queue: vec![0; vertices + 1], length: 0 };
    // The common case needs only a glimpse, and no search of the whole graph.
    if connected && vertices > GLIMPSE && search.is_shallow(moves, 0, GLIMPSE) {
        let vertex = strongest(0..vertices as u32, strength);
        return vec![Root { vertex, reach: vertices, is_shallow: true }];
    }
    search.forget();
    let mut roots = Vec::new();
    let mut remoteness = vec![0.0; vertices];
    for start in 0..vertices as u32 {
        if search.depths[start as usize] != NONE {
            continue;
        }
        let is_shallow = search.is_shallow(moves, start, vertices);
        let reach = search.length;
        if !is_shallow {
            search.keep_middle(moves, &mut remoteness);
        }
        let vertex = strongest(search.members().iter().copied(), &strength);
        roots.push(Root { vertex, reach, is_shallow });
    }
    roots
}

/// Of equals, the first. Floats that are not negative are ordered as their bits are.
fn strongest(vertices: impl Iterator<Item = u32>, strength: impl Fn(u32) -> f32) -> u32 {
    vertices.min_by_key(|&vertex| Reverse(strength(vertex).to_bits())).unwrap_or(0)
}

/// A breadth-first search. The members are the vertices that it has met, nearest first.
struct Search {
    depths: Vec<u32>,
    /// The members, and room for one more than there can be.
    queue: Vec<u32>,
    length: usize,
}

impl Search {
    /// Lists the component of `start` breadth first, until it has about `limit` members.
    fn list(&mut self, moves: &impl Moves, start: u32, limit: usize) {
        let Self { depths, queue, length } = self;
        let limit = limit.min(depths.len());
        queue[0] = start;
        depths[start as usize] = 0;
        let mut listed = 1;
        let mut done = 0;
        while done < listed && listed < limit {
            let depth = depths[queue[done] as usize] + 1;
            // Whether a neighbour is new cannot be predicted, so each is written and only a new one kept.
            for neighbour in moves.neighbours(queue[done]) {
                let known = depths[neighbour as usize];
                depths[neighbour as usize] = known.min(depth);
                queue[listed] = neighbour;
                listed += usize::from(known == NONE);
            }
            done += 1;
        }
        *length = listed;
    }

    fn members(&self) -> &[u32] {
        &self.queue[..self.length]
    }

    fn is_shallow(&mut self, moves: &impl Moves, start: u32, limit: usize) -> bool {
        self.list(moves, start, limit);
        let depth = self.members().last().map_or(0, |&last| self.depths[last as usize]);
        // A ball that doubles with each step has about this depth.
        depth <= self.length.ilog2() + 2
    }

    fn forget(&mut self) {
        let members = &self.queue[..std::mem::take(&mut self.length)];
        members.iter().for_each(|&member| self.depths[member as usize] = NONE);
    }

    /// Keeps the members with the least sum of squared distances from the landmarks, best first.
    fn keep_middle(&mut self, moves: &impl Moves, remoteness: &mut [f32]) {
        let size = self.length;
        // One landmark from each slice of the members, so that they lie at all distances from the start.
        let place = |slice: u64| (slice as f64 + Seed::new(slice).unit()) / LANDMARKS as f64;
        let landmark = |slice| self.queue[(place(slice) * size as f64) as usize];
        for landmark in Vec::from_iter((0..LANDMARKS).map(landmark)) {
            self.forget();
            self.list(moves, landmark, size);
            for &member in self.members() {
                remoteness[member as usize] += (self.depths[member as usize] as f32).powi(2);
            }
        }
        let key = |&vertex: &u32| (remoteness[vertex as usize].to_bits(), vertex);
        self.queue[..size].select_nth_unstable_by_key(size / CENTRAL, key);
        self.length = size / CENTRAL + 1;
        self.queue[..self.length].sort_unstable_by_key(key);
    }
}
