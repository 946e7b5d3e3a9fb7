//! However the program is ended, it leaves no draft behind.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The drafts, each with its target.
static DRAFTS: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());

pub fn drafts() -> MutexGuard<'static, Vec<(PathBuf, PathBuf)>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn forget_draft_of(target: &Path) {
    drafts().retain(|(_, other)| other != target);
}

fn remove(drafts: &[(PathBuf, PathBuf)]) {
    drafts.iter().for_each(|(draft, _)| drop(fs::remove_file(draft)));
}

/// The program then dies of the signal itself, which is how a shell knows to stop a loop.
#[cfg(unix)]
pub fn clean_up_on_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    let wanted = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGXFSZ];
    let mut signals =
        signal_hook::iterator::Signals::new(wanted.into_iter().filter(|&s| !is_ignored(s)))?;
    let watch = move || {
        if let Some(signal) = signals.forever().next() {
            // The lock stays held, so that no new draft is begun.
            let drafts = drafts();
            remove(&drafts);
            signal_hook::low_level::emulate_default_handler(signal).ok();
            std::process::exit(128 + signal);
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

/// Whether the program was started with this signal ignored, as `nohup` does. Where the system does
/// not say, a hang-up is taken to be.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        None => signal == signal_hook::consts::SIGHUP,
    }
}

/// glibc sets 64 MiB of addresses aside for each thread, if it can get them. Under `ulimit -v` that
/// would leave less memory free at a higher limit, so there all threads share the first arena.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "there is no safe mallopt")]
pub fn share_one_arena_under_a_limit() {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: `limit` is valid for writing, and no other thread is allocating yet.
    unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        if limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn share_one_arena_under_a_limit() {}

/// The system's allocator, but running out is an error like any other, and not an abort. The guard
/// on memory sees the large tasks coming; this is for what they add up to.
pub struct Allocator;

#[inline]
fn granted(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() { out_of_memory(bytes) } else { block }
}

/// Nothing here allocates.
#[cold]
fn out_of_memory(bytes: usize) -> ! {
    let mebibytes = bytes.div_ceil(1 << 20);
    writeln!(std::io::stderr(), "error: out of memory: the system refused {mebibytes} MiB more")
        .ok();
    if let Ok(drafts) = DRAFTS.try_lock() {
        remove(&drafts);
    }
    // Where it can, this skips the handlers that run at exit, since they may allocate.
    #[cfg(unix)]
    signal_hook::low_level::exit(1);
    #[cfg(not(unix))]
    std::process::exit(1);
}

#[expect(unsafe_code, reason = "no safe interface lets a program outlive a failed allocation")]
// SAFETY: every call goes to the system's allocator unchanged, and nothing unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
