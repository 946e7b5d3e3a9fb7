//! Where the trees of a sampler come from. This is where `auto` chooses across crates.

use crate::{AnyGraph, Error, Method, Sampler};

/// A computed graph with more vertices than this is not stored unless its walks are slow. Up to
/// here storing it takes some 30 ms, and its tables then make each tree quicker.
const STORED_UP_TO: usize = 2048;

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
    /// Wilson's walks on a large computed graph, which is not stored.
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
        let is_free = options.constraints == ust_local::Constraints::new();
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

    /// The route that takes over when [`Route::Rows`] proves slow.
    pub fn after_slow_rows(sampler: &Sampler) -> Self {
        if sampler.can_store() { Self::Tables } else { Self::Clique }
    }

    /// The route that takes over when tables are refused for this reason, if one does.
    pub fn after_refused_tables(error: &Error) -> Option<Self> {
        use laplacian_sparsify::Error::Range;
        matches!(error, Error::Tree(ust_local::Error::Elimination(Range { .. })))
            .then_some(Self::Bands)
    }
}
