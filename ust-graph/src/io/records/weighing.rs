//! From the value that a record has to the weight of its edge: logarithms, the power and the unit.

use crate::io::error::Error;

/// Weights within this many nepers of 1 are normal floats, with room for sums.
const IN_RANGE: f64 = 700.0;
/// The widest span that the samplers take: 600 powers of ten.
const WIDEST: f64 = 1382.0;

/// What turns a graph's weights into the true ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Unit {
    /// The logarithm of a factor on them all.
    pub ln: f64,
    /// By id, the logarithms that take their place, if they fit no unit.
    pub ln_weights: Option<Vec<f64>>,
}

/// The options that say what a value means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weighing {
    pub power: f64,
    pub logs: bool,
    /// Whether weights may be given in another unit.
    pub centred: bool,
    /// Whether a value that only rounds to an integer is an error.
    pub exact: bool,
    /// Whether weights that fit no unit may be given as their logarithms.
    pub any_span: bool,
    /// Whether loops are weighed as edges are.
    pub loops: bool,
}

impl Default for Weighing {
    fn default() -> Self {
        Self {
            power: 1.0,
            logs: false,
            centred: false,
            exact: false,
            any_span: false,
            loops: false,
        }
    }
}

impl Weighing {
    /// Whether this infinite value stands for no edge, as an infinite length does.
    pub fn is_absent(self, value: f64) -> bool {
        match value {
            f64::INFINITY => self.power < 0.0,
            f64::NEG_INFINITY => self.logs && self.power >= 0.0,
            _ => false,
        }
    }

    /// A finite value as it is stored while records are merged: positive if it is an edge.
    #[inline]
    pub fn stored(self, value: f64) -> f64 {
        if self.logs { pack(value) } else { value.abs() }
    }

    /// The logarithm of the final weight of a stored value.
    pub fn ln_weight(self, stored: f64) -> f64 {
        self.power * if self.logs { unpack(stored) } else { stored.ln() }
    }

    /// Whether stored values from `least` to `most` are to be given as logarithms.
    pub fn needs_logs(self, least: f64, most: f64) -> bool {
        self.any_span && self.ln_unit(least, most).is_err()
    }

    /// The logarithm of the unit for stored values from `least` to `most`. It depends only on the
    /// records, so processes that each keep a share of them find the same.
    pub fn ln_unit(self, least: f64, most: f64) -> Result<f64, Error> {
        let first = self.ln_weight(least);
        let second = self.ln_weight(most);
        let is_plain = !self.logs && self.power == 1.0;
        if !self.centred || is_plain || least > most || first.abs().max(second.abs()) <= IN_RANGE {
            return Ok(0.0);
        }
        if (first - second).abs() <= WIDEST {
            return Ok((first / 2.0 + second / 2.0).round());
        }
        let decades = (first - second).abs() / std::f64::consts::LN_10;
        let advice = if self.logs { "; write -inf for an edge that is to be absent" } else { "" };
        let message = format!(
            "the weights span {decades:.3e} powers of ten, and the limit is 600, except for samples by the default method, counts, marginals and the best tree"
        );
        Err(Error::invalid(None, message + advice))
    }

    #[inline]
    pub fn weight(self, stored: f64, ln_unit: f64) -> f64 {
        match self.power {
            _ if self.logs || ln_unit != 0.0 => (self.ln_weight(stored) - ln_unit).exp(),
            1.0 => stored,
            -1.0 => stored.recip(),
            power => stored.powf(power),
        }
    }
}

/// A logarithm as a positive float, in the same order and with all but its last bit, so that the
/// stores need no other way to mark an absent edge than zero.
pub(crate) fn pack(log: f64) -> f64 {
    let bits = log.clamp(-1e300, 1e300).to_bits();
    f64::from_bits((if log.is_sign_negative() { !bits } else { bits | 1 << 63 }) >> 1)
}

pub(crate) fn unpack(packed: f64) -> f64 {
    let ordered = packed.to_bits() << 1;
    f64::from_bits(if ordered >> 63 == 1 { ordered ^ 1 << 63 } else { !(ordered | 1) })
}
