use std::fmt;
use std::sync::Arc;
use std::thread::{self, ThreadId};

use mpi::Threading;
use mpi::datatype::PartitionMut;
use mpi::environment::{self, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use super::{Engine, Transport};
use crate::Error;

/// MPI counts in 32 bits, and some implementations count bytes that way inside.
const LARGEST_CALL_BYTES: usize = 1 << 30;

struct World {
    /// Present if the engine started MPI, and so must finalise it.
    universe: Option<Universe>,
    thread: ThreadId,
    words_per_call: usize,
}

impl Engine {
    /// The ranks of MPI's world. Every rank must run the same protocol, from this thread.
    ///
    /// Unless the program has started MPI itself, this asks for funnelled threading, and the last
    /// clone to be dropped finalises MPI.
    ///
    /// # Errors
    /// MPI grants less than funnelled threading, or has been finalised.
    pub fn mpi() -> Result<Self, Error> {
        Self::mpi_with_call_limit(LARGEST_CALL_BYTES)
    }

    /// As [`Engine::mpi`], but an exchange is split into calls that gather about this many bytes
    /// each. The default and the most is 1 GiB.
    pub fn mpi_with_call_limit(bytes: usize) -> Result<Self, Error> {
        if environment::is_finalized() {
            return Err(Error::Engine { reason: "MPI has been finalised and cannot start again" });
        }
        let universe = mpi::initialize_with_threading(Threading::Funneled).map(|pair| pair.0);
        if environment::threading_support() < Threading::Funneled {
            return Err(Error::Engine { reason: "MPI did not grant funnelled threading" });
        }
        let world = SimpleCommunicator::world();
        let (rank, ranks) = (world.rank() as usize, world.size() as usize);
        let words_per_call = (bytes.min(LARGEST_CALL_BYTES) / 8 / ranks).max(1);
        let transport = World { universe, thread: thread::current().id(), words_per_call };
        let engine = Self { rank, ranks, transport: Some(Arc::new(transport)) };
        Ok(engine)
    }
}

impl Transport for World {
    fn all_gather(&self, frame: &[u64]) -> Result<Vec<Vec<u64>>, Error> {
        if thread::current().id() != self.thread {
            return Err(Error::Engine { reason: "only the thread that started MPI may use it" });
        }
        let world = SimpleCommunicator::world();
        let mut offers = vec![0; 2 * world.size() as usize];
        world.all_gather_into(&[frame.len(), self.words_per_call][..], &mut offers[..]);
        let lengths = Vec::from_iter(offers.iter().step_by(2).copied());
        let piece = offers.iter().skip(1).step_by(2).copied().fold(usize::MAX, usize::min);
        let mut frames = vec![Vec::new(); lengths.len()];
        for sent in (0..lengths.iter().copied().fold(0, usize::max)).step_by(piece) {
            let count = |length: usize| length.saturating_sub(sent).min(piece);
            let counts = Vec::from_iter(lengths.iter().map(|&length| count(length) as i32));
            let starts =
                counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count)));
            let starts = Vec::from_iter(starts);
            let mut received = vec![0; counts.iter().sum::<i32>() as usize];
            world.all_gather_varcount_into(
                &frame[sent.min(frame.len())..][..count(frame.len())],
                &mut PartitionMut::new(&mut received[..], &counts[..], &starts[..]),
            );
            for ((frame, start), count) in frames.iter_mut().zip(starts).zip(counts) {
                frame.extend(&received[start as usize..][..count as usize]);
            }
        }
        Ok(frames)
    }

    fn abort(&self, code: i32) {
        if thread::current().id() == self.thread {
            SimpleCommunicator::world().abort(code);
        }
    }
}

impl Drop for World {
    fn drop(&mut self) {
        // Finalising waits for the other ranks, which may be waiting for this one's message. A rank
        // that exits without it makes the launcher end the job.
        if thread::panicking() || thread::current().id() != self.thread {
            std::mem::forget(self.universe.take());
        }
    }
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("MPI")
    }
}
