//! k-DPPs, and the walk on a measure that is a Python function.

use std::cell::RefCell;
use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use strongly_rayleigh::{ExchangeWalk, Oracle};
use ust::{Dpp, DppKernel, Note, Seed};
use ust_graph::sys::memory;

use crate::fault::Fault;
use crate::graph::{Array1, owned};
use crate::names::DPP_METHODS;
use crate::sets::Sets;
use crate::trees::{Notes, spelt};
use crate::work::run;

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct KDpp {
    dpp: Arc<Dpp>,
    k: usize,
}

#[pymethods]
impl KDpp {
    #[new]
    fn new(
        py: Python<'_>,
        table: PyReadonlyArray2<'_, f64>,
        k: usize,
        kernel: String,
        include: Vec<usize>,
        exclude: Vec<usize>,
    ) -> PyResult<Self> {
        let table = owned(&table)?;
        let dpp = run(py, move |_| Ok(Dpp::new(table, kernel.parse()?, k, &include, &exclude)?))?;
        Ok(Self { dpp: Arc::new(dpp), k })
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
        let method = DPP_METHODS.parse(method)?;
        let mut sets = Sets::new(count, self.k)?;
        run(py, move |stop| {
            let sampler = dpp.sampler(method, epsilon, steps)?;
            for indices in sets.batches() {
                stop.check()?;
                sets.extend(&sampler.sample_batch(seed, indices)?, Vec::as_slice);
            }
            Ok((sets, spelt(sampler.notes())))
        })
    }

    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, f64>> {
        let dpp = self.dpp.clone();
        Ok(run(py, move |_| Ok(dpp.marginals()))?.into_pyarray(py))
    }
}

#[pyfunction]
pub fn seems_precomputed(table: PyReadonlyArray2<'_, f64>) -> bool {
    DppKernel::seems_precomputed(table.as_array())
}

/// It runs on the caller's thread, since nearly all its time is spent in the function.
#[pyfunction]
pub fn sample_matroid(
    log_weight: &Bound<'_, PyAny>,
    size: usize,
    basis: Vec<usize>,
    count: usize,
    seed: u64,
    epsilon: f64,
    steps: Option<usize>,
) -> PyResult<(Sets, Notes)> {
    let raised = RefCell::new(None);
    let call = |set: &[usize]| log_weight.call1((PyTuple::new(log_weight.py(), set)?,))?.extract();
    // NaN ends the walk, and the exception then takes the place of the walk's error.
    let ask = |set: &[usize]| {
        call(set).unwrap_or_else(|error: PyErr| {
            raised.replace(Some(error));
            f64::NAN
        })
    };
    let explain = |error| raised.take().unwrap_or_else(|| Fault::from(error).into());

    memory::check("the ground set", (size as u64).saturating_mul(64)).map_err(Fault::from)?;
    let mut sets = Sets::new(count, basis.len())?;
    let oracle = Oracle::new(size, &basis, ask).map_err(explain)?;
    let mut walk = ExchangeWalk::new(&oracle).epsilon(epsilon);
    if let Some(steps) = steps {
        walk = walk.steps(steps);
    }
    for index in 0..sets.missing() as u64 {
        log_weight.py().check_signals()?;
        sets.push(
            &walk
                .sample(&mut Seed::new(seed).purpose("subset").index(index).rng())
                .map_err(explain)?,
        );
    }
    let note = Note::of_rounding(epsilon, basis.len()).filter(|_| steps.is_none());
    Ok((sets, spelt(note.as_slice())))
}
