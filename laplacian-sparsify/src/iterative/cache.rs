//! What keeps a solver that reads its vectors at random from waiting on memory.

const LINE: usize = 64;

/// How many wires ahead a row is asked for.
pub(super) const AHEAD: usize = 24;

/// An edge of the graph. A flat list of them has no rows whose ends the processor
/// would have to guess.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wire {
    pub from: u32,
    pub to: u32,
    pub value: f64,
}

/// Room for `rows` rows of N floats, and for moving their start to a cache line.
pub(super) fn padded<const N: usize>(rows: usize) -> Vec<f64> {
    ust_graph::table_of(0.0, rows * N + LINE / size_of::<f64>())
}

/// The rows of what [`padded`] made, none of which straddles two lines.
pub(super) fn aligned<const N: usize>(padded: &mut [f64], rows: usize) -> &mut [[f64; N]] {
    let skip = padded.as_ptr().addr().wrapping_neg() % LINE / size_of::<f64>();
    padded[skip..][..rows * N].as_chunks_mut().0
}

/// Asks for the row that will be needed soon. With one column the processor looks far enough ahead
/// by itself.
#[inline(always)]
pub(super) fn prefetch<const N: usize>(rows: &[[f64; N]], wires: &[Wire], place: usize) {
    if let Some(wire) = wires.get(place + AHEAD).filter(|_| N > 1) {
        ust_graph::prefetch(rows, wire.to as usize);
    }
}
