//! The family `nested`: groups within groups, with thin cuts between them.

use std::ops::Range;

use crate::{ComputedGraph, Error};

/// Halving this often leaves single vertices, so more levels would split nothing.
const MOST_LEVELS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Nesting {
    pub vertices: usize,
    pub groups: usize,
    pub depth: usize,
    pub ratio: f64,
}

impl Nesting {
    /// The weights that the nesting multiplies are `lightest` or more.
    pub fn check(self, lightest: f64) -> Result<(), Error> {
        if self.groups < 2 {
            Err(Error::parameter(self.groups, "2 or more groups"))
        } else if self.depth > MOST_LEVELS {
            Err(Error::parameter(self.depth, "a depth of at most 32"))
        } else if !(1.0..f64::INFINITY).contains(&self.ratio) {
            Err(Error::parameter(self.ratio, "a ratio of 1 or more"))
        } else if !(lightest * self.factor(self.depth)).is_normal() {
            Err(Error::parameter(self.ratio, "a ratio and a depth that leave weights above 1e-307"))
        } else {
            Ok(())
        }
    }

    /// The complete graph in which `weight` is divided by the ratio for each level that a pair spans.
    pub fn graph(
        self,
        weight: impl Fn(usize, usize) -> f64 + Send + Sync + 'static,
    ) -> ComputedGraph<'static> {
        let factors = Vec::from_iter((0..=self.depth).map(|levels| self.factor(levels)));
        ComputedGraph::by_rows(self.vertices, move |source, first, weights| {
            let homes = self.homes(source);
            let end = first + weights.len();
            let mut start = first;
            // The targets come in stretches that share the same number of groups with the source.
            while start < end {
                let homes = &homes[..self.depth];
                let shared = homes.iter().take_while(|home| home.contains(&start)).count();
                let borders = homes.iter().flat_map(|home| [home.start, home.end]);
                let stop = borders.filter(|&border| border > start).fold(end, usize::min);
                let factor = factors[self.depth - shared];
                for (target, slot) in (start..).zip(&mut weights[start - first..stop - first]) {
                    *slot = weight(source, target) * factor;
                }
                start = stop;
            }
        })
    }

    /// Division gives the same bits on every processor, as `powi` may not.
    fn factor(self, levels: usize) -> f64 {
        (0..levels).fold(1.0, |factor, _| factor / self.ratio)
    }

    /// The vertex's group at each level, from the largest in. Sizes at a split differ by at most 1.
    fn homes(self, vertex: usize) -> [Range<usize>; MOST_LEVELS] {
        let mut homes = [const { 0..0 }; MOST_LEVELS];
        let mut outer = 0..self.vertices;
        for home in &mut homes[..self.depth] {
            let size = outer.len();
            let groups = self.groups.min(size);
            let group = (vertex - outer.start) * groups / size;
            let start_of = |group: usize| outer.start + (group * size).div_ceil(groups);
            *home = start_of(group)..start_of(group + 1);
            outer = home.clone();
        }
        homes
    }
}
