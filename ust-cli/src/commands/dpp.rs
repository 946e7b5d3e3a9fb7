use std::path::Path;

use ndarray::Array2;
use rand::distr::Distribution;
use rayon::prelude::*;
use strongly_rayleigh::{ComplementWalk, KDpp};
use ust_graph::{Seed, memory};

use super::{batches, check_distinct, note_rounding, write_ids};
use crate::args::{Dpp, DppKernel, DppMethod};
use crate::console::Console;
use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::report::{Phase, Report};

/// The cube of a full kernel's side, over the time that preparing it was measured to take.
const SPECTRUM_CUBES_PER_SECOND: f64 = 1.5e9;

pub fn dpp(args: &Dpp, path: Option<&Path>, console: &Console) -> Result<(), Failure> {
    let (draws, walks) = (&args.draws, args.method == DppMethod::DownUp);
    if draws.steps.is_some() && !walks {
        return Err(Failure::Usage("--steps needs --method down-up".into()));
    }
    check_distinct(&[Some(&args.features), path, draws.report.as_deref()])?;
    let (mut output, file, mut report) =
        (Output::open(path)?, Report::open(draws.report.as_deref())?, Report::default());
    let features = input::read(&args.features, console, |source| {
        args.text.reader().points(&args.features, source)
    })?
    .content;

    console.stage("preparing", None);
    let dpp = report.timed(Phase::Prepare, || prepare(args, features, console))?;
    let walk = report.timed(Phase::Prepare, || {
        walks.then(|| ComplementWalk::new(&dpp, &dpp.marginals())).transpose()
    })?;
    let walk = walk.map(|walk| match draws.steps {
        Some(steps) => walk.steps(steps),
        None => walk.epsilon(draws.epsilon),
    });
    let seed = console.seed(draws.seed);
    report.set("method", if walks { "down-up" } else { "exact" });
    report.set("exact", !walks);
    report.set("seed", seed);
    if let Some(walk) = &walk {
        note_rounding(draws, args.k, console);
        report.set("steps", walk.step_count()?);
        report.set("rate", 1.0);
    }

    console.stage("sampling", Some(draws.count));
    let draw = |index| {
        let mut rng = Seed::new(seed).purpose("subset").index(index).rng();
        match &walk {
            Some(walk) => walk.sample(&mut rng),
            None => Ok(dpp.sample(&mut rng)),
        }
    };
    for batch in batches(draws.count, args.k) {
        let sets: Result<Vec<_>, _> =
            report.timed(Phase::Sample, || batch.into_par_iter().map(draw).collect());
        output.take_over(console);
        for set in sets? {
            write_ids(&mut output, set.into_iter())?;
            console.advance(1);
        }
    }
    report.finish(file, output)
}

fn prepare(args: &Dpp, table: Array2<f64>, console: &Console) -> Result<KDpp, Failure> {
    if args.kernel.is_none() && is_symmetric(&table) {
        console.note(
            "the table is square and symmetric, and was taken for features; if it is the kernel, give --kernel precomputed",
        );
    }
    let kernel = args.kernel.unwrap_or(DppKernel::Linear);
    if kernel != DppKernel::Linear && (kernel != DppKernel::Precomputed || table.is_square()) {
        let items = table.nrows() as f64;
        memory::check("a kernel and its eigenvectors", (64.0 * items * items) as u64)?;
        console.forecast("the kernel's spectrum", items.powi(3) / SPECTRUM_CUBES_PER_SECOND, "");
    }
    let dpp = match kernel {
        DppKernel::Linear => KDpp::from_features(table, args.k),
        DppKernel::Precomputed => KDpp::from_kernel(table, args.k),
        DppKernel::Gaussian(width) => KDpp::gaussian(table.view(), width, args.k),
    }?;
    Ok(dpp.given(&args.include, &args.exclude)?)
}

/// To the digits that a saved table is likely to have.
fn is_symmetric(table: &Array2<f64>) -> bool {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * a.abs().max(b.abs());
    table.nrows() > 1 && table.is_square() && table.iter().zip(table.t()).all(is_close)
}
