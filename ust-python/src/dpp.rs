use std::sync::Arc;

use ndarray::Array2;
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use ust::{ComputedKernel, Dpp, DppKernel};

use crate::callback::Raised;
use crate::fault::{Fault, named};
use crate::graph::{Array1, owned};
use crate::sets::Sets;
use crate::trees::{Notes, spelt};
use crate::work::{on_callers_thread, run};

#[derive(Debug, FromPyObject)]
pub enum Kernel {
    Named(String),
    /// Of the numbers of two rows.
    Function(Py<PyAny>),
}

fn computed(
    table: &Array2<f64>,
    function: Py<PyAny>,
    raised: Raised,
) -> Result<ComputedKernel<'static>, Fault> {
    let shared = Arc::new((function, raised));
    let entry = move |i: usize, j: usize| {
        let shared = shared.clone();
        let errand = move |py: Python<'_>| {
            let (function, raised) = &*shared;
            raised.call(|| function.call1(py, (i, j))?.extract(py))
        };
        on_callers_thread(errand).flatten().unwrap_or(f64::NAN)
    };
    Ok(ComputedKernel::new(table.nrows(), entry)?)
}

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct KDpp {
    dpp: Arc<Dpp>,
    k: usize,
    raised: Raised,
}

#[pymethods]
impl KDpp {
    #[new]
    fn new(
        py: Python<'_>,
        table: PyReadonlyArray2<'_, f64>,
        k: usize,
        kernel: Kernel,
        include: Vec<usize>,
        exclude: Vec<usize>,
    ) -> PyResult<Self> {
        let table = owned(&table)?;
        let raised = Raised::default();
        let shared = raised.clone();
        let dpp = raised.before(run(py, move |_| {
            Ok(match kernel {
                Kernel::Named(name) => Dpp::new(table, name.parse()?, k, &include, &exclude),
                Kernel::Function(function) => {
                    Dpp::of_kernel(computed(&table, function, shared)?, k, &include, &exclude)
                }
            }?)
        }))?;
        Ok(Self { dpp: Arc::new(dpp), k, raised })
    }

    fn sample(
        &self,
        py: Python<'_>,
        count: usize,
        seed: u64,
        method: &str,
        epsilon: f64,
        steps: Option<usize>,
    ) -> PyResult<(Sets, Notes)> {
        let dpp = self.dpp.clone();
        let method = named(method)?;
        let mut sets = Sets::new(count, self.k)?;
        self.raised.before(run(py, move |stop| {
            let sampler = dpp.sampler(method, epsilon, steps)?;
            for indices in sets.batches() {
                stop.check()?;
                sets.extend(&sampler.sample_batch(seed, indices)?, Vec::as_slice);
            }
            Ok((sets, spelt(sampler.notes())))
        }))
    }

    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, f64>> {
        let dpp = self.dpp.clone();
        Ok(self.raised.before(run(py, move |_| Ok(dpp.marginals()?)))?.into_pyarray(py))
    }
}

#[pyfunction]
pub fn greedy_dpp(
    py: Python<'_>,
    table: PyReadonlyArray2<'_, f64>,
    k: usize,
    kernel: Kernel,
    include: Vec<usize>,
    exclude: Vec<usize>,
) -> PyResult<Vec<usize>> {
    let table = owned(&table)?;
    let raised = Raised::default();
    let shared = raised.clone();
    raised.before(run(py, move |_| {
        let kernel = match kernel {
            Kernel::Named(name) => name.parse::<DppKernel>()?.of(table.view())?,
            Kernel::Function(function) => computed(&table, function, shared)?,
        };
        Ok(kernel.greedy(k, &include, &exclude)?)
    }))
}

#[pyfunction]
pub fn seems_precomputed(table: PyReadonlyArray2<'_, f64>) -> bool {
    DppKernel::seems_precomputed(table.as_array())
}
