//! A proved bound on the error of a solve.
//!
//! The error's energy is that of the electrical flow which meets the residual currents. No flow
//! that meets them has less (Thomson's principle), and the one along a spanning forest is quick to
//! find.

use ust_graph::Graph;

use crate::forest::RootedForest;
use crate::linalg::conjugate_gradients::add_products;
use crate::linalg::scale::Scale;

/// A maximum spanning forest, leaves first.
#[derive(Clone, Debug)]
pub(super) struct Routing(Vec<Branch>);

#[derive(Clone, Copy, Debug)]
struct Branch {
    child: u32,
    parent: u32,
    resistance: f64,
}

impl Routing {
    pub fn new(graph: &Graph, scale: Scale) -> Self {
        let forest = RootedForest::new(graph, &graph.maximum_forest());
        let branches = forest.branches.iter().rev().map(|edge| Branch {
            child: edge.source as u32,
            parent: edge.target as u32,
            resistance: scale.apply(edge.weight).recip(),
        });
        Self(branches.collect())
    }

    /// The energy of sending these currents to the roots.
    #[inline(always)]
    pub fn energy<const N: usize>(&self, currents: &[[f64; N]]) -> [f64; N] {
        let (mut currents, mut energy) = (currents.to_vec(), [0.0; N]);
        for &Branch { child, parent, resistance } in &self.0 {
            let flow = currents[child as usize];
            add_products(&mut currents[parent as usize], [1.0; N], flow);
            add_products(&mut energy, flow, flow.map(|flow| flow * resistance));
        }
        energy
    }
}
