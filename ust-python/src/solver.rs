//! A prepared solver, and rooted forests.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::graph::{Array1, Graph, copied, owned};
use crate::sets::Sets;
use crate::trees::{Notes, spelt};
use crate::work::run;

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Solver(Arc<ust::Solver>);

#[pymethods]
impl Solver {
    #[new]
    fn new(
        py: Python<'_>,
        graph: Graph,
        shift: PyReadonlyArray1<'_, f64>,
        fixed: Vec<usize>,
    ) -> PyResult<Self> {
        let shift = copied(&shift)?;
        run(py, move |_| {
            Ok(Self(Arc::new(ust::Solver::new(graph.near()?.graph(), &shift, &fixed)?)))
        })
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        currents: Option<PyReadonlyArray2<'py, f64>>,
        potentials: Option<PyReadonlyArray2<'py, f64>>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let solver = self.0.clone();
        let currents = currents.as_ref().map(owned).transpose()?;
        let potentials = potentials.as_ref().map(owned).transpose()?;
        let solve = move |_: &_| {
            Ok(solver.solve(
                currents.as_ref().map(|all| all.view()),
                potentials.as_ref().map(|all| all.view()),
            )?)
        };
        Ok(run(py, solve)?.into_pyarray(py))
    }
}

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct RootedForests(Arc<ust::RootedForests>);

#[pymethods]
impl RootedForests {
    #[new]
    fn new(
        py: Python<'_>,
        graph: Graph,
        root_weights: PyReadonlyArray1<'_, f64>,
        ln_unit: f64,
    ) -> PyResult<Self> {
        let root_weights = copied(&root_weights)?;
        run(py, move |_| {
            Ok(Self(Arc::new(ust::RootedForests::in_unit(graph.0, &root_weights, ln_unit)?)))
        })
    }

    /// A row for each forest, with each vertex's root, or else its parent and −1 for none.
    fn sample(
        &self,
        py: Python<'_>,
        count: usize,
        seed: u64,
        of_roots: bool,
    ) -> PyResult<(Sets, Notes)> {
        let forests = self.0.clone();
        let vertices = forests.with_sink().vertex_count() - 1;
        let mut rows = Sets::new(count, vertices)?;
        run(py, move |stop| {
            let mut run = forests.sampler().run(seed, rows.missing() as u64);
            while let Some(trees) = run.next_batch()? {
                stop.check()?;
                rows.extend_with(&trees, vertices, |tree, row| {
                    let forest = forests.forest(tree.ids());
                    if of_roots {
                        row.iter_mut()
                            .zip(forest.roots())
                            .for_each(|(slot, root)| *slot = root as i64);
                    } else {
                        (0..).zip(row).for_each(|(vertex, slot)| {
                            *slot = forest.parent(vertex).map_or(-1, |parent| parent as i64)
                        });
                    }
                });
            }
            Ok((rows, spelt(&run.finish()?.notes)))
        })
    }

    fn log_count(&self, py: Python<'_>) -> PyResult<f64> {
        let forests = self.0.clone();
        run(py, move |_| Ok(forests.law()?.ln_count()?))
    }

    fn probabilities<'py>(&self, py: Python<'py>, of_roots: bool) -> PyResult<Array1<'py, f64>> {
        let forests = self.0.clone();
        let find = move |_: &_| {
            Ok(if of_roots { forests.root_probabilities() } else { forests.marginals() }?)
        };
        Ok(run(py, find)?.into_pyarray(py))
    }
}
