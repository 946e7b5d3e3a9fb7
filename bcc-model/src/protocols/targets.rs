//! Draws that carry no weights: a vertex says only which neighbours it drew, and how often.

use ust_graph::Incidence;

use crate::bits::{low_bits, width_of};
use crate::{Error, Malformed, Network, Reader, Vertex, Writer};

/// Enough to say any width of a gap.
const WIDTH_BITS: u32 = 5;

/// A vertex that was drawn, and how many times.
pub type Tally = (usize, u64);

impl<G: Incidence> Network<'_, G> {
    /// One exchange in which every vertex announces what `pick` gives: other vertices, strictly
    /// ascending, each with a positive count. `keep` turns a sender's list into what is returned.
    ///
    /// The gaps between targets are Rice-coded, at the width that suits the sender best. A gap of
    /// zero says that a count above 1 follows, so d single draws cost about log₂(n/d) + 1.5 bits
    /// each, and a target drawn many times costs one count.
    pub(crate) fn gather_targets<M: Send>(
        &mut self,
        stage: &'static str,
        pick: impl Fn(&Vertex<'_, G>) -> Vec<Tally> + Sync,
        keep: impl Fn(usize, &[Tally]) -> M + Sync,
    ) -> Result<Vec<M>, Error> {
        let vertices = self.vertex_count();
        self.broadcast(
            stage,
            |vertex, writer| write_tallies(writer, &pick(vertex)),
            |from, reader| Ok(keep(from, &read_tallies(reader, from, vertices)?)),
        )
    }
}

fn write_tallies(writer: &mut Writer, tallies: &[Tally]) {
    let mut gaps = Vec::with_capacity(tallies.len());
    let mut passed = 0;
    for &(target, count) in tallies {
        if target < passed || count == 0 {
            return writer.stop("its draws are out of order, or one has a count of zero");
        }
        gaps.push((target + 1 - passed) as u64);
        passed = target + 1;
    }
    let symbols = (tallies.len() + tallies.iter().filter(|tally| tally.1 > 1).count()) as u64;
    writer.number(symbols);
    if symbols == 0 {
        return;
    }
    let length_at =
        |&width: &u32| symbols * u64::from(width) + gaps.iter().map(|g| g >> width).sum::<u64>();
    let width = (0..width_of(passed as u64)).min_by_key(length_at).unwrap_or(0);
    writer.bits(width.into(), WIDTH_BITS);
    for (&gap, &(_, count)) in gaps.iter().zip(tallies) {
        writer.unary(gap >> width);
        writer.bits(gap & low_bits(width), width);
        if count > 1 {
            writer.unary(0);
            writer.bits(0, width);
            writer.number(count - 2);
        }
    }
}

fn read_tallies(
    reader: &mut Reader<'_>,
    sender: usize,
    vertices: usize,
) -> Result<Vec<Tally>, Malformed> {
    let symbols = reader.number()?;
    let width = if symbols > 0 { reader.bits(WIDTH_BITS)? as u32 } else { 0 };
    let mut tallies: Vec<Tally> = Vec::with_capacity(symbols.min(vertices as u64) as usize);
    let mut passed = 0;
    for _ in 0..symbols {
        let gap = (reader.unary()? << width | reader.bits(width)?) as usize;
        if gap == 0 {
            tallies.last_mut().ok_or(Malformed)?.1 = reader.number()?.saturating_add(2);
            continue;
        }
        passed += gap;
        if passed > vertices || passed - 1 == sender {
            return Err(Malformed);
        }
        tallies.push((passed - 1, 1));
    }
    Ok(tallies)
}
