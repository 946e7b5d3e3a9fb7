//! Sizes well above real use, past which a file is refused.

use super::error::Error;

pub(super) const VERTICES: usize = 1 << 28;
pub(super) const RECORDS: usize = crate::graph::SIZE_LIMIT;
pub(super) const LINE_BYTES: usize = 1 << 26;
pub(super) const NESTING: usize = 128;

/// Vertices that only a header vouches for. Each costs memory in whatever uses the graph.
pub(super) const UNSEEN_VERTICES: usize = 1 << 22;

/// The most that this many bytes of gzip may expand to. Text seldom shrinks by over 20 times.
pub(super) fn expanded_bytes(compressed: u64) -> u64 {
    (1 << 28) + 200 * compressed
}

/// Refuses a header that vouches for far more vertices than its records could touch.
pub(super) fn check_vertices(vertices: usize, records: usize) -> Result<(), Error> {
    let limit = VERTICES.min(UNSEEN_VERTICES + 2 * records);
    let what = format!("vertices for {records} records");
    if vertices <= limit { Ok(()) } else { Err(Error::limit(None, &what, limit)) }
}
