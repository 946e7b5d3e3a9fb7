/// A set of edge ids, a bit for each. Reading it back sorts them in linear time.
///
/// That is a large part of a small tree's time, and a general bit set reads with a branch for each id.
#[derive(Clone, Debug)]
pub(crate) struct EdgeSet(Vec<u64>);

impl EdgeSet {
    pub fn new(bound: usize) -> Self {
        Self(vec![0; bound.div_ceil(64)])
    }

    pub fn grow(&mut self, bound: usize) {
        self.0.resize(bound.div_ceil(64), 0);
    }

    #[inline]
    pub fn insert(&mut self, id: usize) {
        self.0[id / 64] |= 1 << (id % 64);
    }

    #[inline]
    pub fn contains(&self, id: usize) -> bool {
        self.0[id / 64] >> (id % 64) & 1 == 1
    }

    /// Whether the id was there.
    #[inline]
    pub fn remove(&mut self, id: usize) -> bool {
        let present = self.contains(id);
        self.0[id / 64] &= !(1 << (id % 64));
        present
    }

    /// Replaces `ids` by its own, ascending.
    pub fn write_ids(&self, ids: &mut Vec<usize>) {
        // Counting and finding bits take one instruction each where the processor has those.
        ust_graph::sys::vectorised(
            #[inline(always)]
            || self.write_runs(ids),
        );
    }

    #[inline(always)]
    fn write_runs(&self, ids: &mut Vec<usize>) {
        // Writing a whole run, of which the next word overwrites the excess, saves a branch that
        // cannot be predicted.
        const RUN: usize = 6;
        let count: usize = self.0.iter().map(|word| word.count_ones() as usize).sum();
        let mut length = 0;
        ids.resize(count + RUN, 0);
        for (index, mut word) in self.0.iter().copied().enumerate() {
            let mut place = length;
            length += word.count_ones() as usize;
            loop {
                for id in &mut ids[place..place + RUN] {
                    *id = 64 * index + word.trailing_zeros() as usize;
                    word &= word.wrapping_sub(1);
                }
                if word == 0 {
                    break;
                }
                place += RUN;
            }
        }
        ids.truncate(count);
    }
}
