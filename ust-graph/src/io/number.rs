use super::error::{Error, shown};
use super::message::{Message, Setting};
use super::records::weighing::Weighing;
use crate::Named;

/// The mark before the fraction of a number. The other may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl Named for Decimal {
    const OPTION: &'static str = "decimal";
    const NAMES: &'static [(&'static str, Self)] =
        &[("point", Self::Point), ("comma", Self::Comma), (".", Self::Point), (",", Self::Comma)];
}

/// Reads the numbers of one file, which has one decimal mark.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numbers {
    mark: Option<Decimal>,
    weighing: Weighing,
}

impl Numbers {
    pub fn new(mark: Option<Decimal>) -> Self {
        Self { mark, weighing: Weighing::default() }
    }

    /// For weights, of which an infinite one may be no edge.
    pub fn weighing(self, weighing: Weighing) -> Self {
        Self { weighing, ..self }
    }

    /// Takes the mark from the first of these that has only one reading.
    pub fn learn<'a>(&mut self, sample: impl IntoIterator<Item = &'a str>) {
        self.mark = self.mark.or_else(|| {
            sample.into_iter().find_map(|text| match readings(text) {
                [Some(_), None] => Some(Decimal::Point),
                [None, Some(_)] => Some(Decimal::Comma),
                _ => None,
            })
        });
    }

    pub fn is_settled(&self) -> bool {
        self.mark.is_some()
    }

    /// Takes this mark, unless one is known.
    pub fn presume(&mut self, mark: Decimal) {
        self.mark.get_or_insert(mark);
    }

    /// A finite number. `what` says what it stands for.
    #[inline]
    pub fn parse(&mut self, text: &str, what: &str, line: u64) -> Result<f64, Error> {
        match text.parse::<f64>() {
            Ok(value)
                if value.is_normal()
                    && !self.weighing.exact
                    && (self.mark == Some(Decimal::Point) || !text.contains('.')) =>
            {
                Ok(value)
            }
            _ if text == "0" => Ok(0.0),
            _ => self.parse_slowly(text, what, line),
        }
    }

    fn parse_slowly(&mut self, text: &str, what: &str, line: u64) -> Result<f64, Error> {
        let fault = |problem| format!("the {what} {} {problem}", shown(text));
        let value = match (self.mark, readings(text)) {
            (_, [None, None]) => return Err(Error::invalid(line, fault("is not a number"))),
            (None, [Some(_), Some(_)]) if text.contains(',') => {
                let message = Message::new(fault("may have a decimal comma or a thousands comma"));
                let marks = [Decimal::Comma, Decimal::Point].map(Setting::Decimal);
                return Err(Error::ambiguous(line, message.either(marks)));
            }
            (None | Some(Decimal::Point), [Some(value), _])
            | (None | Some(Decimal::Comma), [_, Some(value)]) => value,
            _ => {
                return Err(Error::ambiguous(
                    line,
                    fault("has another decimal mark than the other numbers, or than was given"),
                ));
            }
        };
        self.learn([text]);
        if text.contains('.') {
            self.presume(Decimal::Point);
        }
        let digits = text.split(['e', 'E', 'd', 'D']).next().unwrap_or_default();
        if self.weighing.is_absent(value) && !digits.contains(|c: char| c.is_ascii_digit()) {
            Ok(value)
        } else if self.weighing.exact && value.fract() == 0.0 && !has_the_digits_of(digits, value) {
            Err(Error::invalid(
                line,
                fault("would be rounded; an exact count needs integers up to 2^53"),
            ))
        } else if !value.is_finite() {
            Err(Error::invalid(line, fault("is not finite")))
        } else if value == 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) {
            Err(Error::invalid(line, fault("is too small for a 64-bit float")))
        } else {
            Ok(value)
        }
    }
}

pub(super) fn is_number(text: &str) -> bool {
    rough_value(text).is_some()
}

/// Its value under either decimal mark, for judging a layout.
pub(super) fn rough_value(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        let [with_point, with_comma] =
            text.contains(|c: char| c.is_ascii_digit()).then(|| readings(text))?;
        with_comma.or(with_point)
    })
}

/// A count or an index.
pub(super) fn whole(text: &str, what: &str, line: u64) -> Result<usize, Error> {
    text.parse().map_err(|_| {
        Error::invalid(line, format!("the {what} {} is not a whole number in range", shown(text)))
    })
}

/// Its value with a decimal point, and with a decimal comma.
fn readings(text: &str) -> [Option<f64>; 2] {
    if let Some(share) = text.strip_suffix('%').filter(|share| !share.ends_with('%')) {
        return readings(share.trim_end()).map(|value| Some(value? / 100.0));
    }
    [('.', ','), (',', '.')].map(|(mark, other)| {
        if text.len() > 1100 {
            return None;
        }
        let text = text.replace('−', "-");
        let (integer, rest) = text.split_at(text.find([mark, 'e', 'E']).unwrap_or(text.len()));
        let groups = Vec::from_iter(integer.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']));
        let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let lead = groups[0].trim_start_matches(['-', '+']);
        let grouped = (1..=3).contains(&lead.len())
            && !lead.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3 && digits(group));
        // Fortran writes D for the exponent of a double.
        (groups.len() == 1 || grouped).then(|| {
            (groups.concat() + &rest.replacen(mark, ".", 1)).replace(['d', 'D'], "e").parse().ok()
        })?
    })
}

/// Whether a mantissa has the digits of an integer, apart from zeros at the ends.
fn has_the_digits_of(mantissa: &str, integer: f64) -> bool {
    let digits = |text: &str| String::from_iter(text.chars().filter(char::is_ascii_digit));
    digits(mantissa).trim_matches('0') == digits(&format!("{integer:.0}")).trim_matches('0')
}
