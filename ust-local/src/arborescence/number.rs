//! Numbers that are never negative. A directed graph with mild weights can have chances as small as
//! 10⁻ⁿ that decide its tree, so floats are used only while they are safe.

use std::ops::{Add, Div, Mul};

use rand::RngExt;

use crate::Stream;

/// Adds the product of two blocks of rows to a third, given their width and the first column that counts.
pub(super) type AddProduct<T> = fn(&mut [T], &[T], &[T], usize, usize);

/// Floats within this factor of 1 have products that keep all their digits.
pub(super) const SAFE: f64 = 1e140;

/// What a dense elimination needs.
pub(super) trait Arithmetic:
    Copy + Send + Sync + Add<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    fn is_zero(self) -> bool;

    /// Whether a product of two such numbers keeps all its digits.
    fn is_safe(self) -> bool;

    /// Whether it is unsafe for being too small.
    fn is_tiny(self) -> bool {
        false
    }

    /// As [`laplacian_sparsify::stars::add_product`], for the one type that has it.
    const ADD_PRODUCT: Option<AddProduct<Self>> = None;

    fn sum(terms: impl Iterator<Item = Self>) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

pub(super) trait Number: Arithmetic {
    const CAN_UNDERFLOW: bool;

    /// About what a core was measured to do in a large front.
    const OPERATIONS_PER_SECOND: f64;

    /// None if it would not be safe.
    fn narrowed(wide: Wide) -> Option<Self>;

    /// The nearest float.
    fn float(self) -> f64;

    fn widened(self) -> Wide;
}

impl Number for f64 {
    const CAN_UNDERFLOW: bool = true;
    const OPERATIONS_PER_SECOND: f64 = 1e10;

    #[inline]
    fn float(self) -> f64 {
        self
    }

    #[inline]
    fn narrowed(wide: Wide) -> Option<Self> {
        Some(wide.float()).filter(|float| float.is_safe() && float.is_zero() == wide.is_zero())
    }

    fn widened(self) -> Wide {
        Wide::new(self)
    }
}

impl Arithmetic for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline]
    fn is_zero(self) -> bool {
        self == 0.0
    }

    #[inline]
    fn is_safe(self) -> bool {
        (self == 0.0) | (1.0 / SAFE..SAFE).contains(&self)
    }

    #[inline]
    fn is_tiny(self) -> bool {
        self < 1.0 / SAFE
    }

    const ADD_PRODUCT: Option<AddProduct<Self>> = Some(laplacian_sparsify::stars::add_product);
}

/// `digits` times [`STEP`] to the power `steps`, with `digits` zero or within √`STEP` of 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    digits: f64,
    steps: i64,
}

const ROOT_STEP: f64 = (1u128 << 127) as f64;
const STEP: f64 = ROOT_STEP * ROOT_STEP;
const LN_STEP: f64 = 254.0 * std::f64::consts::LN_2;

impl Wide {
    #[inline]
    pub fn new(value: f64) -> Self {
        let once = Self { digits: value, steps: 0 }.carried();
        // A float lies within five steps of 1.
        if once.steps == 0 { once } else { (0..4).fold(once, |wide, _| wide.carried()) }
    }

    /// e to this. It is off by about one rounding of the argument.
    #[inline]
    pub fn exp(ln_value: f64) -> Self {
        if ln_value.abs() < LN_STEP / 2.0 {
            return Self { digits: ln_value.exp(), steps: 0 };
        }
        let steps = (ln_value / LN_STEP).round();
        Self { digits: steps.mul_add(-LN_STEP, ln_value).exp(), steps: steps as i64 }.carried()
    }

    /// The nearest float, which may be zero or infinite.
    #[inline]
    pub fn float(self) -> f64 {
        if self.steps == 0 || self.is_zero() {
            return self.digits;
        }
        // Six steps leave the range of floats. Two factors keep a subnormal result from underflowing early.
        let steps = self.steps.clamp(-6, 6) as i32;
        self.digits * STEP.powi(steps / 2) * STEP.powi(steps - steps / 2)
    }

    pub fn ln(self) -> f64 {
        self.digits.ln() + self.steps as f64 * LN_STEP
    }

    #[inline]
    fn carried(self) -> Self {
        let Self { digits, steps } = self;
        match digits {
            0.0 => Self::ZERO,
            ROOT_STEP.. => Self { digits: digits / STEP, steps: steps + 1 },
            _ if digits * ROOT_STEP < 1.0 => Self { digits: digits * STEP, steps: steps - 1 },
            _ => self,
        }
    }
}

impl Default for Wide {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Number for Wide {
    const CAN_UNDERFLOW: bool = false;
    const OPERATIONS_PER_SECOND: f64 = 3e8;

    fn float(self) -> f64 {
        Wide::float(self)
    }

    fn narrowed(wide: Wide) -> Option<Self> {
        Some(wide)
    }

    fn widened(self) -> Wide {
        self
    }
}

impl Arithmetic for Wide {
    const ZERO: Self = Self { digits: 0.0, steps: i64::MIN / 4 };
    const ONE: Self = Self { digits: 1.0, steps: 0 };

    #[inline]
    fn is_zero(self) -> bool {
        self.digits == 0.0
    }

    #[inline]
    fn is_safe(self) -> bool {
        true
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.steps >= other.steps { (self, other) } else { (other, self) };
        match large.steps - small.steps {
            0 => Self { digits: large.digits + small.digits, ..large }.carried(),
            1 => Self { digits: large.digits + small.digits / STEP, ..large }.carried(),
            _ => large,
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { digits: self.digits * other.digits, steps: self.steps + other.steps }.carried()
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self { digits: self.digits / other.digits, steps: self.steps - other.steps }.carried()
    }
}

/// One of the choices, in proportion to its weight. None if all weigh nothing.
pub(super) fn choose<C, T: Number>(
    choices: impl Iterator<Item = (C, T)> + Clone,
    rng: &mut Stream,
) -> Option<C> {
    let choices = choices.filter(|(_, weight)| !weight.is_zero());
    let total = T::sum(choices.clone().map(|(_, weight)| weight));
    let mut left = rng.random::<f64>();
    let mut chosen = None;
    for (choice, weight) in choices {
        (left, chosen) = (left - (weight / total).widened().float(), Some(choice));
        if left < 0.0 {
            break;
        }
    }
    chosen
}
