pub(crate) mod confusable;
pub(crate) mod coordinates;
pub(crate) mod interner;
pub(crate) mod vertices;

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
    /// Other names of the vertices.
    aliases: Vec<(u32, Box<str>)>,
    /// The aliases and the values of numeric labels, each with its vertex unless two have it.
    fallbacks: OnceLock<HashMap<String, Option<usize>>>,
}

impl Labels {
    /// `count` consecutive numbers, from `first`.
    pub fn numbered(first: usize, count: usize) -> Self {
        Self {
            names: Vec::new(),
            first,
            count,
            index: OnceLock::new(),
            aliases: Vec::new(),
            fallbacks: OnceLock::new(),
        }
    }

    pub(super) fn named(names: Vec<Box<str>>) -> Self {
        let numbered = Self::numbered(0, names.len());
        Self { names, ..numbered }
    }

    pub(super) fn with_aliases(self, aliases: Vec<(u32, Box<str>)>) -> Self {
        Self { aliases, ..self }
    }

    /// The labels, unless they are consecutive numbers.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.names.iter().map(|name| &**name)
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

    /// The vertex that a person means by this. If no label is written so, it is the one vertex that
    /// has it as its `name` or `label` field, or whose label is the same number: `0` finds `0.0e+00`.
    pub fn search(&self, text: &str) -> Option<usize> {
        self.find(text).or_else(|| {
            let fallbacks = self.fallbacks.get_or_init(|| self.fallbacks());
            let number = as_number(text);
            match fallbacks.get(text).or_else(|| fallbacks.get(number.as_ref()?)) {
                Some(&found) => found,
                None => self.find(&number?),
            }
        })
    }

    fn fallbacks(&self) -> HashMap<String, Option<usize>> {
        let numbers =
            self.names().enumerate().filter_map(|(vertex, name)| Some((vertex, as_number(name)?)));
        let aliases =
            self.aliases.iter().map(|(vertex, alias)| (*vertex as usize, alias.to_string()));
        let mut fallbacks = HashMap::default();
        for (vertex, key) in numbers.chain(aliases) {
            fallbacks.entry(key).or_insert(Some(vertex)).take_if(|other| *other != vertex);
        }
        fallbacks
    }
}

/// One spelling for each number that a float tells from its neighbours.
fn as_number(text: &str) -> Option<String> {
    text.parse::<f64>()
        .ok()
        .filter(|value| value.abs() < 9e15)
        .map(|value| (value + 0.0).to_string())
}
