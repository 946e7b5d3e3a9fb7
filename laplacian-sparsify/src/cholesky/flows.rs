//! Potentials and currents at any span of weights, with the last vertex of each component as its ground.
//!
//! A current is a weight times a drop, and along a heavy edge the difference of two potentials has lost that
//! drop to rounding. So drops are put back one vertex at a time, as potentials are. With f as v's current at
//! its elimination, p as the shares of its edges in its degree d, and h as its heaviest neighbour,
//!
//! drop(v,h) = f/d + Σ p(a)·drop(a,h), and drop(v,b) = drop(v,h) + drop(h,b).
//!
//! Eliminating v joins h to each other neighbour a by an edge about as heavy as v's own edge to a. No edge
//! carries more than is injected. So each term, times the weight, is of the size of the injections.

use super::Factor;

impl Factor {
    /// The potential of each vertex above its ground, in the factor's unit. Nothing is subtracted if no injection
    /// is negative, those at the grounds aside.
    pub(crate) fn grounded_potentials(&self, injections: &[f64]) -> Vec<f64> {
        let mut x = Vec::from_iter(self.order().map(|vertex| injections[vertex]));
        self.solve_grounded(&mut x);
        self.plan.positions.iter().map(|&position| x[position as usize]).collect()
    }

    /// By edge id, the current from an edge's source to its target.
    pub(crate) fn currents(&self, graph: &ust_graph::Graph, injections: &[f64]) -> Vec<f64> {
        let drops = self.drops(injections);
        let mut currents = vec![0.0; graph.id_bound()];
        for edge in graph.edges() {
            let [from, to] = [edge.source, edge.target].map(|end| self.plan.positions[end]);
            currents[edge.id] = self.scaled(edge.weight) * self.drop_between(&drops, from, to);
        }
        currents
    }

    /// For each entry of the factor, the drop from its column's vertex to its row's.
    fn drops(&self, injections: &[f64]) -> Vec<f64> {
        let mut passed = Vec::from_iter(self.order().map(|vertex| injections[vertex]));
        self.pass_currents_up(&mut passed);
        let mut drops = vec![0.0; self.values.len()];
        let mut to_heaviest = Vec::new();
        for position in (0..passed.len()).rev() {
            let star = self.star(position);
            let Some((heaviest, _)) = star.entries().max_by(|a, b| a.1.total_cmp(&b.1)) else {
                continue;
            };
            to_heaviest.clear();
            to_heaviest.extend(
                star.neighbours.iter().map(|&a| self.drop_between(&drops, a, heaviest as u32)),
            );
            let pull: f64 =
                star.values.iter().zip(&to_heaviest).map(|(value, drop)| value * drop).sum();
            let own = (passed[position] + pull) / star.root_degree;
            let column = &mut drops[self.columns[position].values..];
            for (slot, drop) in column.iter_mut().zip(&to_heaviest) {
                *slot = own - drop;
            }
        }
        drops
    }

    /// The two positions must lie in one star, so that the earlier has the later in its own.
    fn drop_between(&self, drops: &[f64], from: u32, to: u32) -> f64 {
        let earlier = from.min(to) as usize;
        let Ok(place) = self.star(earlier).neighbours.binary_search(&from.max(to)) else {
            return 0.0;
        };
        let drop = drops[self.columns[earlier].values + place];
        if from < to { drop } else { -drop }
    }
}
