use crate::Error;
use crate::error::{check_element, check_fraction};

/// The widest ratio in a field, as a logarithm, that floats centred on 1 can hold.
const WIDEST: f64 = 1400.0;

/// What a [`Measure`](crate::Measure) is asked for: the elements that it may use, and a positive
/// factor on each. The set S is then due the probability μ(S)·∏ field, normalised.
#[derive(Clone, Debug, PartialEq)]
pub struct Support {
    pub(crate) elements: Vec<usize>,
    pub(crate) field: Vec<f64>,
    pub(crate) current: Option<Vec<usize>>,
    pub(crate) tolerance: f64,
    /// The caller will throw away any set that lacks one of these, so a measure may condition on them.
    pub(crate) required: Vec<usize>,
}

impl Support {
    /// From `(element, factor)` pairs, with a tolerance of 10⁻⁹. The factors of a repeated element
    /// add up.
    ///
    /// # Errors
    /// A factor is not positive and finite.
    pub fn new(entries: impl IntoIterator<Item = (usize, f64)>) -> Result<Self, Error> {
        let mut entries = Vec::from_iter(entries);
        entries.sort_by_key(|&(element, _)| element);
        let mut support = Self::plain(Vec::new());
        for run in entries.chunk_by(|a, b| a.0 == b.0) {
            let element = run[0].0;
            let sum = run.iter().map(|entry| entry.1).sum();
            let mut values = run.iter().map(|entry| entry.1).chain([sum]);
            if let Some(value) = values.find(|&value| !(value > 0.0 && value.is_finite())) {
                let expected = "a positive finite number";
                return Err(Error::Value { name: "field", element, value, expected });
            }
            support.elements.push(element);
            support.field.push(sum);
        }
        Ok(support)
    }

    /// Sets the total variation distance by which an approximate sampler may miss.
    ///
    /// # Errors
    /// It is not strictly between 0 and 1.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        Ok(Self { tolerance: check_fraction("the tolerance", tolerance)?, ..self })
    }

    /// The elements, ascending.
    pub fn elements(&self) -> &[usize] {
        &self.elements
    }

    /// The factor on each of those elements.
    pub fn field(&self) -> &[f64] {
        &self.field
    }

    /// The elements with their factors.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        self.elements.iter().copied().zip(self.field.iter().copied())
    }

    /// The state of the walk that asks, if one does: a set of positive weight in the support.
    pub fn current(&self) -> Option<&[usize]> {
        self.current.as_deref()
    }

    /// The total variation distance by which an approximate sampler may miss.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Ascending elements under no field.
    pub(crate) fn plain(elements: Vec<usize>) -> Self {
        let field = vec![1.0; elements.len()];
        Self { elements, field, current: None, tolerance: 1e-9, required: Vec::new() }
    }

    /// The same request on other ascending elements, each with the logarithm of its factor.
    pub(crate) fn with_logs(
        &self,
        entries: impl Iterator<Item = (usize, f64)>,
    ) -> Result<Self, Error> {
        let (elements, logs): (Vec<_>, Vec<_>) = entries.unzip();
        let low = logs.iter().copied().fold(f64::INFINITY, f64::min);
        let high = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if high - low > WIDEST {
            let name = "the field's span in powers of ten";
            let value = (high - low) / 10f64.ln();
            return Err(Error::Parameter { name, value, expected: "at most 600" });
        }
        let field = logs.iter().map(|log| (log - (low + high) / 2.0).exp()).collect();
        Ok(Self {
            elements,
            field,
            current: self.current.clone(),
            tolerance: self.tolerance,
            required: Vec::new(),
        })
    }

    pub(crate) fn logs(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.entries().map(|(element, factor)| (element, factor.ln()))
    }

    pub(crate) fn place_of(&self, element: usize) -> Option<usize> {
        self.elements.binary_search(&element).ok()
    }

    /// The elements at these places.
    pub(crate) fn at(&self, places: Vec<usize>) -> Vec<usize> {
        places.into_iter().map(|place| self.elements[place]).collect()
    }

    pub(crate) fn check_within(&self, ground_size: usize) -> Result<(), Error> {
        self.elements.last().map_or(Ok(()), |&last| check_element(last, ground_size))
    }
}
