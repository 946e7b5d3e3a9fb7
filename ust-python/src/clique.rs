use pyo3::prelude::*;
use ust_distributed::{BccSampler, Bundle, Estimator, Incidence, Network, Schedule};
use ust_graph::memory;

use crate::fault::Fault;
use crate::graph::{Graph, Held};
use crate::names::{GUARANTEES, SCHEDULES};
use crate::sets::Sets;
use crate::trees::Conditions;
use crate::work::{Stop, run};

/// The public state takes as much memory for a vertex as this many edges would.
const EDGES_PER_VERTEX: f64 = 200.0;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    schedule: String,
    estimator: String,
    bundle: Option<usize>,
    guarantee: String,
    bandwidth: Option<u64>,
    epsilon: f64,
    steps: Option<usize>,
}

#[derive(IntoPyObject)]
pub struct Run {
    trees: Sets,
    stages: Vec<(&'static str, u64, u64)>,
    bandwidth: u64,
    gather_all_rounds: u64,
    steps: Option<usize>,
    rate: Option<f64>,
    exact: bool,
    proved: bool,
    schedule: String,
}

impl Options {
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

    fn stores_edges(&self) -> Result<bool, Fault> {
        let gathers = SCHEDULES.parse(&self.schedule)? == Schedule::GatherAll;
        Ok(gathers || matches!(self.estimator()?, Estimator::Spanner(_)))
    }

    fn sampler<'a, G: Incidence>(
        &self,
        graph: &'a G,
        per_component: bool,
    ) -> Result<BccSampler<'a, G>, Fault> {
        let mut network = Network::new(graph);
        if let Some(bits) = self.bandwidth {
            network = network.bandwidth(bits);
        }
        let mut sampler = BccSampler::on(network)
            .schedule(SCHEDULES.parse(&self.schedule)?)
            .estimator(self.estimator()?)
            .guarantee(GUARANTEES.parse(&self.guarantee)?)
            .epsilon(self.epsilon);
        if let Some(steps) = self.steps {
            sampler = sampler.steps(steps);
        }
        Ok(if per_component { sampler.per_component() } else { sampler })
    }
}

#[pyfunction]
pub fn sample_clique(
    py: Python<'_>,
    graph: Graph,
    count: usize,
    seed: u64,
    conditions: Conditions,
    options: Options,
) -> PyResult<Run> {
    run(py, move |stop| {
        let vertices = graph.vertex_count();
        memory::check(
            "the clique",
            memory::graph_bytes(vertices, EDGES_PER_VERTEX * vertices as f64),
        )?;
        let trees = Sets::new(count, vertices)?;
        if let Held::Computed(computed) = &graph.0
            && !conditions.changes_the_graph()
            && !options.stores_edges()?
        {
            return draw(
                options.sampler(computed, conditions.per_component)?,
                seed,
                &[],
                trees,
                stop,
            );
        }
        let stored = graph.stored()?;
        let per_component = conditions.per_component;
        let contraction = conditions.into_constraints().apply(&stored)?;
        draw(
            options.sampler(contraction.graph(), per_component)?,
            seed,
            contraction.forced(),
            trees,
            stop,
        )
    })
}

fn draw(
    sampler: BccSampler<'_, impl Incidence>,
    seed: u64,
    forced: &[usize],
    mut trees: Sets,
    stop: &Stop,
) -> Result<Run, Fault> {
    let (mut prepared, mut exact, mut proved) = (sampler.prepare(seed)?, true, true);
    while trees.missing() > 0 {
        stop.check()?;
        let tree = prepared.sample()?;
        exact &= tree.is_exact();
        proved &= tree.is_proved();
        let mut ids = [tree.ids(), forced].concat();
        ids.sort();
        trees.push(&ids);
    }
    let ledger = prepared.ledger();
    Ok(Run {
        trees,
        stages: ledger
            .stages()
            .iter()
            .map(|stage| (stage.name, stage.rounds, stage.bits))
            .collect(),
        bandwidth: ledger.bandwidth(),
        gather_all_rounds: prepared.gather_all_rounds()?,
        steps: prepared.step_count(),
        rate: prepared.rate(),
        exact,
        proved,
        schedule: prepared.schedule().to_string(),
    })
}
