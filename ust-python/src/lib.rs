//! The compiled half of the Python package `ust`. It takes vertices by number and arguments that
//! `python/ust` has put in order, and is no part of the package's interface.

#![cfg(feature = "python")]

mod allocator;
mod callback;
mod dpp;
mod electrical;
mod fault;
mod graph;
mod law;
mod matroids;

mod oracle;
mod parses;
mod reading;
mod sets;
mod solver;
mod trees;
mod work;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::dpp::{Dpp, greedy_dpp, seems_precomputed};
    #[pymodule_export]
    use crate::electrical::{
        ResistanceRows, betweenness, fit, flow, kemeny_constant, kirchhoff_index, reduce,
        resistance_sums, resistances, shorted, sparsify, sparsify_to,
    };
    #[pymodule_export]
    use crate::fault::{Error, NoTreeError};
    #[pymodule_export]
    use crate::graph::{Graph, check_memory};
    #[pymodule_export]
    use crate::law::Law;
    #[pymodule_export]
    use crate::matroids::{Matroid, sample_subsets};
    #[pymodule_export]
    use crate::oracle::sample_matroid;
    #[pymodule_export]
    use crate::parses::Parses;
    #[pymodule_export]
    use crate::reading::{
        confusable_labels, edge_columns, matrix_entries, point_notes, read_graph, read_points,
        weigh,
    };
    #[pymodule_export]
    use crate::solver::{RootedForests, Solver};
    #[pymodule_export]
    use crate::trees::Sampler;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const LARGE_PRIME: u64 = ust::LinearMatroid::LARGE_PRIME;

    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        crate::allocator::keep_reserve();
        Ok(())
    }
}
