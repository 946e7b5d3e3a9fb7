use crate::Error;
use crate::error::require;

/// Into how many copies the isotropic transformation splits an element.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Copies {
    /// This many, of which a uniform subset is drawn.
    Finite(u64),
    /// The limit γ → ∞ for this overestimate q, in which Poisson(λq) copies are drawn.
    Limit(f64),
}

/// The arithmetic of the isotropic transformation: of m elements whose overestimates sum to K, one
/// with overestimate q gets ⌈γ·q·m/K⌉ copies. Copies are counts, never objects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Isotropy {
    per_unit: f64,
}

impl Isotropy {
    /// For `elements` whose overestimates sum to `total`.
    ///
    /// # Errors
    /// γ is below 1, the total is not positive, or there would be 2⁶² copies or more.
    pub fn new(elements: u64, total: f64, gamma: f64) -> Result<Self, Error> {
        require(gamma >= 1.0, "gamma", gamma, "at least 1")?;
        let per_unit = gamma * elements as f64 / total;
        require(
            per_unit.is_finite() && per_unit > 0.0,
            "the sum of the overestimates",
            total,
            "a positive number",
        )?;
        let fits = (gamma + 1.0) * (elements as f64) < (1u64 << 62) as f64;
        require(fits, "gamma", gamma, "a value that makes fewer than 2^62 copies")?;
        Ok(Self { per_unit })
    }

    /// The number of copies of an element, at least 1.
    #[inline]
    pub fn copies(&self, overestimate: f64) -> u64 {
        ((self.per_unit * overestimate).ceil() as u64).max(1)
    }

    /// K/γm: if the overestimates are right, no copy has a larger marginal (proved).
    pub fn marginal_bound(&self) -> f64 {
        self.per_unit.recip()
    }
}
