//! The trees in order of weight (Gabow, SIAM J. Comput. 6, 1977).
//!
//! The trees that have not come yet are split into *parts*, each with some edges forced in and some kept out. A part's
//! best tree has come, and its second best is one swap away. When that one comes, the part splits on the edge that left.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;
use ust_graph::Graph;

use crate::rooted::Hanging;

/// The spanning forests of a graph, heaviest first, each as ascending ids. Ties come in no stated order.
///
/// Each takes near-linear time, and leaves a word for each vertex in memory.
///
/// ```
/// use ust_local::{Graph, RankedTrees};
///
/// let triangle = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 2.0), (0, 2, 3.0)])?;
/// assert_eq!(Vec::from_iter(RankedTrees::new(&triangle)), [[1, 2], [0, 2], [0, 1]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RankedTrees {
    vertices: usize,
    /// Heaviest first. From here on, an edge is named by its place among these.
    edges: Vec<RankedEdge>,
    /// Those that have come.
    trees: Vec<Found>,
    rules: Vec<Rule>,
    parts: BinaryHeap<Part>,
    /// The part of the latest tree. It is split only if another tree is asked for.
    latest: Option<Part>,
}

#[derive(Clone, Copy, Debug)]
struct RankedEdge {
    id: usize,
    ends: [u32; 2],
    ln_weight: f64,
}

#[derive(Clone, Debug)]
struct Found {
    edges: Vec<u32>,
    /// The logarithm of the best tree's weight over its own.
    loss: f64,
}

/// An edge that a part's trees all have or all lack, as its best tree does, after the earlier rules of that part.
#[derive(Clone, Copy, Debug)]
struct Rule {
    edge: usize,
    earlier: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Part {
    best: usize,
    last_rule: Option<usize>,
    /// What gives its second best tree: a place in the best, and the edge that takes it. And that tree's loss.
    place: usize,
    entering: usize,
    loss: f64,
}

impl RankedTrees {
    /// Under the graph's weights.
    pub fn new(graph: &Graph) -> Self {
        Self::with_ln_weights(graph, |id| graph.edge(id).map_or(0.0, |edge| edge.weight.ln()))
    }

    /// Under a finite log-weight for the id of each edge.
    pub fn with_ln_weights(graph: &Graph, ln_weight: impl Fn(usize) -> f64) -> Self {
        let mut edges = Vec::from_iter(graph.edges().map(|edge| (edge, ln_weight(edge.id))));
        // Weights that differ can have one logarithm.
        edges.sort_by(|a, b| b.1.total_cmp(&a.1).then(b.0.weight.total_cmp(&a.0.weight)));
        let ranked = |(edge, ln_weight): (ust_graph::Edge, f64)| RankedEdge {
            id: edge.id,
            ends: [edge.source as u32, edge.target as u32],
            ln_weight,
        };
        let edges = edges.into_iter().map(ranked).collect();
        Self {
            vertices: graph.vertex_count(),
            edges,
            trees: Vec::new(),
            rules: Vec::new(),
            parts: BinaryHeap::new(),
            latest: None,
        }
    }

    /// By Kruskal's algorithm.
    fn best(&self) -> Found {
        let mut joined = UnionFind::<u32>::new(self.vertices);
        let kept =
            (0..).zip(&self.edges).filter(|(_, edge)| joined.union(edge.ends[0], edge.ends[1]));
        Found { edges: kept.map(|(place, _)| place).collect(), loss: 0.0 }
    }

    /// The trees with the edge that left stay with the earlier tree, and the others go with the latest.
    fn split(&mut self, part: Part) {
        let edge = self.trees[part.best].edges[part.place] as usize;
        self.rules.push(Rule { edge, earlier: part.last_rule });
        for best in [part.best, self.trees.len() - 1] {
            let half = self.part(best, Some(self.rules.len() - 1));
            self.parts.extend(half);
        }
    }

    /// None if it has just the one tree. Each edge of the tree is best replaced by the heaviest whose cycle holds it, so
    /// the edges outside cover the tree's in turn, and skip what is covered.
    fn part(&self, best: usize, last_rule: Option<usize>) -> Option<Part> {
        let tree = &self.trees[best];
        let mut is_ruled = vec![false; self.edges.len()];
        for rule in std::iter::successors(last_rule, |&rule| self.rules[rule].earlier) {
            is_ruled[self.rules[rule].edge] = true;
        }
        let mut may_enter = Vec::from_iter(is_ruled.iter().map(|is_ruled| !is_ruled));
        tree.edges.iter().for_each(|&edge| may_enter[edge as usize] = false);
        let hanging = Hanging::new(
            self.vertices,
            tree.edges.iter().map(|&edge| self.edges[edge as usize].ends),
            None,
        );
        let mut heights = vec![usize::MAX; self.vertices];
        hanging
            .order()
            .iter()
            .enumerate()
            .for_each(|(height, &vertex)| heights[vertex as usize] = height);

        let mut uncovered = Vec::from_iter(0..self.vertices);
        let mut found: Option<Part> = None;
        for (entering, outside) in
            self.edges.iter().enumerate().filter(|&(edge, _)| may_enter[edge])
        {
            let mut ends = outside.ends.map(|end| lowest_uncovered(&mut uncovered, end as usize));
            while ends[0] != ends[1] {
                let lower = usize::from(heights[ends[1]] < heights[ends[0]]);
                let place = hanging.edge(ends[lower]);
                let leaving = tree.edges[place] as usize;
                let loss = tree.loss + (self.edges[leaving].ln_weight - outside.ln_weight);
                if !is_ruled[leaving] && found.is_none_or(|part| loss < part.loss) {
                    found = Some(Part { best, last_rule, place, entering, loss });
                }
                uncovered[ends[lower]] =
                    hanging.parent(ends[lower]).expect("the lower end is no root");
                ends[lower] = lowest_uncovered(&mut uncovered, ends[lower]);
            }
        }
        found
    }
}

/// The nearest ancestor whose edge to its parent is not covered, or the root. The path is halved on the way.
fn lowest_uncovered(uncovered: &mut [usize], mut vertex: usize) -> usize {
    while uncovered[vertex] != vertex {
        uncovered[vertex] = uncovered[uncovered[vertex]];
        vertex = uncovered[vertex];
    }
    vertex
}

impl Iterator for RankedTrees {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        match self.latest.take() {
            Some(part) => self.split(part),
            None if self.trees.len() == 1 => self.parts = self.part(0, None).into_iter().collect(),
            None => {}
        }
        let tree = if self.trees.is_empty() {
            self.best()
        } else {
            let part = *self.latest.insert(self.parts.pop()?);
            let mut edges = self.trees[part.best].edges.clone();
            edges[part.place] = part.entering as u32;
            Found { edges, loss: part.loss }
        };
        let mut ids = Vec::from_iter(tree.edges.iter().map(|&edge| self.edges[edge as usize].id));
        ids.sort_unstable();
        self.trees.push(tree);
        Some(ids)
    }
}

/// The least loss is the greatest, for the heap.
impl Ord for Part {
    fn cmp(&self, other: &Self) -> Ordering {
        other.loss.total_cmp(&self.loss)
    }
}

impl PartialOrd for Part {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Part {}
