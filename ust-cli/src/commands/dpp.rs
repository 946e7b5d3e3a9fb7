use std::path::Path;

use rand::distr::Distribution;
use rayon::prelude::*;
use strongly_rayleigh::{ComplementWalk, KDpp};
use ust_graph::Seed;

use super::{batches, check_distinct, write_ids};
use crate::args::{Dpp, DppMethod};
use crate::console::Console;
use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::report::{Phase, Report};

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
    let dpp = report.timed(Phase::Prepare, || KDpp::from_features(features, args.k))?;
    let walk = report.timed(Phase::Prepare, || {
        walks.then(|| ComplementWalk::new(&dpp, &dpp.marginals())).transpose()
    })?;
    let walk = walk.map(|walk| {
        draws.steps.into_iter().fold(walk.epsilon(draws.epsilon), ComplementWalk::steps)
    });
    let seed = console.seed(draws.seed);
    report.set("method", if walks { "down-up" } else { "exact" });
    report.set("exact", !walks);
    report.set("seed", seed);
    if let Some(walk) = &walk {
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
