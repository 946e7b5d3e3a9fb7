//! Results in the user's units, for a graph whose weights were centred.

use std::f64::consts::LN_10;
use std::fmt;

/// A float in the fewest digits that read back exactly.
pub struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.abs() < 1e15 && self.0 == self.0 as i64 as f64 {
            (self.0 as i64).fmt(f)
        } else {
            write!(f, "{:?}", self.0)
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unit {
    /// A true weight is the graph's times e to this.
    pub ln: f64,
    /// Whether the user writes weights as their logarithms.
    pub logs: bool,
}

/// A number to print.
#[derive(Clone, Copy, Debug)]
pub enum Figure {
    Float(f64),
    /// e to this, which no float need hold.
    Exponential(f64),
    NegativeExponential(f64),
}

impl Unit {
    #[inline]
    pub fn weight(self, weight: f64) -> Figure {
        if !self.logs {
            return scaled(weight, self.ln);
        }
        self.ln_weight(weight.ln())
    }

    /// The weight whose logarithm in the graph's unit is this.
    pub fn ln_weight(self, log: f64) -> Figure {
        let log = log + self.ln;
        if !self.logs {
            return Figure::Exponential(log);
        }
        // The last digits were lost on the way from the file.
        let decimals = (13.0 - log.abs().max(self.ln.abs()).max(1.0).log10().floor()).max(0.0);
        Figure::Float(format!("{log:.*}", decimals as usize).parse().unwrap_or(log))
    }

    #[inline]
    pub fn current(self, current: f64) -> Figure {
        scaled(current, self.ln)
    }

    #[inline]
    pub fn resistance(self, resistance: f64) -> Figure {
        scaled(resistance, -self.ln)
    }

    /// The resistance whose logarithm in the graph's unit is this.
    pub fn ln_resistance(self, log: f64) -> Figure {
        if log.is_nan() { Figure::Float(log) } else { Figure::Exponential(log - self.ln) }
    }
}

#[inline]
fn scaled(value: f64, ln_factor: f64) -> Figure {
    if ln_factor == 0.0 || value == 0.0 || !value.is_finite() {
        Figure::Float(value)
    } else if value < 0.0 {
        Figure::NegativeExponential((-value).ln() + ln_factor)
    } else {
        Figure::Exponential(value.ln() + ln_factor)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Float(value) => Number(value).fmt(f),
            Self::Exponential(log) => f.write_str(&exponential(log)),
            Self::NegativeExponential(log) => write!(f, "-{}", exponential(log)),
        }
    }
}

/// eˣ in as many digits as x supports, however large it is.
fn exponential(x: f64) -> String {
    exponential_within(x, 0.0)
}

/// The same if x may be off by `error`. Where no digit is known, it is a round power of ten within that error.
pub fn exponential_within(x: f64, error: f64) -> String {
    if error > 0.5 {
        let step = 10f64.powf((error / LN_10).log10().floor().max(0.0));
        return format!("1e{}", (x / LN_10 / step).round() * step + 0.0);
    }
    let of_floats = 11.0 - x.abs().max(1.0).log10();
    let decimals = of_floats.min(-1.0 - error.log10()).max(0.0) as usize;
    let decades = (x / LN_10).floor();
    let rounded = format!("{:.decimals$e}", (x - decades * LN_10).exp());
    let (digits, carry) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    let decades = decades + carry.parse().unwrap_or(0.0);
    let text = format!("{digits}e{decades}");
    text.parse()
        .ok()
        .filter(|_| (-4.0..=decimals as f64).contains(&decades))
        .map_or(text, |value| Number(value).to_string())
}

#[test]
fn a_count_has_no_digit_that_its_logarithm_lacks() {
    let logs = [0.0, 16f64.ln(), 1000f64.ln(), 0.25f64.ln(), 18.0 * 20f64.ln(), -5000.0 * LN_10];
    assert_eq!(
        logs.map(exponential),
        ["1", "16", "1000", "0.25", "2.621440000e23", "1.000000e-5000"]
    );
    let rough = [0.003, 0.3, 3.0, 300.0].map(|error| exponential_within(12_345.678 * LN_10, error));
    assert_eq!(rough, ["4.8e12345", "5e12345", "1e12346", "1e12300"]);
}
