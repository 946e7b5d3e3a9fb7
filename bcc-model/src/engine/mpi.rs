use std::fmt;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use mpi::Threading;
use mpi::datatype::PartitionMut;
use mpi::environment::{self, Universe};
use mpi::request::StaticScope;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use super::{Engine, Transport};
use crate::Error;

/// MPI counts in 32 bits, and some implementations count bytes that way inside.
const LARGEST_CALL_BYTES: usize = 1 << 30;

/// In place of a frame's length, this says that a rank has dropped its engine.
const FAREWELL: usize = usize::MAX;

/// How long a farewell waits for the other ranks, where the program goes on using MPI.
const PATIENCE: Duration = Duration::from_secs(2);

/// What all engines on the world share, so that none finalises MPI under another.
static WORLD: Mutex<Weak<Channel>> = Mutex::new(Weak::new());

/// A copy of a communicator, so that no message of ours meets one of the program's.
struct Channel {
    communicator: ManuallyDrop<SimpleCommunicator>,
    /// Present if the engine started MPI, and so must finalise it.
    universe: Option<Universe>,
    /// Keeps MPI alive, if another engine started it.
    _world: Option<Arc<Channel>>,
    thread: ThreadId,
    /// The first rank that has left, or [`FAREWELL`] while none has.
    left: AtomicUsize,
}

#[expect(unsafe_code, reason = "a communicator is a raw handle in some implementations")]
// SAFETY: every use of the communicator or the universe first checks that it is on `thread`.
unsafe impl Send for Channel {}
#[expect(unsafe_code, reason = "a communicator is a raw handle in some implementations")]
// SAFETY: as above.
unsafe impl Sync for Channel {}

struct Ranks {
    channel: Arc<Channel>,
    words_per_call: usize,
}

impl Engine {
    /// The ranks of MPI's world. Every rank must call this, and run the same protocol, from this
    /// thread.
    ///
    /// Unless the program has started MPI itself, this asks for funnelled threading, and the last
    /// engine to be dropped finalises MPI. A rank that drops its last engine early, as `?` does,
    /// makes the others' next exchange fail with [`Error::Left`].
    ///
    /// # Errors
    /// MPI grants less than funnelled threading, has been finalised, or belongs to another thread.
    pub fn mpi() -> Result<Self, Error> {
        Self::mpi_with_call_limit(LARGEST_CALL_BYTES)
    }

    /// As [`Engine::mpi`], but an exchange is split into calls that gather about this many bytes
    /// each. The default and the most is 1 GiB.
    pub fn mpi_with_call_limit(bytes: usize) -> Result<Self, Error> {
        let mut world = WORLD.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(channel) = world.upgrade() {
            return Self::over(channel, bytes);
        }
        check_not_finalised()?;
        let universe = mpi::initialize_with_threading(Threading::Funneled).map(|pair| pair.0);
        let channel = Arc::new(Channel::new(&SimpleCommunicator::world(), universe, None)?);
        *world = Arc::downgrade(&channel);
        Self::over(channel, bytes)
    }

    /// The ranks of the program's own communicator, all of which must call this. Drop the engine
    /// before MPI is finalised.
    ///
    /// # Errors
    /// As [`Engine::mpi`].
    pub fn mpi_on(communicator: &impl Communicator) -> Result<Self, Error> {
        check_not_finalised()?;
        let world = WORLD.lock().unwrap_or_else(PoisonError::into_inner).upgrade();
        Self::over(Arc::new(Channel::new(communicator, None, world)?), LARGEST_CALL_BYTES)
    }

    fn over(channel: Arc<Channel>, bytes: usize) -> Result<Self, Error> {
        let communicator = channel.communicator()?;
        let rank = communicator.rank() as usize;
        let ranks = communicator.size() as usize;
        let words_per_call = (bytes.min(LARGEST_CALL_BYTES) / 8 / ranks).max(1);
        Ok(Self { rank, ranks, transport: Some(Arc::new(Ranks { channel, words_per_call })) })
    }
}

fn check_not_finalised() -> Result<(), Error> {
    if environment::is_finalized() {
        return Err(Error::Engine { reason: "MPI has been finalised and cannot start again" });
    }
    Ok(())
}

const WRONG_THREAD: Error = Error::Engine { reason: "only the thread that started MPI may use it" };

#[expect(unsafe_code, reason = "the mpi crate does not wrap this call")]
fn is_main_thread() -> bool {
    let mut flag = 0;
    // SAFETY: MPI is initialised, any thread may make this call, and it writes one int.
    unsafe { mpi::ffi::MPI_Is_thread_main(&raw mut flag) };
    flag != 0
}

impl Channel {
    fn new(
        communicator: &impl Communicator,
        universe: Option<Universe>,
        world: Option<Arc<Self>>,
    ) -> Result<Self, Error> {
        match environment::threading_support() {
            Threading::Single => {
                return Err(Error::Engine { reason: "MPI did not grant funnelled threading" });
            }
            Threading::Funneled if !is_main_thread() => return Err(WRONG_THREAD),
            _ => {}
        }
        Ok(Self {
            communicator: ManuallyDrop::new(communicator.duplicate()),
            universe,
            _world: world,
            thread: thread::current().id(),
            left: AtomicUsize::new(FAREWELL),
        })
    }

    fn communicator(&self) -> Result<&SimpleCommunicator, Error> {
        if thread::current().id() != self.thread {
            return Err(WRONG_THREAD);
        }
        check_not_finalised().map(|()| &*self.communicator)
    }

    /// Every rank's length and limit on a call, unless one has left. The call does not block, since
    /// only such a call can meet a farewell.
    fn offers(&self, own: [usize; 2]) -> Result<Vec<[usize; 2]>, Error> {
        let communicator = self.communicator()?;
        let mut offers = vec![[0; 2]; communicator.size() as usize];
        if self.left.load(Ordering::Relaxed) == FAREWELL {
            mpi::request::scope(|scope| {
                communicator
                    .immediate_all_gather_into(scope, &own[..], offers.as_flattened_mut())
                    .wait();
            });
            let left = offers.iter().position(|offer| offer[0] == FAREWELL);
            self.left.store(left.unwrap_or(FAREWELL), Ordering::Relaxed);
        }
        match self.left.load(Ordering::Relaxed) {
            FAREWELL => Ok(offers),
            rank => Err(Error::Left { rank }),
        }
    }

    /// Stands in for this rank's part of whatever exchange the others begin next, or meets their own
    /// farewells. Returns whether it was heard.
    fn say_farewell(&self) -> bool {
        // The call may outlive this function, so its few words are never freed.
        let heard = vec![0usize; 2 * self.communicator.size() as usize].leak();
        let mut request =
            self.communicator.immediate_all_gather_into(StaticScope, &[FAREWELL; 2][..], heard);
        let start = Instant::now();
        loop {
            match request.test() {
                Ok(_) => return true,
                Err(pending) if self.universe.is_none() && start.elapsed() > PATIENCE => {
                    std::mem::forget(pending);
                    return false;
                }
                Err(pending) => request = pending,
            }
            thread::sleep(Duration::from_micros(200));
        }
    }
}

impl Transport for Ranks {
    fn all_gather(&self, frame: &[u64]) -> Result<Vec<Vec<u64>>, Error> {
        let offers = self.channel.offers([frame.len(), self.words_per_call])?;
        let lengths = Vec::from_iter(offers.iter().map(|offer| offer[0]));
        let piece = offers.iter().map(|offer| offer[1]).fold(usize::MAX, usize::min);
        let mut frames = vec![Vec::new(); lengths.len()];
        for sent in (0..lengths.iter().copied().fold(0, usize::max)).step_by(piece) {
            let count = |length: usize| length.saturating_sub(sent).min(piece);
            let counts = Vec::from_iter(lengths.iter().map(|&length| count(length) as i32));
            let starts =
                counts.iter().scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count)));
            let starts = Vec::from_iter(starts);
            let mut received = vec![0; counts.iter().sum::<i32>() as usize];
            self.channel.communicator()?.all_gather_varcount_into(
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
        if let Ok(communicator) = self.channel.communicator() {
            communicator.abort(code);
        }
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        // A rank that exits without finalising makes the launcher end the job.
        if thread::panicking() || self.communicator().is_err() {
            return std::mem::forget(self.universe.take());
        }
        if self.left.load(Ordering::Relaxed) != FAREWELL || self.say_farewell() {
            drop(std::mem::replace(&mut *self.communicator, SimpleCommunicator::world()));
        }
    }
}

impl fmt::Debug for Ranks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("MPI")
    }
}
