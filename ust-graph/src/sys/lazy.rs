use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

/// A value that is made when it is first needed, as in a [`OnceLock`], but safely across a fork.
///
/// A child has only the thread that forked. If another was making the value then, the child must
/// make it again, where it would wait for a `OnceLock` for good.
#[derive(Debug)]
pub struct Lazy<T> {
    value: OnceLock<T>,
    /// Held while the value is made, so that other threads wait and do not repeat the work.
    making: Mutex<()>,
    /// The only process that may take that lock: the first to ask, or 0 before then.
    owner: AtomicU32,
}

impl<T> Lazy<T> {
    /// With no value yet.
    pub const fn new() -> Self {
        Self { value: OnceLock::new(), making: Mutex::new(()), owner: AtomicU32::new(0) }
    }

    /// The value, if it has been made.
    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    /// The value, which one thread makes while the others wait.
    #[inline]
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| self.init_in(process(), make))
    }

    /// The value, which threads race to make. None waits for another.
    pub fn get_or_race(&self, make: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| {
            let value = make();
            self.value.get_or_init(|| value)
        })
    }

    #[cold]
    fn init_in(&self, process: u32, make: impl FnOnce() -> T) -> &T {
        let claim = self.owner.compare_exchange(0, process, Ordering::SeqCst, Ordering::SeqCst);
        let is_owner = claim.is_ok() || claim == Err(process);
        let _turn = is_owner.then(|| self.making.lock().unwrap_or_else(PoisonError::into_inner));
        self.get_or_race(make)
    }
}

/// How often [`stop_waiting_for_makers`] was called.
static ERA: AtomicU32 = AtomicU32::new(0);

/// Says that a thread has stopped for good. As after a fork, no value that was begun before is waited for.
pub fn stop_waiting_for_makers() {
    ERA.fetch_add(1, Ordering::SeqCst);
}

/// Only Unix forks, and some other systems have no process ids. Those of Linux have at most 22 bits.
fn process() -> u32 {
    let id = if cfg!(unix) { std::process::id() } else { 1 };
    id ^ ERA.load(Ordering::SeqCst) << 22
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self { value: value.into(), ..Self::new() }
    }
}

impl<T: Clone> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), ..Self::new() }
    }
}

#[test]
fn another_process_does_not_wait_for_the_owner() {
    let lazy = Lazy::new();
    let as_child = || *lazy.init_in(2, || "the child's");
    assert_eq!(*lazy.init_in(1, as_child), "the child's");
}
