//! Holds a [`Matroid`] to its contract. A walk on something else still gives sets, under a wrong law.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom, index};

use super::matroid::{IndependentSet, Matroid};
use crate::error::check_memory;
use crate::{Error, Stream, numbered_stream};

/// Up to this many elements every set is tested.
const EXHAUSTIVE_UP_TO: usize = 14;

/// Each kind of random trial makes about this many tests, and is run at least `LEAST_TRIALS` times.
const TESTS: usize = 40_000;
const LEAST_TRIALS: usize = 4;

/// The sets that show something to be no matroid. Each is ascending.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The empty set is dependent.
    #[error("the empty set is not independent; the test must accept every subset of a basis")]
    Empty,
    /// An independent set has a dependent subset.
    #[error("{set:?} is independent, but its subset {subset:?} is not")]
    Subset {
        /// The independent set.
        set: Vec<usize>,
        /// It, less one element.
        subset: Vec<usize>,
    },
    /// An independent set can take nothing from a larger one.
    #[error(
        "{smaller:?} and {larger:?} are independent, but no element of the larger can join the smaller"
    )]
    Exchange {
        /// The set that cannot grow.
        smaller: Vec<usize>,
        /// The one that it should grow from.
        larger: Vec<usize>,
    },
    /// A refused insertion changed a set's state.
    #[error(
        "the set {set:?} refused element {refused}, and that changed its answer for element {element}"
    )]
    Refusal {
        /// Its members.
        set: Vec<usize>,
        /// What it refused.
        refused: usize,
        /// What it then answered wrongly for.
        element: usize,
    },
    /// A set's answer depends on how it came by its members.
    #[error(
        "after some removals, the set {set:?} gave another answer for element {element} than a fresh one does"
    )]
    History {
        /// Its members.
        set: Vec<usize>,
        /// What it answered wrongly for.
        element: usize,
    },
    /// The dual's sets are not those of this matroid's dual.
    #[error("the dual has the basis {set:?}, whose complement is no basis")]
    Dual {
        /// That basis.
        set: Vec<usize>,
    },
}

/// Looks for a breach of the contract of [`Matroid`].
///
/// With up to 14 elements, the axioms are tested on every set, so passing proves them. With more they are tested by
/// random trials, which can miss a fault that few sets show. A set's state is always tested by random trials.
///
/// ```
/// use strongly_rayleigh::{Error, Fault, OracleMatroid, check};
///
/// // The matchings of a path of three edges.
/// let matchings = OracleMatroid::new(3, |set: &[usize]| set.len() < 2 || set == [0, 2]);
/// let fault = Fault::Exchange { smaller: vec![1], larger: vec![0, 2] };
/// assert_eq!(check(&matchings, 1), Err(Error::NotMatroid(fault)));
/// ```
///
/// # Errors
/// [`Error::NotMatroid`], with the sets at fault, or the ground set does not fit in memory.
pub fn check(matroid: &dyn Matroid, seed: u64) -> Result<(), Error> {
    check_memory("the ground set", 64.0 * matroid.ground_size() as f64)?;
    find_fault(matroid, seed).map_err(Error::NotMatroid)
}

fn find_fault(matroid: &dyn Matroid, seed: u64) -> Result<(), Fault> {
    if !matroid.holds_independent(&[]) {
        return Err(Fault::Empty);
    }
    let mut trials = Trials { matroid, rng: numbered_stream(seed, 0), tests: 0 };
    if matroid.ground_size() <= EXHAUSTIVE_UP_TO {
        check_every_set(matroid)?;
    }
    for trial in [Trials::any_set, Trials::subsets, Trials::state, Trials::exchange, Trials::dual] {
        trials.tests = 0;
        let mut runs = 0;
        while runs < LEAST_TRIALS || trials.tests + runs < TESTS {
            trial(&mut trials)?;
            runs += 1;
        }
    }
    Ok(())
}

/// Sets are the bits of a number here.
fn check_every_set(matroid: &dyn Matroid) -> Result<(), Fault> {
    let size = matroid.ground_size();
    let listed = |set: usize| Vec::from_iter((0..size).filter(|element| set >> element & 1 == 1));
    let is_independent =
        Vec::from_iter((0..1 << size).map(|set| matroid.holds_independent(&listed(set))));
    // For each set, one of its largest independent subsets.
    let mut largest = Vec::from_iter(0..1usize << size);
    for set in 1..1 << size {
        let mut subsets = listed(set).into_iter().map(|element| set ^ 1 << element);
        if !is_independent[set] {
            largest[set] = subsets
                .map(|subset| largest[subset])
                .max_by_key(|part| part.count_ones())
                .unwrap_or(0);
        } else if let Some(subset) = subsets.find(|&subset| !is_independent[subset]) {
            return Err(Fault::Subset { set: listed(set), subset: listed(subset) });
        }
    }
    for set in (0..1 << size).filter(|&set| is_independent[set]) {
        let refused = (0..size).filter(|element| !is_independent[set | 1 << element]);
        let closure = refused.fold(set, |closure, element| closure | 1 << element);
        if largest[closure].count_ones() > set.count_ones() {
            return Err(Fault::Exchange { smaller: listed(set), larger: listed(largest[closure]) });
        }
    }
    Ok(())
}

struct Trials<'m> {
    matroid: &'m dyn Matroid,
    rng: Stream,
    /// Those made so far, with a test of a whole set counted by its size.
    tests: usize,
}

impl Trials<'_> {
    /// The elements, in a random order.
    fn shuffled(&mut self) -> Vec<usize> {
        let mut elements = Vec::from_iter(0..self.matroid.ground_size());
        elements.shuffle(&mut self.rng);
        elements
    }

    /// Those of the elements that the set takes, in turn.
    fn fill(&mut self, set: &mut dyn IndependentSet, elements: &[usize]) -> Vec<usize> {
        self.tests += elements.len();
        elements.iter().copied().filter(|&element| set.try_insert(element)).collect()
    }

    fn greedy(&mut self, elements: &[usize]) -> Vec<usize> {
        self.fill(&mut *self.matroid.empty_set(), elements)
    }

    fn is_independent(&mut self, elements: &[usize]) -> bool {
        self.tests += elements.len();
        self.matroid.holds_independent(elements)
    }

    /// A set that no insertions lead to is independent only by mistake, as when a test accepts just the bases.
    fn any_set(&mut self) -> Result<(), Fault> {
        let ground_size = self.matroid.ground_size();
        // Small sizes are the likelier, since large sets are seldom independent.
        let size = (ground_size as f64 + 1.0).powf(self.rng.random()) as usize;
        let set = index::sample(&mut self.rng, ground_size, size.min(ground_size)).into_vec();
        match set.split_first() {
            Some((_, rest)) if self.is_independent(&set) && !self.is_independent(rest) => {
                Err(Fault::Subset { set: sorted(&set), subset: sorted(rest) })
            }
            _ => Ok(()),
        }
    }

    /// Takes an independent set apart, an element at a time.
    fn subsets(&mut self) -> Result<(), Fault> {
        let order = self.shuffled();
        let mut set = self.greedy(&order);
        set.shuffle(&mut self.rng);
        let mut is_independent = self.is_independent(&set);
        for kept in (0..set.len()).rev().take(TESTS / set.len().max(1) / LEAST_TRIALS + 1) {
            let was_independent =
                std::mem::replace(&mut is_independent, self.is_independent(&set[..kept]));
            if was_independent && !is_independent {
                return Err(Fault::Subset {
                    set: sorted(&set[..=kept]),
                    subset: sorted(&set[..kept]),
                });
            }
        }
        Ok(())
    }

    /// Whatever an independent set spans holds no larger one.
    fn exchange(&mut self) -> Result<(), Fault> {
        let mut elements = self.shuffled();
        // Half of the trials are among all elements, and the others among some.
        elements.truncate(self.rng.random_range(0..=2 * elements.len()));
        let first = self.greedy(&elements);
        elements.reverse();
        let second = self.greedy(&elements);
        let [smaller, larger] =
            if first.len() < second.len() { [first, second] } else { [second, first] };
        if smaller.len() == larger.len() {
            return Ok(());
        }
        Err(Fault::Exchange { smaller: sorted(&smaller), larger: sorted(&larger) })
    }

    /// Lets one set live through insertions, refusals and removals, and holds its answers to those of fresh ones.
    fn state(&mut self) -> Result<(), Fault> {
        const CHANGES: usize = 64;
        let mut outside = self.shuffled();
        let mut set = self.matroid.empty_set();
        let mut members = self.fill(&mut *set, &outside[..outside.len() / 2]);
        let ascending = sorted(&members);
        let mut refused = Vec::from_iter(
            outside[..outside.len() / 2]
                .iter()
                .copied()
                .filter(|element| ascending.binary_search(element).is_err()),
        );
        outside.retain(|element| ascending.binary_search(element).is_err());
        for _ in 0..CHANGES {
            if !members.is_empty() && self.rng.random_ratio(1, 3) {
                outside.push(members.swap_remove(self.rng.random_range(0..members.len())));
                set.remove(outside[outside.len() - 1]);
            }
            let Some(&element) = outside.choose(&mut self.rng) else { continue };
            let fits = set.try_insert(element);
            if fits != self.is_independent(&[&members[..], &[element]].concat()) {
                return Err(self.blame(&members, &refused, element));
            } else if fits {
                members.push(element);
                outside.retain(|&other| other != element);
            } else {
                refused.push(element);
            }
        }
        Ok(())
    }

    /// Finds a refusal that changes a fresh set's answer, if one of the latest does.
    fn blame(&mut self, members: &[usize], refused: &[usize], element: usize) -> Fault {
        const SUSPECTS: usize = 64;
        for &suspect in refused.iter().rev().take(SUSPECTS) {
            let order = self.shuffled();
            if let Some(fault) = self.spoilt_by(suspect, &order) {
                return fault;
            }
        }
        Fault::History { set: sorted(members), element }
    }

    /// Has a basis refuse an element, and takes it apart to see whether it still answers as one that has not.
    fn spoilt_by(&mut self, refused: usize, order: &[usize]) -> Option<Fault> {
        let others = Vec::from_iter(order.iter().copied().filter(|&other| other != refused));
        let basis = self.greedy(&others);
        let [mut tried, mut untried] = [(); 2].map(|()| self.matroid.empty_set());
        self.fill(&mut *tried, &basis);
        self.fill(&mut *untried, &basis);
        if tried.try_insert(refused) {
            return None;
        }
        for &member in &basis {
            tried.remove(member);
            untried.remove(member);
        }
        let element = order
            .iter()
            .copied()
            .find(|&element| tried.try_insert(element) != untried.try_insert(element))?;
        Some(Fault::Refusal { set: sorted(&basis), refused, element })
    }

    fn dual(&mut self) -> Result<(), Fault> {
        let mut elements = self.shuffled();
        let rank = self.greedy(&elements).len();
        let set = sorted(&self.fill(&mut *self.matroid.empty_dual_set(), &elements));
        elements.retain(|element| set.binary_search(element).is_err());
        // A dual's set may search all elements for each one that it takes.
        self.tests += set.len() * rank;
        if elements.len() == rank && self.is_independent(&elements) {
            Ok(())
        } else {
            Err(Fault::Dual { set })
        }
    }
}

fn sorted(elements: &[usize]) -> Vec<usize> {
    let mut elements = elements.to_vec();
    elements.sort_unstable();
    elements
}
