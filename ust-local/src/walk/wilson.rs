//! Wilson's algorithm, in two orders of work that draw the same number of steps in law.
//!
//! Both give up when the *total* passes the budget. The total is independent of the tree, so the
//! trees that are returned keep their law. A budget for each walk would not.

use rand::{Rng, SeedableRng};

use super::moves::{Move, Moves};
use super::roots::Roots;
use crate::edge_set::EdgeSet;
use crate::{NONE, Stream};

/// Walks from each vertex to the tree. The last exit from each vertex is the loop-erased path.
pub(super) fn erase_loops(
    moves: &impl Moves,
    roots: &Roots,
    mut budget: u64,
    tree: &mut EdgeSet,
    stream: &mut Stream,
) -> Option<()> {
    // A vertex of the tree has no target. A generator of its own stays in registers.
    let (mut exits, mut rng) =
        (vec![Move::default(); moves.vertex_count()], Stream::from_rng(stream));
    roots
        .components
        .iter()
        .for_each(|&(root, _)| exits[root as usize] = Move { target: NONE, code: NONE });
    for start in 0..exits.len() {
        let mut vertex = start;
        while exits[vertex].target != NONE {
            budget = budget.checked_sub(1)?;
            let exit = moves.draw(vertex as u32, rng.next_u64());
            exits[vertex] = exit;
            vertex = exit.target as usize;
        }
        let end = std::mem::replace(&mut vertex, start);
        while vertex != end {
            vertex = std::mem::replace(&mut exits[vertex].target, NONE) as usize;
        }
    }
    exits
        .iter()
        .filter(|exit| exit.code != NONE)
        .for_each(|exit| tree.insert(moves.edge(exit.code)));
    Some(())
}

/// Draws an arrow from every vertex, then draws again on each cycle until none is left.
///
/// The first draws read the tables in order, and those of a cycle do not wait for each other, so
/// this is faster when the tables are beyond the cache and short cycles are rare.
pub(super) fn pop_cycles(
    moves: &impl Moves,
    roots: &Roots,
    budget: u64,
    tree: &mut EdgeSet,
    stream: &mut Stream,
) -> Option<()> {
    const ON_PATH: u32 = 1 << 31;
    let (vertices, mut rng) = (moves.vertex_count(), Stream::from_rng(stream));
    let mut budget = budget.checked_sub((vertices - roots.components.len()) as u64)?;
    let arrows = (0..vertices as u32).map(|vertex| moves.draw(vertex, rng.next_u64()));
    let (mut targets, mut codes): (Vec<u32>, Vec<u32>) =
        arrows.map(|arrow| (arrow.target, arrow.code)).unzip();
    for &(root, _) in &roots.components {
        (targets[root as usize], codes[root as usize]) = (NONE, NONE);
    }
    let mut redraw = |vertex: u32, targets: &mut [u32]| {
        budget = budget.checked_sub(1)?;
        Move { target: targets[vertex as usize], code: codes[vertex as usize] } =
            moves.draw(vertex, rng.next_u64());
        Some(())
    };

    // Most cycles are two vertices that point at each other. Those are found and popped in bulk.
    let partner = |vertex: u32, targets: &[u32]| {
        let target = targets[vertex as usize];
        (targets.get(target as usize) == Some(&vertex)).then_some(target)
    };
    let mut paired =
        Vec::from_iter((0..vertices as u32).filter(|&vertex| partner(vertex, &targets).is_some()));
    while !paired.is_empty() {
        paired.iter().try_for_each(|&vertex| redraw(vertex, &mut targets))?;
        let pairs = paired.iter().filter_map(|&vertex| Some([vertex, partner(vertex, &targets)?]));
        paired = pairs.flatten().collect();
        paired.sort_unstable();
        paired.dedup();
    }

    let mut path = Vec::new();
    for mut vertex in 0..vertices as u32 {
        while targets[vertex as usize] != NONE {
            let target = targets[vertex as usize];
            if target & ON_PATH == 0 {
                targets[vertex as usize] |= ON_PATH;
                path.push(vertex);
                vertex = target;
                continue;
            }
            while let Some(last) = path.pop() {
                redraw(last, &mut targets)?;
                if last == vertex {
                    break;
                }
            }
        }
        path.drain(..).for_each(|joined| targets[joined as usize] = NONE);
    }
    codes.iter().filter(|&&code| code != NONE).for_each(|&code| tree.insert(moves.edge(code)));
    Some(())
}

#[cfg(test)]
mod tests {
    use ust_graph::{Graph, Seed};

    use super::super::moves::Weighted;
    use super::*;

    /// Only large graphs take this order of work, so it is called directly here.
    #[test]
    fn popped_cycles_fit_the_law_with_and_without_a_budget() {
        for case in law_check::mild_graphs() {
            let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
            let mut degrees = vec![0; case.vertices];
            graph
                .edges()
                .flat_map(|edge| [edge.source, edge.target])
                .for_each(|end| degrees[end] += 1);
            let (moves, _) = Weighted::new(&degrees, graph.edges());
            let (roots, mut rng) = (Roots::new(&moves, |_| 1.0), Seed::new(1).rng());
            for budget in [u64::MAX, 2 * case.vertices as u64] {
                let trees = (0..40_000).filter_map(|_| {
                    let mut tree = EdgeSet::new(graph.id_bound());
                    pop_cycles(&moves, &roots, budget, &mut tree, &mut rng)
                        .map(|()| tree.into_ids(0))
                });
                case.law().assert_fits(case.name, trees);
            }
        }
    }
}
