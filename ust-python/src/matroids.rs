//! The built-in matroids, and k-subsets with given probabilities.

use numpy::{IntoPyArray, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rand::distr::Distribution;
use rayon::prelude::*;
use ust::{
    AnyMatroid, Batches, LaminarMatroid, LinearMatroid, Seed, TransversalMatroid, WeightedSubsets,
};
use ust_graph::sys::memory;

use crate::fault::Fault;
use crate::graph::{Array1, Graph, copied, owned};
use crate::sets::Sets;
use crate::trees::{Notes, spelt};
use crate::work::run;

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Matroid(AnyMatroid);

#[pymethods]
impl Matroid {
    #[staticmethod]
    fn modular(py: Python<'_>, matrix: PyReadonlyArray2<'_, i64>, prime: u64) -> PyResult<Self> {
        let matrix = owned(&matrix)?;
        run(py, move |_| Ok(Self(AnyMatroid::new(LinearMatroid::modulo(matrix.view(), prime)?))))
    }

    #[staticmethod]
    fn real(
        py: Python<'_>,
        matrix: PyReadonlyArray2<'_, f64>,
    ) -> PyResult<(Self, Option<(usize, usize)>)> {
        let matrix = owned(&matrix)?;
        run(py, move |_| {
            let matroid = AnyMatroid::new(LinearMatroid::real(matrix.view())?);
            Ok((Self(matroid), LinearMatroid::doubtful_entry(matrix.view())))
        })
    }

    #[staticmethod]
    fn transversal(py: Python<'_>, families: Vec<Vec<usize>>) -> PyResult<Self> {
        run(py, move |_| Ok(Self(AnyMatroid::new(TransversalMatroid::new(families)))))
    }

    #[staticmethod]
    fn laminar(py: Python<'_>, size: usize, groups: Vec<(Vec<usize>, usize)>) -> PyResult<Self> {
        run(py, move |_| {
            memory::check("the ground set", (size as u64).saturating_mul(128))?;
            Ok(Self(AnyMatroid::new(LaminarMatroid::new(size, &groups)?)))
        })
    }

    #[staticmethod]
    fn graphic(py: Python<'_>, graph: Graph, ln_unit: f64) -> PyResult<Self> {
        run(py, move |_| Ok(Self(AnyMatroid::graphic(graph.stored()?, ln_unit))))
    }

    fn dual(&self) -> Self {
        Self(self.0.dual())
    }

    fn truncated(&self, rank: usize) -> Self {
        Self(self.0.truncated(rank))
    }

    fn size(&self) -> usize {
        self.0.ground_size()
    }

    fn gap_count(&self) -> usize {
        self.0.gap_count()
    }

    fn rank(&self, py: Python<'_>) -> PyResult<usize> {
        let matroid = self.0.clone();
        run(py, move |_| Ok(matroid.rank()))
    }

    /// The sets one after another, where each ends, and the notes.
    fn sample<'py>(
        &self,
        py: Python<'py>,
        sets: &str,
        ln_weights: Option<PyReadonlyArray1<'py, f64>>,
        count: u64,
        seed: u64,
        epsilon: f64,
    ) -> PyResult<(Array1<'py, i64>, Vec<usize>, Notes)> {
        let matroid = self.0.clone();
        let sets = sets_named(sets)?;
        let ln_weights = ln_weights.as_ref().map(copied).transpose()?;
        let (elements, ends, notes) = run(py, move |stop| {
            let sampler = matroid.sampler(sets, ln_weights.as_deref(), epsilon)?;
            let mut elements = Vec::new();
            let mut ends = Vec::new();
            for indices in Batches::new(count, matroid.ground_size()) {
                stop.check()?;
                for set in sampler.sample_batch(seed, indices)? {
                    if ends.is_empty() {
                        // An array of Python's takes about sixteen words of its own.
                        memory::check(
                            "the samples",
                            count.saturating_mul(8 * (set.len() as u64 + 16)),
                        )?;
                    }
                    elements.extend(set.into_iter().map(|element| element as i64));
                    ends.push(elements.len());
                }
            }
            Ok((elements, ends, spelt(sampler.notes())))
        })?;
        Ok((elements.into_pyarray(py), ends, notes))
    }

    /// The logarithm, and its standard error.
    fn log_count(
        &self,
        py: Python<'_>,
        sets: &str,
        ln_weights: Option<PyReadonlyArray1<'_, f64>>,
        error: f64,
        seed: u64,
    ) -> PyResult<(f64, f64)> {
        let matroid = self.0.clone();
        let sets = sets_named(sets)?;
        let ln_weights = ln_weights.as_ref().map(copied).transpose()?;
        run(py, move |_| {
            // The error stands in for ε, which a count does not use.
            let count =
                matroid.sampler(sets, ln_weights.as_deref(), error)?.ln_count(error, seed)?;
            Ok((count.value, count.error))
        })
    }

    fn fit<'py>(
        &self,
        py: Python<'py>,
        sets: &str,
        probabilities: PyReadonlyArray1<'py, f64>,
        tolerance: f64,
        seed: u64,
    ) -> PyResult<Array1<'py, f64>> {
        let matroid = self.0.clone();
        let sets = sets_named(sets)?;
        let probabilities = copied(&probabilities)?;
        Ok(run(py, move |_| Ok(matroid.fit(sets, &probabilities, tolerance, seed)?))?
            .into_pyarray(py))
    }
}

#[pyfunction]
pub fn sample_subsets(
    py: Python<'_>,
    probabilities: PyReadonlyArray1<'_, f64>,
    count: usize,
    seed: u64,
) -> PyResult<Sets> {
    let probabilities = copied(&probabilities)?;
    run(py, move |stop| {
        let subsets = WeightedSubsets::with_probabilities(&probabilities)?;
        let mut sets = Sets::new(count, probabilities.iter().sum::<f64>().round() as usize)?;
        let seed = Seed::new(seed).purpose("subset");
        for indices in sets.batches() {
            stop.check()?;
            let drawn =
                indices.into_par_iter().map(|index| subsets.sample(&mut seed.index(index).rng()));
            sets.extend(&drawn.collect::<Vec<_>>(), Vec::as_slice);
        }
        Ok(sets)
    })
}

fn sets_named(name: &str) -> Result<ust::Sets, Fault> {
    match name {
        "bases" => Ok(ust::Sets::Bases),
        "independent" => Ok(ust::Sets::Independent),
        "spanning" => Ok(ust::Sets::Spanning),
        _ => Err(Fault::input(format_args!(
            r#"sets is {name:?}; expected one of ["bases", "independent", "spanning"]"#
        ))),
    }
}
