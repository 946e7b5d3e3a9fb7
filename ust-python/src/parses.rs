//! A padded batch of score matrices. Entry (h, d) of a sentence is the log-weight of the arc from the head h to
//! the word d, and the diagonal has the roots'. The sentences are taken in parallel.

use std::sync::Arc;

use ndarray::{Array2, Array3, ArrayViewMut1, aview1, s};
use numpy::{IntoPyArray, PyArray2, PyArray3, PyReadonlyArray3};
use pyo3::prelude::*;
use ust::{Arborescences, ScoreBatch, Seed};
use ust_graph::sys::memory;
use ust_local::Error;

use crate::fault::Fault;
use crate::graph::Array1;
use crate::work::run;

/// The head of a place beyond a sentence's end.
const PADDING: i64 = -1;

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Parses {
    batch: Arc<ScoreBatch>,
    lengths: Vec<usize>,
    width: usize,
}

fn explain(sentence: usize, length: usize, error: Error) -> Fault {
    match error {
        Error::Edge { edge, .. } => Fault::input(format_args!(
            "scores[{sentence}, {}, {}] is NaN or +inf",
            edge / length,
            edge % length
        )),
        Error::Loopless { vertex } => {
            Fault::NoTree(format!("in sentence {sentence}, no root reaches word {vertex}"))
        }
        Error::Divided { first, second } => Fault::NoTree(format!(
            "in sentence {sentence}, no single root reaches both word {first} and word {second}"
        )),
        other => Fault::input(format_args!("in sentence {sentence}, {other}")),
    }
}

/// A tree has an id for each word. A root's is a loop, so it is its own head.
fn write_heads(ids: &[usize], mut heads: ArrayViewMut1<'_, i64>) {
    ids.iter().for_each(|id| heads[id % ids.len()] = (id / ids.len()) as i64);
}

impl Parses {
    /// Square matrices, given by rows, with zeros around them.
    fn padded(&self, matrices: &[Vec<f64>]) -> Result<Array3<f64>, Fault> {
        memory::check(
            "the padded matrices",
            (8 * matrices.len() * self.width * self.width) as u64,
        )?;
        let mut padded = Array3::zeros((matrices.len(), self.width, self.width));
        for (mut matrix, own) in padded.outer_iter_mut().zip(matrices) {
            let length = own.len().isqrt();
            for (mut row, own) in matrix.rows_mut().into_iter().zip(own.chunks(length.max(1))) {
                row.slice_mut(s![..length]).assign(&aview1(own));
            }
        }
        Ok(padded)
    }

    fn each<T: Default + Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl Fn(usize, &Arborescences<'_>) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<Vec<T>> {
        self.answers(py, move |batch| batch.each(question))
    }

    /// The first fault in order is the one to tell, on any threads.
    fn answers<T: Send + 'static>(
        &self,
        py: Python<'_>,
        ask: impl FnOnce(&ScoreBatch) -> Vec<Result<T, Error>> + Send + 'static,
    ) -> PyResult<Vec<T>> {
        let batch = self.batch.clone();
        let answers = run(py, move |_| Ok(ask(&batch)))?.into_iter().enumerate();
        let explained = answers.map(|(number, answer)| {
            answer.map_err(|error| explain(number, self.lengths[number], error))
        });
        Ok(explained.collect::<Result<_, _>>()?)
    }
}

#[pymethods]
impl Parses {
    /// Python has checked the shape and the lengths.
    #[new]
    fn new(
        scores: PyReadonlyArray3<'_, f64>,
        lengths: Vec<usize>,
        single_root_edge: bool,
    ) -> Result<Self, Fault> {
        let scores = scores.as_array();
        memory::check("the scores and their marginals", 24 * scores.len() as u64)?;
        let sentences = lengths.iter().enumerate();
        let unpadded =
            sentences.map(|(number, &length)| scores.slice(s![number, ..length, ..length]));
        let batch = Arc::new(ScoreBatch::new(unpadded, single_root_edge)?);
        Ok(Self { batch, lengths, width: scores.dim().1 })
    }

    fn marginals<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<f64>>> {
        Ok(self.padded(&self.answers(py, ScoreBatch::probabilities)?)?.into_pyarray(py))
    }

    fn scores<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<f64>>> {
        Ok(self.padded(self.batch.matrices())?.into_pyarray(py))
    }

    fn log_count<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, f64>> {
        Ok(self.each(py, |_, trees| trees.ln_count())?.into_pyarray(py))
    }

    fn entropy<'py>(&self, py: Python<'py>) -> PyResult<Array1<'py, f64>> {
        Ok(self.each(py, |_, trees| trees.entropy())?.into_pyarray(py))
    }

    fn best<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<i64>>> {
        let trees = self.each(py, |_, trees| Ok(trees.best()))?;
        let mut heads = Array2::from_elem((trees.len(), self.width), PADDING);
        trees.iter().zip(heads.rows_mut()).for_each(|(ids, heads)| write_heads(ids, heads));
        Ok(heads.into_pyarray(py))
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        seed: u64,
    ) -> PyResult<Bound<'py, PyArray3<i64>>> {
        let shape = (count, self.lengths.len(), self.width);
        let needed = (count as u64).saturating_mul((shape.1.max(1) * (16 * shape.2 + 64)) as u64);
        memory::check("the samples", needed).map_err(Fault::from)?;
        let samples = self.each(py, move |number, trees| {
            let own =
                trees.sample_batch(Seed::new(seed).index(number as u64).bits(), 0..count as u64)?;
            Ok(Vec::from_iter(own.into_iter().map(ust_local::Tree::into_ids)))
        })?;
        let mut heads = Array3::from_elem(shape, PADDING);
        for (sentence, trees) in samples.iter().enumerate() {
            for (number, ids) in trees.iter().enumerate() {
                write_heads(ids, heads.slice_mut(s![number, sentence, ..]));
            }
        }
        Ok(heads.into_pyarray(py))
    }
}
