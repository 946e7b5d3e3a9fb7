//! The order of elimination, its tree, and the size of each column.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use ust_graph::Graph;

use ust_graph::sys::CompressedRows;

pub(super) const NONE: u32 = u32::MAX;

/// A low-fill order in which every subtree of the elimination tree is contiguous, and the parent
/// of each position. The `grounds` come after the rest of their components.
pub(super) fn order(graph: &Graph, grounds: &[usize]) -> (Vec<u32>, Vec<u32>) {
    let n = graph.vertex_count();
    let halves =
        graph.edges().flat_map(|e| [(e.source, e.target as u32), (e.target, e.source as u32)]);
    let neighbours = CompressedRows::new(n, halves);
    let mut order = minimum_degree(n, &neighbours);
    if !grounds.is_empty() {
        let mut is_ground = vec![false; n];
        grounds.iter().for_each(|&ground| is_ground[ground] = true);
        order.retain(|&vertex| !is_ground[vertex as usize]);
        order.extend(grounds.iter().map(|&ground| ground as u32));
    }
    let parents = elimination_tree(&order, &neighbours);
    let places = postorder(&parents);
    let (mut new_order, mut new_parents) = (vec![0; n], vec![NONE; n]);
    for (old, &place) in places.iter().enumerate() {
        new_order[place as usize] = order[old];
        new_parents[place as usize] = places.get(parents[old] as usize).copied().unwrap_or(NONE);
    }
    (new_order, new_parents)
}

fn minimum_degree(n: usize, neighbours: &CompressedRows<u32>) -> Vec<u32> {
    let (mut order, mut inverse) = (vec![0; n], vec![0; n]);
    let items = &neighbours.items;
    // A graph has under 2³¹ edges.
    let starts = Vec::from_iter(neighbours.starts.iter().map(|&start| start as u32));
    let pattern = SymbolicSparseColMatRef::new_unsorted_checked(n, n, &starts, None, items);
    let mut scratch = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(n, items.len()));
    let stack = MemStack::new(&mut scratch);
    if amd::order_maybe_unsorted(&mut order, &mut inverse, pattern, Default::default(), stack)
        .is_err()
    {
        // Any order is right, and the plan will report what this one costs.
        order = Vec::from_iter(0..n as u32);
    }
    order
}

pub(super) fn inverse(order: &[u32]) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&vertex, position)| positions[vertex as usize] = position);
    positions
}

fn elimination_tree(order: &[u32], neighbours: &CompressedRows<u32>) -> Vec<u32> {
    let positions = inverse(order);
    let (mut parents, mut shortcuts) = (vec![NONE; order.len()], vec![NONE; order.len()]);
    for (&vertex, position) in order.iter().zip(0..) {
        for &neighbour in neighbours.of(vertex as usize) {
            let mut node = positions[neighbour as usize];
            while node < position {
                let next = std::mem::replace(&mut shortcuts[node as usize], position);
                if next == NONE {
                    parents[node as usize] = position;
                }
                node = next;
            }
        }
    }
    parents
}

/// The place of each node in a postorder that keeps siblings in their order.
fn postorder(parents: &[u32]) -> Vec<u32> {
    let n = parents.len();
    let above = |node: usize| (parents[node] as usize).min(n);
    let mut sizes = vec![1; n + 1];
    (0..n).for_each(|node| sizes[above(node)] += sizes[node]);
    // `free` is the end of the places under a node that no child has taken yet.
    let (mut places, mut free) = (vec![0; n], vec![n as u32; n + 1]);
    for node in (0..n).rev() {
        places[node] = free[above(node)] - 1;
        free[above(node)] -= sizes[node];
        free[node] = places[node];
    }
    places
}

/// The number of neighbours that each position has when it is eliminated, in near-linear time.
///
/// The columns that hold row r form a subtree under r. Adding 1 at r's neighbours, and −1 where
/// consecutive ones meet and at r, makes a column's count the sum over its descendants.
pub(super) fn column_lengths<I: Iterator<Item = usize>>(
    parents: &[u32],
    later_neighbours: impl Fn(usize) -> I,
) -> Vec<u32> {
    let n = parents.len();
    let mut marks = vec![0i64; n];
    let mut finished = Vec::from_iter(0..n as u32);
    let mut last_seen = vec![NONE; n];
    for column in 0..n {
        for row in later_neighbours(column).chain([column]) {
            marks[column] += 1;
            let mut node = std::mem::replace(&mut last_seen[row], column as u32) as usize;
            if node < n {
                while finished[node] as usize != node {
                    finished[node] = finished[finished[node] as usize];
                    node = finished[node] as usize;
                }
                marks[node] -= 1;
            }
        }
        marks[column] -= 1;
        if parents[column] != NONE {
            finished[column] = parents[column];
        }
    }
    for column in (0..n).filter(|&column| parents[column] != NONE) {
        marks[parents[column] as usize] += marks[column];
    }
    marks.into_iter().map(|count| count as u32).collect()
}
