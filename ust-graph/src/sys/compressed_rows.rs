/// Items grouped by a key, in the layout of compressed sparse rows (CSR).
#[derive(Clone, Debug)]
pub struct CompressedRows<T> {
    /// Where each row starts in `items`, and where the last one ends.
    pub starts: Vec<usize>,
    /// The rows, one after another.
    pub items: Vec<T>,
}

impl<T: Copy + Default> CompressedRows<T> {
    /// Groups the items by counting sort, which keeps their order within a row.
    pub fn new(rows: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // With the counts shifted by two, the sums leave each row's start one place further on.
        // Filling the row moves that to its end, which is the next row's start.
        let mut starts = vec![0; rows + 2];
        items.clone().for_each(|(row, _)| starts[row + 2] += 1);
        (2..rows + 2).for_each(|row| starts[row] += starts[row - 1]);
        let mut sorted = super::table_of(T::default(), starts[rows + 1]);
        items.for_each(|(row, item)| {
            sorted[starts[row + 1]] = item;
            starts[row + 1] += 1;
        });
        starts.pop();
        Self { starts, items: sorted }
    }

    /// Sorts within each row.
    pub fn sort_each_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        for row in self.starts.windows(2) {
            self.items[row[0]..row[1]].sort_unstable_by_key(&key);
        }
    }

    /// The items with this key.
    #[inline]
    pub fn of(&self, row: usize) -> &[T] {
        &self.items[self.starts[row]..self.starts[row + 1]]
    }

    /// The same, to be changed.
    pub fn of_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.items[self.starts[row]..self.starts[row + 1]]
    }
}
