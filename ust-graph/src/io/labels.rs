use std::borrow::Cow;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::{Error, limits};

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

/// Numbers labels in the order of their first appearance.
#[derive(Default)]
pub(super) struct Interner {
    names: Vec<Box<str>>,
    index: HashMap<Box<str>, u32>,
    /// One more than the number of each label that is a small integer. It saves hashing.
    integers: Vec<u32>,
}

impl Interner {
    #[inline]
    pub fn find(&self, label: &str) -> Option<u32> {
        match integer(label).and_then(|value| self.integers.get(value)) {
            Some(&found @ 1..) => Some(found - 1),
            _ => self.index.get(label).copied(),
        }
    }

    #[inline]
    pub fn intern(&mut self, label: &str, line: u64) -> Result<u32, Error> {
        self.find(label).map_or_else(|| self.add(label, line), Ok)
    }

    fn add(&mut self, label: &str, line: u64) -> Result<u32, Error> {
        if self.names.len() == limits::VERTICES {
            return Err(Error::limit(line, "vertices", limits::VERTICES));
        }
        let number = self.names.len() as u32;
        match integer(label).filter(|&value| value < 16 * self.names.len() + (1 << 21)) {
            Some(value) => {
                self.integers.resize(self.integers.len().max(value + 1), 0);
                self.integers[value] = number + 1;
            }
            None => drop(self.index.insert(label.into(), number)),
        }
        self.names.push(label.into());
        Ok(number)
    }

    pub fn names(&self) -> &[Box<str>] {
        &self.names
    }

    pub fn into_labels(self) -> Labels {
        Labels::named(self.names)
    }
}

/// The value of up to nine digits with no leading zero.
#[inline]
fn integer(label: &str) -> Option<usize> {
    let digit = |value: usize, byte: u8| {
        byte.is_ascii_digit().then(|| 10 * value + usize::from(byte - b'0'))
    };
    let canonical = (1..10).contains(&label.len()) && (label.len() == 1 || !label.starts_with('0'));
    canonical.then(|| label.bytes().try_fold(0, digit))?
}
