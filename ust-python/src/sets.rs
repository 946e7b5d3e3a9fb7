//! Samples as the rows of one array.

use std::ops::Range;

use ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rayon::prelude::*;
use ust::Batches;
use ust_graph::sys::{memory, untouched_zeros};

use crate::fault::Fault;
use crate::work::Stop;

pub struct Sets {
    ids: Vec<i64>,
    count: usize,
    widest: usize,
    /// Known from the first set on.
    width: usize,
    filled: usize,
}

impl Sets {
    /// Room for `count` sets of one size, which is at most `widest`.
    pub fn new(count: usize, widest: usize) -> Result<Self, Fault> {
        memory::check("the samples", (count as u64).saturating_mul(8 * widest.max(1) as u64))?;
        Ok(Self { ids: Vec::new(), count, widest, width: 0, filled: 0 })
    }

    /// One set is drawn even if none is wanted, for the sake of the array's shape.
    pub fn missing(&self) -> usize {
        self.count.max(1) - self.filled
    }

    /// The numbers of the sets to draw, a batch at a time.
    pub fn batches(&self) -> Batches {
        Batches::new(self.missing() as u64, self.widest)
    }

    pub fn push(&mut self, ids: &[usize]) {
        copy(ids, self.claim(1, ids.len()));
    }

    pub fn extend<T: Sync>(&mut self, sets: &[T], ids_of: impl Fn(&T) -> &[usize] + Sync) {
        let width = sets.first().map_or(self.width, |set| ids_of(set).len());
        self.extend_with(sets, width, |set, row| copy(ids_of(set), row));
    }

    /// The filling is parallel, since it is what first touches the array's pages.
    pub fn extend_with<T: Sync>(
        &mut self,
        sets: &[T],
        width: usize,
        fill: impl Fn(&T, &mut [i64]) + Sync,
    ) {
        let rows = self.claim(sets.len(), width).par_chunks_mut(width.max(1));
        rows.zip(sets).for_each(|(row, set)| fill(set, row));
    }

    fn claim(&mut self, rows: usize, width: usize) -> &mut [i64] {
        if self.filled == 0 {
            (self.width, self.ids) = (width, untouched_zeros(self.count.max(1) * width));
        }
        self.filled += rows;
        &mut self.ids[(self.filled - rows) * width..self.filled * width]
    }
}

fn copy(ids: &[usize], row: &mut [i64]) {
    for (slot, &id) in row.iter_mut().zip(ids) {
        *slot = id as i64;
    }
}

/// The rows that were filled.
impl<'py> IntoPyObject<'py> for Sets {
    type Target = PyArray2<i64>;
    type Output = Bound<'py, PyArray2<i64>>;
    type Error = PyErr;

    fn into_pyobject(mut self, py: Python<'py>) -> PyResult<Self::Output> {
        let rows = self.filled.min(self.count);
        self.ids.truncate(rows * self.width);
        let array = Array2::from_shape_vec((rows, self.width), self.ids).map_err(Fault::input)?;
        Ok(array.into_pyarray(py))
    }
}

/// Sets of any size, one after another.
#[derive(Default)]
pub struct RaggedSets {
    elements: Vec<i64>,
    ends: Vec<usize>,
}

impl RaggedSets {
    /// `count` sets of up to `widest` elements, from a function that draws those with given numbers.
    pub fn drawn(
        count: u64,
        widest: usize,
        stop: &Stop,
        draw: impl Fn(Range<u64>) -> Result<Vec<Vec<usize>>, ust::Error>,
    ) -> Result<Self, Fault> {
        let mut sets = Self::default();
        for indices in Batches::new(count, widest) {
            stop.check()?;
            for set in draw(indices)? {
                if sets.ends.is_empty() {
                    // An array of Python's takes about sixteen words of its own.
                    memory::check(
                        "the samples",
                        count.saturating_mul(8 * (set.len() as u64 + 16)),
                    )?;
                }
                sets.elements.extend(set.into_iter().map(|element| element as i64));
                sets.ends.push(sets.elements.len());
            }
        }
        Ok(sets)
    }
}

/// The elements, and where each set ends.
impl<'py> IntoPyObject<'py> for RaggedSets {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        (self.elements.into_pyarray(py), self.ends).into_pyobject(py)
    }
}
