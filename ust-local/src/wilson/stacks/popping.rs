use crate::{Error, Method};

/// Propp and Wilson's cycle popping, on stacks of arrows that the caller keeps.
///
/// `next_arrow(v)` takes the next arrow from the stack of v and gives its target. A vertex that
/// gives `None` is a root. Arrows are taken until the last ones hold no cycle, and the result is
/// the target of each vertex's last arrow.
///
/// If the arrows are independent steps of a Markov chain, the forest's probability is proportional
/// to the product of its steps', and it is independent of the cycles that were popped (proved).
/// So it is independent of how many arrows each vertex gave, and the budget adds no bias.
///
/// ```
/// // Vertices 1 and 2 first point at each other. Vertex 0 has no arrows.
/// let mut stacks = [vec![], vec![2, 0], vec![1, 1]].map(Vec::into_iter);
/// let parents = ust_local::pop_cycles(3, 100, |vertex| stacks[vertex].next())?;
/// assert_eq!(parents, [None, Some(0), Some(1)]);
/// # Ok::<(), ust_local::Error>(())
/// ```
///
/// # Errors
/// An arrow points outside `0..vertices`, or it takes more than `budget` arrows.
pub fn pop_cycles(
    vertices: usize,
    budget: u64,
    mut next_arrow: impl FnMut(usize) -> Option<usize>,
) -> Result<Vec<Option<usize>>, Error> {
    ust_graph::sys::memory::check("cycle popping", (vertices as u64).saturating_mul(17))?;
    let mut parents = vec![None; vertices];
    let mut in_forest = vec![false; vertices];
    let mut steps = 0;
    for start in 0..vertices {
        // Wilson's order: walk to the forest. A second visit overwrites the arrow of a popped cycle.
        let mut vertex = start;
        while !in_forest[vertex] {
            parents[vertex] = next_arrow(vertex);
            let Some(target) = parents[vertex] else { break };
            if target >= vertices {
                return Err(Error::Vertex { vertex: target, vertices });
            } else if steps == budget {
                return Err(Error::TooSlow { method: Method::Wilson, steps });
            }
            steps += 1;
            vertex = target;
        }
        let mut on_path = Some(start);
        while let Some(vertex) = on_path.filter(|&vertex| !in_forest[vertex]) {
            in_forest[vertex] = true;
            on_path = parents[vertex];
        }
    }
    Ok(parents)
}
