use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use self_cell::self_cell;
use ust_local::{Arborescences as Trees, Root};

use crate::graph::{Array1, Graph};
use crate::names::DIRECTIONS;
use crate::sets::Sets;
use crate::work::run;

self_cell!(
    struct Prepared {
        owner: Arc<ust_graph::Graph>,
        #[covariant]
        dependent: Trees,
    }

    impl {Debug}
);

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Arborescences(Arc<Prepared>);

#[pymethods]
impl Arborescences {
    #[new]
    fn new(
        py: Python<'_>,
        graph: Graph,
        direction: &str,
        root: Option<usize>,
        single_root_edge: bool,
    ) -> PyResult<Self> {
        let direction = DIRECTIONS.parse(direction)?;
        let root =
            root.map_or(Root::Free, if single_root_edge { Root::SingleArc } else { Root::At });
        run(py, move |_| {
            let prepared =
                Prepared::try_new(graph.stored()?, |graph| Trees::new(graph, direction, root));
            Ok(Self(Arc::new(prepared?)))
        })
    }

    fn sample(&self, py: Python<'_>, count: usize, seed: u64) -> PyResult<Sets> {
        let prepared = self.0.clone();
        run(py, move |stop| {
            let mut sets = Sets::new(count, prepared.borrow_owner().vertex_count())?;
            for indices in sets.batches() {
                stop.check()?;
                sets.extend(&prepared.borrow_dependent().sample_batch(seed, indices)?, |tree| {
                    tree.ids()
                });
            }
            Ok(sets)
        })
    }

    fn log_count(&self, py: Python<'_>) -> PyResult<f64> {
        let prepared = self.0.clone();
        run(py, move |_| Ok(prepared.borrow_dependent().ln_count()?))
    }

    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, f64>> {
        let prepared = self.0.clone();
        Ok(run(py, move |_| Ok(prepared.borrow_dependent().probabilities()?))?.into_pyarray(py))
    }
}
