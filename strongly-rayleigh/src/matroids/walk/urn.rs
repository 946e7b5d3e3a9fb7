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
}

/// All that a step reads of an element is in one place, since on a large ground set each read waits for memory.
#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Its weight over its class's ceiling.
    share: f64,
    class: u32,
    /// In its class, or `ABSENT`.
    place: u32,
}

const ABSENT: u32 = u32::MAX;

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
            Entry {
                share: (-halvings(ln_weight).fract()).exp2(),
                class: class as u32,
                place: ABSENT,
            }
        };
        let classes = depths.iter().map(class).collect();
        let mut urn = Self { classes, entries: ln_weights.iter().map(entry).collect() };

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
            let share = self.entries[element].share;
            if share == 1.0 || rng.random::<f64>() < share {
                class.offered -= 1;
                class.elements.swap(place, class.offered);
                self.entries[class.elements[place] as usize].place = place as u32;
                self.entries[element].place = class.offered as u32;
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
            (self.holds(element) && rng.random::<f64>() < self.mass(element, 0)).then_some(element)
        })
    }

    fn holds(&self, element: usize) -> bool {
        self.entries[element].place != ABSENT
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
        let Entry { class, share, .. } = self.entries[element];
        share * halved(self.classes[class as usize].depth - depth)
    }

    pub fn ground_size(&self) -> usize {
        self.entries.len()
    }

    /// Takes out the element that was just drawn.
    pub fn take(&mut self, element: usize) {
        let class = &mut self.classes[self.entries[element].class as usize];
        let place = std::mem::replace(&mut self.entries[element].place, ABSENT);
        class.elements.swap_remove(place as usize);
        if let Some(&moved) = class.elements.get(place as usize) {
            self.entries[moved as usize].place = place;
        }
        // One that came from a list was still on offer, and so were all the others.
        class.offered = class.offered.min(class.elements.len());
    }

    /// Puts an element in, and offers again all that were set aside.
    pub fn put_back(&mut self, element: usize) {
        self.add(element);
        self.offer_all();
    }

    fn add(&mut self, element: usize) {
        let class = &mut self.classes[self.entries[element].class as usize];
        self.entries[element].place = class.elements.len() as u32;
        class.elements.push(element as u32);
    }

    fn offer_all(&mut self) {
        self.classes.iter_mut().for_each(|class| class.offered = class.elements.len());
    }
}

/// 2 to the power of −`times`, or 0 if that is below the normal floats.
#[inline]
fn halved(times: u64) -> f64 {
    f64::from_bits(1023u64.saturating_sub(times) << 52)
}
