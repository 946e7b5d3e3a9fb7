/// Why a measure could not be built or sampled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No set of the right size has positive weight.
    #[error("k is {k}, but the rank is only {rank}, to within rounding")]
    Rank {
        /// The size asked for.
        k: usize,
        /// The size of the largest set with positive weight.
        rank: usize,
    },
    /// A support or a condition leaves no set of positive weight.
    #[error("no set of positive weight, to within rounding, meets the restriction or condition")]
    NoSet,
    /// A starting set has the wrong size, a repeated element or weight zero.
    #[error("the start {set:?} is not a set of {k} elements with positive weight")]
    Start {
        /// The set given.
        set: Vec<usize>,
        /// The size that it needs.
        k: usize,
    },
    /// An element is outside the ground set.
    #[error("there is no element {element} among {ground_size}")]
    Element {
        /// The element.
        element: usize,
        /// The size of the ground set.
        ground_size: usize,
    },
    /// A number given for an element is out of range.
    #[error("the {name} of element {element} is {value}; expected {expected}")]
    Value {
        /// What the number is.
        name: &'static str,
        /// The element.
        element: usize,
        /// The number.
        value: f64,
        /// What would have been right.
        expected: &'static str,
    },
    /// A list or matrix has the wrong length.
    #[error("expected {expected} {name}, but found {found}")]
    Length {
        /// What was counted.
        name: &'static str,
        /// How many there should be.
        expected: usize,
        /// How many there are.
        found: usize,
    },
    /// An entry of a matrix is NaN or infinite.
    #[error("the entry in row {row}, column {column} is {value}")]
    NotFinite {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
        /// The entry.
        value: f64,
    },
    /// A kernel differs from its transpose.
    #[error("the kernel is not symmetric: entries ({row}, {column}) and ({column}, {row}) differ")]
    NotSymmetric {
        /// The row of one entry.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// A kernel has a negative eigenvalue beyond rounding.
    #[error(
        "the kernel is not positive semidefinite: with its diagonal scaled to 1 it has the eigenvalue {eigenvalue:.3e}"
    )]
    NotSemidefinite {
        /// The least eigenvalue.
        eigenvalue: f64,
    },
    /// The likely sets are so nearly dependent that the kernel's rounding would set their law.
    #[error(
        "the kernel's precision is too low for sets of {k} such items: they are so nearly dependent that \
         rounding would decide their law; take a narrower kernel, a smaller k or for any size a smaller scale, or include no near-duplicates"
    )]
    Precision {
        /// The size asked for.
        k: usize,
    },
    /// The memory for a task could not be had.
    #[error("{task} would take about {} MiB of memory, which the system refuses", needed >> 20)]
    Memory {
        /// What was asked for.
        task: &'static str,
        /// The bytes that it needs.
        needed: u64,
    },
    /// The modulus of a linear matroid is not a prime in range.
    #[error("{number} is not a prime below 2^62")]
    NotPrime {
        /// The number given.
        number: u64,
    },
    /// Two groups of a laminar matroid overlap, and neither holds the other.
    #[error(
        "the sets {first} and {second} cross: both hold element {element}, and neither holds the other"
    )]
    Crossing {
        /// The place of one in the list.
        first: usize,
        /// The place of the other.
        second: usize,
        /// An element of both.
        element: usize,
    },
    /// A matroid refused a set that it had accepted.
    #[error(
        "the test of independence contradicts itself: it refused element {element} in a set that it had accepted"
    )]
    Contradiction {
        /// The element that was refused.
        element: usize,
    },
    /// [`check`](crate::check) has found that a matroid is none.
    #[error("this is no matroid: {0}")]
    NotMatroid(crate::Fault),
    /// A set is to have more items than there are.
    #[error("k is {k}, but there are only {items} items")]
    TooFewItems {
        /// The size asked for.
        k: usize,
        /// The size of the ground set.
        items: usize,
    },
    /// The elements of positive weight do not span.
    #[error("element {element} has weight zero, and the elements that have weight do not span it")]
    Needed {
        /// One that they do not span.
        element: usize,
    },
    /// No weights were found for the probabilities that were asked for.
    #[error(
        "no weights give these probabilities: element {element} is due {target}, and came to {found}; some set of elements may be due more than it can hold"
    )]
    Unfitted {
        /// An element that missed.
        element: usize,
        /// Its target.
        target: f64,
        /// Its probability at the end.
        found: f64,
    },
    /// A computed kernel has a negative determinant.
    #[error(
        "the kernel is not positive semidefinite: a set with item {element} has a negative determinant"
    )]
    Indefinite {
        /// An item of that set.
        element: usize,
    },
    /// An argument is out of range.
    #[error("{name} is {}; expected {expected}", brief(*.value))]
    Parameter {
        /// The argument.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What would have been right.
        expected: &'static str,
    },
    /// A sampler failed, or broke its contract. A user's measure may return this too.
    #[error("{reason}")]
    Sampler {
        /// What went wrong.
        reason: String,
    },
}

/// A number without hundreds of zeros.
fn brief(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        value.to_string()
    } else {
        format!("{value:?}")
    }
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<f64, Error> {
    holds.then_some(value).ok_or(Error::Parameter { name, value, expected })
}

/// Asks the system for this many bytes, and gives them back untouched.
pub(crate) fn check_memory(task: &'static str, bytes: f64) -> Result<(), Error> {
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(bytes as usize);
    // Otherwise the compiler may drop an allocation that is never used, and assume success.
    std::hint::black_box(&probe);
    granted.map_err(|_| Error::Memory { task, needed: bytes as u64 })
}

pub(crate) fn check_fraction(name: &'static str, value: f64) -> Result<f64, Error> {
    require(value > 0.0 && value < 1.0, name, value, "a number strictly between 0 and 1")
}

pub(crate) fn check_length(name: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Length { name, expected, found }) }
}

/// Checks that there is one finite number that is not negative for each element.
pub(crate) fn check_values(name: &'static str, values: &[f64], count: usize) -> Result<(), Error> {
    check_length("values, one for each element", count, values.len())?;
    let expected = "a finite number that is not negative";
    match values.iter().position(|value| !(0.0..f64::INFINITY).contains(value)) {
        Some(element) => Err(Error::Value { name, element, value: values[element], expected }),
        None => Ok(()),
    }
}

pub(crate) fn check_probabilities(probabilities: &[f64], count: usize) -> Result<(), Error> {
    check_length("probabilities, one for each element", count, probabilities.len())?;
    let Some(element) = probabilities.iter().position(|p| !(0.0..=1.0).contains(p)) else {
        return Ok(());
    };
    let value = probabilities[element];
    Err(Error::Value { name: "probability", element, value, expected: "a number from 0 to 1" })
}

/// The size of the sets that have these inclusion probabilities.
pub(crate) fn whole_sum(probabilities: &[f64]) -> Result<usize, Error> {
    /// What single precision can leave, relative to the sum.
    const SLACK: f64 = 1e-6;
    let sum: f64 = probabilities.iter().sum();
    let is_whole = (sum - sum.round()).abs() <= (SLACK * sum.max(1.0)).min(0.01);
    require(is_whole, "the sum of the probabilities", sum, "a whole number")?;
    Ok(sum.round() as usize)
}

pub(crate) fn check_finite(matrix: ndarray::ArrayView2<'_, f64>) -> Result<(), Error> {
    if matrix.fold(true, |finite, x| finite & x.is_finite()) {
        return Ok(());
    }
    let fault = matrix.indexed_iter().find(|(_, x)| !x.is_finite());
    fault.map_or(Ok(()), |((row, column), &value)| Err(Error::NotFinite { row, column, value }))
}

/// The elements in ascending order, each once.
pub(crate) fn checked_set(elements: &[usize], ground_size: usize) -> Result<Vec<usize>, Error> {
    let mut set = elements.to_vec();
    set.sort_unstable();
    set.dedup();
    set.last().map_or(Ok(()), |&last| check_element(last, ground_size))?;
    Ok(set)
}

pub(crate) fn check_size(k: usize, items: usize) -> Result<(), Error> {
    if k <= items { Ok(()) } else { Err(Error::TooFewItems { k, items }) }
}

pub(crate) fn check_element(element: usize, ground_size: usize) -> Result<(), Error> {
    if element < ground_size { Ok(()) } else { Err(Error::Element { element, ground_size }) }
}
