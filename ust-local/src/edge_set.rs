/// A set of edge ids, a bit for each. Reading it back sorts them in linear time.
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

    /// The ids, ascending. There should be about `expected` of them.
    pub fn into_ids(self, expected: usize) -> Vec<usize> {
        let mut ids = Vec::with_capacity(expected);
        for (index, mut word) in self.0.into_iter().enumerate().filter(|&(_, word)| word != 0) {
            ids.extend((0..word.count_ones()).map(|_| {
                let bit = word.trailing_zeros() as usize;
                word &= word - 1;
                64 * index + bit
            }));
        }
        ids
    }
}
