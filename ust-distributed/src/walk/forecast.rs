//! The rounds of the batched walk, foretold from the census. This is a fit to measured runs on
//! graphs with thin cuts, where it is needed. An error costs rounds, and never accuracy.

use bcc_model::Board;

use crate::Error;
use crate::options::Options;

/// The busiest vertex draws about this many copies in a step, for each unit of the rate.
const BUSIEST_LOAD: f64 = 1.5;

/// The stages before the walk take about this many messages of 4·log₂ n bits.
const PREPARATION: f64 = 14.0;

/// The rounds of the first tree after the census, and of each further one.
pub(crate) fn forecast_walk(
    board: &Board,
    bandwidth: u64,
    options: &Options,
) -> Result<(u64, u64), Error> {
    let vertices = board.degrees().len().max(2);
    let pace = options.expected_pace(vertices - 1)?;
    let copies = BUSIEST_LOAD * pace.rate * pace.steps as f64;

    // The copies fall evenly on a vertex's edges. An edge with one or more is a target of the
    // message, and one with two or more has a count too.
    let degree = board.degrees().iter().copied().max().unwrap_or(0).max(1) as f64;
    let mean = copies / degree;
    let targets = degree * -(-mean).exp_m1();
    let counts = targets - copies * (-mean).exp();
    let gap_bits = (vertices as f64 / targets.max(1.0)).log2().max(0.0) + 1.5;
    let count_bits = 2.0 * mean.max(1.0).log2() + 1.0;
    let walk_bits = (targets + counts) * gap_bits + counts * count_bits;

    let preparation_bits = PREPARATION * 4.0 * (vertices as f64).log2();
    let rounds = |bits: f64| (bits / bandwidth as f64).ceil() as u64;
    Ok((rounds(preparation_bits + walk_bits), rounds(walk_bits)))
}
