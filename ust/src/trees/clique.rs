//! The clique's sampler on any form of graph.

use bcc_model::Exchange;
use ust_distributed::{BccSampler, Engine, Estimator, Network, Prepared, Schedule};
use ust_graph::sys::memory;

use super::clique_graph::CliqueGraph;
use super::options::Options;
use super::tree::ListedTree;
use crate::law::Edges;
use crate::{AnyGraph, CliqueCost, Error, NearGraph, Sampler, Summary};

/// The public state takes as much memory for a vertex as this many edges would.
const EDGES_PER_VERTEX: f64 = 200.0;

/// The same for stacks. If they give up, the walk's sketch and draws ask for their own memory.
const EDGES_PER_STACK: f64 = 20.0;

pub(super) type Observer<'s> = Box<dyn FnMut(&Exchange) + Send + Sync + 's>;

/// What carries a run's messages, and who hears of them.
#[derive(Default)]
pub(super) struct Transport<'s> {
    pub engine: Option<Engine>,
    pub observer: Option<Observer<'s>>,
}

pub(super) struct Protocol<'s> {
    prepared: Prepared<'s, CliqueGraph>,
    /// If the protocol runs on what the constraints leave.
    contraction: Option<(&'s Edges, &'s NearGraph)>,
    exact: bool,
    trees_by_schedule: Vec<(Schedule, u64)>,
}

/// Runs the stages that all trees of this seed share.
pub(super) fn prepare<'s>(
    sampler: &'s Sampler,
    transport: Transport<'s>,
    seed: u64,
) -> Result<Box<Protocol<'s>>, Error> {
    let options = &sampler.options;
    check_memory(&sampler.graph, options)?;
    let contraction = match options.changes_the_graph() {
        true => Some((sampler.contraction_of_floats()?, sampler.stored()?)),
        false => None,
    };
    let mut network = Network::new(sampler.clique_graph()?);
    if let Some(engine) = &transport.engine {
        network = network.engine(engine);
    }
    if let Some(observer) = transport.observer {
        network = network.observer(observer);
    }
    if let Some(bits) = options.bandwidth {
        network = network.bandwidth(bits);
    }
    let mut sampler = BccSampler::on(network)
        .schedule(options.schedule)
        .estimator(options.estimator)
        .guarantee(options.guarantee.unwrap_or_default())
        .epsilon(options.epsilon);
    if let Some(steps) = options.steps {
        sampler = sampler.steps(steps);
    }
    if options.is_per_component() {
        sampler = sampler.per_component();
    }
    let prepared = sampler.prepare(seed)?;
    Ok(Box::new(Protocol { prepared, contraction, exact: true, trees_by_schedule: Vec::new() }))
}

fn check_memory(graph: &AnyGraph, options: &Options) -> Result<(), Error> {
    let vertices = graph.vertex_count();
    // Gathering asks for its own memory, once the census has counted the edges.
    let keeps_every_edge = options.schedule == Schedule::GatherAll && graph.large_cloud().is_none()
        || matches!(options.estimator, Estimator::Spanner(_));
    let edges = match graph {
        AnyGraph::Stored(graph) => graph.edge_count() as f64,
        AnyGraph::Computed(_) if keeps_every_edge => graph.pair_count(),
        AnyGraph::Computed(_) if matches!(options.schedule, Schedule::Wilson | Schedule::Auto) => {
            EDGES_PER_STACK * vertices as f64
        }
        AnyGraph::Computed(_) => EDGES_PER_VERTEX * vertices as f64,
        AnyGraph::Share(_) | AnyGraph::Logs(_) => 0.0,
    };
    Ok(memory::check("this graph in the clique", memory::graph_bytes(vertices, edges))?)
}

impl Protocol<'_> {
    pub fn sample(&mut self) -> Result<ListedTree, Error> {
        let tree = self.prepared.sample()?;
        self.exact &= tree.is_exact();
        match self.trees_by_schedule.iter_mut().find(|entry| entry.0 == tree.schedule()) {
            Some((_, trees)) => *trees += 1,
            None => self.trees_by_schedule.push((tree.schedule(), 1)),
        }
        Ok(match self.contraction {
            Some((edges, near)) => ListedTree::of(near, &edges.with_forced(tree.into_ids())),
            None => ListedTree::new(tree.edges()),
        })
    }

    /// Fills in the length of the walks, and what is known of the law.
    pub fn summarise(&self, summary: &mut Summary) {
        summary.steps = self.prepared.step_count();
        summary.rate = self.prepared.rate();
        summary.exact = self.exact && summary.steps.is_none();
    }

    fn by_original(&self, loads: &[u64]) -> Vec<u64> {
        let Some((edges, _)) = self.contraction else { return loads.to_vec() };
        let mut spread = vec![0; edges.whole().vertex_count()];
        loads.iter().enumerate().for_each(|(vertex, &bits)| spread[edges.original(vertex)] = bits);
        spread
    }

    /// It takes a further look at every edge, for the baseline.
    pub fn cost(&self) -> Result<CliqueCost, Error> {
        Ok(CliqueCost {
            ledger: self.prepared.ledger().clone(),
            loads: self
                .prepared
                .ledger()
                .stages()
                .iter()
                .map(|stage| self.by_original(&stage.loads))
                .collect(),
            gather_all_rounds: self.prepared.gather_all_rounds()?,
            schedule: self.prepared.schedule(),
            trees_by_schedule: self.trees_by_schedule.clone(),
        })
    }
}
