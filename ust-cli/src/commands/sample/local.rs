//! The methods that need no network.

use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;
use ust_distributed::{BccSampler, Guarantee, SpanningTrees};
use ust_graph::{Graph, Seed};
use ust_local::{Contraction, Method, TreeSampler};

use super::trees::TreeWriter;
use super::{constraints, explain, report_proof, with_forced};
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
        let mut options = TreeSampler::builder(self.graph)
            .method(method)
            .epsilon(draws.epsilon)
            .constraints(constraints(self.args, self.graph, self.vertices)?);
        if let Some(steps) = draws.steps {
            options = options.steps(steps);
        }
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
            if let Some(refusal) = sampler.elimination_refusal() {
                self.console.note(refusal.to_string().split(';').next().unwrap_or_default());
            }
        }
        Ok(())
    }

    fn by_walk(&mut self) -> Result<(), Failure> {
        let constraints = constraints(self.args, self.graph, self.vertices)?;
        let contraction = self
            .report
            .timed(Phase::Prepare, || constraints.apply(self.graph))
            .map_err(|error| explain(error, self.vertices))?;
        let unproved = match self.args.guarantee() {
            Guarantee::Proved => self.by_proved_walk(&contraction)?,
            _ => self.by_measured_walk(&contraction)?,
        };
        report_proof(self.args, unproved, &mut self.report, self.console);
        self.report.set("method", "down-up");
        self.report.set("exact", false);
        Ok(())
    }

    /// The clique's own sampler, whose ledger is ignored. Returns how many trees are not proved.
    fn by_proved_walk(&mut self, contraction: &Contraction<'_>) -> Result<u64, Failure> {
        let (draws, seed) = (&self.args.draws, self.seed());
        let sampler = BccSampler::new(contraction.graph()).per_component().epsilon(draws.epsilon);
        let mut prepared = self.report.timed(Phase::Prepare, || sampler.prepare(seed))?;
        self.console.stage("sampling", Some(draws.count));
        let mut unproved = 0;
        for _ in 0..draws.count {
            let tree = self.report.timed(Phase::Sample, || prepared.sample())?;
            unproved += u64::from(!tree.is_proved());
            self.write(tree.into_ids(), contraction)?;
        }
        self.report.set("steps", prepared.step_count());
        self.report.set("rate", prepared.rate());
        Ok(unproved)
    }

    /// Returns the number of trees, since none is proved.
    fn by_measured_walk(&mut self, contraction: &Contraction<'_>) -> Result<u64, Failure> {
        let (draws, seed) = (&self.args.draws, self.seed());
        let measure = SpanningTrees::new(contraction.graph());
        let mut walk = self
            .report
            .timed(Phase::Prepare, || measure.complement_walk(seed))?
            .epsilon(draws.epsilon);
        if let Some(steps) = draws.steps {
            walk = walk.steps(steps);
        }
        self.console.stage("sampling", Some(draws.count));
        let draw = |index| walk.sample(&mut Seed::new(seed).purpose("tree").index(index).rng());
        for batch in batches(draws.count, self.graph.vertex_count()) {
            let draw_all = || batch.into_par_iter().map(draw).collect::<Result<Vec<_>, _>>();
            for ids in self.report.timed(Phase::Sample, draw_all)? {
                self.write(ids, contraction)?;
            }
        }
        self.report.set("steps", walk.step_count()?);
        self.report.set("rate", 1.0);
        Ok(draws.count)
    }

    fn write(&mut self, ids: Vec<usize>, contraction: &Contraction<'_>) -> std::io::Result<()> {
        let ids = with_forced(ids, contraction.forced());
        self.trees.write(ids.into_iter().filter_map(|id| self.graph.edge(id)))
    }

    fn seed(&mut self) -> u64 {
        let seed = self.console.seed(self.args.draws.seed);
        self.report.set("seed", seed);
        seed
    }
}
