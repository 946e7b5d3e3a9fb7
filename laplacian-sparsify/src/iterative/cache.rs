//! What keeps a solver that reads its vectors at random from waiting on memory.

use super::preconditioner::Entry;

const LINE: usize = 64;

/// How many entries ahead a row is asked for.
const AHEAD: usize = 24;

/// Room for `rows` rows of N floats, and for moving their start to a cache line.
pub(super) fn padded<const N: usize>(rows: usize) -> Vec<f64> {
    vec![0.0; rows * N + LINE / size_of::<f64>()]
}

/// The rows of what [`padded`] made, none of which straddles two lines.
pub(super) fn aligned<const N: usize>(padded: &mut [f64], rows: usize) -> &mut [[f64; N]] {
    let skip = padded.as_ptr().addr().wrapping_neg() % LINE / size_of::<f64>();
    padded[skip..][..rows * N].as_chunks_mut().0
}

/// Asks for the row that will be needed soon, while `entries` are taken upwards or downwards.
#[inline]
pub(super) fn prefetch<T>(rows: &[T], entries: &[Entry], place: usize, upwards: bool) {
    let soon = if upwards { place + AHEAD } else { place.wrapping_sub(AHEAD) };
    #[cfg(target_arch = "x86_64")]
    #[expect(unsafe_code, reason = "it halves the time on graphs beyond the cache")]
    if let Some(entry) = entries.get(soon) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is only a hint.
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(rows.as_ptr().wrapping_add(entry.index as usize).cast())
        };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (rows, entries, soon);
}
