//! Work that leaves the interpreter free, and that Ctrl-C can walk away from.
//!
//! The libraries cannot be stopped in the middle of a stage. So a call runs on a pool that it has to
//! itself, while the caller's thread watches for signals. After one, the pool is left to end the
//! stage that it is in. Rayon's global pool is never used, since it would hang after a fork.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::fault::Fault;

const POLL: Duration = Duration::from_millis(40);

/// Pools that no call is using, each with the process whose threads it has. The lock is taken only
/// under the interpreter's own, so no fork can find it held.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

/// Tells the work that its caller has gone.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn check(&self) -> Result<(), Fault> {
        if self.0.load(Ordering::Relaxed) { Err(Fault::input("interrupted")) } else { Ok(()) }
    }
}

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    let pool = take_pool()?;
    let stop = Stop::default();
    let ((sender, receiver), watched) = (channel(), stop.clone());
    pool.spawn(move || {
        sender.send(catch_unwind(AssertUnwindSafe(|| work(&watched)))).ok();
    });
    let outcome = wait(py, receiver).inspect_err(|_| stop.0.store(true, Ordering::Relaxed))?;
    IDLE.lock().unwrap_or_else(PoisonError::into_inner).push((std::process::id(), pool));
    Ok(outcome.map_err(|_| defect())??)
}

fn wait<T: Send>(py: Python<'_>, mut receiver: Receiver<T>) -> PyResult<T> {
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(POLL)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Err(defect()),
        }
    }
}

fn take_pool() -> Result<ThreadPool, Fault> {
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some((process, pool)) = idle.pop() {
        if process == std::process::id() {
            return Ok(pool);
        }
        // Its threads stayed in the parent, and dropping it would try to wake them.
        std::mem::forget(pool);
    }
    let pool = ThreadPoolBuilder::new().build();
    pool.map_err(|error| Fault::input(format_args!("no threads could be started: {error}")))
}

fn defect() -> PyErr {
    PyRuntimeError::new_err("a defect in ust ended the call")
}
