//! The method `bcc`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};
use ust_distributed::{BccSampler, Engine, Error, Guarantee, Network, Prepared, Schedule, Tree};
use ust_graph::{Edge, Graph, Incidence, Seed};

use super::trees::TreeWriter;
use super::{constraints, explain, ranks, with_forced};
use crate::args::{Keep, Sample, Trees};
use crate::commands::note_rounding;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Held, Vertices};
use crate::output::Output;
use crate::report::{Phase, Report};

struct Job<'a> {
    args: &'a Sample,
    engine: &'a Engine,
    console: &'a Console,
    /// The trees, the report and the trace.
    files: [Output; 3],
}

pub fn sample(
    args: &Sample,
    engine: &Engine,
    path: Option<&Path>,
    console: &Console,
) -> Result<(), Failure> {
    let open = |path: Option<&Path>, wanted: bool| match engine.ranks() {
        _ if engine.rank() > 0 || !wanted => Ok(Output::discard()),
        1 => Output::open(path),
        _ => Output::spooled(path),
    };
    let [report, trace] =
        [&args.draws.report, &args.clique.trace].map(|path| open(path.as_deref(), path.is_some()));
    let job = Job { args, engine, console, files: [open(path, true)?, report?, trace?] };
    let source = &args.source;
    let hash = |graph: &Graph| {
        let add = |sum: Seed, edge: Edge| {
            sum.index(edge.source as u64).index(edge.target as u64).index(edge.weight.to_bits())
        };
        if engine.ranks() > 1 { graph.edges().fold(Seed::new(0), add).bits() } else { 0 }
    };

    if args.is_constrained() {
        let (graph, vertices) = source.connected(args.components, console)?;
        let contraction = constraints(args, &graph, &vertices)?
            .apply(&graph)
            .map_err(|error| explain(error, &vertices))?;
        console.note("the ledger is for the graph with the constraints built in");
        let expand = |tree: Tree, _: &Vertices| {
            Ok(with_forced(tree.into_ids(), contraction.forced())
                .into_iter()
                .filter_map(|id| graph.edge(id))
                .collect())
        };
        return job.run(contraction.graph(), hash(&graph), &vertices, Some(&graph), expand);
    }
    if args.components == Some(Keep::Largest) {
        console.note(
            "all components are spanned and charged to the ledger, and only the largest is written",
        );
    }
    let kept = |forest: Tree, vertices: &Vertices| kept(&forest, args.components, vertices.count());
    if engine.ranks() > 1 && source.kernel.is_none() && source.generator()?.is_none() {
        let holds = |vertex| engine.holds(vertex);
        let (share, vertices) = Vertices::of(
            input::read(&source.graph, console, |file| {
                source.reader().share(&source.graph, file, holds)
            })?,
            source,
        );
        return job.run(&share, share.checksum(), &vertices, None, kept);
    }
    match source.held(console)? {
        (Held::Computed(graph, checksum), vertices) => {
            let n = vertices.count() as f64;
            let stores = args.clique.stores_edges();
            // The public state takes as much memory for a vertex as some hundreds of edges would.
            input::check_memory(
                vertices.count(),
                200.0 * n + if stores { n * n / 2.0 } else { 0.0 },
                "",
            )?;
            job.run(&graph, checksum, &vertices, None, kept)
        }
        (Held::Stored(graph), vertices) => {
            input::check_memory(graph.vertex_count(), graph.edge_count() as f64, "")?;
            job.run(&graph, hash(&graph), &vertices, Some(&graph), kept)
        }
    }
}

impl Job<'_> {
    fn run(
        self,
        graph: &impl Incidence,
        checksum: u64,
        vertices: &Vertices,
        background: Option<&Graph>,
        edges_of: impl Fn(Tree, &Vertices) -> Result<Vec<Edge>, Failure>,
    ) -> Result<(), Failure> {
        let Self { args, engine, console, files: [output, file, mut trace] } = self;
        let seed = ranks::agree(args, engine, checksum, console)?;
        let to = if engine.rank() == 0 { args.to } else { Trees::None };
        let mut trees = TreeWriter::new(output, to, vertices, background, console);
        let mut report = Report::default();
        let mut traced = io::Result::Ok(());

        let mut network = Network::new(graph).engine(engine);
        if let Some(bits) = args.clique.bandwidth {
            network = network.bandwidth(bits);
        }
        let network = network.observer(|exchange| {
            console.describe(format!("after {}", exchange.stage));
            if args.clique.trace.is_some() && traced.is_ok() {
                traced = writeln!(trace, "{}", exchange.to_json());
            }
        });
        console.stage("preparing", None);
        let explained = |error| match error {
            Error::Tree(error) => explain(error, vertices),
            other => other.into(),
        };
        let mut prepared = report
            .timed(Phase::Prepare, || sampler(args, network).prepare(seed))
            .map_err(explained)?;
        console.stage("sampling", Some(args.draws.count));
        let mut exact = true;
        let mut proved = args.draws.count > 0 || args.guarantee() == Guarantee::Proved;
        let mut by_schedule = BTreeMap::<_, u64>::new();
        for _ in 0..args.draws.count {
            let tree = report.timed(Phase::Sample, || prepared.sample()).map_err(explained)?;
            exact &= tree.is_exact();
            proved &= tree.is_proved();
            *by_schedule.entry(tree.schedule().to_string()).or_default() += 1;
            trees.write(edges_of(tree, vertices)?.into_iter())?;
        }

        console.stage("measuring gather-all", None);
        let exact = exact && prepared.step_count().is_none();
        if !exact {
            note_rounding(&args.draws, vertices.count().saturating_sub(1), console);
        }
        let guarantee = if exact {
            "exact"
        } else if proved {
            "proved"
        } else {
            "measured"
        };
        let summary = summarise(&prepared, guarantee, &mut report)?;
        report.set("exact", exact);
        report.set("proved", proved);
        report.set("trees_by_schedule", Value::from_iter(by_schedule));
        report.set("seed", seed);
        drop(prepared);
        traced.and_then(|()| trace.flush())?;
        report.finish(file, trees.output)?;
        console.print(summary);
        trace.finish()
    }
}

fn sampler<'a, G: Incidence>(args: &Sample, network: Network<'a, G>) -> BccSampler<'a, G> {
    let mut sampler = BccSampler::on(network)
        .schedule(args.schedule())
        .estimator(args.clique.estimator())
        .guarantee(args.guarantee())
        .epsilon(args.draws.epsilon);
    if let Some(steps) = args.draws.steps {
        sampler = sampler.steps(steps);
    }
    if args.components.is_some() { sampler.per_component() } else { sampler }
}

/// No vertex knows the components at the start, so all are spanned and the largest is picked after.
fn kept(forest: &Tree, keep: Option<Keep>, vertices: usize) -> Result<Vec<Edge>, Failure> {
    let mut forest = Vec::from_iter(forest.edges());
    if keep == Some(Keep::Largest) {
        let components =
            Graph::from_edges(vertices, forest.iter().map(|edge| (edge.source, edge.target, 1.0)))?
                .components();
        forest.retain(|edge| components.of(edge.source) == 0);
    }
    Ok(forest)
}

/// Fills in the report, and returns the ledger beside the baseline.
fn summarise(
    prepared: &Prepared<'_, impl Incidence>,
    guarantee: &str,
    report: &mut Report,
) -> Result<String, Failure> {
    let (ledger, baseline) = (prepared.ledger(), prepared.gather_all_rounds()?);
    report.set("method", "bcc");
    report.set("schedule", prepared.schedule().to_string());
    report.set("rounds", ledger.rounds());
    report.set("bits", ledger.bits());
    report.set("bandwidth_bits", ledger.bandwidth());
    report.set("gather_all_rounds", baseline);
    report.set(
        "stages",
        Value::from_iter(
            ledger.stages().iter().map(
                |stage| json!({"name": stage.name, "rounds": stage.rounds, "bits": stage.bits}),
            ),
        ),
    );
    let protocol = match prepared.step_count().zip(prepared.rate()) {
        Some((steps, rate)) => {
            report.set("steps", steps);
            report.set("rate", rate);
            format!("the walk, {steps} steps")
        }
        None if prepared.schedule() == Schedule::Wilson => "stacks".into(),
        None => "gathering".into(),
    };
    let outcome = format!("{protocol}, {guarantee}, {} bits a round", ledger.bandwidth());
    if prepared.schedule() == Schedule::GatherAll {
        return Ok(format!("{ledger}\n{outcome}"));
    }
    let verdict = match baseline as f64 / ledger.rounds().max(1) as f64 {
        gain if gain > 1.0 => format!("{gain:.1} times fewer rounds than gathering the graph"),
        _ => "gathering wins on a graph this small or sparse".into(),
    };
    Ok(format!("{ledger}\n{:<16}{baseline:>10}\n{outcome}: {verdict}", "gather-all"))
}
