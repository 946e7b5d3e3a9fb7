//! Wilson's algorithm on a graph whose traps have been eliminated.
//!
//! A walk leaves vertex v about d·R times, for its weighted degree d and its resistance R to the
//! root. A few heavy edges make that huge, while eliminating a whole expander is out of reach. So
//! only the vertices that cost most are eliminated, by the star–mesh transform. That leaves every R
//! as it was, and takes the heavy edges out of the degrees that remain. The law stays exact.

mod bottlenecks;
mod complement;
#[cfg(test)]
mod tests;

use rand::RngExt;
use ust_graph::Graph;

use self::bottlenecks::bottlenecks;
use self::complement::{SchurComplement, StarEdge};
use super::elimination::at_offset;
use super::lifting::{Lifting, Origin};
use crate::edge_set::EdgeSet;
use crate::rooted::hang;
use crate::wilson::Walks;
use crate::{Method, Stream};

#[derive(Debug)]
pub(crate) struct Traps {
    /// What is left, on the same vertices.
    rest: Graph,
    walks: Walks,
    /// What each edge of `rest` stands for.
    origins: Vec<Origin>,
    /// The eliminated vertices in order, each with the edges that it had then.
    stars: Vec<(u32, Vec<StarEdge>)>,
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
        let mut mesh = SchurComplement::new(graph, bytes)?;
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
        mesh: &SchurComplement,
        stars: Vec<(u32, Vec<StarEdge>)>,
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
        let mut lifting = Lifting::new(vertices, self.stars.len(), self.id_bound);
        let edges = ids.iter().filter_map(|&id| self.rest.edge(id));
        for edge in hang(vertices, edges, 0..0).into_iter().flatten() {
            lifting.link(edge.source as u32, edge.target as u32, self.origins[edge.id]);
        }
        let mut children = Vec::new();
        for (star, (vertex, edges_of_star)) in self.stars.iter().enumerate().rev() {
            lifting.adopt(star as u32, *vertex, &mut children);
            put_back(&mut lifting, *vertex, edges_of_star, &children, rng);
        }
        Some(lifting.tree)
    }
}

/// Picks the edges by which the children now point to `vertex`, and then its own.
fn put_back(
    lifting: &mut Lifting,
    vertex: u32,
    edges_of_star: &[StarEdge],
    children: &[u32],
    rng: &mut Stream,
) {
    for &child in children {
        let from = edges_of_star.partition_point(|edge| edge.neighbour < child);
        let parallel = edges_of_star[from..].iter().take_while(|edge| edge.neighbour == child);
        lifting.record(child, by_weight(parallel, rng).origin);
    }
    let mut leads_out =
        |edge: &StarEdge| children.is_empty() || lifting.leads_out(vertex, edge.neighbour);
    let mut exit = by_weight(edges_of_star.iter(), rng);
    if !leads_out(&exit) {
        let allowed = Vec::from_iter(edges_of_star.iter().filter(|edge| leads_out(edge)));
        exit = by_weight(allowed.into_iter(), rng);
    }
    lifting.link(vertex, exit.neighbour, exit.origin);
}

fn by_weight<'s>(
    edges_of_star: impl Iterator<Item = &'s StarEdge> + Clone,
    rng: &mut Stream,
) -> StarEdge {
    let offset = rng.random::<f64>() * edges_of_star.clone().map(|edge| edge.weight).sum::<f64>();
    *at_offset(edges_of_star.map(|edge| (edge, edge.weight)), offset)
        .expect("the child nearest the root used to point to a neighbour that leads out")
}
