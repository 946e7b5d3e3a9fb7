//! How edges are written, given what the census has made public.

use crate::bits::{low_bits, number_length};
use crate::{Board, Link, Malformed, Reader, Writer};

impl Board {
    /// Writes the weight, unless everyone has it.
    #[inline]
    pub(super) fn write_weight(&self, writer: &mut Writer, link: &Link) {
        if !self.contains(link) {
            self.census.weights.write(writer, link.weight);
        }
    }

    /// Reads the weight of the edge with this name.
    pub(super) fn read_weight(
        &self,
        reader: &mut Reader<'_>,
        (source, target, parallel): (usize, usize, usize),
    ) -> Result<Link, Malformed> {
        let mut link = Link { source, target, parallel, weight: 0.0 };
        link.weight = match self.weight_of(&link) {
            Some(weight) => weight,
            None => self.census.weights.read(reader, source)?,
        };
        let possible = target < self.census.degrees.len() && target != source;
        (possible && link.weight > 0.0 && link.weight.is_finite()).then_some(link).ok_or(Malformed)
    }

    /// Writes edges of one vertex, in ascending order, as Rice-coded gaps between their targets.
    /// For d edges that is at most log₂(n/d) + 3 bits each, besides the weight.
    pub(super) fn write_list(&self, writer: &mut Writer, links: &[Link]) {
        writer.number(links.len() as u64);
        let width = self.gap_width(links.len() as u64);
        let mut previous = 0;
        for link in links {
            let gap = (link.target - previous) as u64;
            previous = link.target;
            writer.unary(gap >> width);
            writer.bits(gap & low_bits(width), width);
            if self.census.multigraph {
                writer.number(link.parallel as u64);
            }
            self.write_weight(writer, link);
        }
    }

    /// The bits that [`Board::write_list`] spends on all but weights.
    pub(super) fn names_length(&self, links: &[Link]) -> u64 {
        let width = self.gap_width(links.len() as u64);
        let mut length = number_length(links.len() as u64);
        let mut previous = 0;
        for link in links {
            length += (((link.target - previous) as u64) >> width) + 1 + u64::from(width);
            previous = link.target;
            if self.census.multigraph {
                length += number_length(link.parallel as u64);
            }
        }
        length
    }

    /// About the most that [`Board::names_length`] can be for this many edges.
    pub(super) fn longest_names(&self, count: u64) -> u64 {
        let width = self.gap_width(count);
        // The gaps add up to less than the number of vertices.
        let quotients = self.census.degrees.len() as u64 >> width;
        let parallel = if self.census.multigraph { number_length(count) } else { 0 };
        number_length(count) + quotients + count * (1 + u64::from(width) + parallel)
    }

    pub(super) fn read_list(
        &self,
        reader: &mut Reader<'_>,
        source: usize,
    ) -> Result<Vec<Link>, Malformed> {
        let count = reader.number()?;
        let width = self.gap_width(count);
        let mut target = 0;
        let read = |_| {
            target += (reader.unary()? << width | reader.bits(width)?) as usize;
            let parallel = if self.census.multigraph { reader.number()? as usize } else { 0 };
            self.read_weight(reader, (source, target, parallel))
        };
        (0..count).map(read).collect()
    }

    fn gap_width(&self, count: u64) -> u32 {
        (self.census.degrees.len() as u64 / count.saturating_add(1)).max(1).ilog2()
    }
}
