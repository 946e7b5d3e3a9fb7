use ust_graph::Seed;

use super::moves::Moves;
use crate::NONE;

/// Distances are measured from this many vertices to find the middle of a component.
const LANDMARKS: u64 = 6;

/// A vertex of each component that a walk finds soon. Any choice gives the same law.
#[derive(Debug)]
pub(super) struct Roots {
    /// Each root, and the size of its component.
    pub components: Vec<(u32, usize)>,
    /// The number of vertices in components of logarithmic depth.
    pub shallow_vertices: usize,
}

impl Roots {
    /// Takes the heaviest vertex of a shallow component, and of a deep one's central twentieth.
    pub fn new(moves: &impl Moves, strength: impl Fn(u32) -> f32) -> Self {
        let vertices = moves.vertex_count();
        let mut roots = Self { components: Vec::new(), shallow_vertices: 0 };
        let (mut depths, mut members) = (vec![NONE; vertices], Vec::new());
        let mut remoteness = Vec::new();
        for start in 0..vertices as u32 {
            if depths[start as usize] != NONE {
                continue;
            }
            let depth = search(moves, start, &mut depths, &mut members);
            let size = members.len();
            if depth <= size.ilog2() + 2 {
                roots.shallow_vertices += size;
            } else {
                remoteness.resize(vertices, 0.0_f32);
                let landmarks =
                    (0..LANDMARKS).map(|i| (i as f64 + Seed::new(i).unit()) / LANDMARKS as f64);
                for landmark in
                    Vec::from_iter(landmarks.map(|share| members[(share * size as f64) as usize]))
                {
                    members.iter().for_each(|&member| depths[member as usize] = NONE);
                    search(moves, landmark, &mut depths, &mut members);
                    members.iter().for_each(|&v| {
                        remoteness[v as usize] += (depths[v as usize] as f32).powi(2)
                    });
                }
                let key = |&vertex: &u32| (remoteness[vertex as usize].to_bits(), vertex);
                members.select_nth_unstable_by_key(size / 20, key);
                members.truncate(size / 20 + 1);
                members.sort_unstable_by_key(key);
            }
            let heaviest =
                members.iter().copied().min_by_key(|&vertex| !strength(vertex).to_bits());
            roots.components.push((heaviest.unwrap_or(start), size));
        }
        roots
    }
}

/// Lists the component of `start` breadth first, and returns its depth.
fn search(moves: &impl Moves, start: u32, depths: &mut [u32], members: &mut Vec<u32>) -> u32 {
    members.clear();
    members.push(start);
    depths[start as usize] = 0;
    let mut done = 0;
    while done < members.len() && members.len() < depths.len() {
        let depth = depths[members[done] as usize] + 1;
        for neighbour in moves.neighbours(members[done]) {
            if depths[neighbour as usize] == NONE {
                depths[neighbour as usize] = depth;
                members.push(neighbour);
            }
        }
        done += 1;
    }
    depths[members[members.len() - 1] as usize]
}
