//! A vertex of each component that a walk finds soon. Any choice gives the same law.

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

/// The strongest vertex of a component of logarithmic depth, or of a deeper one's central twentieth.
pub(super) fn roots(
    moves: &impl Moves,
    connected: bool,
    strength: impl Fn(u32) -> f32,
) -> Vec<Root> {
    let vertices = moves.vertex_count();
    let root = |members: &mut dyn Iterator<Item = u32>, reach, is_shallow| Root {
        vertex: members.min_by_key(|&vertex| !strength(vertex).to_bits()).unwrap_or(0),
        reach,
        is_shallow,
    };
    let mut search = Search { depths: vec![NONE; vertices], members: Vec::new() };
    if connected && vertices > 0 && search.is_shallow(moves, 0, GLIMPSE) {
        return vec![root(&mut (0..vertices as u32), vertices, true)];
    }
    search.forget();
    let (mut roots, mut remoteness) = (Vec::new(), vec![0.0; vertices]);
    for start in 0..vertices as u32 {
        if search.depths[start as usize] == NONE {
            let (shallow, size) = (search.is_shallow(moves, start, vertices), search.members.len());
            if !shallow {
                search.keep_middle(moves, &mut remoteness);
            }
            roots.push(root(&mut search.members.drain(..), size, shallow));
        }
    }
    roots
}

struct Search {
    depths: Vec<u32>,
    members: Vec<u32>,
}

impl Search {
    /// Lists the component of `start` breadth first, until it has about `limit` members.
    fn list(&mut self, moves: &impl Moves, start: u32, limit: usize) {
        let Self { depths, members } = self;
        members.push(start);
        depths[start as usize] = 0;
        let mut done = 0;
        while done < members.len() && members.len() < limit.min(depths.len()) {
            let depth = depths[members[done] as usize] + 1;
            for neighbour in moves.neighbours(members[done]) {
                if depths[neighbour as usize] == NONE {
                    depths[neighbour as usize] = depth;
                    members.push(neighbour);
                }
            }
            done += 1;
        }
    }

    fn is_shallow(&mut self, moves: &impl Moves, start: u32, limit: usize) -> bool {
        self.list(moves, start, limit);
        self.members
            .last()
            .is_some_and(|&last| self.depths[last as usize] <= self.members.len().ilog2() + 2)
    }

    fn forget(&mut self) {
        self.members.drain(..).for_each(|member| self.depths[member as usize] = NONE);
    }

    /// Keeps the members with the least sum of squared distances from the landmarks, best first.
    fn keep_middle(&mut self, moves: &impl Moves, remoteness: &mut [f32]) {
        let size = self.members.len();
        let shares = (0..LANDMARKS).map(|i| (i as f64 + Seed::new(i).unit()) / LANDMARKS as f64);
        for landmark in
            Vec::from_iter(shares.map(|share| self.members[(share * size as f64) as usize]))
        {
            self.forget();
            self.list(moves, landmark, size);
            self.members
                .iter()
                .for_each(|&v| remoteness[v as usize] += (self.depths[v as usize] as f32).powi(2));
        }
        let key = |&vertex: &u32| (remoteness[vertex as usize].to_bits(), vertex);
        self.members.select_nth_unstable_by_key(size / 20, key);
        self.members.truncate(size / 20 + 1);
        self.members.sort_unstable_by_key(key);
    }
}
