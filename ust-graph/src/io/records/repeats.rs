use super::weighing::{pack, unpack};
use crate::Named;

/// What to make of several records between the same two vertices, in either direction.
///
/// Without a choice, opposite records of equal weight pair up, other repeats in one direction are
/// parallel edges, and what is left in both directions is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repeats {
    /// Each record is an edge.
    Parallel,
    /// One edge, with the sum of the weights.
    Sum,
    /// One edge, with the largest weight.
    Max,
    /// What is done without a choice.
    Pair,
}

impl Named for Repeats {
    const OPTION: &'static str = "repeats";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("pair", Self::Pair),
        ("parallel", Self::Parallel),
        ("sum", Self::Sum),
        ("max", Self::Max),
    ];
}

/// Opposite records pair up if their weights differ by no more than this share.
const TOLERANCE: f64 = 1e-9;

/// Or by this, which is a few roundings in single precision, unless they are two whole numbers.
const SINGLE_TOLERANCE: f64 = 1e-6;

/// A record between two given vertices.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repeat {
    pub id: u32,
    /// Whether it leads from the smaller vertex to the larger.
    pub forward: bool,
    pub weight: f64,
}

/// Merges the records of one pair of vertices after another, and keeps the score.
#[derive(Debug, Default)]
pub(crate) struct Merger {
    pub rule: Option<Repeats>,
    /// Whether the values are packed logarithms.
    pub logs: bool,
    /// Whether opposite records have nothing to do with each other.
    pub as_arcs: bool,
    /// Whether records in one direction are added up first.
    pub summands: bool,
    pub summed: usize,
    pub merged: usize,
    pub parallel: usize,
    /// The first record with no opposite, and its ends.
    pub one_way: Option<(u32, [u32; 2])>,
    /// The first two opposite records that did not pair up, and the first one's ends.
    pub clash: Option<([u32; 2], [u32; 2])>,
}

impl Merger {
    /// Leaves one record for each edge between `low` and `high`, in order of id, as they came.
    pub fn merge(&mut self, [low, high]: [u32; 2], group: &mut Vec<Repeat>) {
        if self.summands && group.len() > 1 && self.rule != Some(Repeats::Parallel) {
            self.summed += merge_each_direction(group, self.combination(Repeats::Sum));
        }
        let before = group.len();
        match self.rule {
            Some(Repeats::Parallel) => {}
            Some(rule) if self.as_arcs => {
                merge_each_direction(group, self.combination(rule));
            }
            Some(rule) => {
                let weights = group[1..].iter().map(|record| record.weight);
                group[0].weight = weights.fold(group[0].weight, self.combination(rule));
                group.truncate(1);
            }
            None if self.as_arcs => {}
            None => {
                let [forward, backward] = pair_up(group, self.logs);
                let ends = |id| if Some(id) == forward { [low, high] } else { [high, low] };
                let first = forward.into_iter().chain(backward).min();
                self.one_way = self.one_way.into_iter().chain(first.map(|id| (id, ends(id)))).min();
                let clash =
                    forward.zip(backward).map(|(a, b)| ([a.min(b), a.max(b)], ends(a.min(b))));
                self.clash = self.clash.into_iter().chain(clash).min();
            }
        }
        self.merged += before - group.len();
        let is_two_way = self.as_arcs && group.iter().any(|arc| arc.forward != group[0].forward);
        self.parallel += group.len() - 1 - usize::from(is_two_way);
    }

    fn combination(&self, rule: Repeats) -> fn(f64, f64) -> f64 {
        match rule {
            Repeats::Sum if self.logs => add_logs,
            Repeats::Sum => |a, b| a + b,
            _ => f64::max,
        }
    }
}

/// Leaves the first record of each direction, and returns how many others it has absorbed.
fn merge_each_direction(group: &mut Vec<Repeat>, combine: fn(f64, f64) -> f64) -> usize {
    let mut kept = 0;
    for place in 0..group.len() {
        let record = group[place];
        match group[..kept].iter_mut().find(|first| first.forward == record.forward) {
            Some(first) => first.weight = combine(first.weight, record.weight),
            None => (group[kept], kept) = (record, kept + 1),
        }
    }
    group.drain(kept..).count()
}

/// Drops the later record of each pair. Returns the first unpaired id forward, and backward.
fn pair_up(group: &mut Vec<Repeat>, logs: bool) -> [Option<u32>; 2] {
    group.sort_unstable_by_key(|record| (!record.forward, record.weight.to_bits(), record.id));
    let middle = group.partition_point(|record| record.forward);
    let (mut forward, mut backward, mut unpaired) = (0, middle, [u32::MAX; 2]);
    while forward < middle || backward < group.len() {
        let a = if forward < middle { group[forward].weight } else { f64::INFINITY };
        let b = group.get(backward).map_or(f64::INFINITY, |record| record.weight);
        if agree(a, b, logs) {
            let later = if group[forward].id < group[backward].id { backward } else { forward };
            group[later].id = u32::MAX;
            (forward, backward) = (forward + 1, backward + 1);
        } else {
            let (side, place) = if a < b { (0, &mut forward) } else { (1, &mut backward) };
            unpaired[side] = unpaired[side].min(group[*place].id);
            *place += 1;
        }
    }
    group.retain(|record| record.id != u32::MAX);
    group.sort_unstable_by_key(|record| record.id);
    unpaired.map(|id| (id != u32::MAX).then_some(id))
}

fn agree(a: f64, b: f64, logs: bool) -> bool {
    if a.max(b).is_infinite() {
        return false;
    }
    let [a, b] = if logs { [unpack(a), unpack(b)] } else { [a, b] };
    let size = if logs { a.abs().max(1.0) } else { a.min(b) };
    let are_whole = a.fract() == 0.0 && b.fract() == 0.0;
    (a - b).abs() <= size * if are_whole { TOLERANCE } else { SINGLE_TOLERANCE }
}

fn add_logs(a: f64, b: f64) -> f64 {
    let larger = unpack(a.max(b));
    let smaller = unpack(a.min(b));
    pack(larger + (smaller - larger).exp().ln_1p())
}
