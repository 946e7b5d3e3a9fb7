//! A Python function that the libraries call, where they have no way to pass an exception on.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

/// Keeps the first exception. The caller then gives the library a value that ends its work, and the
/// exception takes the place of the library's error.
#[derive(Clone, Debug, Default)]
pub struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    /// None if this call or an earlier one has raised. It is for the caller's thread.
    pub fn call<T>(&self, call: impl FnOnce() -> PyResult<T>) -> Option<T> {
        if self.slot().is_some() {
            return None;
        }
        call().map_err(|error| *self.slot() = Some(error)).ok()
    }

    pub fn before<T>(&self, outcome: Result<T, impl Into<PyErr>>) -> PyResult<T> {
        let raised = self.slot().take();
        raised.map_or_else(|| outcome.map_err(Into::into), Err)
    }

    /// It is locked only under the interpreter's own lock, so no fork can find it held.
    fn slot(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
