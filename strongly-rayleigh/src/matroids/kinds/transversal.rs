use crate::matroids::matroid::{IndependentSet, Matroid};

/// The sets of elements that can all be matched to different partners, such as the sets of workers
/// who can all be given a job.
///
/// A set keeps its matching, so all the tests between two removals together take about one search of
/// the bipartite graph, besides those that succeed.
#[derive(Clone, Debug)]
pub struct TransversalMatroid {
    /// The partners of each element, numbered from 0 with no gaps.
    families: Vec<Vec<usize>>,
    partner_count: usize,
}

impl TransversalMatroid {
    /// `families[e]` lists the partners to which element e may be matched, by any numbers.
    pub fn new(mut families: Vec<Vec<usize>>) -> Self {
        let mut partners = families.concat();
        partners.sort_unstable();
        partners.dedup();
        for partner in families.iter_mut().flatten() {
            *partner = partners.partition_point(|other| other < partner);
        }
        Self { families, partner_count: partners.len() }
    }
}

impl Matroid for TransversalMatroid {
    fn ground_size(&self) -> usize {
        self.families.len()
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(Matching {
            families: &self.families,
            partner_of: vec![None; self.families.len()],
            element_of: vec![None; self.partner_count],
            reached_from: vec![None; self.partner_count],
            reached: Vec::new(),
        })
    }
}

struct Matching<'m> {
    families: &'m [Vec<usize>],
    partner_of: Vec<Option<usize>>,
    element_of: Vec<Option<usize>>,
    /// For each partner that a search has reached, the element that it came from.
    reached_from: Vec<Option<usize>>,
    /// Those partners, in order. What a failed search reached leads to no free partner, so it stays
    /// marked until an element is removed.
    reached: Vec<usize>,
}

impl Matching<'_> {
    /// A breadth-first search along alternating paths, for a partner that is free.
    fn search(&mut self, mut element: usize) -> Option<usize> {
        let mut next = self.reached.len();
        loop {
            for &partner in &self.families[element] {
                if self.reached_from[partner].is_none() {
                    self.reached_from[partner] = Some(element);
                    self.reached.push(partner);
                    if self.element_of[partner].is_none() {
                        return Some(partner);
                    }
                }
            }
            element = self.element_of[*self.reached.get(next)?]?;
            next += 1;
        }
    }

    /// Shifts each element of the path to the partner that it reached.
    fn augment(&mut self, free: usize) {
        let mut vacant = Some(free);
        while let Some(partner) = vacant {
            let element = self.reached_from[partner];
            self.element_of[partner] = element;
            vacant = element.and_then(|element| self.partner_of[element].replace(partner));
        }
    }

    fn forget_from(&mut self, first: usize) {
        for partner in self.reached.drain(first..) {
            self.reached_from[partner] = None;
        }
    }
}

impl IndependentSet for Matching<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        let dead_ends = self.reached.len();
        let Some(free) = self.search(element) else { return false };
        self.augment(free);
        self.forget_from(dead_ends);
        true
    }

    fn remove(&mut self, element: usize) {
        if let Some(partner) = self.partner_of[element].take() {
            self.element_of[partner] = None;
        }
        self.forget_from(0);
    }
}
