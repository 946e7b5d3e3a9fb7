//! The walk on a matroid that is a Python function. It runs on the caller's thread, since nearly all its
//! time is spent in that function.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use strongly_rayleigh::{ExchangeWalk, Oracle};
use ust::{Note, Seed};
use ust_graph::sys::memory;

use crate::callback::Raised;
use crate::fault::Fault;
use crate::sets::Sets;
use crate::trees::{Notes, spelt};

#[derive(Debug, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    size: usize,
    basis: Vec<usize>,
    weights: Option<Vec<f64>>,
    count: usize,
    seed: u64,
    epsilon: f64,
    steps: Option<usize>,
}

/// The function gives a truth if `is_test`, and otherwise a log-weight.
#[pyfunction]
pub fn sample_matroid(
    function: &Bound<'_, PyAny>,
    is_test: bool,
    request: Request,
) -> PyResult<(Sets, Notes)> {
    let Request { size, ref basis, epsilon, steps, .. } = request;
    memory::check("the ground set", (size as u64).saturating_mul(128)).map_err(Fault::from)?;
    let raised = Raised::default();
    let call = |set: &[usize]| {
        function.py().check_signals()?;
        function.call1((PyTuple::new(function.py(), set)?,))
    };
    // A test that refuses everything ends the walk, and so does a log-weight of NaN.
    let sets = if is_test {
        let test = |set: &[usize]| raised.call(|| call(set)?.is_truthy()).unwrap_or(false);
        walk(Oracle::matroid(size, basis, test), &request)
    } else {
        let weigh = |set: &[usize]| raised.call(|| call(set)?.extract()).unwrap_or(f64::NAN);
        walk(Oracle::new(size, basis, weigh), &request)
    };
    let note = Note::of_rounding(epsilon, basis.len()).filter(|_| steps.is_none());
    Ok((raised.before(sets)?, spelt(note.as_slice())))
}

fn walk(
    oracle: Result<Oracle<impl Fn(&[usize]) -> f64>, strongly_rayleigh::Error>,
    request: &Request,
) -> Result<Sets, Fault> {
    let oracle = match &request.weights {
        Some(weights) => oracle?.with_weights(weights)?,
        None => oracle?,
    };
    let mut walk = ExchangeWalk::new(&oracle).epsilon(request.epsilon);
    if let Some(steps) = request.steps {
        walk = walk.steps(steps);
    }
    let mut sets = Sets::new(request.count, request.basis.len())?;
    let seed = Seed::new(request.seed).purpose("subset");
    for index in 0..sets.missing() as u64 {
        sets.push(&walk.sample(&mut seed.index(index).rng())?);
    }
    Ok(sets)
}
