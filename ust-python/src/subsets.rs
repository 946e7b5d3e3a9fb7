//! k-DPPs, and the walk on a measure that is a Python function.

use std::cell::RefCell;
use std::sync::Arc;

use ndarray::Array2;
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rand::distr::Distribution;
use rayon::prelude::*;
use strongly_rayleigh::{ComplementWalk, ExchangeWalk, Measure, Oracle};
use ust_graph::{Kernel, Seed, memory};

use crate::fault::Fault;
use crate::graph::{Array1, owned};
use crate::sets::Sets;
use crate::work::{Stop, run};

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct KDpp(Arc<strongly_rayleigh::KDpp>);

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
        run(py, move |_| Ok(Self(Arc::new(prepare(table, k, &kernel)?.given(&include, &exclude)?))))
    }

    fn sample(&self, py: Python<'_>, count: usize, seed: u64) -> PyResult<Sets> {
        let dpp = self.0.clone();
        run(py, move |stop| {
            let sets = Sets::new(count, dpp.subset_size())?;
            fill(sets, seed, stop, |coins| Ok(dpp.sample(&mut coins.rng())))
        })
    }

    fn walk(
        &self,
        py: Python<'_>,
        count: usize,
        seed: u64,
        epsilon: f64,
        steps: Option<usize>,
    ) -> PyResult<Sets> {
        let dpp = self.0.clone();
        run(py, move |stop| {
            let mut walk = ComplementWalk::new(&*dpp, &dpp.marginals())?.epsilon(epsilon);
            if let Some(steps) = steps {
                walk = walk.steps(steps);
            }
            let sets = Sets::new(count, dpp.subset_size())?;
            fill(sets, seed, stop, |coins| Ok(walk.sample(&mut coins.rng())?))
        })
    }

    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, f64>> {
        let dpp = self.0.clone();
        Ok(run(py, move |_| Ok(dpp.marginals()))?.into_pyarray(py))
    }
}

fn prepare(table: Array2<f64>, k: usize, kernel: &str) -> Result<strongly_rayleigh::KDpp, Fault> {
    if kernel == "linear" {
        return Ok(strongly_rayleigh::KDpp::from_features(table, k)?);
    }
    if kernel != "precomputed" || table.is_square() {
        let needed = 64.0 * (table.nrows() as f64).powi(2);
        memory::check("a kernel and its eigenvectors", needed as u64)?;
    }
    match kernel.parse() {
        _ if kernel == "precomputed" => Ok(strongly_rayleigh::KDpp::from_kernel(table, k)?),
        Ok(Kernel::Gaussian(width)) => {
            Ok(strongly_rayleigh::KDpp::gaussian(table.view(), width, k)?)
        }
        _ => Err(Fault::input(format_args!(
            "kernel is {kernel:?}; expected \"linear\", \"precomputed\", or \"gaussian:H\" with a positive H"
        ))),
    }
}

fn coins_of(seed: u64, index: u64) -> Seed {
    Seed::new(seed).purpose("subset").index(index)
}

fn fill(
    mut sets: Sets,
    seed: u64,
    stop: &Stop,
    draw: impl Fn(Seed) -> Result<Vec<usize>, Fault> + Sync,
) -> Result<Sets, Fault> {
    while let Some(indices) = sets.next_batch(stop)? {
        let drawn = indices.into_par_iter().map(|index| draw(coins_of(seed, index)));
        sets.extend(&drawn.collect::<Result<Vec<_>, _>>()?, Vec::as_slice);
    }
    Ok(sets)
}

#[pyfunction]
pub fn least_epsilon(size: usize) -> f64 {
    strongly_rayleigh::least_epsilon(size)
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
) -> PyResult<Sets> {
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
        sets.push(&walk.sample(&mut coins_of(seed, index).rng()).map_err(explain)?);
    }
    Ok(sets)
}
