use std::hint::black_box;

use foldhash::HashMap;

use super::Labels;
use crate::io::error::Error;
use crate::io::limits;

/// About as many labels as a core's own cache holds.
const CACHED_LABELS: usize = 1 << 16;

/// Numbers labels in the order of their first appearance.
#[derive(Default)]
pub(crate) struct Interner {
    names: Vec<Box<str>>,
    /// These keys need no pointer to be followed.
    short: HashMap<Packed, u32>,
    long: HashMap<Box<str>, u32>,
    /// One more than the number of each label that is a small integer. It saves hashing.
    integers: Vec<u32>,
}

impl Interner {
    #[inline]
    pub fn find(&self, label: &str) -> Option<u32> {
        match integer(label).and_then(|value| self.integers.get(value)) {
            Some(&found @ 1..) => Some(found - 1),
            _ => pack(label)
                .map_or_else(|| self.long.get(label), |key| self.short.get(&key))
                .copied(),
        }
    }

    pub fn outgrows_cache(&self) -> bool {
        self.short.len() + self.long.len() > CACHED_LABELS
    }

    /// Brings labels into the cache. Lookups in a tight loop wait for memory together.
    pub fn warm<'l>(&self, labels: impl Iterator<Item = &'l str>) {
        let mut keys = Vec::new();
        for label in labels {
            match pack(label) {
                Some(key) => keys.push(key),
                None => _ = black_box(self.long.get(label)),
            }
        }
        black_box(keys.iter().filter(|&key| self.short.contains_key(key)).count());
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
            None => match pack(label) {
                Some(key) => _ = self.short.insert(key, number),
                None => _ = self.long.insert(label.into(), number),
            },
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

    /// With some of them written another way, unless another label is.
    pub fn into_labels_spelt(mut self, spellings: Vec<(u32, Box<str>)>) -> Labels {
        for (number, spelling) in spellings {
            if self.find(&spelling).is_none() {
                self.names[number as usize] = spelling;
            }
        }
        self.into_labels()
    }
}

type Packed = (u64, u64);

/// The bytes of a label behind a leading 1, which fixes their number, if they fit.
#[inline]
fn pack(label: &str) -> Option<Packed> {
    let fold = || label.bytes().fold(1, |key: u128, byte| key << 8 | u128::from(byte));
    (label.len() < 16).then(fold).map(|key| (key as u64, (key >> 64) as u64))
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
