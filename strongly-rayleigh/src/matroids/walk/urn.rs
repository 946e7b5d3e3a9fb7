//! The elements outside a set, drawn by weight and without replacement.
//!
//! Weights within a factor of 2 form a class, in which an element is drawn uniformly and kept with its
//! share of the class's ceiling. No sum is carried from draw to draw, so no range of weights loses
//! accuracy, and equal weights take constant time.

use std::f64::consts::LN_2;

use rand::RngExt;

use crate::Stream;

/// Beside this, the mass of any class is below rounding, and a count of dummies times it is finite.
const OVERWHELMING: f64 = 1e200;

#[derive(Clone, Debug)]
pub(super) struct Urn {
    /// The heaviest first.
    classes: Vec<Class>,
    /// By element.
    entries: Vec<Entry>,
    /// By element. On a large ground set each read of an entry waits for memory, and these fit in the cache.
    standings: Vec<Standing>,
    /// Whether all weights are the same.
    is_even: bool,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Its weight over its class's ceiling.
    share: f64,
    class: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    Held,
    /// It was taken, and stays in its class until a draw falls on it. So no class is ever searched.
    Taken,
    /// It is in no class.
    Absent,
}

#[derive(Clone, Debug)]
struct Class {
    /// How many halvings its ceiling lies below the largest weight.
    depth: u64,
    /// A weight of 1, over its ceiling.
    unit: f64,
    /// Those that can be drawn come first, and then those that were set aside.
    elements: Vec<u32>,
    offered: usize,
}

impl Urn {
    /// It holds the elements of finite log-weight that are not among the `members`.
    pub fn new(ln_weights: &[f64], members: &[usize]) -> Self {
        let finite = || ln_weights.iter().copied().filter(|ln_weight| ln_weight.is_finite());
        let ln_top = finite().fold(f64::MIN, f64::max);
        let halvings = |ln_weight: f64| (ln_top - ln_weight) / LN_2;
        let mut depths = Vec::from_iter(finite().map(|ln_weight| halvings(ln_weight) as u64));
        depths.sort_unstable();
        depths.dedup();

        let class = |&depth: &u64| {
            let unit = (depth as f64 * LN_2 - ln_top).exp().min(OVERWHELMING);
            Class { depth, unit, elements: Vec::new(), offered: 0 }
        };
        let entry = |&ln_weight: &f64| {
            let class = depths.partition_point(|&depth| depth < halvings(ln_weight) as u64);
            Entry { share: (-halvings(ln_weight).fract()).exp2(), class: class as u32 }
        };
        let classes = depths.iter().map(class).collect();
        let mut urn = Self {
            classes,
            entries: ln_weights.iter().map(entry).collect(),
            standings: vec![Standing::Absent; ln_weights.len()],
            is_even: finite().all(|ln_weight| ln_weight == ln_top),
        };

        let mut is_held = Vec::from_iter(ln_weights.iter().map(|ln_weight| ln_weight.is_finite()));
        members.iter().for_each(|&member| is_held[member] = false);
        for element in (0..is_held.len()).filter(|&element| is_held[element]) {
            urn.add(element);
        }
        urn.offer_all();
        urn
    }

    /// Draws an element and sets it aside. It is `None` if the urn has run out, or if the draw falls on
    /// the `dummies`, which weigh 1 each.
    #[inline]
    pub fn draw(&mut self, dummies: usize, rng: &mut Stream) -> Option<usize> {
        loop {
            let number = self.draw_class(dummies, rng)?;
            let class = &mut self.classes[number];
            let place = rng.random_range(0..class.offered);
            let element = class.elements[place] as usize;
            if self.standings[element] == Standing::Taken {
                class.set_aside(place);
                class.elements.swap_remove(class.offered);
                self.standings[element] = Standing::Absent;
            } else if self.is_even || rng.random::<f64>() < self.entries[element].share {
                class.set_aside(place);
                return Some(element);
            }
        }
    }

    /// By the sum of the ceilings that it offers.
    #[inline]
    fn draw_class(&self, dummies: usize, rng: &mut Stream) -> Option<usize> {
        let first = self.classes.iter().position(|class| class.offered > 0)?;
        let classes = &self.classes[first..];
        if classes.len() == 1 && dummies == 0 {
            return Some(first);
        }
        let mass = |class: &Class| class.offered as f64 * halved(class.depth - classes[0].depth);
        let total: f64 = classes.iter().map(mass).sum();
        let mark = rng.random::<f64>() * (total + dummies as f64 * classes[0].unit);
        // The running sum ends at the total, bit for bit, so only the dummies lie beyond it.
        let mut sum = 0.0;
        let covers_mark = |class: &Class| {
            sum += mass(class);
            mark < sum
        };
        Some(first + classes.iter().position(covers_mark)?)
    }

    /// A few uniform proposals from the list. One that is accepted is drawn by weight among those that it holds.
    #[inline]
    pub fn propose_among(&self, list: &[usize], rng: &mut Stream) -> Option<usize> {
        /// Among weights that are alike, so many nearly always save summing the list.
        const PROPOSALS: usize = 8;
        (0..PROPOSALS.min(list.len())).find_map(|_| {
            let element = list[rng.random_range(0..list.len())];
            let is_kept = self.holds(element)
                && (self.is_even || rng.random::<f64>() < self.mass(element, 0));
            is_kept.then_some(element)
        })
    }

    fn holds(&self, element: usize) -> bool {
        self.standings[element] == Standing::Held
    }

    /// Draws by weight among those of the list that it holds, and takes that one off the list.
    pub fn draw_among(&self, list: &mut Vec<usize>, rng: &mut Stream) -> Option<usize> {
        list.retain(|&element| self.holds(element));
        let top = list
            .iter()
            .map(|&element| self.classes[self.entries[element].class as usize].depth)
            .min()?;
        let total: f64 = list.iter().map(|&element| self.mass(element, top)).sum();
        let mark = rng.random::<f64>() * total;
        let mut sum = 0.0;
        let place = list.iter().position(|&element| {
            sum += self.mass(element, top);
            mark < sum
        });
        Some(list.swap_remove(place?))
    }

    /// An element's weight, over the ceiling at this depth.
    #[inline]
    fn mass(&self, element: usize, depth: u64) -> f64 {
        let Entry { class, share } = self.entries[element];
        share * halved(self.classes[class as usize].depth - depth)
    }

    pub fn ground_size(&self) -> usize {
        self.entries.len()
    }

    /// Takes out an element that it holds.
    pub fn take(&mut self, element: usize) {
        self.standings[element] = Standing::Taken;
    }

    /// Puts an element in, and offers again all that were set aside.
    pub fn put_back(&mut self, element: usize) {
        self.add(element);
        self.offer_all();
    }

    fn add(&mut self, element: usize) {
        if std::mem::replace(&mut self.standings[element], Standing::Held) == Standing::Absent {
            self.classes[self.entries[element].class as usize].elements.push(element as u32);
        }
    }

    fn offer_all(&mut self) {
        self.classes.iter_mut().for_each(|class| class.offered = class.elements.len());
    }
}

impl Class {
    #[inline]
    fn set_aside(&mut self, place: usize) {
        self.offered -= 1;
        self.elements.swap(place, self.offered);
    }
}

/// 2 to the power of −`times`, or 0 if that is below the normal floats.
#[inline]
fn halved(times: u64) -> f64 {
    f64::from_bits(1023u64.saturating_sub(times) << 52)
}
