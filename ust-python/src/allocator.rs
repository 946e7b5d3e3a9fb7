//! Running out of memory must raise an exception, and not end the interpreter.
//!
//! The guard on memory sees the large tasks coming; this is for what they add up to. An allocator may neither
//! fail nor unwind without an abort. So a worker that is refused stops for good, and its caller raises. What the
//! worker held stays taken. A thread of Python's makes only small or guarded requests, and lives on a reserve.

#![expect(unsafe_code, reason = "no safe interface lets a library outlive a failed allocation")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::time::Duration;

/// Four of the largest requests that pass the guard unasked. It is never touched, so it takes only addresses.
const RESERVE_LAYOUT: Layout = Layout::new::<[u8; 32 << 20]>();

static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static STRANDED: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

struct Allocator;

/// How many workers have stopped for lack of memory.
pub fn stranded() -> usize {
    STRANDED.load(Ordering::SeqCst)
}

/// Sets the reserve aside, if it is spent and can be had. The interpreter's lock keeps the callers apart.
pub fn keep_reserve() {
    if RESERVE.load(Ordering::SeqCst).is_null() {
        // SAFETY: the layout's size is not zero.
        RESERVE.store(unsafe { System.alloc(RESERVE_LAYOUT) }, Ordering::SeqCst);
    }
}

#[inline]
fn granted(request: impl Fn() -> *mut u8) -> *mut u8 {
    let block = request();
    if block.is_null() { after_refusal(&request) } else { block }
}

/// Nothing here allocates.
#[cold]
fn after_refusal(request: &dyn Fn() -> *mut u8) -> *mut u8 {
    let reserve = RESERVE.swap(null_mut(), Ordering::SeqCst);
    if !reserve.is_null() {
        // SAFETY: it came from this layout, and the swap has made it this thread's alone.
        unsafe { System.dealloc(reserve, RESERVE_LAYOUT) };
    }
    // SAFETY: any thread may ask this, with or without the interpreter's lock.
    if !unsafe { pyo3::ffi::PyGILState_GetThisThreadState() }.is_null() {
        return request();
    }
    // The reserve is left for the caller's exception.
    ust_graph::sys::stop_waiting_for_makers();
    STRANDED.fetch_add(1, Ordering::SeqCst);
    loop {
        std::thread::sleep(Duration::from_secs(3600));
    }
}

// SAFETY: every call goes to the system's allocator unchanged, and nothing unwinds. A refused `realloc` leaves its
// block as it was, so it may be tried again.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(|| unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
