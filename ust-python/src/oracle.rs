//! Matroids that are Python functions. The walk of `sample_matroid` runs on the caller's thread, since nearly all its
//! time is spent in that function.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use strongly_rayleigh::{ExchangeWalk, Oracle};
use ust::{Note, Seed};
use ust_graph::sys::memory;

use crate::callback::Raised;
use crate::fault::Fault;
use crate::sets::Sets;
use crate::trees::{Notes, spelt};
use crate::work::on_callers_thread;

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
    let (sets, stranded) = raised.before(sets)?;
    let rounding = Note::of_rounding(epsilon, basis.len()).filter(|_| steps.is_none());
    Ok((sets, spelt(&Vec::from_iter(rounding.into_iter().chain(stranded)))))
}

fn walk(
    oracle: Result<Oracle<impl Fn(&[usize]) -> f64>, strongly_rayleigh::Error>,
    request: &Request,
) -> Result<(Sets, Option<Note>), Fault> {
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
    let mut first = None;
    let mut has_moved = false;
    for index in 0..sets.missing() as u64 {
        let set = walk.sample(&mut seed.index(index).rng())?;
        sets.push(&set);
        has_moved |= *first.get_or_insert_with(|| set.clone()) != set;
    }
    let unmoved = first.filter(|_| !has_moved && request.steps != Some(0));
    Ok((sets, unmoved.and_then(|start| Note::of_unmoved(&oracle, &start))))
}

/// A test of sets for the pool's threads, which asks the caller's. On few elements, each answer is asked for only once.
pub fn remembered_test(
    size: usize,
    function: Py<PyAny>,
    raised: Raised,
) -> impl Fn(&[usize]) -> bool + Send + Sync {
    /// A byte for each subset of so many elements takes 4 MiB.
    const REMEMBERED_UP_TO: usize = 22;
    const UNKNOWN: u8 = 2;
    let subsets = if size <= REMEMBERED_UP_TO { 1 << size } else { 0 };
    let answers = Vec::from_iter((0..subsets).map(|_| AtomicU8::new(UNKNOWN)));
    let shared = Arc::new((function, raised));
    move |set: &[usize]| {
        let slot =
            (subsets > 0).then(|| &answers[set.iter().map(|element| 1 << element).sum::<usize>()]);
        if let Some(known) =
            slot.map(|slot| slot.load(Ordering::Relaxed)).filter(|&known| known != UNKNOWN)
        {
            return known == 1;
        }
        let shared = shared.clone();
        let set = set.to_vec();
        let errand = move |py: Python<'_>| {
            let (function, raised) = &*shared;
            raised.call(|| function.call1(py, (PyTuple::new(py, set)?,))?.is_truthy(py))
        };
        // After an exception, refusing everything ends the work.
        let Some(answer) = on_callers_thread(errand).flatten() else { return false };
        slot.inspect(|slot| slot.store(answer.into(), Ordering::Relaxed));
        answer
    }
}
