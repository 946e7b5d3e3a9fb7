use std::ops::Range;
use std::time::{Duration, Instant};

/// A batch grows only while it takes less than this, so that a caller can soon report or stop.
const BRIEF: Duration = Duration::from_millis(100);

/// A thread's share of a batch stays in the cache if it has at most this many ids.
const CACHED_IDS: u64 = 1 << 19;

/// A thread may hold this many ids, 128 MiB, for the sake of drawing several samples in step.
const MOST_IDS: u64 = 1 << 24;

/// A sampler advances up to this many trees in step on each thread.
const LANES: u64 = 16;

/// More tiny samples than this for each thread gain nothing.
const MOST_SAMPLES: u64 = 2048;

/// Splits `0..count` into ranges that keep the threads busy in bounded memory.
///
/// They start short, so that the first results come soon. Their lengths depend on the clock, so use
/// them with samplers whose results depend only on a sample's number.
#[derive(Clone, Debug)]
pub struct Batches {
    left: Range<u64>,
    /// The samples for each thread in the last batch, and when that was handed out.
    last: Option<(u64, Instant)>,
    longest: u64,
}

impl Batches {
    /// For `count` samples of at most `size` ids each.
    pub fn new(count: u64, size: usize) -> Self {
        let size = size.max(1) as u64;
        let in_step = (MOST_IDS / size).clamp(1, LANES);
        Self {
            left: 0..count,
            last: None,
            longest: (CACHED_IDS / size).clamp(in_step, MOST_SAMPLES),
        }
    }

    /// Passes over samples that were drawn some other way.
    pub(crate) fn start_at(&mut self, first: u64) {
        self.left.start = first;
    }
}

impl Iterator for Batches {
    type Item = Range<u64>;

    fn next(&mut self) -> Option<Range<u64>> {
        let per_thread = match self.last {
            None => 1,
            Some((last, began)) if last >= LANES && began.elapsed() >= BRIEF => last,
            Some((last, _)) => self.longest.min(4 * last),
        };
        self.last = Some((per_thread, Instant::now()));
        let length = per_thread * rayon::current_num_threads() as u64;
        let batch = self.left.start..self.left.end.min(self.left.start.saturating_add(length));
        self.left.start = batch.end;
        (!batch.is_empty()).then_some(batch)
    }
}
