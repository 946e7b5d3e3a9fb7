use std::sync::Arc;

/// A matroid on the elements `0..ground_size()`, known through a set that it keeps independent.
///
/// Implement it to give your own matroid to [`MatroidWalk`](crate::MatroidWalk). The walk changes one
/// element at a time, so a set can keep whatever makes the next test quick: a matching, a
/// factorisation, or just some counts. [`check`](crate::check) tries an implementation against this contract:
///
/// - The empty set is independent, and so is every subset of an independent set.
/// - Of two independent sets, the larger has an element that the smaller can take.
/// - A set's answer depends only on its members. So a refusal leaves it as it was, and a removal undoes an insertion.
/// - Every call of a method below gives the same answer, or a fresh set that shares no state.
pub trait Matroid {
    /// The number of elements.
    fn ground_size(&self) -> usize;

    /// Whether a number below the size stands for an element. One that does not is a *gap*, such as the id of
    /// a deleted edge. Its sets must treat a gap as a loop, and no sample, count or [`Dual`](crate::Dual) has it.
    fn has_element(&self, _element: usize) -> bool {
        true
    }

    /// The empty set.
    fn empty_set(&self) -> Box<dyn IndependentSet + '_>;

    /// Whether these distinct elements are independent. Only [`check`](crate::check) asks, and by default they are
    /// inserted into an empty set.
    #[doc(hidden)]
    fn holds_independent(&self, elements: &[usize]) -> bool {
        let mut set = self.empty_set();
        elements.iter().all(|&element| set.try_insert(element))
    }

    /// The empty set of the dual, in which a set is independent if the other elements span.
    ///
    /// The default keeps a basis of the other elements, and searches them when it loses a member.
    fn empty_dual_set(&self) -> Box<dyn IndependentSet + '_> {
        let mut set = self.empty_set();
        let in_basis =
            Vec::from_iter((0..self.ground_size()).map(|element| set.try_insert(element)));
        Box::new(Coindependent::around(set, &in_basis))
    }
}

/// An independent set of a [`Matroid`], which changes by one element at a time.
pub trait IndependentSet {
    /// Adds an element if the set stays independent, and says whether it did. It is never asked for a
    /// member.
    fn try_insert(&mut self, element: usize) -> bool;

    /// Removes a member.
    fn remove(&mut self, element: usize);

    /// Whether [`IndependentSet::replacements`] is of use.
    #[doc(hidden)]
    fn names_replacements(&self) -> bool {
        false
    }

    /// Just after `removed` was taken out of a basis, some elements among which are all that fit now, each once.
    /// Where few fit, that saves a walk from testing the rest. It may hold members too.
    #[doc(hidden)]
    fn replacements(&mut self, _removed: usize) -> Option<&[usize]> {
        None
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),*) => {$(
        impl<M: Matroid + ?Sized> Matroid for $pointer {
            fn ground_size(&self) -> usize {
                (**self).ground_size()
            }

            fn has_element(&self, element: usize) -> bool {
                (**self).has_element(element)
            }

            fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
                (**self).empty_set()
            }

            fn holds_independent(&self, elements: &[usize]) -> bool {
                (**self).holds_independent(elements)
            }

            fn empty_dual_set(&self) -> Box<dyn IndependentSet + '_> {
                (**self).empty_dual_set()
            }
        }
    )*};
}

through_pointers!(&M, Box<M>, Arc<M>);

/// A set of the dual: what is left of the ground set must still hold a basis.
pub(crate) struct Coindependent<'m> {
    basis: Box<dyn IndependentSet + 'm>,
    /// The elements that are neither in this set nor in the basis.
    spares: Vec<usize>,
    /// Where each spare is among them.
    places: Vec<Option<usize>>,
    /// The matroid has contradicted itself. Nothing fits from then on, which the walk reports.
    is_broken: bool,
}

impl<'m> Coindependent<'m> {
    /// The empty set, given a set that holds the marked basis.
    pub fn around(basis: Box<dyn IndependentSet + 'm>, in_basis: &[bool]) -> Self {
        let places = vec![None; in_basis.len()];
        let mut set = Self { basis, spares: Vec::new(), places, is_broken: false };
        for element in (0..in_basis.len()).filter(|&element| !in_basis[element]) {
            set.remove(element);
        }
        set
    }

    fn take_spare(&mut self, place: usize) {
        let taken = self.spares.swap_remove(place);
        self.places[taken] = None;
        if let Some(&moved) = self.spares.get(place) {
            self.places[moved] = Some(place);
        }
    }
}

impl IndependentSet for Coindependent<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        if self.is_broken {
            return false;
        } else if let Some(place) = self.places[element] {
            self.take_spare(place);
            return true;
        }
        self.basis.remove(element);
        let replacement = self.spares.iter().position(|&spare| self.basis.try_insert(spare));
        match replacement {
            Some(place) => self.take_spare(place),
            None => self.is_broken = !self.basis.try_insert(element),
        }
        replacement.is_some()
    }

    fn remove(&mut self, element: usize) {
        self.places[element] = Some(self.spares.len());
        self.spares.push(element);
    }
}
