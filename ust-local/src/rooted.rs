//! From a forest's edges to each vertex's parent.

use petgraph::unionfind::UnionFind;
use ust_graph::Edge;

use crate::{Error, NONE};

/// For each vertex of a forest, its neighbour on the way to the root, and `None` for a root. Loops are left out.
///
/// Each tree hangs from the first of `roots` that it has, or else from its smallest vertex.
///
/// # Errors
/// A root or an end is not below `vertices`, or the edges hold a cycle.
pub fn parents(
    vertices: usize,
    edges: impl IntoIterator<Item = Edge>,
    roots: &[usize],
) -> Result<Vec<Option<usize>>, Error> {
    let hanging = Hanging::checked(vertices, edges, roots)?;
    Ok((0..vertices).map(|vertex| hanging.parent(vertex)).collect())
}

/// For each vertex of a forest, the edge to its parent, with the vertex as its `source`.
///
/// Each tree hangs from the first of `roots` that it has, or else from its smallest vertex.
pub(crate) fn hang(
    vertices: usize,
    edges: impl Iterator<Item = Edge>,
    roots: impl Iterator<Item = usize>,
) -> Vec<Option<Edge>> {
    let edges = Vec::from_iter(edges);
    let mut hanging = Hanging::new(
        vertices,
        edges.iter().map(|edge| [edge.source as u32, edge.target as u32]),
        None,
    );
    hanging.turn_to(roots);
    let upward = |source: usize| {
        Some(Edge { source, target: hanging.parent(source)?, ..edges[hanging.edge(source)] })
    };
    (0..vertices).map(upward).collect()
}

/// A forest in which each vertex points to its parent.
///
/// This is for the crates of this workspace only. It may change in any release.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Hanging {
    pointers: Vec<Pointer>,
    /// The vertices that have parents, each before its parent, until a tree is turned.
    order: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Pointer {
    parent: u32,
    /// Its place among the edges.
    edge: u32,
    /// The edges that the vertex has left, while leaves are taken off.
    degree: u32,
}

impl Hanging {
    /// Points each leaf to its neighbour and takes it off, until one vertex of each tree is left. That is `top` in its
    /// own tree. The edges of a cycle are never reached.
    pub fn new(vertices: usize, ends: impl Iterator<Item = [u32; 2]>, top: Option<usize>) -> Self {
        // A vertex keeps the exclusive or of its pointers, so a leaf knows its last one.
        let mut pointers = vec![Pointer::default(); vertices];
        for (edge, [source, target]) in (0..).zip(ends) {
            pointers[source as usize].toggle(target, edge, 1);
            pointers[target as usize].toggle(source, edge, 1);
        }
        // With two edges that it never loses, it is never a leaf.
        top.inspect(|&top| pointers[top].degree += 2);
        // Each vertex is written to the queue, and stays there only if it is a leaf. That takes no branch.
        let mut queue = vec![0; vertices + 1];
        let mut waiting = 0;
        for (vertex, pointer) in (0..).zip(&pointers) {
            queue[waiting] = vertex;
            waiting += usize::from(pointer.degree == 1);
        }
        let mut order = Vec::with_capacity(vertices);
        let mut next = 0;
        while next < waiting {
            let leaf = queue[next];
            next += 1;
            // Of a tree's last two vertices, the second has lost its edge.
            let Pointer { parent, edge, degree: 1 } = pointers[leaf as usize] else { continue };
            pointers[leaf as usize].degree = NONE;
            pointers[parent as usize].toggle(leaf, edge, -1);
            queue[waiting] = parent;
            waiting += usize::from(pointers[parent as usize].degree == 1);
            order.push(leaf);
        }
        pointers.iter_mut().for_each(|pointer| {
            pointer.parent = if pointer.degree == NONE { pointer.parent } else { NONE }
        });
        Self { pointers, order }
    }

    /// As [`parents`].
    pub fn checked(
        vertices: usize,
        edges: impl IntoIterator<Item = Edge>,
        roots: &[usize],
    ) -> Result<Self, Error> {
        ust_graph::sys::memory::check("the parents", (vertices as u64).saturating_mul(56))?;
        let check = |vertex: usize| {
            if vertex < vertices {
                Ok(vertex as u32)
            } else {
                Err(Error::Vertex { vertex, vertices })
            }
        };
        let mut ends = Vec::with_capacity(vertices);
        let mut ids = Vec::with_capacity(vertices);
        for edge in edges.into_iter().filter(|edge| edge.source != edge.target) {
            ends.push([check(edge.source)?, check(edge.target)?]);
            ids.push(edge.id);
        }
        roots.iter().try_for_each(|&root| check(root).map(drop))?;
        let first = roots.first().copied().or((vertices > 0).then_some(0));
        let mut hanging = Self::new(vertices, ends.iter().copied(), first);
        if hanging.order.len() < ends.len() {
            let mut trees = UnionFind::<u32>::new(vertices);
            let closing = ends.iter().position(|&[source, target]| !trees.union(source, target));
            let edge = ids[closing.expect("only a cycle is never taken apart")];
            return Err(Error::Edge {
                edge,
                reason: "closes a cycle, so these edges are no forest",
            });
        } else if ends.len() + 1 < vertices {
            hanging.turn_to(roots.iter().copied());
        }
        Ok(hanging)
    }

    /// `None` for a root.
    #[inline]
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        Some(self.pointers[vertex].parent)
            .filter(|&parent| parent != NONE)
            .map(|parent| parent as usize)
    }

    /// The place among the edges of the one to a vertex's parent.
    #[inline]
    pub(crate) fn edge(&self, vertex: usize) -> usize {
        self.pointers[vertex].edge as usize
    }

    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }

    /// For each vertex, its highest ancestor other than `left_out`, which must be a root.
    pub fn tops(&self, left_out: Option<usize>) -> Vec<u32> {
        let mut tops = Vec::from_iter(0..self.pointers.len() as u32);
        for &vertex in self.order.iter().rev() {
            let parent = self.pointers[vertex as usize].parent as usize;
            tops[vertex as usize] = if Some(parent) == left_out { vertex } else { tops[parent] };
        }
        tops
    }

    /// Makes each tree hang from the first of `roots` that it has, or else from its smallest vertex.
    fn turn_to(&mut self, roots: impl Iterator<Item = usize>) {
        let tops = self.tops(None);
        let mut is_rooted = vec![false; tops.len()];
        for root in roots.chain(0..tops.len()) {
            if std::mem::replace(&mut is_rooted[tops[root] as usize], true) {
                continue;
            }
            // The pointers on the way from the new root to the old one turn round.
            let mut vertex = root as u32;
            let mut from_below = Pointer { parent: NONE, ..Pointer::default() };
            while vertex != NONE {
                let upward = std::mem::replace(&mut self.pointers[vertex as usize], from_below);
                from_below = Pointer { parent: vertex, ..upward };
                vertex = upward.parent;
            }
        }
        self.order.clear();
    }
}

impl Pointer {
    #[inline]
    fn toggle(&mut self, neighbour: u32, edge: u32, change: i32) {
        self.parent ^= neighbour;
        self.edge ^= edge;
        self.degree = self.degree.wrapping_add_signed(change);
    }
}
