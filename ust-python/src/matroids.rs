//! The built-in matroids, and k-subsets with given probabilities.

use numpy::{IntoPyArray, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rand::distr::Distribution;
use rayon::prelude::*;
use ust::{
    AnyMatroid, LaminarMatroid, LinearMatroid, Note, OracleMatroid, Seed, TransversalMatroid,
    WeightedSubsets,
};
use ust_graph::sys::memory;

use crate::callback::Raised;
use crate::fault::Fault;
use crate::graph::{Array1, Graph, copied, owned};
use crate::sets::{RaggedSets, Sets};
use crate::trees::{Notes, spelt};
use crate::work::{Stop, run};

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Matroid(AnyMatroid, Raised);

impl From<AnyMatroid> for Matroid {
    fn from(matroid: AnyMatroid) -> Self {
        Self(matroid, Raised::default())
    }
}

impl Matroid {
    /// An exception in a user's test takes the place of the answer.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&AnyMatroid, &Stop) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let matroid = self.0.clone();
        self.1.before(run(py, move |stop| question(&matroid, stop)))
    }
}

#[pymethods]
impl Matroid {
    #[staticmethod]
    fn modular(py: Python<'_>, matrix: PyReadonlyArray2<'_, i64>, prime: u64) -> PyResult<Self> {
        let matrix = owned(&matrix)?;
        run(py, move |_| {
            Ok(Self::from(AnyMatroid::new(LinearMatroid::modulo(matrix.view(), prime)?)))
        })
    }

    #[staticmethod]
    fn real(
        py: Python<'_>,
        matrix: PyReadonlyArray2<'_, f64>,
    ) -> PyResult<(Self, Option<(usize, usize)>)> {
        let matrix = owned(&matrix)?;
        run(py, move |_| {
            let matroid = AnyMatroid::new(LinearMatroid::real(matrix.view())?);
            Ok((Self::from(matroid), LinearMatroid::doubtful_entry(matrix.view())))
        })
    }

    #[staticmethod]
    fn transversal(py: Python<'_>, families: Vec<Vec<usize>>) -> PyResult<Self> {
        run(py, move |_| Ok(Self::from(AnyMatroid::new(TransversalMatroid::new(families)))))
    }

    #[staticmethod]
    fn laminar(py: Python<'_>, size: usize, groups: Vec<(Vec<usize>, usize)>) -> PyResult<Self> {
        run(py, move |_| {
            memory::check("the ground set", (size as u64).saturating_mul(128))?;
            Ok(Self::from(AnyMatroid::new(LaminarMatroid::new(size, &groups)?)))
        })
    }

    #[staticmethod]
    fn graphic(py: Python<'_>, graph: Graph, ln_unit: f64) -> PyResult<Self> {
        run(py, move |_| Ok(Self::from(AnyMatroid::graphic(graph.stored()?, ln_unit))))
    }

    #[staticmethod]
    fn oracle(size: usize, independent: Py<PyAny>) -> Result<Self, Fault> {
        memory::check("the ground set", (size as u64).saturating_mul(128))?;
        let raised = Raised::default();
        let test = crate::oracle::remembered_test(size, independent, raised.clone());
        Ok(Self(AnyMatroid::new(OracleMatroid::new(size, test)), raised))
    }

    fn check(&self, py: Python<'_>, seed: u64) -> PyResult<()> {
        self.ask(py, move |matroid, _| Ok(matroid.check(seed)?))
    }

    fn dual(&self) -> Self {
        Self(self.0.dual(), self.1.clone())
    }

    fn truncated(&self, rank: usize) -> Self {
        Self(self.0.truncated(rank), self.1.clone())
    }

    fn size(&self) -> usize {
        self.0.ground_size()
    }

    fn gap_count(&self) -> usize {
        self.0.gap_count()
    }

    fn rank(&self, py: Python<'_>) -> PyResult<usize> {
        self.ask(py, |matroid, _| Ok(matroid.rank()))
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        sets: &str,
        ln_weights: Option<PyReadonlyArray1<'py, f64>>,
        count: u64,
        seed: u64,
        epsilon: f64,
    ) -> PyResult<(RaggedSets, Notes)> {
        let sets = sets_named(sets)?;
        let ln_weights = ln_weights.as_ref().map(copied).transpose()?;
        self.ask(py, move |matroid, stop| {
            let sampler = matroid.sampler(sets, ln_weights.as_deref(), epsilon)?;
            let drawn = RaggedSets::drawn(count, matroid.ground_size(), stop, |indices| {
                sampler.sample_batch(seed, indices)
            })?;
            Ok((drawn, spelt(sampler.notes())))
        })
    }

    /// The logarithm, its standard error, and the notes.
    fn log_count(
        &self,
        py: Python<'_>,
        sets: &str,
        ln_weights: Option<PyReadonlyArray1<'_, f64>>,
        error: f64,
        seed: u64,
    ) -> PyResult<(f64, f64, Notes)> {
        let sets = sets_named(sets)?;
        let ln_weights = ln_weights.as_ref().map(copied).transpose()?;
        self.ask(py, move |matroid, _| {
            // The error stands in for ε, which a count does not use.
            let sampler = matroid.sampler(sets, ln_weights.as_deref(), error)?;
            let count = sampler.ln_count(error, seed)?;
            let stranded =
                sampler.notes().iter().filter(|note| matches!(note, Note::Stranded { .. }));
            Ok((count.value, count.error, spelt(&Vec::from_iter(stranded.cloned()))))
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
        let sets = sets_named(sets)?;
        let probabilities = copied(&probabilities)?;
        Ok(self
            .ask(py, move |matroid, _| Ok(matroid.fit(sets, &probabilities, tolerance, seed)?))?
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
