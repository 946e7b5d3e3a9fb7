//! What `check` finds in things that are no matroids.

use strongly_rayleigh::{
    Error, Fault, IndependentSet, Matroid, MatroidWalk, OracleMatroid, Sets, check,
};

fn fault(matroid: &dyn Matroid) -> Fault {
    match check(matroid, 1) {
        Err(Error::NotMatroid(fault)) => fault,
        other => panic!("{other:?}"),
    }
}

fn is_matching(size: usize, set: &[usize]) -> bool {
    set.iter().all(|edge| !set.contains(&((edge + 1) % size)))
}

#[test]
fn the_sets_that_are_named_break_the_axioms() {
    // All sets of the small cycle are tested, and the large one has trials.
    for size in [6, 40] {
        let matchings = OracleMatroid::new(size, |set: &[usize]| is_matching(size, set));
        let Fault::Exchange { smaller, larger } = fault(&matchings) else { panic!() };
        assert!(
            smaller.len() < larger.len()
                && is_matching(size, &smaller)
                && is_matching(size, &larger)
        );
        let joins = |edge: &usize| {
            !smaller.contains(edge) && is_matching(size, &[&smaller[..], &[*edge]].concat())
        };
        assert!(!larger.iter().any(joins));

        let has_leader = |set: &[usize]| {
            set.len() <= 3 && (set.len() < 2 || set.iter().any(|member| member % 2 == 0))
        };
        let Fault::Subset { set, subset } = fault(&OracleMatroid::new(size, has_leader)) else {
            panic!()
        };
        assert!(
            has_leader(&set)
                && !has_leader(&subset)
                && subset.iter().all(|member| set.contains(member))
        );
    }
    let only_bases = OracleMatroid::new(200, |set: &[usize]| set.is_empty() || set.len() == 30);
    assert!(matches!(fault(&only_bases), Fault::Subset { .. }));
    assert_eq!(fault(&OracleMatroid::new(3, |set: &[usize]| set.len() == 2)), Fault::Empty);
}

#[test]
fn a_walk_that_cannot_move_is_noticed() {
    let matchings = OracleMatroid::new(6, |set: &[usize]| is_matching(6, set));
    assert_eq!(MatroidWalk::new(&matchings, Sets::Bases).unwrap().stranded_element(), Some(1));
    let one_basis = OracleMatroid::new(6, |set: &[usize]| set.iter().all(|member| member % 2 == 0));
    assert_eq!(MatroidWalk::new(&one_basis, Sets::Bases).unwrap().stranded_element(), None);
}

/// Any three of eight, if it makes neither mistake.
#[derive(Clone, Copy, Default)]
struct Counter {
    count: usize,
    counts_refusals: bool,
    forgets_removal_of: Option<usize>,
}

impl Matroid for Counter {
    fn ground_size(&self) -> usize {
        8
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(*self)
    }
}

impl IndependentSet for Counter {
    fn try_insert(&mut self, _: usize) -> bool {
        let fits = self.count < 3;
        self.count += usize::from(fits || self.counts_refusals);
        fits
    }

    fn remove(&mut self, element: usize) {
        self.count -= usize::from(self.forgets_removal_of != Some(element));
    }
}

#[test]
fn a_set_whose_state_drifts_is_caught() {
    assert_eq!(check(&Counter::default(), 1), Ok(()));
    assert!(matches!(
        fault(&Counter { counts_refusals: true, ..Counter::default() }),
        Fault::Refusal { .. }
    ));
    assert!(matches!(
        fault(&Counter { forgets_removal_of: Some(5), ..Counter::default() }),
        Fault::History { .. }
    ));
}
