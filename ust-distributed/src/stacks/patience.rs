//! When to top the stacks up, and when to give them up.
//!
//! Nothing here sees an arrow or the ledger. Rounds are forecast from the breadth, since the true
//! ones depend on the tree.

use bcc_model::Board;

use super::heights::target_bits;

/// On a complete graph a vertex pops a Poisson number of arrows whose mean is exponential with mean
/// one. Twelve then serve every vertex in about 19 trees of 20, and fit in three rounds.
const FIRST_BREADTH: u64 = 12;

/// Stacks that need more than this take several times the rounds of the paper's walk.
const LAST_BREADTH: u64 = 1100;

/// A walk that was only unlucky stops at the first stack that runs out, or at one of very few.
const UNLUCKY_STACKS: usize = 3;

/// Heavy-tailed weights were measured to drain about one stack in a hundred, and one top-up then
/// ends nearly every run. Up to one stack in this many is taken for the like.
const LOCAL_SHARE: usize = 32;

/// Stacks are topped up only while the fallback costs this many times as much as they are forecast to.
const FALLBACK_FACTOR: u64 = 4;

/// On real kernels stacks were measured to be worth several top-ups while at most one in 8 is half empty, and one in
/// 80 is empty.
const SCATTERED_SHARES: [usize; 2] = [8, 80];

/// A deep trap empties most of the stacks that it drains. Where the first exchange left this many half empty for each
/// empty one, the traps were measured to be shallow.
const DRAINED_PER_EMPTY: usize = 7;

/// The forecast of top-ups held for up to this many empty stacks, and the attempts that ended took up to this many
/// exchanges.
const MOST_EMPTY: usize = 20;
const MOST_EXCHANGES: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    pub first_breadth: u64,
    pub last_breadth: u64,
    /// The arrows that one attempt may take, which bounds its time.
    pub most_steps: u64,
    /// The fewest and the most rounds that a tree would take another way, if there is one.
    pub fallback_rounds: Option<[u64; 2]>,
    vertices: usize,
    bandwidth: u64,
}

/// What the pop counts say when popping has stopped short of a tree.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortage {
    /// The stacks that have run out.
    pub empty: usize,
    /// Those of which half or more was popped, the empty ones included.
    pub half_empty: usize,
}

impl Patience {
    pub fn new(board: &Board, bandwidth: u64) -> Self {
        let vertices = board.degrees().len();
        // About the time of the paper's walk. Heavy-tailed weights take about one step for each
        // edge, and the constant is a tenth of a second.
        let most_steps = (4 * board.edge_count()).min(1 << 28) + 256 * vertices as u64 + (1 << 22);
        Self {
            first_breadth: FIRST_BREADTH,
            last_breadth: LAST_BREADTH,
            most_steps,
            fallback_rounds: None,
            vertices,
            bandwidth,
        }
    }

    /// The forecast for an exchange of this breadth.
    pub fn rounds_of(&self, breadth: u64) -> u64 {
        (breadth * target_bits(breadth, self.vertices)).div_ceil(self.bandwidth)
    }

    /// The breadth of the next top-up, if one is worth making. `so_far` has those of this attempt, each with the
    /// shortage that it answered.
    pub(super) fn next_breadth(
        &self,
        so_far: &[(u64, Shortage)],
        shortage: Shortage,
    ) -> Option<u64> {
        let Some(&(last, _)) = so_far.last() else { return Some(self.first_breadth) };
        let next = Some(grown(last)).filter(|&next| next <= self.last_breadth)?;
        let Some([fewest, most]) = self.fallback_rounds else { return Some(next) };
        let spent: u64 = so_far.iter().map(|&(breadth, _)| self.rounds_of(breadth)).sum();
        let is_cheap =
            so_far.len() == 1 && FALLBACK_FACTOR * (spent + self.rounds_of(next)) <= most;
        let first = so_far.get(1).map_or(shortage, |&(_, first)| first);
        let is_shallow = first.half_empty >= DRAINED_PER_EMPTY * first.empty;
        // A trap of one depth drains the same stacks every time.
        let is_shrinking = so_far.len() == 1 || 4 * shortage.half_empty <= 3 * first.half_empty;
        // That forecast may fail, so it counts double. A lost attempt never costs more than the fallback.
        let would_end_sooner = 2 * self.rounds_to_end(next, shortage) <= fewest
            && spent + self.rounds_of(next) <= fewest;
        let is_near_the_end = shortage.empty <= MOST_EMPTY && so_far.len() < MOST_EXCHANGES;
        let is_scattered = shortage.half_empty <= self.vertices / SCATTERED_SHARES[0]
            && shortage.empty <= self.vertices / SCATTERED_SHARES[1];
        (is_cheap && self.needs_one_more(next, shortage)
            || is_near_the_end && is_scattered && is_shallow && is_shrinking && would_end_sooner)
            .then_some(next)
    }

    /// Behind a thin cut, many stacks drain together. If few have, the next message has room to
    /// count the arrows among them.
    fn needs_one_more(&self, next: u64, shortage: Shortage) -> bool {
        let is_small_trap = shortage.half_empty as u64 <= next;
        let is_local = shortage.half_empty <= self.vertices / LOCAL_SHARE;
        let may_be_bad_luck = shortage.empty <= UNLUCKY_STACKS;
        is_small_trap || is_local || may_be_bad_luck
    }

    /// With traps of every depth, as in a kernel on real points, a top-up was measured to halve the empty stacks, and
    /// one more to end the last four or five.
    fn rounds_to_end(&self, next: u64, shortage: Shortage) -> u64 {
        let top_ups = 1 + shortage.empty.div_ceil(5).next_power_of_two().ilog2() as usize;
        let breadths = std::iter::successors(Some(next), |&breadth| Some(grown(breadth)));
        breadths.take(top_ups).map(|breadth| self.rounds_of(breadth)).sum()
    }
}

/// Growing by three quarters keeps the first two exchanges within eight rounds.
fn grown(breadth: u64) -> u64 {
    (7 * breadth).div_ceil(4)
}
