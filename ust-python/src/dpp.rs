use std::sync::Arc;

use ndarray::Array2;
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use ust::{ComputedKernel, DppKernel, DppMethod};

use crate::callback::Raised;
use crate::fault::{Fault, named};
use crate::graph::{Array1, owned};
use crate::sets::{RaggedSets, Sets};
use crate::trees::{Notes, spelt};
use crate::work::{Stop, on_callers_thread, run};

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
pub struct Dpp {
    dpp: Arc<ust::Dpp>,
    items: usize,
    raised: Raised,
}

impl Dpp {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&ust::Dpp, &Stop) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let dpp = self.dpp.clone();
        self.raised.before(run(py, move |stop| question(&dpp, stop)))
    }
}

#[pymethods]
impl Dpp {
    #[new]
    fn new(
        py: Python<'_>,
        table: PyReadonlyArray2<'_, f64>,
        k: Option<usize>,
        kernel: Kernel,
        include: Vec<usize>,
        exclude: Vec<usize>,
        quality: Option<Vec<f64>>,
    ) -> PyResult<Self> {
        let table = owned(&table)?;
        let items = table.nrows();
        let raised = Raised::default();
        let shared = raised.clone();
        let builder = ust::Dpp::builder().size(k).quality(quality).given(&include, &exclude);
        let dpp = raised.before(run(py, move |_| {
            Ok(match kernel {
                Kernel::Named(name) => builder.of_table(table, name.parse()?),
                Kernel::Function(function) => {
                    builder.of_kernel(computed(&table, function, shared)?)
                }
            }?)
        }))?;
        Ok(Self { dpp: Arc::new(dpp), items, raised })
    }

    fn resized(&self, py: Python<'_>, k: usize) -> PyResult<Self> {
        let dpp = Arc::new(self.ask(py, move |dpp, _| Ok(dpp.resized(k)?))?);
        Ok(Self { dpp, items: self.items, raised: self.raised.clone() })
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
        let method = named(method)?;
        let mut sets = Sets::new(count, self.dpp.size().unwrap_or(self.items))?;
        self.ask(py, move |dpp, stop| {
            let sampler = dpp.sampler(method, epsilon, steps)?;
            for indices in sets.batches() {
                stop.check()?;
                sets.extend(&sampler.sample_batch(seed, indices)?, Vec::as_slice);
            }
            Ok((sets, spelt(sampler.notes())))
        })
    }

    fn sample_any_size(&self, py: Python<'_>, count: u64, seed: u64) -> PyResult<RaggedSets> {
        let items = self.items;
        self.ask(py, move |dpp, stop| {
            // An exact sampler takes no notice of ε.
            let sampler = dpp.sampler(DppMethod::Exact, 0.5, None)?;
            RaggedSets::drawn(count, items, stop, |indices| sampler.sample_batch(seed, indices))
        })
    }

    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, f64>> {
        Ok(self.ask(py, |dpp, _| Ok(dpp.marginals()?))?.into_pyarray(py))
    }

    fn log_count(&self, py: Python<'_>) -> PyResult<f64> {
        self.ask(py, |dpp, _| Ok(dpp.law()?.ln_count()))
    }

    fn log_probability(&self, py: Python<'_>, items: Vec<usize>) -> PyResult<f64> {
        self.ask(py, move |dpp, _| Ok(dpp.law()?.ln_probability(&items)?))
    }

    fn inclusion(&self, py: Python<'_>, items: Vec<usize>) -> PyResult<f64> {
        self.ask(py, move |dpp, _| Ok(dpp.law()?.inclusion(&items)?))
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
