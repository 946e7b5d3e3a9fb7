//! The studies behind the figures in the docs. Each prints its table and writes its plot.

mod decay;
mod dpp;
mod electrical;
mod mixing;
mod plot;
mod rounds;

use std::process::ExitCode;
use std::time::Instant;

use ust_graph::{Generator, Graph};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const USAGE: &str = "usage: study rounds | mixing [MEASURES] | factor | sketch | sparsify | solve SIDES | scores SIDES | dpp ITEMS | batch FAMILY COUNT";

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    run(&arguments).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(arguments: &[String]) -> Outcome {
    let size = |default: usize| {
        arguments.get(1).map_or(Ok(default), |text| text.parse().map_err(|_| USAGE))
    };
    match arguments.first().map(String::as_str) {
        Some("rounds") => rounds::study(),
        Some("mixing") => mixing::study(size(1500)?),
        Some("factor") => electrical::factor(),
        Some("sketch") => electrical::sketch(),
        Some("sparsify") => electrical::sparsify(),
        Some("solve") => electrical::solve(&lattice(&arguments[1..])?),
        Some("scores") => electrical::scores(&lattice(&arguments[1..])?),
        Some("dpp") => dpp::study(size(1_000_000)?),
        Some("batch") if arguments.len() == 3 => batch(&arguments[1], arguments[2].parse()?),
        _ => Err(USAGE.into()),
    }
}

/// The better of two batches of a prepared sampler, the second in the memory of the first.
fn batch(family: &str, count: u64) -> Outcome {
    let graph = generated(family)?;
    let sampler = ust_local::TreeSampler::new(&graph)?;
    let mut trees = Vec::new();
    let [first, second] =
        [1, 2].map(|seed| timed(|| sampler.sample_batch_into(seed, 0..count, &mut trees)).1);
    println!("{:.4} s for {count} trees", first.min(second));
    Ok(())
}

fn generated(name: &str) -> Outcome<Graph> {
    Ok(name.parse::<Generator>()?.graph()?)
}

/// A grid with these sides, in any number of dimensions.
fn lattice(sides: &[String]) -> Outcome<Graph> {
    let sides = sides.iter().map(|side| side.parse()).collect::<Result<Vec<usize>, _>>()?;
    let vertices = sides.iter().product();
    let mut edges = Vec::new();
    for vertex in 0..vertices {
        let mut stride = 1;
        for side in &sides {
            edges.extend((vertex / stride % side + 1 < *side).then_some((
                vertex,
                vertex + stride,
                1.0,
            )));
            stride *= side;
        }
    }
    Ok(Graph::from_edges(vertices, edges)?)
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}
