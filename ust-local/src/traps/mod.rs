//! Wilson's algorithm on a graph whose traps have been eliminated.
//!
//! A walk leaves vertex v about d·R times, for its weighted degree d and its resistance R to the
//! root. A few heavy edges make that huge, while eliminating a whole expander is out of reach. So
//! only the vertices that cost most are eliminated, by the star–mesh transform. That leaves every R
//! as it was, and takes the heavy edges out of the degrees that remain. The law stays exact.

mod bottlenecks;
mod mesh;
#[cfg(test)]
mod tests;

use rand::RngExt;
use ust_graph::Graph;

use self::bottlenecks::bottlenecks;
use self::mesh::{Mesh, Spoke};
use crate::edge_set::EdgeSet;
use crate::elimination::at_offset;
use crate::growth::{Growth, Origin};
use crate::rooted::hang;
use crate::walk::Walks;
use crate::{Method, Stream};

#[derive(Debug)]
pub(crate) struct Traps {
    /// What is left, on the same vertices.
    rest: Graph,
    walks: Walks,
    /// What each edge of `rest` stands for.
    origins: Vec<Origin>,
    /// The eliminated vertices in order, each with the edges that it had then.
    stars: Vec<(u32, Vec<Spoke>)>,
    id_bound: usize,
}

impl Traps {
    /// Eliminates the traps, if that is expected to save at least `worth` steps of a walk and to
    /// leave at most `budget`, in about this many `bytes`. `connected` saves a search if the graph is
    /// known to be.
    pub fn new(
        graph: &Graph,
        worth: f64,
        budget: f64,
        bytes: u64,
        connected: bool,
    ) -> Option<Self> {
        let mut mesh = Mesh::new(graph, bytes)?;
        let bottlenecks = bottlenecks(graph);
        let before = mesh.expected_steps(&bottlenecks);
        if before < worth {
            return None;
        }
        let stars = mesh.eliminate_traps(&bottlenecks);
        let after = mesh.expected_steps(&bottlenecks);
        (before - after >= worth && after <= budget)
            .then(|| Self::of(graph, &mesh, stars, connected))?
    }

    fn of(
        graph: &Graph,
        mesh: &Mesh,
        stars: Vec<(u32, Vec<Spoke>)>,
        connected: bool,
    ) -> Option<Self> {
        let (rest, origins) = mesh.rest()?;
        let walks = Walks::new(&rest, connected).ok()?;
        Some(Self { rest, walks, origins, stars, id_bound: graph.id_bound() })
    }

    /// A tree, unless the walk takes over `budget` steps.
    pub fn sample(&self, budget: u64, rng: &mut Stream) -> Option<EdgeSet> {
        let mut ids = Vec::new();
        self.walks.sample(Method::Wilson, budget, &mut ids, rng)?;
        let vertices = self.rest.vertex_count();
        let mut growth = Growth::new(vertices, self.stars.len(), self.id_bound);
        let edges = ids.iter().filter_map(|&id| self.rest.edge(id));
        for edge in hang(vertices, edges, 0..0).into_iter().flatten() {
            growth.link(edge.source as u32, edge.target as u32, self.origins[edge.id]);
        }
        let mut children = Vec::new();
        for (star, (vertex, spokes)) in self.stars.iter().enumerate().rev() {
            growth.adopt(star as u32, *vertex, &mut children);
            put_back(&mut growth, *vertex, spokes, &children, rng);
        }
        Some(growth.tree)
    }
}

/// Picks the edges by which the children now point to `vertex`, and then its own.
fn put_back(
    growth: &mut Growth,
    vertex: u32,
    spokes: &[Spoke],
    children: &[u32],
    rng: &mut Stream,
) {
    for &child in children {
        let from = spokes.partition_point(|spoke| spoke.neighbour < child);
        let parallel = spokes[from..].iter().take_while(|spoke| spoke.neighbour == child);
        growth.record(child, by_weight(parallel, rng).origin);
    }
    let mut leads_out =
        |spoke: &Spoke| children.is_empty() || growth.leads_out(vertex, spoke.neighbour);
    let mut exit = by_weight(spokes.iter(), rng);
    if !leads_out(&exit) {
        let allowed = Vec::from_iter(spokes.iter().filter(|spoke| leads_out(spoke)));
        exit = by_weight(allowed.into_iter(), rng);
    }
    growth.link(vertex, exit.neighbour, exit.origin);
}

fn by_weight<'s>(spokes: impl Iterator<Item = &'s Spoke> + Clone, rng: &mut Stream) -> Spoke {
    let offset = rng.random::<f64>() * spokes.clone().map(|spoke| spoke.weight).sum::<f64>();
    *at_offset(spokes.map(|spoke| (spoke, spoke.weight)), offset)
        .expect("the child nearest the root used to point to a neighbour that leads out")
}
