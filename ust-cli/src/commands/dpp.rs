use std::path::Path;

use ndarray::Array2;
use ust::{Batches, DppKernel, DppMethod};

use super::check_distinct;
use crate::args::Dpp;
use crate::console::Console;
use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::report::{Phase, Report};
use crate::trees::write_ids;

/// The cube of a full kernel's side, over the time that preparing it was measured to take.
const SPECTRUM_CUBES_PER_SECOND: f64 = 1.5e9;

pub fn dpp(args: &Dpp, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    let draws = &args.draws;
    let method = args.method.method();
    if draws.steps.is_some() && method != Some(DppMethod::DownUp) {
        return Err(Failure::Usage("--steps needs --method down-up".into()));
    } else if draws.count != 1 && method.is_none() {
        return Err(Failure::Usage("--method greedy finds one set, so it takes no --count".into()));
    }
    check_distinct(&[Some(&args.features), path, draws.report.as_deref()])?;
    let mut output = Output::open(path)?;
    let report_file = Report::open(draws.report.as_deref())?;
    let read_table = |source| args.text.reader().points(&args.features, source);
    let table = input::read(&args.features, console, read_table)?.content;
    if args.kernel.is_none() && DppKernel::seems_precomputed(table.view()) {
        console.note(
            "the table is square and symmetric, and was taken for features; if it is the kernel, give --kernel precomputed",
        );
    }
    console.stage("preparing", None);
    let report = match method {
        Some(method) => sample(args, method, table, &mut output, console),
        None => greedy(args, &table, &mut output, console),
    }?;
    report.finish(report_file, output)
}

fn sample(
    args: &Dpp,
    method: DppMethod,
    table: Array2<f64>,
    output: &mut Output,
    console: &Console,
) -> Result<Report, Failure> {
    let draws = &args.draws;
    let kernel = args.kernel.unwrap_or_default();
    if kernel == DppKernel::Precomputed && table.is_square() {
        let seconds = (table.nrows() as f64).powi(3) / SPECTRUM_CUBES_PER_SECOND;
        console.forecast("the kernel's spectrum", seconds, "");
    }
    let widest = args.k.unwrap_or(table.nrows());
    let mut report = Report::default();
    let prepare = || {
        ust::Dpp::builder().size(args.k).given(&args.include, &args.exclude).of_table(table, kernel)
    };
    let dpp = report.timed(Phase::Prepare, prepare)?;
    let sampler =
        report.timed(Phase::Prepare, || dpp.sampler(method, draws.epsilon, draws.steps))?;
    sampler.notes().iter().for_each(|note| console.note(note));
    let seed = console.seed(draws.seed);
    report.set("method", if sampler.step_count().is_some() { "down-up" } else { "exact" });
    report.set("exact", sampler.step_count().is_none());
    report.set("seed", seed);
    if let Some(steps) = sampler.step_count() {
        report.set("steps", steps);
        report.set("rate", 1.0);
    }

    console.stage("sampling", Some(draws.count));
    for batch in Batches::new(draws.count, widest) {
        let sets = report.timed(Phase::Sample, || sampler.sample_batch(seed, batch))?;
        output.take_over(console);
        for set in sets {
            write_ids(output, set.into_iter())?;
            console.advance(1);
        }
    }
    Ok(report)
}

fn greedy(
    args: &Dpp,
    table: &Array2<f64>,
    output: &mut Output,
    console: &Console,
) -> Result<Report, Failure> {
    let k = args.k.ok_or_else(|| Failure::Usage("--method greedy needs -k".into()))?;
    let mut report = Report::default();
    let kernel =
        report.timed(Phase::Prepare, || args.kernel.unwrap_or_default().of(table.view()))?;
    let mut set = report.timed(Phase::Sample, || kernel.greedy(k, &args.include, &args.exclude))?;
    set.sort_unstable();
    report.set("method", "greedy");
    report.set("exact", false);
    output.take_over(console);
    write_ids(output, set.into_iter())?;
    Ok(report)
}
