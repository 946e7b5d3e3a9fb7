use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ust_graph::Graph;

use crate::schur::lifting::Origin;

/// A vertex stays if a walk leaves it no more often than this for each of its edges.
const STEPS_PER_EDGE: f64 = 8.0;

/// Making an edge of a mesh, and its share of the tables, costs about as much as this many steps.
const STEPS_PER_FILL: f64 = 16.0;

/// An edge as an eliminated vertex had it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StarEdge {
    pub neighbour: u32,
    pub weight: f64,
    pub origin: Origin,
}

/// An edge, and the next of the list at each of its ends.
struct LinkedEdge {
    ends: [u32; 2],
    next: [u32; 2],
    weight: f64,
    origin: Origin,
}

const END: u32 = u32::MAX;

/// A multigraph under elimination. Edges at eliminated vertices stay in the lists, and are skipped.
pub(crate) struct SchurComplement {
    wires: Vec<LinkedEdge>,
    first: Vec<u32>,
    is_gone: Vec<bool>,
    /// What the graph's weights were divided by, so that sums cannot overflow.
    unit: f64,
    /// No more is eliminated once there are this many edges.
    limit: usize,
}

impl SchurComplement {
    /// None if the weights lie too far apart for products of them, or `bytes` are too few.
    pub fn new(graph: &Graph, bytes: u64) -> Option<Self> {
        let weights = graph.edges().map(|edge| edge.weight);
        let unit = weights.clone().fold(0.0, f64::max);
        let vertices = graph.vertex_count();
        // An edge takes about this much here, in the graph that is left, and in its tables.
        let affordable = bytes / 128;
        if affordable < 2 * graph.edge_count() as u64 {
            return None;
        }
        let mut mesh = Self {
            wires: Vec::with_capacity(2 * graph.edge_count()),
            first: vec![END; vertices],
            is_gone: vec![false; vertices],
            unit,
            limit: (16 * graph.edge_count()).min(affordable as usize).min(1 << 28),
        };
        for edge in graph.edges() {
            let ends = [edge.source as u32, edge.target as u32];
            mesh.join(ends, edge.weight / unit, Origin::Edge(edge.id as u32));
        }
        (weights.fold(f64::INFINITY, f64::min) / unit > 1e-280).then_some(mesh)
    }

    /// About how many steps Wilson's algorithm takes on what is left.
    pub fn expected_steps(&self, bottlenecks: &[f64]) -> f64 {
        let share = |wire: &LinkedEdge, side: usize| {
            wire.weight / (bottlenecks[wire.ends[side] as usize] / self.unit)
        };
        self.live_wires().map(|wire| share(wire, 0) + share(wire, 1)).sum()
    }

    /// Eliminates each vertex that costs a walk more than its mesh would, those with the fewest
    /// edges first. The last vertex of a trap has only the trap's cut left, and so stays.
    pub fn eliminate_traps(&mut self, bottlenecks: &[f64]) -> Vec<(u32, Vec<StarEdge>)> {
        let (mut degrees, mut strengths) = (vec![0; self.first.len()], vec![0.0; self.first.len()]);
        for wire in &self.wires {
            for end in wire.ends.map(|end| end as usize) {
                degrees[end] += 1;
                strengths[end] += wire.weight;
            }
        }
        let unit = self.unit;
        let pays = |vertex: usize, strength: f64, degree: usize| {
            let cost =
                degree as f64 * (STEPS_PER_EDGE + STEPS_PER_FILL * (degree as f64 - 1.0) / 2.0);
            strength / (bottlenecks[vertex] / unit) > cost
        };
        // Elimination only lowers the weighted degrees, so no other vertex can become a trap.
        let suspects = (0..degrees.len()).filter(|&v| pays(v, strengths[v], degrees[v]));
        let mut queue = BinaryHeap::from_iter(suspects.map(|v| Reverse((degrees[v], v as u32))));
        let mut stars = Vec::new();
        while let Some(Reverse((key, vertex))) = queue.pop() {
            let edges_of_star = self.edges_of_star(vertex);
            let neighbours = merged(&edges_of_star);
            let degree = neighbours.len();
            let strength = edges_of_star.iter().map(|edge| edge.weight).sum();
            if degree > key {
                queue.push(Reverse((degree, vertex)));
            } else if pays(vertex as usize, strength, degree)
                && self.wires.len() + degree * degree / 2 <= self.limit
            {
                self.replace_star(vertex, &neighbours, strength, stars.len() as u32);
                stars.push((vertex, edges_of_star));
            }
        }
        stars
    }

    /// The graph that is left, and what each of its edges stands for.
    pub fn rest(&self) -> Option<(Graph, Vec<Origin>)> {
        let edges = self.live_wires().map(|w| (w.ends[0] as usize, w.ends[1] as usize, w.weight));
        let graph = Graph::from_edges(self.first.len(), edges).ok()?;
        Some((graph, self.live_wires().map(|wire| wire.origin).collect()))
    }

    #[cfg(test)]
    pub fn eliminate(&mut self, vertex: u32, star: u32) -> (u32, Vec<StarEdge>) {
        let edges_of_star = self.edges_of_star(vertex);
        self.replace_star(
            vertex,
            &merged(&edges_of_star),
            edges_of_star.iter().map(|s| s.weight).sum(),
            star,
        );
        (vertex, edges_of_star)
    }

    fn replace_star(&mut self, vertex: u32, neighbours: &[(u32, f64)], strength: f64, star: u32) {
        self.is_gone[vertex as usize] = true;
        for (place, &(a, first)) in neighbours.iter().enumerate() {
            for &(b, second) in &neighbours[..place] {
                let weight = first.min(second) * (first.max(second) / strength);
                if weight > 0.0 {
                    self.join([a, b], weight, Origin::Star(star));
                }
            }
        }
    }

    fn join(&mut self, ends: [u32; 2], weight: f64, origin: Origin) {
        let number = self.wires.len() as u32;
        let next = ends.map(|end| std::mem::replace(&mut self.first[end as usize], number));
        self.wires.push(LinkedEdge { ends, next, weight, origin });
    }

    /// The edges at a vertex, in order of neighbour.
    fn edges_of_star(&self, vertex: u32) -> Vec<StarEdge> {
        let mut edges_of_star = Vec::new();
        let mut number = self.first[vertex as usize];
        while number != END {
            let LinkedEdge { ends, next, weight, origin } = self.wires[number as usize];
            let side = usize::from(ends[1] == vertex);
            if !self.is_gone[ends[1 - side] as usize] {
                edges_of_star.push(StarEdge { neighbour: ends[1 - side], weight, origin });
            }
            number = next[side];
        }
        edges_of_star.sort_by_key(|edge| edge.neighbour);
        edges_of_star
    }

    fn live_wires(&self) -> impl Iterator<Item = &LinkedEdge> {
        self.wires.iter().filter(|wire| wire.ends.iter().all(|&end| !self.is_gone[end as usize]))
    }
}

/// Each neighbour once, with the sum of its parallel edges.
fn merged(edges_of_star: &[StarEdge]) -> Vec<(u32, f64)> {
    let runs = edges_of_star.chunk_by(|a, b| a.neighbour == b.neighbour);
    runs.map(|run| (run[0].neighbour, run.iter().map(|edge| edge.weight).sum())).collect()
}
