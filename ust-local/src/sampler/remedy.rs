//! What [`Method::Auto`] does on a graph whose walks prove slow.
//!
//! It is decided once, by trials with a fixed seed. They are apart from every real tree, so the choice
//! adds no bias.

use ust_graph::{Graph, Seed};

use crate::schur::elimination::{Elimination, on_its_own_pool};
use crate::wilson::{Patience, Traps, Walks};
use crate::{Method, Stream};

/// An elimination of this many operations for each edge takes no longer than the walk's own budget. That
/// covers planar graphs of millions of vertices.
const CHEAP_OPERATIONS: u64 = 10_000;

/// A tree by elimination takes about as long as this many steps for each edge.
const ELIMINATION_STEPS: u64 = 8;

/// With tens of edges for each vertex, as among near points, the fill makes it take about the square of that number for
/// each vertex. It was measured up to this many steps. Beyond that, dense arithmetic is quicker.
const MOST_FILL_STEPS: u64 = 1000;

/// Where elimination is dear, a trial past the traps may take this many times the walk's budget.
const PATIENCE: u64 = 8;

/// A tree that takes this many times the steps that its trial was allowed is finished by other methods. Those
/// then cost about as much again.
const RESCUED_AFTER: u64 = 32;

#[derive(Debug)]
pub(super) enum Remedy {
    Traps(Traps, Patience),
    Elimination(Box<Elimination>),
}

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The steps that a walk had taken when it was found slow.
    pub suspicion: u64,
    pub walk_budget: u64,
    pub operations: u64,
    pub bytes: Option<u64>,
    pub epsilon: f64,
}

impl Remedy {
    /// None if the plain walk had best go on.
    pub fn find(graph: &Graph, tables: &Walks, limits: Limits) -> Option<Self> {
        let trial_rng = || Seed::new(0).purpose("trial").rng();
        let gets_past = |traps: &Traps, steps| tables.gets_past(traps, steps, &mut trial_rng());
        let past = |traps, trial_steps: u64| {
            let steps = RESCUED_AFTER.saturating_mul(trial_steps);
            Self::Traps(traps, Patience { steps, epsilon: limits.epsilon, bytes: limits.bytes })
        };
        let edges = graph.edge_count() as u64;
        let vertices = graph.vertex_count() as u64;
        let of_fill = (edges / vertices).pow(2).min(MOST_FILL_STEPS) * vertices;
        let brief = limits.suspicion + of_fill.max(ELIMINATION_STEPS * edges);

        let traps = tables.find_traps(graph, limits.bytes);
        let walks_are_brief = match &traps {
            Some(traps) => gets_past(traps, brief),
            None => {
                tables.sample(Method::Wilson, brief, &mut Vec::new(), &mut trial_rng()).is_some()
            }
        };
        if walks_are_brief {
            return traps.map(|traps| past(traps, brief));
        }
        let operations = limits.operations.min(CHEAP_OPERATIONS * edges);
        match on_its_own_pool(|| Elimination::within(graph, operations, limits.bytes)) {
            Ok(elimination) => Some(Self::Elimination(Box::new(elimination))),
            Err(_) => {
                let patience = PATIENCE * limits.walk_budget;
                traps.filter(|traps| gets_past(traps, patience)).map(|traps| past(traps, patience))
            }
        }
    }

    /// Puts the ids of a tree in `ids`, ascending.
    pub fn sample(
        &self,
        graph: &Graph,
        tables: &Walks,
        ids: &mut Vec<usize>,
        rng: &mut Stream,
    ) -> Method {
        match self {
            Self::Traps(traps, patience) => tables.sample_past(graph, traps, *patience, ids, rng),
            Self::Elimination(elimination) => {
                elimination.sample(rng).write_ids(ids);
                Method::Elimination
            }
        }
    }
}
