//! The methods that need no network.

use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;
use ust_distributed::{BccSampler, Guarantee, SpanningTrees};
use ust_graph::{ComputedGraph, Edge, Graph, Incidence, Seed};
use ust_local::{Builder, Contraction, Method, RowSampler, TreeSampler};

use super::trees::TreeWriter;
use super::{constraints, explain, with_forced};
use crate::args::Sample;
use crate::commands::{batches, note_rounding};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Held, Vertices};
use crate::output::Output;
use crate::report::{Phase, Report};

/// A computed graph with more vertices than this is not stored unless its walks are slow.
const STORED_UP_TO: usize = 2048;

struct Job<'a> {
    args: &'a Sample,
    vertices: &'a Vertices,
    console: &'a Console,
    trees: TreeWriter<'a>,
    report: Report,
    seed: Option<u64>,
    /// How many trees each method has made.
    counts: HashMap<Method, u64>,
}

/// No method means the complement walk.
pub fn sample(
    args: &Sample,
    method: Option<Method>,
    path: Option<&Path>,
    console: &Console,
) -> Result<(), Failure> {
    let (output, file) = (Output::open(path)?, Report::open(args.draws.report.as_deref())?);
    let (held, vertices) = args.source.held(console)?;
    let is_plain =
        method == Some(Method::Auto) && !args.is_constrained() && args.components.is_none();
    if let Held::Computed(graph, _) = &held
        && is_plain
        && graph.vertex_count() > STORED_UP_TO
    {
        let mut job = Job::new(args, &vertices, None, output, console);
        job.on_computed(graph)?;
        return job.report.finish(file, job.trees.output);
    }
    let (graph, vertices) = args.source.keep(held, vertices, args.components, console)?;
    let mut job = Job::new(args, &vertices, Some(&graph), output, console);
    match method {
        Some(method) => job.by_sampler(&graph, method),
        None => job.by_walk(&graph),
    }?;
    job.report.finish(file, job.trees.output)
}

impl<'a> Job<'a> {
    fn new(
        args: &'a Sample,
        vertices: &'a Vertices,
        background: Option<&'a Graph>,
        output: Output,
        console: &'a Console,
    ) -> Self {
        console.stage("preparing", None);
        let trees = TreeWriter::new(output, args.to, vertices, background, console);
        Self {
            args,
            vertices,
            console,
            trees,
            report: Report::default(),
            seed: None,
            counts: HashMap::new(),
        }
    }

    /// Wilson's algorithm on the rows. Whatever trees are left if that is slow come from the stored
    /// graph, or from the proved walk if it does not fit.
    fn on_computed(&mut self, graph: &ComputedGraph<'_>) -> Result<(), Failure> {
        let seed = self.seed();
        let mut sampler = self.report.timed(Phase::Prepare, || RowSampler::new(graph, seed))?;
        self.console.stage("sampling", Some(self.args.draws.count));
        while self.left() > 0 {
            let Ok(edges) = self.report.timed(Phase::Sample, || sampler.sample()) else { break };
            *self.counts.entry(Method::Wilson).or_default() += 1;
            self.trees.write(edges.into_iter())?;
        }
        drop(sampler);
        let vertices = graph.vertex_count();
        if self.left() == 0 {
            self.report_methods(Method::Auto, None);
        } else if input::check_memory(vertices, 0.75 * (vertices as f64).powi(2), "").is_ok() {
            let stored = self.report.timed(Phase::Prepare, || graph.to_graph())?;
            self.by_sampler(&stored, Method::Auto)?;
        } else {
            self.console.note(format_args!(
                "random walks are slow here and the graph is too large to store, so {} of {} trees come from down-up, which is within {:e} of exact",
                self.left(), self.args.draws.count, self.args.draws.epsilon
            ));
            self.by_proved_walk(BccSampler::new(graph), |tree| tree.edges().collect())?;
        }
        Ok(())
    }

    fn by_sampler(&mut self, graph: &Graph, method: Method) -> Result<(), Failure> {
        let (draws, vertices) = (&self.args.draws, self.vertices);
        let constraints = constraints(self.args, graph, vertices)?;
        let mut options = TreeSampler::builder(graph)
            .method(method)
            .epsilon(draws.epsilon)
            .constraints(constraints);
        if let Some(steps) = draws.steps {
            options = options.steps(steps);
        }
        if self.trees.written() == 0
            && draws.count > 0
            && self.first_without_tables(&options)?
            && self.left() == 0
        {
            self.report_methods(method, None);
            return Ok(());
        }
        let sampler = self
            .report
            .timed(Phase::Prepare, || options.build())
            .map_err(|error| explain(error, vertices))?;
        let (seed, done, mut trees) = (self.seed(), self.trees.written(), Vec::new());
        self.console.stage("sampling", Some(self.left()));
        for batch in batches(self.left(), graph.vertex_count()) {
            let indices = done + batch.start..done + batch.end;
            self.report
                .timed(Phase::Sample, || sampler.sample_batch_into(seed, indices, &mut trees));
            for tree in &trees {
                *self.counts.entry(tree.method()).or_default() += 1;
                self.trees.write(tree.edges())?;
            }
        }
        self.report_methods(method, Some(&sampler));
        Ok(())
    }

    /// The first tree of a dense graph comes this way however many follow, so that it depends only on
    /// the seed. It stands in for the preparation, and is timed as that.
    fn first_without_tables(&mut self, options: &Builder<'_>) -> Result<bool, Failure> {
        let mut rng = Seed::new(self.seed()).purpose("first tree").rng();
        let first = self.report.timed(Phase::Prepare, || options.sample_without_tables(&mut rng));
        let Some(tree) = first.map_err(|error| explain(error, self.vertices))? else {
            return Ok(false);
        };
        self.counts.insert(tree.method(), 1);
        self.trees.write(tree.edges())?;
        Ok(true)
    }

    /// Of several methods, the report names the last resort.
    fn report_methods(&mut self, asked: Method, sampler: Option<&TreeSampler<'_>>) {
        let (draws, counts) = (&self.args.draws, &self.counts);
        let resorts = [Method::LinkCut, Method::Elimination, Method::Wilson];
        let last = resorts.into_iter().find(|last| counts.contains_key(last)).unwrap_or(asked);
        self.report.set("method", last.to_string());
        self.report.set("exact", last != Method::LinkCut);
        let by_name = counts.iter().map(|(method, &count)| (method.to_string(), count));
        self.report.set("trees_by_method", Value::from_iter(by_name));
        if last == Method::LinkCut {
            note_rounding(draws, self.vertices.count() - 1, self.console);
            self.report.set("steps", sampler.map(TreeSampler::step_count));
        }
        let law = match last {
            _ if asked != Method::Auto => return,
            Method::Elimination => "which is exact".into(),
            Method::LinkCut if draws.steps.is_some() => "with the steps given".into(),
            Method::LinkCut => format!("which is within {:e} of exact", draws.epsilon),
            _ => return,
        };
        self.console.note(format_args!(
            "random walks are slow here, so {} of {} trees came from {last}, {law}",
            counts[&last], draws.count
        ));
        if let Some(refusal) = sampler.and_then(TreeSampler::elimination_refusal) {
            self.console.note(refusal.to_string().split(';').next().unwrap_or_default());
        }
    }

    fn by_walk(&mut self, graph: &Graph) -> Result<(), Failure> {
        let constraints = constraints(self.args, graph, self.vertices)?;
        let contraction = self
            .report
            .timed(Phase::Prepare, || constraints.apply(graph))
            .map_err(|error| explain(error, self.vertices))?;
        let edges_of = |ids| {
            Vec::from_iter(
                with_forced(ids, contraction.forced()).into_iter().filter_map(|id| graph.edge(id)),
            )
        };
        match self.args.guarantee() {
            Guarantee::Proved => {
                let sampler = BccSampler::new(contraction.graph()).per_component();
                self.by_proved_walk(sampler, |tree| edges_of(tree.into_ids()))
            }
            _ => self.by_measured_walk(&contraction, edges_of),
        }
    }

    /// The clique's own sampler, whose ledger is ignored.
    fn by_proved_walk(
        &mut self,
        sampler: BccSampler<'_, impl Incidence>,
        edges_of: impl Fn(ust_distributed::Tree) -> Vec<Edge>,
    ) -> Result<(), Failure> {
        let (sampler, seed) = (sampler.epsilon(self.args.draws.epsilon), self.seed());
        let mut prepared = self.report.timed(Phase::Prepare, || sampler.prepare(seed)).map_err(
            |error| match error {
                ust_distributed::Error::Tree(error) => explain(error, self.vertices),
                other => other.into(),
            },
        )?;
        self.console.stage("sampling", Some(self.left()));
        while self.left() > 0 {
            let tree = self.report.timed(Phase::Sample, || prepared.sample())?;
            self.trees.write(edges_of(tree).into_iter())?;
        }
        self.report.set("steps", prepared.step_count());
        self.report.set("rate", prepared.rate());
        self.report_walk(true);
        Ok(())
    }

    fn by_measured_walk(
        &mut self,
        contraction: &Contraction<'_>,
        edges_of: impl Fn(Vec<usize>) -> Vec<Edge>,
    ) -> Result<(), Failure> {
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
        for batch in batches(draws.count, contraction.graph().vertex_count()) {
            let draw_all = || batch.into_par_iter().map(draw).collect::<Result<Vec<_>, _>>();
            for ids in self.report.timed(Phase::Sample, draw_all)? {
                self.trees.write(edges_of(ids).into_iter())?;
            }
        }
        self.report.set("steps", walk.step_count()?);
        self.report.set("rate", 1.0);
        self.report_walk(false);
        Ok(())
    }

    fn report_walk(&mut self, is_proved: bool) {
        note_rounding(&self.args.draws, self.vertices.count() - 1, self.console);
        self.report.set("proved", is_proved);
        self.report.set("method", "down-up");
        self.report.set("exact", false);
    }

    /// The trees still to be written.
    fn left(&self) -> u64 {
        self.args.draws.count - self.trees.written()
    }

    fn seed(&mut self) -> u64 {
        let seed = *self.seed.get_or_insert_with(|| self.console.seed(self.args.draws.seed));
        self.report.set("seed", seed);
        seed
    }
}
