//! Counts, marginals, entropy and the best tree, by `ust::TreeLaw`.

use std::sync::Arc;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use ust::{Direction, Resistances, Root, TreeLaw};

use crate::fault::{Fault, named};
use crate::graph::{Array1, Graph};
use crate::sets::Sets;
use crate::trees::Conditions;
use crate::work::run;
use ust_graph::sys::memory;

#[derive(Debug, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Arcs {
    direction: String,
    root: Option<usize>,
    single_root_edge: bool,
    loops_are_roots: bool,
}

impl Arcs {
    pub fn parse(&self) -> Result<(Direction, Root), Fault> {
        let root = Root::of(self.root, self.single_root_edge, self.loops_are_roots)
            .map_err(Fault::input)?;
        Ok((named(&self.direction)?, root))
    }
}

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Law(Arc<TreeLaw<'static>>);

impl Law {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&TreeLaw<'static>) -> Result<T, ust::Error> + Send + 'static,
    ) -> PyResult<T> {
        let law = self.0.clone();
        run(py, move |_| Ok(question(&law)?))
    }
}

#[pymethods]
impl Law {
    #[new]
    fn new(
        py: Python<'_>,
        graph: Graph,
        ln_unit: f64,
        conditions: Conditions,
        arcs: Option<Arcs>,
        epsilon: Option<f64>,
        seed: u64,
    ) -> PyResult<Self> {
        run(py, move |_| {
            let mut law = match arcs.as_ref().map(Arcs::parse).transpose()? {
                Some((direction, root)) => {
                    TreeLaw::directed(graph.0, direction, root, &conditions.into())
                }
                None => TreeLaw::undirected(graph.0, &conditions.into()),
            }?;
            if let Some(epsilon) = epsilon {
                law = law.within(epsilon, seed);
            }
            Ok(Self(Arc::new(law.ln_unit(ln_unit))))
        })
    }

    fn log_count(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, TreeLaw::ln_count)
    }

    fn count(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, TreeLaw::exact_count)
    }

    fn entropy(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, TreeLaw::entropy)
    }

    fn best(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        self.ask(py, |law| Ok(law.best()))
    }

    fn ranked(&self, py: Python<'_>, count: usize) -> PyResult<Sets> {
        let law = self.0.clone();
        run(py, move |stop| {
            let mut trees: Vec<Vec<usize>> = Vec::new();
            for tree in law.ranked()?.take(count.max(1)) {
                stop.check()?;
                if trees.len().is_power_of_two() {
                    // As many again, each here, in the search and in the array.
                    memory::check(
                        "the trees",
                        trees.len() as u64 * (28 * tree.len() as u64 + 200),
                    )?;
                }
                trees.push(tree);
            }
            let mut sets = Sets::new(count.min(trees.len()), trees[0].len())?;
            sets.extend(&trees, Vec::as_slice);
            Ok(sets)
        })
    }

    /// By id, the probabilities and the resistances. Those are in the graph's unit, and infinite if no float holds them.
    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<(Array1<'py, f64>, Array1<'py, f64>)> {
        let (probabilities, resistances) = self.ask(py, |law| {
            let found = law.marginals()?;
            let resistances = match found.resistances {
                Resistances::Floats(floats) => floats,
                // One that underflows is as far out of range as one that overflows.
                Resistances::Logs(logs) => logs
                    .into_iter()
                    .map(|log| if log.exp() == 0.0 { f64::INFINITY } else { log.exp() })
                    .collect(),
                _ => Vec::new(),
            };
            Ok((found.probabilities, resistances))
        })?;
        Ok((probabilities.into_pyarray(py), resistances.into_pyarray(py)))
    }
}
