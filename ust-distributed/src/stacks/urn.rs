use rand::Rng;
use rand_distr::weighted::WeightedTreeIndex;

/// A public stack whose order is not yet known.
///
/// Arrows are announced sorted, which takes fewer bits. Drawing them at random without replacement
/// shuffles them, and so makes them independent again, at no cost for those that are never needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Urn {
    /// An arrow that has been seen and not popped.
    top: Option<usize>,
    targets: Vec<u32>,
    /// How many unseen arrows lead to each target.
    counts: WeightedTreeIndex<u64>,
    unseen: u64,
    /// The height after the last top-up.
    full: u64,
}

impl Urn {
    pub fn height(&self) -> u64 {
        self.unseen + u64::from(self.top.is_some())
    }

    /// Whether half of the stack or more has been popped since the last top-up.
    pub fn is_half_empty(&self) -> bool {
        2 * self.height() <= self.full
    }

    pub fn take(&mut self, shuffle: &mut impl Rng) -> Option<usize> {
        if let Some(target) = self.top.take() {
            return Some(target);
        }
        let place = self.counts.try_sample(shuffle).ok()?;
        self.counts.update(place, self.counts.get(place) - 1).expect("a count only falls");
        self.unseen -= 1;
        Some(self.targets[place] as usize)
    }

    pub fn put_back(&mut self, target: usize) {
        self.top = Some(target);
    }

    /// Mixes new arrows with the unseen ones, and forgets the targets that have none left.
    pub fn top_up(&mut self, tallies: &[(usize, u64)]) {
        let old = self.targets.iter().enumerate();
        let old = old.map(|(place, &target)| (target, self.counts.get(place)));
        let new = tallies.iter().map(|&(target, count)| (target as u32, count));
        let (targets, counts): (_, Vec<u64>) = old.chain(new).filter(|tally| tally.1 > 0).unzip();
        self.targets = targets;
        self.unseen = counts.iter().sum();
        self.counts = WeightedTreeIndex::new(counts).expect("a height is far below 2^64");
        self.full = self.height();
    }
}
