//! The methods that need no network.

use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;
use strongly_rayleigh::ComplementWalk;
use ust_distributed::SpanningTrees;
use ust_graph::{Graph, Seed};
use ust_local::{Builder, Method, TreeSampler};

use super::trees::TreeWriter;
use super::{constraints, explain, with_forced};
use crate::args::Sample;
use crate::commands::batches;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::Vertices;
use crate::output::Output;
use crate::report::{Phase, Report};

struct Job<'a> {
    args: &'a Sample,
    graph: &'a Graph,
    vertices: &'a Vertices,
    console: &'a Console,
    trees: TreeWriter<'a>,
    report: Report,
}

/// No method means the complement walk.
pub fn sample(
    args: &Sample,
    method: Option<Method>,
    path: Option<&Path>,
    console: &Console,
) -> Result<(), Failure> {
    let (output, file) = (Output::open(path)?, Report::open(args.draws.report.as_deref())?);
    let (graph, vertices) = args.source.connected(args.components, console)?;
    let trees = TreeWriter::new(output, args.to, &vertices, Some(&graph), console);
    let mut job =
        Job { args, graph: &graph, vertices: &vertices, console, trees, report: Report::default() };
    console.stage("preparing", None);
    match method {
        Some(method) => job.by_sampler(method),
        None => job.by_walk(),
    }?;
    job.report.finish(file, job.trees.output)
}

impl Job<'_> {
    fn by_sampler(&mut self, method: Method) -> Result<(), Failure> {
        let draws = &self.args.draws;
        let options = TreeSampler::builder(self.graph)
            .method(method)
            .epsilon(draws.epsilon)
            .constraints(constraints(self.args, self.graph, self.vertices)?);
        let options = draws.steps.into_iter().fold(options, Builder::steps);
        let sampler = self
            .report
            .timed(Phase::Prepare, || options.build())
            .map_err(|error| explain(error, self.vertices))?;
        let (seed, mut counts) = (self.seed(), HashMap::<_, u64>::new());
        self.console.stage("sampling", Some(draws.count));
        for batch in batches(draws.count, self.graph.vertex_count()) {
            for tree in self.report.timed(Phase::Sample, || sampler.sample_batch(seed, batch)) {
                *counts.entry(tree.method()).or_default() += 1;
                self.trees.write(tree.edges())?;
            }
        }

        // Of several methods, the report names the last resort.
        let last = [Method::LinkCut, Method::Elimination, Method::Wilson]
            .into_iter()
            .find(|last| counts.contains_key(last))
            .unwrap_or(method);
        self.report.set("method", last.to_string());
        self.report.set("exact", last != Method::LinkCut);
        self.report.set(
            "trees_by_method",
            Value::from_iter(counts.iter().map(|(method, &count)| (method.to_string(), count))),
        );
        if last == Method::LinkCut {
            self.report.set("steps", sampler.step_count());
        }
        if method == Method::Auto && matches!(last, Method::Elimination | Method::LinkCut) {
            let law = if last == Method::Elimination {
                "which is exact".into()
            } else {
                format!("which is within {:e} of exact", draws.epsilon)
            };
            let law = if draws.steps.is_some() && last == Method::LinkCut {
                "with the steps given".into()
            } else {
                law
            };
            self.console.note(format_args!(
                "random walks are slow here, so {} of {} trees came from {last}, {law}",
                counts[&last], draws.count
            ));
        }
        Ok(())
    }

    fn by_walk(&mut self) -> Result<(), Failure> {
        let (draws, constraints) =
            (&self.args.draws, constraints(self.args, self.graph, self.vertices)?);
        let contraction = self
            .report
            .timed(Phase::Prepare, || constraints.apply(self.graph))
            .map_err(|error| explain(error, self.vertices))?;
        let seed = self.seed();
        let walk = self.report.timed(Phase::Prepare, || {
            SpanningTrees::new(contraction.graph()).complement_walk(seed)
        })?;
        let walk = draws.steps.into_iter().fold(walk.epsilon(draws.epsilon), ComplementWalk::steps);
        self.console.stage("sampling", Some(draws.count));
        let draw = |index| walk.sample(&mut Seed::new(seed).purpose("tree").index(index).rng());
        for batch in batches(draws.count, self.graph.vertex_count()) {
            for ids in self.report.timed(Phase::Sample, || {
                batch.into_par_iter().map(draw).collect::<Result<Vec<_>, _>>()
            })? {
                self.trees.write(
                    with_forced(ids, contraction.forced())
                        .into_iter()
                        .filter_map(|id| self.graph.edge(id)),
                )?;
            }
        }
        self.report.set("method", "down-up");
        self.report.set("exact", false);
        self.report.set("steps", walk.step_count()?);
        self.report.set("rate", 1.0);
        Ok(())
    }

    fn seed(&mut self) -> u64 {
        let seed = self.console.seed(self.args.draws.seed);
        self.report.set("seed", seed);
        seed
    }
}
