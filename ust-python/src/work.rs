//! Work that leaves the interpreter free, and that Ctrl-C can walk away from.
//!
//! The libraries cannot be stopped in the middle of a stage. So a call runs on a pool that it has to
//! itself, while the caller's thread watches for signals. After one, the pool is left to end the
//! stage that it is in. Rayon's global pool is never used, since it would hang after a fork.
//!
//! The pool's threads never enter the interpreter. They send a user's function to the caller's thread as an *errand*,
//! so that it has the stack and the thread's own state that the user expects.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::allocator;
use crate::fault::Fault;

const POLL: Duration = Duration::from_millis(40);

/// Errands come microseconds apart, and waking a thread takes tens. So each side looks for this long before it sleeps.
const SPIN: Duration = Duration::from_micros(200);

/// Pools that no call is using. The lock is taken only under the interpreter's own, so no fork can find it held.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

thread_local! {
    /// On a pool's thread, the way to whoever has the pool.
    static CALLER: OnceCell<Sender<Message>> = const { OnceCell::new() };
}

struct Pool {
    /// The process whose threads it has.
    process: u32,
    threads: ThreadPool,
    inbox: Receiver<Message>,
}

enum Message {
    Errand(Box<dyn FnOnce(Python<'_>) + Send>),
    Done,
}

/// Tells the work that its caller has gone.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn check(&self) -> Result<(), Fault> {
        if self.0.load(Ordering::Relaxed) { Err(Fault::input("interrupted")) } else { Ok(()) }
    }
}

pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    allocator::keep_reserve();
    let stranded = allocator::stranded();
    let mut pool = take_pool()?;
    let stop = Stop::default();
    let watched = stop.clone();
    let (sender, outcome) = sync_channel(1);
    pool.threads.spawn(move || {
        sender.send(catch_unwind(AssertUnwindSafe(|| work(&watched)))).ok();
        tell_caller(Message::Done);
    });
    wait(py, &mut pool.inbox, stranded).inspect_err(|_| stop.0.store(true, Ordering::Relaxed))?;
    IDLE.lock().unwrap_or_else(PoisonError::into_inner).push(pool);
    Ok(outcome.try_recv().ok().and_then(Result::ok).ok_or_else(defect)??)
}

/// From within [`run`], has the caller's thread do this. None if the caller has gone.
pub fn on_callers_thread<T: Send + 'static>(
    errand: impl FnOnce(Python<'_>) -> T + Send + 'static,
) -> Option<T> {
    let (sender, reply) = sync_channel(1);
    tell_caller(Message::Errand(Box::new(move |py| _ = sender.send(errand(py)))));
    spin_for(&reply).or_else(|| reply.recv().ok())
}

fn tell_caller(message: Message) {
    CALLER.with(|caller| caller.get().map(|caller| caller.send(message).ok()));
}

fn spin_for<T>(receiver: &Receiver<T>) -> Option<T> {
    let began = Instant::now();
    while began.elapsed() < SPIN {
        if let Ok(message) = receiver.try_recv() {
            return Some(message);
        }
        std::thread::yield_now();
    }
    None
}

/// `stranded` is the number of workers that had run out of memory before.
fn wait(py: Python<'_>, inbox: &mut Receiver<Message>, stranded: usize) -> PyResult<()> {
    let mut next = None;
    loop {
        let waiting = &mut *inbox;
        match next.take().or_else(|| py.detach(move || waiting.recv_timeout(POLL).ok())) {
            Some(Message::Done) => return Ok(()),
            Some(Message::Errand(errand)) => {
                errand(py);
                next = spin_for(inbox);
            }
            None if allocator::stranded() > stranded => {
                return Err(Fault::input("out of memory: the system refused more").into());
            }
            None => py.check_signals()?,
        }
    }
}

fn take_pool() -> Result<Pool, Fault> {
    let process = std::process::id();
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some(pool) = idle.pop() {
        if pool.process == process {
            return Ok(pool);
        }
        // Its threads stayed in the parent, and dropping it would try to wake them.
        std::mem::forget(pool);
    }
    let (sender, inbox) = channel();
    let know_caller = move |_| CALLER.with(|caller| _ = caller.set(sender.clone()));
    match ThreadPoolBuilder::new().start_handler(know_caller).build() {
        Ok(threads) => Ok(Pool { process, threads, inbox }),
        Err(error) => Err(Fault::input(format_args!("no threads could be started: {error}"))),
    }
}

fn defect() -> PyErr {
    PyRuntimeError::new_err("a defect in ust ended the call")
}
