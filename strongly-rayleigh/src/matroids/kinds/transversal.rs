use crate::matroids::matroid::{IndependentSet, Matroid};

/// A removal is taken to leave few replacements if it lets no more partners than this be freed.
const FEW_PARTNERS: usize = 8;

/// The sets of elements that can all be matched to different partners, such as the sets of workers
/// who can all be given a job.
///
/// A set keeps its matching, and searches both from the new element and from the partner that was last freed. On a
/// well-connected graph the two meet after about the root of its size.
#[derive(Clone, Debug)]
pub struct TransversalMatroid {
    /// The partners of each element, numbered from 0 with no gaps.
    families: Vec<Vec<usize>>,
    /// The elements that have each partner in their families.
    suitors: Vec<Vec<usize>>,
}

impl TransversalMatroid {
    /// `families[e]` lists the partners to which element e may be matched, by any numbers.
    pub fn new(mut families: Vec<Vec<usize>>) -> Self {
        let mut partners = families.concat();
        partners.sort_unstable();
        partners.dedup();
        let mut suitors = vec![Vec::new(); partners.len()];
        for (element, family) in families.iter_mut().enumerate() {
            for partner in family {
                *partner = partners.partition_point(|other| other < partner);
                suitors[*partner].push(element);
            }
        }
        Self { families, suitors }
    }
}

impl Matroid for TransversalMatroid {
    fn ground_size(&self) -> usize {
        self.families.len()
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        let search =
            || Search { links: vec![None; self.suitors.len()], reached: Vec::new(), expanded: 0 };
        Box::new(Matching {
            matroid: self,
            partner_of: vec![None; self.families.len()],
            is_matched: vec![false; self.families.len()],
            element_of: vec![None; self.suitors.len()],
            forward: search(),
            backward: search(),
            replacements: Vec::new(),
        })
    }
}

struct Matching<'m> {
    matroid: &'m TransversalMatroid,
    partner_of: Vec<Option<usize>>,
    /// The same in a byte, since a backward search asks it of many elements.
    is_matched: Vec<bool>,
    element_of: Vec<Option<usize>>,
    /// From the new element, with each partner linked to the element that can move to it. What a failed search reached
    /// leads to no free partner, so it stays marked until an element is removed.
    forward: Search,
    /// From the partner that was last freed, with each partner linked to where its element can move.
    backward: Search,
    replacements: Vec<usize>,
}

/// A breadth-first search among partners, along alternating paths.
struct Search {
    links: Vec<Option<usize>>,
    reached: Vec<usize>,
    /// How many of those have been searched from.
    expanded: usize,
}

impl Search {
    /// Whether the partner is new.
    fn reach(&mut self, partner: usize, link: usize) -> bool {
        let is_new = self.links[partner].is_none();
        if is_new {
            self.links[partner] = Some(link);
            self.reached.push(partner);
        }
        is_new
    }

    fn next(&mut self) -> Option<usize> {
        let partner = *self.reached.get(self.expanded)?;
        self.expanded += 1;
        Some(partner)
    }

    fn forget_from(&mut self, first: usize) {
        self.reached.drain(first..).for_each(|partner| self.links[partner] = None);
        self.expanded = first;
    }
}

impl Matching<'_> {
    /// Reaches the element's partners, and returns one that is free or can be freed.
    fn step_forward(&mut self, element: usize) -> Option<usize> {
        self.matroid.families[element].iter().copied().find(|&partner| {
            self.forward.reach(partner, element)
                && (self.element_of[partner].is_none() || self.backward.links[partner].is_some())
        })
    }

    /// Reaches the partners whose elements can move to this one, and returns one that the forward search has.
    fn step_backward(&mut self, freed: usize) -> Option<usize> {
        let mut meeting = None;
        for &element in
            self.matroid.suitors[freed].iter().filter(|&&element| self.is_matched[element])
        {
            let partner = self.partner_of[element]?;
            if self.backward.reach(partner, freed) && self.forward.links[partner].is_some() {
                meeting.get_or_insert(partner);
            }
        }
        meeting
    }

    /// The first partner that both searches have, so that their paths to it share no other.
    fn search(&mut self, element: usize) -> Option<usize> {
        let dead_ends = self.forward.reached.len();
        let mut meeting = self.step_forward(element);
        while meeting.is_none() {
            let is_behind = self.backward.reached.len() < self.forward.reached.len() - dead_ends;
            meeting = if is_behind && let Some(freed) = self.backward.next() {
                self.step_backward(freed)
            } else {
                let partner = self.forward.next()?;
                self.step_forward(self.element_of[partner]?)
            };
        }
        meeting
    }

    /// Shifts each element of the two paths by one partner.
    fn augment(&mut self, meeting: usize) {
        let mut displaced = self.element_of[meeting];
        let mut left = meeting;
        while let Some((element, next)) = displaced.zip(self.backward.links[left]) {
            self.partner_of[element] = Some(next);
            displaced = self.element_of[next].replace(element);
            left = next;
        }
        let mut vacant = Some(meeting);
        while let Some(partner) = vacant {
            let element = self.forward.links[partner];
            self.element_of[partner] = element;
            vacant = element.and_then(|element| self.partner_of[element].replace(partner));
        }
    }
}

impl IndependentSet for Matching<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        let dead_ends = self.forward.reached.len();
        let Some(meeting) = self.search(element) else { return false };
        self.augment(meeting);
        self.is_matched[element] = true;
        self.forward.forget_from(dead_ends);
        self.backward.forget_from(0);
        true
    }

    fn remove(&mut self, element: usize) {
        self.forward.forget_from(0);
        self.backward.forget_from(0);
        self.is_matched[element] = false;
        if let Some(partner) = self.partner_of[element].take() {
            self.element_of[partner] = None;
            self.backward.reach(partner, partner);
        }
    }

    fn names_replacements(&self) -> bool {
        true
    }

    /// No element could reach a free partner before, so one that fits now reaches the partner that was freed.
    fn replacements(&mut self, _: usize) -> Option<&[usize]> {
        while let Some(freed) = self.backward.next() {
            self.step_backward(freed);
            if self.backward.reached.len() > FEW_PARTNERS {
                return None;
            }
        }
        self.replacements.clear();
        self.replacements.extend(
            self.backward.reached.iter().flat_map(|&partner| &self.matroid.suitors[partner]),
        );
        self.replacements.sort_unstable();
        self.replacements.dedup();
        Some(&self.replacements)
    }
}
