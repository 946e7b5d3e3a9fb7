//! A rooted tree, to which eliminated vertices return, last first.
//!
//! Why that is exact: a random walk that is watched only off a vertex v is the walk on the graph in
//! which v is eliminated. A step along an edge of v's mesh is a step into v and on again. So in
//! Wilson's algorithm, a vertex whose last arrow is such an edge points to v. Given all other
//! pointers, that of v is then any that closes no cycle, in proportion to its weight.

use crate::NONE;
use crate::edge_set::EdgeSet;
use crate::link_cut::LinkCut;

/// What an edge stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    Edge(u32),
    /// Two steps, through the vertex of the star with this number.
    Star(u32),
}

pub(crate) struct Lifting {
    /// The pointers that are real edges.
    pub tree: EdgeSet,
    forest: LinkCut<0>,
    /// For each star, a list of the vertices whose pointers are edges of its mesh.
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Lifting {
    pub fn new(vertices: usize, stars: usize, id_bound: usize) -> Self {
        Self {
            tree: EdgeSet::new(id_bound),
            forest: LinkCut::new(vertices),
            first: vec![NONE; stars],
            next: vec![NONE; vertices],
        }
    }

    /// Hangs a vertex that has no pointer under another.
    pub fn link(&mut self, tail: u32, head: u32, origin: Origin) {
        self.forest.link(tail, head);
        self.record(tail, origin);
    }

    /// Notes what a vertex's pointer stands for.
    pub fn record(&mut self, tail: u32, origin: Origin) {
        match origin {
            Origin::Edge(id) => self.tree.insert(id as usize),
            Origin::Star(star) => {
                self.next[tail as usize] = std::mem::replace(&mut self.first[star as usize], tail)
            }
        }
    }

    /// Turns the pointers that are edges of this star's mesh to its vertex, and lists their tails.
    /// What each now stands for must still be recorded.
    pub fn adopt(&mut self, star: u32, vertex: u32, children: &mut Vec<u32>) {
        children.clear();
        let mut child = self.first[star as usize];
        while child != NONE {
            self.forest.cut(child);
            self.forest.link(child, vertex);
            children.push(child);
            child = self.next[child as usize];
        }
    }

    /// Whether a vertex that has no pointer yet may point to this one.
    pub fn leads_out(&mut self, vertex: u32, other: u32) -> bool {
        self.forest.root(other) != vertex
    }
}
