//! Undirected trees, by `ust::Sampler`.

use std::sync::Arc;

use pyo3::prelude::*;
use ust::{Bundle, CliqueCost, Constraints, Estimator, Note, Summary};

use crate::fault::{Fault, named};
use crate::graph::Graph;
use crate::law::Arcs;
use crate::sets::Sets;
use crate::work::run;

#[derive(Debug, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Conditions {
    include: Vec<usize>,
    exclude: Vec<usize>,
    roots: Vec<usize>,
    per_component: bool,
}

impl From<Conditions> for Constraints {
    fn from(conditions: Conditions) -> Self {
        let Conditions { include, exclude, roots, per_component } = conditions;
        let constraints = Self::new().include(include).exclude(exclude).roots(roots);
        if per_component { constraints.per_component() } else { constraints }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CliqueOptions {
    schedule: String,
    estimator: String,
    bundle: Option<usize>,
    guarantee: Option<String>,
    bandwidth: Option<u64>,
}

impl CliqueOptions {
    fn apply(&self, builder: ust::Builder) -> Result<ust::Builder, Fault> {
        let builder = builder
            .schedule(named(&self.schedule)?)
            .estimator(self.estimator()?)
            .bandwidth(self.bandwidth);
        Ok(match &self.guarantee {
            Some(name) => builder.guarantee(named(name)?),
            None => builder,
        })
    }

    fn estimator(&self) -> Result<Estimator, Fault> {
        match (self.estimator.as_str(), self.bundle) {
            ("refining", None) => Ok(Estimator::Refining),
            ("halving", None) => Ok(Estimator::Halving),
            ("spanner", size) => {
                Ok(Estimator::Spanner(size.map_or_else(Bundle::default, Bundle::Size)))
            }
            ("refining" | "halving", Some(_)) => {
                Err(Fault::input("bundle needs estimator=\"spanner\""))
            }
            (other, _) => Err(Fault::input(format_args!(
                "estimator is {other:?}; expected \"refining\", \"halving\" or \"spanner\""
            ))),
        }
    }
}

/// Each note, and whether it is a warning.
pub type Notes = Vec<(String, bool)>;

pub fn spelt(notes: &[Note]) -> Notes {
    notes.iter().map(|note| (note.to_string(), note.is_warning())).collect()
}

#[derive(IntoPyObject)]
pub struct Outcome {
    trees: Sets,
    method: String,
    notes: Notes,
    steps: Option<usize>,
    rate: Option<f64>,
    exact: bool,
    proved: bool,
    cost: Option<Cost>,
}

#[derive(IntoPyObject)]
struct Cost {
    stages: Vec<(&'static str, u64, u64)>,
    loads: Vec<Vec<u64>>,
    bandwidth: u64,
    gather_all_rounds: u64,
    schedule: String,
}

impl Outcome {
    fn new(trees: Sets, summary: Summary) -> Self {
        let Summary { method, notes, steps, rate, exact, proved, clique, .. } = summary;
        let method = method.to_string();
        let cost = clique.map(Cost::new);
        Self { trees, method, notes: spelt(&notes), steps, rate, exact, proved, cost }
    }
}

impl Cost {
    fn new(cost: CliqueCost) -> Self {
        let stages = cost.ledger.stages().iter();
        Self {
            loads: cost.loads,
            stages: stages.map(|stage| (stage.name, stage.rounds, stage.bits)).collect(),
            bandwidth: cost.ledger.bandwidth(),
            gather_all_rounds: cost.gather_all_rounds,
            schedule: cost.schedule.to_string(),
        }
    }
}

#[pyclass(frozen, module = "ust._native")]
#[derive(Debug)]
pub struct Sampler {
    sampler: Arc<ust::Sampler>,
    vertices: usize,
}

#[pymethods]
impl Sampler {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "Python has checked and named them")]
    fn new(
        py: Python<'_>,
        graph: Graph,
        method: &str,
        conditions: Conditions,
        epsilon: f64,
        steps: Option<usize>,
        clique: Option<CliqueOptions>,
        arcs: Option<Arcs>,
        is_reused: bool,
    ) -> PyResult<Self> {
        let vertices = graph.vertex_count();
        let mut builder = ust::Sampler::builder(graph.0)
            .method(method.parse().map_err(Fault::from)?)
            .constraints(conditions.into())
            .epsilon(epsilon)
            .steps(steps);
        if let Some(options) = clique {
            builder = options.apply(builder)?;
        }
        if let Some((direction, root)) = arcs.as_ref().map(Arcs::parse).transpose()? {
            builder = builder.directed(direction, root);
        }
        let mut sampler = builder.build().map_err(Fault::from)?;
        if is_reused {
            sampler = run(py, move |_| Ok(sampler.prepared()?))?;
        }
        Ok(Self { sampler: Arc::new(sampler), vertices })
    }

    fn sample(&self, py: Python<'_>, count: usize, seed: u64) -> PyResult<Outcome> {
        let sampler = self.sampler.clone();
        let mut sets = Sets::new(count, self.vertices)?;
        run(py, move |stop| {
            let mut run = sampler.run(seed, sets.missing() as u64);
            while let Some(trees) = run.next_batch()? {
                stop.check()?;
                sets.extend(&trees, |tree| tree.ids());
            }
            Ok(Outcome::new(sets, run.finish()?))
        })
    }
}
