use ust_graph::{Edge, Graph};

use super::chains::Chains;
use crate::NONE;
use crate::edge_set::EdgeSet;

/// The core of a graph: no vertex of degree one and, where it pays, none of degree two.
pub(super) struct Reduction<'g> {
    graph: &'g Graph,
    /// The edges that the core lacks.
    settled: EdgeSet,
    chains: Chains,
    /// The edges that stand for chains, loops left out.
    shortcuts: Vec<Edge>,
    /// Each vertex's number in the core. It is empty if the core is the whole graph.
    numbers: Vec<u32>,
    degrees: Vec<u32>,
    /// A power of two that keeps the weights of chains out of the subnormal range.
    lift: f64,
    uniform: bool,
}

impl<'g> Reduction<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let mut degrees = vec![0; graph.vertex_count()];
        // Positive floats are ordered as their bits are, and integers compare several times faster.
        let mut least_bits = f64::INFINITY.to_bits();
        let mut most_bits = 0;
        for edge in graph.edges() {
            degrees[edge.source] += 1;
            degrees[edge.target] += 1;
            least_bits = least_bits.min(edge.weight.to_bits());
            most_bits = most_bits.max(edge.weight.to_bits());
        }
        let lightest = f64::from_bits(least_bits);
        let heaviest = f64::from_bits(most_bits);
        let mut core = Self {
            graph,
            settled: EdgeSet::new(graph.id_bound()),
            chains: Chains::new(graph.id_bound()),
            shortcuts: Vec::new(),
            numbers: Vec::new(),
            degrees,
            lift: if heaviest < 1.0 { 2.0_f64.powi(500) } else { 1.0 },
            uniform: lightest >= heaviest,
        };
        if core.has_thin_parts() {
            let mut sums = core.id_sums();
            core.peel_leaves(&mut sums);
            if core.degrees.contains(&2) && lightest * core.lift > 1e-290 {
                core.shorten_chains(&sums);
            }
        }
        if core.degrees.contains(&0) {
            core.renumber();
        }
        core
    }

    pub fn is_uniform(&self) -> bool {
        self.uniform
    }

    pub fn degrees(&self) -> &[u32] {
        &self.degrees
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        let number =
            |vertex: usize| self.numbers.get(vertex).map_or(vertex, |&number| number as usize);
        let lifted = self.unsettled().map(|edge| Edge { weight: edge.weight * self.lift, ..edge });
        let edges = lifted.chain(self.shortcuts.iter().copied());
        edges.map(move |edge| Edge {
            source: number(edge.source),
            target: number(edge.target),
            ..edge
        })
    }

    pub fn into_rest(self) -> (EdgeSet, Chains) {
        (self.settled, self.chains)
    }

    /// Whether leaves and chains could matter. With equal weights, a walk among k such vertices takes
    /// at most about k² steps, so a grid's corners do not.
    fn has_thin_parts(&self) -> bool {
        let thin = self.degrees.iter().filter(|&&degree| degree <= 2).count();
        if self.uniform { thin.saturating_mul(4 * thin) > self.degrees.len() } else { thin > 0 }
    }

    fn unsettled(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.graph.edges().filter(|edge| !self.settled.contains(edge.id))
    }

    /// The edge with this id, and its end that is not `from`.
    fn cross(&self, id: u32, from: usize) -> (Edge, usize) {
        let edge = self.graph.edge(id as usize).expect("the ids are this graph's");
        (edge, edge.source ^ edge.target ^ from)
    }

    /// For each vertex, the exclusive or of its edges' ids: given all but one, it names the last.
    fn id_sums(&self) -> Vec<u32> {
        let mut sums = vec![0; self.degrees.len()];
        for edge in self.graph.edges() {
            sums[edge.source] ^= edge.id as u32;
            sums[edge.target] ^= edge.id as u32;
        }
        sums
    }

    fn peel_leaves(&mut self, sums: &mut [u32]) {
        for mut leaf in 0..sums.len() {
            while self.degrees[leaf] == 1 {
                let (edge, stem) = self.cross(sums[leaf], leaf);
                self.settled.insert(edge.id);
                sums[stem] ^= sums[leaf];
                self.degrees[leaf] = 0;
                self.degrees[stem] -= 1;
                leaf = stem;
            }
        }
    }

    fn shorten_chains(&mut self, sums: &[u32]) {
        let (chains, shortcuts, saving) = self.find_chains(sums);
        // Equal weights need no alias tables, which is worth more than a few short chains.
        if self.uniform && saving < self.degrees.len() as f64 / 4.0 {
            return;
        }
        chains.ids().iter().for_each(|&id| self.settled.insert(id as usize));
        self.settled.grow(chains.id_bound());
        self.degrees.iter_mut().filter(|degree| **degree == 2).for_each(|degree| *degree = 0);
        for edge in shortcuts {
            if edge.source == edge.target {
                self.degrees[edge.source] = self.degrees[edge.source].saturating_sub(2);
            } else {
                self.shortcuts.push(edge);
            }
        }
        self.uniform &= self.shortcuts.is_empty();
        self.chains = chains;
    }

    /// The chains, an edge for each, and about how many steps of a walk they would save.
    fn find_chains(&self, sums: &[u32]) -> (Chains, Vec<Edge>, f64) {
        let mut seen = EdgeSet::new(self.graph.id_bound());
        let mut chains = Chains::new(self.graph.id_bound());
        let mut shortcuts = Vec::new();
        let mut saving = 0.0;
        let inner = |vertex: usize| self.degrees[vertex] == 2;
        let mut path = Vec::new();
        // What the first pass leaves are components that are cycles.
        let mut inner_left = self.degrees.iter().filter(|&&degree| degree == 2).count();
        for inner_ends in [1, 2] {
            if inner_left == 0 {
                break;
            }
            for first in self.unsettled() {
                if u8::from(inner(first.source)) + u8::from(inner(first.target)) != inner_ends
                    || seen.contains(first.id)
                {
                    continue;
                }
                let source = if inner(first.source) { first.target } else { first.source };
                let (mut edge, mut target) = self.cross(first.id as u32, source);
                path.clear();
                path.push(edge);
                while inner(target) && target != source {
                    (edge, target) = self.cross(sums[target] ^ edge.id as u32, target);
                    path.push(edge);
                }
                path.iter().for_each(|edge| seen.insert(edge.id));
                inner_left -= path.len() - 1;
                let (id, weight) = chains.push(&path, self.lift);
                shortcuts.push(Edge { id, source, target, weight });
                saving += (path.len() as f64).powi(2);
            }
        }
        (chains, shortcuts, saving)
    }

    fn renumber(&mut self) {
        let mut numbers = 0..;
        let number =
            |&degree: &u32| if degree == 0 { NONE } else { numbers.next().unwrap_or(NONE) };
        self.numbers = self.degrees.iter().map(number).collect();
        self.degrees.retain(|&degree| degree > 0);
    }
}
