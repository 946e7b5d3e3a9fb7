//! Sizes well above real use, past which a file is refused.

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
