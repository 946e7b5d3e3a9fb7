use std::borrow::Cow;
use std::sync::OnceLock;

use foldhash::HashMap;

/// The names by which a file calls its vertices or rows. No two are equal.
#[derive(Clone, Debug)]
pub struct Labels {
    /// Empty if the labels are consecutive numbers.
    names: Vec<Box<str>>,
    first: usize,
    count: usize,
    index: OnceLock<HashMap<Box<str>, usize>>,
}

impl Labels {
    /// `count` consecutive numbers, from `first`.
    pub fn numbered(first: usize, count: usize) -> Self {
        Self { names: Vec::new(), first, count, index: OnceLock::new() }
    }

    pub(super) fn named(names: Vec<Box<str>>) -> Self {
        Self { first: 0, count: names.len(), names, index: OnceLock::new() }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The label of a vertex. One that the file lacks is called by its number.
    pub fn get(&self, vertex: usize) -> Cow<'_, str> {
        self.names.get(vertex).map_or_else(
            || self.first.saturating_add(vertex).to_string().into(),
            |name| Cow::Borrowed(&**name),
        )
    }

    /// The vertex with this label.
    pub fn find(&self, label: &str) -> Option<usize> {
        if self.names.is_empty() {
            return label
                .parse::<usize>()
                .ok()?
                .checked_sub(self.first)
                .filter(|&vertex| vertex < self.count);
        }
        self.index.get_or_init(|| self.names.iter().cloned().zip(0..).collect()).get(label).copied()
    }
}
