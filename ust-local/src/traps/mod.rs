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
use self::mesh::{Mesh, Origin, Spoke};
use crate::edge_set::EdgeSet;
use crate::elimination::at_offset;
use crate::link_cut::LinkCut;
use crate::rooted::hang;
use crate::walk::Walks;
use crate::{Method, NONE, Stream};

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
    /// leave at most `budget`, in about this many `bytes`.
    pub fn new(graph: &Graph, worth: f64, budget: f64, bytes: u64) -> Option<Self> {
        let mut mesh = Mesh::new(graph, bytes)?;
        let bottlenecks = bottlenecks(graph);
        let before = mesh.expected_steps(&bottlenecks);
        if before < worth {
            return None;
        }
        let stars = mesh.eliminate_traps(&bottlenecks);
        let after = mesh.expected_steps(&bottlenecks);
        (before - after >= worth && after <= budget).then(|| Self::of(graph, &mesh, stars))?
    }

    fn of(graph: &Graph, mesh: &Mesh, stars: Vec<(u32, Vec<Spoke>)>) -> Option<Self> {
        let (rest, origins) = mesh.rest()?;
        let walks = Walks::new(&rest, false).ok()?;
        Some(Self { rest, walks, origins, stars, id_bound: graph.id_bound() })
    }

    /// A tree, unless the walk takes over `budget` steps.
    pub fn sample(&self, budget: u64, rng: &mut Stream) -> Option<EdgeSet> {
        let ids = self.walks.sample(Method::Wilson, budget, rng)?.into_ids();
        let vertices = self.rest.vertex_count();
        let mut growth = Growth {
            tree: EdgeSet::new(self.id_bound),
            forest: LinkCut::new(vertices),
            first: vec![NONE; self.stars.len()],
            next: vec![NONE; vertices],
        };
        let edges = ids.iter().filter_map(|&id| self.rest.edge(id));
        for edge in hang(vertices, edges, 0..0).into_iter().flatten() {
            growth.forest.link(edge.source as u32, edge.target as u32);
            growth.point(edge.source as u32, self.origins[edge.id]);
        }
        for (star, (vertex, spokes)) in self.stars.iter().enumerate().rev() {
            growth.put_back(star, *vertex, spokes, rng);
        }
        Some(growth.tree)
    }
}

/// A rooted tree, to which the eliminated vertices return, last first.
struct Growth {
    /// The pointers that are real edges.
    tree: EdgeSet,
    forest: LinkCut,
    /// For each star, a list of the vertices whose pointers are edges of its mesh.
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Growth {
    fn point(&mut self, tail: u32, origin: Origin) {
        match origin {
            Origin::Edge(id) => self.tree.insert(id as usize),
            Origin::Star(star) => {
                self.next[tail as usize] = std::mem::replace(&mut self.first[star as usize], tail);
            }
        }
    }

    /// An edge of the mesh is a step into `vertex` and on again, so its tail now points to
    /// `vertex`. Given all other pointers, that of `vertex` is any that closes no cycle, in
    /// proportion to its weight.
    fn put_back(&mut self, star: usize, vertex: u32, spokes: &[Spoke], rng: &mut Stream) {
        let mut child = self.first[star];
        let has_children = child != NONE;
        while child != NONE {
            let following = self.next[child as usize];
            self.forest.cut(child);
            self.forest.link(child, vertex);
            let from = spokes.partition_point(|spoke| spoke.neighbour < child);
            let parallel = spokes[from..].iter().take_while(|spoke| spoke.neighbour == child);
            self.point(child, by_weight(parallel, rng).origin);
            child = following;
        }
        let mut leads_out =
            |spoke: &Spoke| !has_children || self.forest.root(spoke.neighbour) != vertex;
        let mut exit = by_weight(spokes.iter(), rng);
        if !leads_out(&exit) {
            let allowed = Vec::from_iter(spokes.iter().filter(|spoke| leads_out(spoke)));
            exit = by_weight(allowed.into_iter(), rng);
        }
        self.forest.link(vertex, exit.neighbour);
        self.point(vertex, exit.origin);
    }
}

fn by_weight<'s>(spokes: impl Iterator<Item = &'s Spoke> + Clone, rng: &mut Stream) -> Spoke {
    let offset = rng.random::<f64>() * spokes.clone().map(|spoke| spoke.weight).sum::<f64>();
    *at_offset(spokes.map(|spoke| (spoke, spoke.weight)), offset)
        .expect("the child nearest the root used to point to a neighbour that leads out")
}
