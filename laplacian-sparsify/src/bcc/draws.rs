use rand::{Rng, RngExt};
use rand_distr::Binomial;

use ust_graph::sys::CompressedRows;

/// One vertex's copies by step: a target and a count each.
pub(super) type Row = CompressedRows<(u32, u32)>;

/// The public draws of several steps, in 8 bytes a copy or less.
#[derive(Clone, Debug)]
pub struct Draws {
    rows: Vec<Row>,
}

impl Draws {
    pub(super) fn new(rows: Vec<Row>) -> Self {
        Self { rows }
    }

    /// The pairs drawn for one step, each with a number of copies. A pair may repeat.
    pub fn of_step(&self, step: usize) -> impl Iterator<Item = (usize, usize, u64)> + '_ {
        self.rows.iter().enumerate().flat_map(move |(sender, row)| {
            row.of(step).iter().map(move |&(target, count)| (sender, target as usize, count.into()))
        })
    }
}

/// Gives each copy to a uniform step.
pub(super) fn deal(tallies: &[(usize, u64)], steps: usize, rng: &mut impl Rng) -> Row {
    let mut dealt = Vec::with_capacity(tallies.len());
    let mut shares = Vec::new();
    for &(target, count) in tallies {
        let target = target as u32;
        if count < steps as u64 {
            dealt.extend((0..count).map(|_| (rng.random_range(0..steps), (target, 1))));
            continue;
        }
        share_out(count, steps, &mut shares, rng);
        for (step, mut share) in shares.drain(..).enumerate() {
            while share > 0 {
                let part = share.min(u32::MAX.into());
                dealt.push((step, (target, part as u32)));
                share -= part;
            }
        }
    }
    CompressedRows::new(steps, dealt.into_iter())
}

/// Fills `shares` with the multinomial counts of each step.
fn share_out(mut count: u64, steps: usize, shares: &mut Vec<u64>, rng: &mut impl Rng) {
    /// From this many copies a step, a binomial number is quicker than a coin for each.
    const BULK_FROM: u64 = 32;
    shares.resize(steps, 0);
    if count < BULK_FROM * steps as u64 {
        return (0..count).for_each(|_| shares[rng.random_range(0..steps)] += 1);
    }
    for (step, share) in shares.iter_mut().enumerate() {
        let law = Binomial::new(count, 1.0 / (steps - step) as f64);
        *share = rng.sample(law.expect("the chance is from 0 to 1"));
        count -= *share;
    }
}

/// Parallel edges follow each other, and share one tally.
pub(super) fn add_tally(tallies: &mut Vec<(usize, u64)>, target: usize, count: u64) {
    match tallies.last_mut() {
        Some((last, sum)) if *last == target => *sum += count,
        _ => tallies.push((target, count)),
    }
}
