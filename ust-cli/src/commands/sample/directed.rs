use std::path::Path;

use serde_json::json;
use ust::{Batches, Method};

use super::trees::TreeWriter;
use crate::args::Sample;
use crate::commands::directed::arborescences;
use crate::console::Console;
use crate::failure::Failure;
use crate::output::Output;
use crate::report::{Phase, Report};

pub fn sample(args: &Sample, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    let output = Output::open(path)?;
    let file = Report::open(args.draws.report.as_deref())?;
    let (graph, vertices) = args.source.with_arcs(&args.arcs).stored(console)?;
    let mut report = Report::default();
    let root = args.root.first().map(String::as_str);
    let mut trees =
        report.timed(Phase::Prepare, || arborescences(&graph, &vertices, &args.arcs, root))?;
    if args.method() == Method::Elimination {
        trees = trees.walk_budget(0);
    }

    let mut writer = TreeWriter::new(output, args.to, &vertices, Some(&graph), console).of_arcs();
    let count = args.draws.count;
    let seed = console.seed(args.draws.seed);
    let mut eliminated = 0;
    console.stage("sampling", Some(count));
    for batch in Batches::new(count, graph.vertex_count()) {
        for tree in report.timed(Phase::Sample, || trees.sample_batch(seed, batch))? {
            eliminated += u64::from(tree.method() == ust_local::Method::Elimination);
            writer.write(tree.edges())?;
        }
    }

    if eliminated > 0 && args.method() == Method::Auto {
        console.note(format_args!(
            "random walks are slow here, so {eliminated} of {count} trees came from elimination, which is exact"
        ));
    }
    report.set("method", if eliminated > 0 { "elimination" } else { "wilson" });
    report.set("trees_by_method", json!({"wilson": count - eliminated, "elimination": eliminated}));
    report.set("exact", true);
    report.set("seed", seed);
    report.finish(file, writer.output)
}
