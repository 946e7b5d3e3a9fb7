//! How many arrows a vertex keeps on its stack.
//!
//! An exchange costs what its longest message does, so all vertices aim at one length, the
//! *breadth*, counted in targets. Mostly that is one target for each arrow. But many arrows along
//! one heavy edge cost only a count, and such an edge is just what holds a walk for long. So a
//! vertex with one takes a far taller stack at the same price.

use ust_graph::scan::Look;

/// The bits of one target among this many, in a Rice-coded list.
pub(super) fn target_bits(targets: u64, vertices: usize) -> u64 {
    u64::from((vertices as u64 / targets).max(1).ilog2()) + 2
}

/// The breadth, doubled for as long as the message is expected to stay within it. This depends on
/// the vertex's edges alone, and not on the arrows that it will draw.
pub(super) fn height(look: &mut Look<'_>, breadth: u64, vertices: usize, tallest: u64) -> u64 {
    let target_bits = target_bits(breadth, vertices) as f64;
    let mut height = breadth;
    while height < tallest
        && expected_length(look, 2 * height, breadth, target_bits) <= breadth as f64
    {
        height *= 2;
    }
    height
}

/// About the length, in targets, of the message that announces this many arrows.
fn expected_length(look: &mut Look<'_>, arrows: u64, breadth: u64, target_bits: f64) -> f64 {
    // A target with a count takes two symbols and a gamma code, so fewer arrows gain nothing by one.
    const SYMBOLS: f64 = 2.0;
    let arrows = arrows as f64;
    let mut length = arrows;
    // The length need only be known to within half the breadth.
    let tolerance = breadth as f64 / 2.0 / arrows;
    for probability in look.probabilities_above(SYMBOLS / arrows, tolerance) {
        let count = probability * arrows;
        let counted = SYMBOLS + 2.0 * count.log2() / target_bits;
        length -= (count - counted).max(0.0);
    }
    length
}
