use std::cmp::Reverse;
use std::num::NonZeroU32;

use crate::Error;
use crate::error::{check_memory, checked_set};
use crate::matroids::matroid::{IndependentSet, Matroid};

/// The sets that take no more than a capacity from each of some groups. Any two groups must be
/// nested or disjoint, as quotas by country and by region are.
///
/// A test takes time in proportion to the depth of the nesting.
#[derive(Clone, Debug)]
pub struct LaminarMatroid {
    /// The smallest group that holds each element.
    innermost: Vec<Option<GroupId>>,
    groups: Vec<Group>,
    /// The elements of each group.
    members: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, Debug)]
struct Group {
    /// How many more elements it can take.
    room: usize,
    /// The smallest group that holds it.
    parent: Option<GroupId>,
}

/// One more than a group's number, so that an absent one takes no more room. A walk waits on reading these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct GroupId(NonZeroU32);

impl GroupId {
    fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl LaminarMatroid {
    /// On the elements `0..size`, from each group's elements and its capacity.
    ///
    /// # Errors
    /// An element is out of range, or two groups cross.
    pub fn new(size: usize, groups: &[(Vec<usize>, usize)]) -> Result<Self, Error> {
        check_memory("the ground set", 8.0 * size as f64)?;
        let members = groups.iter().map(|(elements, _)| checked_set(elements, size));
        let members = members.collect::<Result<Vec<_>, _>>()?;
        let mut largest_first = Vec::from_iter(0..groups.len());
        largest_first.sort_by_key(|&group| Reverse(members[group].len()));

        let mut innermost: Vec<Option<GroupId>> = vec![None; size];
        let mut groups =
            Vec::from_iter(groups.iter().map(|&(_, room)| Group { room, parent: None }));
        for group in largest_first {
            // Among the larger groups, all its elements must have the same innermost one.
            let parents = || members[group].iter().map(|&element| innermost[element]);
            let parent = parents().next().flatten();
            if parents().any(|other| other != parent) {
                return Err(crossing(group, &members, &innermost));
            }
            groups[group].parent = parent;
            members[group]
                .iter()
                .for_each(|&element| innermost[element] = Some(GroupId::new(group)));
        }
        Ok(Self { innermost, groups, members })
    }
}

/// Names a larger group that holds some of this one's elements, and not all.
fn crossing(group: usize, members: &[Vec<usize>], innermost: &[Option<GroupId>]) -> Error {
    let around = |&element: &usize| Some((innermost[element]?.index(), element));
    let larger = members[group].iter().filter_map(around);
    let (other, element) =
        larger.min_by_key(|&(other, _)| members[other].len()).unwrap_or_default();
    Error::Crossing { first: other.min(group), second: other.max(group), element }
}

impl Matroid for LaminarMatroid {
    fn ground_size(&self) -> usize {
        self.innermost.len()
    }

    fn empty_set(&self) -> Box<dyn IndependentSet + '_> {
        Box::new(Quotas {
            innermost: &self.innermost,
            members: &self.members,
            groups: self.groups.clone(),
            removed: [0],
        })
    }
}

struct Quotas<'m> {
    innermost: &'m [Option<GroupId>],
    members: &'m [Vec<usize>],
    /// Room for an element that nothing else can replace.
    removed: [usize; 1],
    groups: Vec<Group>,
}

impl Quotas<'_> {
    fn change_room(&mut self, element: usize, change: isize) {
        let mut next = self.innermost[element];
        while let Some(number) = next {
            let group = &mut self.groups[number.index()];
            group.room = group.room.wrapping_add_signed(change);
            next = group.parent;
        }
    }
}

impl IndependentSet for Quotas<'_> {
    fn try_insert(&mut self, element: usize) -> bool {
        let group = |number: Option<GroupId>| Some(self.groups[number?.index()]);
        let mut around =
            std::iter::successors(group(self.innermost[element]), |own| group(own.parent));
        let fits = around.all(|group| group.room > 0);
        if fits {
            self.change_room(element, -1);
        }
        fits
    }

    fn remove(&mut self, element: usize) {
        self.change_room(element, 1);
    }

    fn names_replacements(&self) -> bool {
        true
    }

    /// Each other element was kept out by a full group, so it can fit only if that group has just made room.
    fn replacements(&mut self, removed: usize) -> Option<&[usize]> {
        let around = std::iter::successors(self.innermost[removed], |&group| {
            self.groups[group.index()].parent
        });
        let largest_freed = around.filter(|&group| self.groups[group.index()].room == 1).last();
        self.removed = [removed];
        Some(largest_freed.map_or(&self.removed, |group| &self.members[group.index()]))
    }
}
