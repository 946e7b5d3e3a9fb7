//! Who solves for the columns of a sketch: this process's threads, or all processes of a network.

use rayon::prelude::*;

use crate::Error;
use crate::linalg::block::Block;

/// Solves for the block of columns with this number.
pub(crate) type Solve<'a> = &'a (dyn Fn(usize) -> Result<Vec<Block>, Error> + Sync);
/// Is given a block's number and its rows.
pub(crate) type Take<'a> = &'a mut dyn FnMut(usize, &[Block]);

pub(crate) trait Workers {
    /// Hands each block to `take`, in order, with one for each worker in memory.
    fn for_each_block(&self, blocks: usize, solve: Solve<'_>, take: Take<'_>) -> Result<(), Error>;
}

/// The current rayon pool.
pub(crate) struct Threads;

impl Workers for Threads {
    fn for_each_block(&self, blocks: usize, solve: Solve<'_>, take: Take<'_>) -> Result<(), Error> {
        let threads = rayon::current_num_threads();
        for first in (0..blocks).step_by(threads) {
            let wave = first..blocks.min(first + threads);
            let solved: Result<Vec<_>, _> = wave.clone().into_par_iter().map(solve).collect();
            wave.zip(solved?).for_each(|(block, rows)| take(block, &rows));
        }
        Ok(())
    }
}

#[cfg(feature = "bcc")]
impl<G: ust_graph::Incidence> Workers for bcc_model::Network<'_, G> {
    fn for_each_block(&self, blocks: usize, solve: Solve<'_>, take: Take<'_>) -> Result<(), Error> {
        use std::ops::ControlFlow;

        // A failure travels as no rows. Every process then repeats that solve, to learn the cause.
        let work = |block| solve(block).unwrap_or_default().into_flattened();
        let mut outcome = Ok(());
        self.share_work("the columns of a sketch", blocks, work, |block, numbers| {
            match numbers.as_chunks().0 {
                [] => outcome = solve(block).map(|rows| take(block, &rows)),
                rows => take(block, rows),
            }
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome
    }
}
