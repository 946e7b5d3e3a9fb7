//! Where the trees of a sampler come from. This is where `auto` chooses across crates.

use ust_graph::{Edge, Nearness};

use crate::{AnyGraph, Error, Method, NearGraph, Sampler};

/// A computed graph with more vertices than this is not stored unless its walks are slow. Up to
/// here storing it takes some 30 ms, and its tables then make each tree quicker.
const STORED_UP_TO: usize = 2048;

/// With up to this many near pairs for each point, storing them is quicker than steps through cells.
const SPARSE: f64 = 48.0;

/// Up to this many, it is still quicker than the paper's walk, and takes no more memory.
const STORABLE: f64 = 256.0;

/// So many pairs are worth storing for an exact tree, however few the points.
const FEW_PAIRS: f64 = 4e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// Directed trees, from their law.
    Arcs,
    /// Weights that no floats or no one factor hold, a band at a time.
    Bands,
    /// The complement walk on one machine, for a measured number of steps.
    MeasuredWalk,
    /// A protocol of the clique. It is also the last resort for a graph that is too large to store.
    Clique,
    /// Wilson's walks on a large computed graph, which is not stored. Among points they can leave traps.
    Rows,
    /// One tree of a dense graph, straight from its edges. It comes this way however many follow, so that it
    /// depends only on the seed.
    FirstTree,
    /// The tables of `ust-local`, which has fallbacks of its own.
    Tables,
}

impl Route {
    pub fn first(sampler: &Sampler) -> Self {
        let options = &sampler.options;
        let is_free = !options.changes_the_graph();
        match (options.method, &sampler.graph) {
            _ if options.arcs.is_some() => Self::Arcs,
            (Method::Auto | Method::Elimination, AnyGraph::Logs(_)) => Self::Bands,
            (Method::DownUp, _) if options.is_measured() => Self::MeasuredWalk,
            (Method::DownUp | Method::Bcc, _) => Self::Clique,
            (Method::Auto, AnyGraph::Computed(_))
                if is_free && sampler.graph.vertex_count() > STORED_UP_TO =>
            {
                Self::Rows
            }
            _ if sampler.is_prepared => Self::Tables,
            _ => Self::FirstTree,
        }
    }

    /// The route that takes over when [`Route::Rows`] proves slow. That is itself, if it `gets_past_traps` with the
    /// help of the heaviest forest.
    pub fn after_slow_rows(
        sampler: &Sampler,
        gets_past_traps: impl FnOnce(&[Edge]) -> bool,
    ) -> Result<Self, Error> {
        let Some(cloud) = sampler.graph.large_cloud() else {
            return Ok(if sampler.can_store(sampler.graph.pair_count()) {
                Self::Tables
            } else {
                Self::Clique
            });
        };
        let (_, forest) = NearGraph::skeleton(cloud, &sampler.options.constraints)?;
        let points = sampler.graph.vertex_count() as f64;
        let near_pairs = Nearness::new(cloud, &forest).expected_pairs();
        let near_pairs_within = |most: f64| near_pairs <= most && sampler.can_store(near_pairs);
        Ok(if near_pairs_within(SPARSE * points) {
            Self::Tables
        } else if gets_past_traps(&forest) {
            Self::Rows
        } else if near_pairs_within(FEW_PAIRS.max(STORABLE * points)) {
            Self::Tables
        } else {
            Self::Clique
        })
    }

    /// The route that takes over when tables are refused for this reason, if one does.
    pub fn after_refused_tables(error: &Error) -> Option<Self> {
        use laplacian_sparsify::Error::Range;
        matches!(error, Error::Tree(ust_local::Error::Elimination(Range { .. })))
            .then_some(Self::Bands)
    }
}
