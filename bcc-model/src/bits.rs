/// A message cannot be what the protocol expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the message is truncated or malformed")]
pub struct Malformed;

/// A message being written, bit by bit.
#[derive(Clone, Debug, Default)]
pub struct Writer {
    pub(crate) words: Vec<u64>,
    pub(crate) length: u64,
    pub(crate) fault: Option<Box<str>>,
}

impl Writer {
    /// Writes `value` in `width` bits. If it does not fit, the exchange fails.
    #[inline]
    pub fn bits(&mut self, value: u64, width: u32) {
        if width > 64 || width_of(value) > width {
            return self.stop(format_args!("{value} cannot be written in {width} bits"));
        }
        let used = (self.length % 64) as u32;
        if let Some(last) = self.words.last_mut().filter(|_| used > 0) {
            *last |= value << used;
            if used + width > 64 {
                self.words.push(value >> (64 - used));
            }
        } else if width > 0 {
            self.words.push(value);
        }
        self.length += u64::from(width);
    }

    /// Writes one bit.
    #[inline]
    pub fn flag(&mut self, flag: bool) {
        self.bits(flag.into(), 1);
    }

    /// Writes a number of unknown size in 2⌊log₂(value + 1)⌋ + 1 bits (Elias's gamma code).
    pub fn number(&mut self, value: u64) {
        let width = (u128::from(value) + 1).ilog2();
        self.unary(width.into());
        self.bits(value - low_bits(width), width);
    }

    /// Writes a float whole, in 64 bits.
    pub fn float(&mut self, value: f64) {
        self.bits(value.to_bits(), 64);
    }

    /// Makes the exchange fail on every process, with [`Error::Stopped`](crate::Error::Stopped).
    /// The ledger is charged for the exchange and for the reason.
    #[cold]
    pub fn stop(&mut self, reason: impl std::fmt::Display) {
        self.fault.get_or_insert_with(|| reason.to_string().into());
    }

    #[inline]
    pub(crate) fn unary(&mut self, value: u64) {
        (0..value / 64).for_each(|_| self.bits(0, 64));
        self.bits(1 << (value % 64), (value % 64) as u32 + 1);
    }

    /// Decodes the message, which `read` must use up exactly.
    pub(crate) fn decode<M>(
        &self,
        read: impl FnOnce(&mut Reader<'_>) -> Result<M, Malformed>,
    ) -> Result<M, Malformed> {
        let mut reader = Reader { message: self, position: 0, overrun: false };
        let decoded = read(&mut reader)?;
        (reader.position == self.length && !reader.overrun).then_some(decoded).ok_or(Malformed)
    }
}

/// A message being read. Each method undoes its namesake in [`Writer`].
///
/// The length is hidden, and reading past the end fails the exchange even if the error is
/// dropped, so a message says nothing that its bits did not pay for.
pub struct Reader<'a> {
    message: &'a Writer,
    position: u64,
    overrun: bool,
}

impl Reader<'_> {
    /// Reads `width` bits.
    #[inline]
    pub fn bits(&mut self, width: u32) -> Result<u64, Malformed> {
        if width > 64 || self.position + u64::from(width) > self.message.length {
            self.overrun = true;
            return Err(Malformed);
        }
        let value = self.peek() & low_bits(width);
        self.position += u64::from(width);
        Ok(value)
    }

    /// The next 64 bits, with zeros past the end.
    #[inline]
    fn peek(&self) -> u64 {
        let index = (self.position / 64) as usize;
        let used = self.position % 64;
        let word = |index: usize| u128::from(self.message.words.get(index).copied().unwrap_or(0));
        ((word(index) | word(index + 1) << 64) >> used) as u64
    }

    /// Reads one bit.
    #[inline]
    pub fn flag(&mut self) -> Result<bool, Malformed> {
        Ok(self.bits(1)? == 1)
    }

    /// Reads a number of unknown size.
    pub fn number(&mut self) -> Result<u64, Malformed> {
        let width = u32::try_from(self.unary()?).map_err(|_| Malformed)?;
        self.bits(width)?.checked_add(low_bits(width)).ok_or(Malformed)
    }

    /// Reads a float.
    pub fn float(&mut self) -> Result<f64, Malformed> {
        self.bits(64).map(f64::from_bits)
    }

    #[inline]
    pub(crate) fn unary(&mut self) -> Result<u64, Malformed> {
        let start = self.position;
        while self.peek() == 0 {
            self.bits(64)?;
        }
        self.bits(self.peek().trailing_zeros() + 1)?;
        Ok(self.position - start - 1)
    }
}

impl std::fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("position", &self.position).finish_non_exhaustive()
    }
}

/// ⌈log₂(value + 1)⌉.
#[inline]
pub(crate) fn width_of(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// The bits that [`Writer::number`] takes.
#[inline]
pub(crate) fn number_length(value: u64) -> u64 {
    2 * u64::from((u128::from(value) + 1).ilog2()) + 1
}

#[inline]
pub(crate) fn low_bits(width: u32) -> u64 {
    u64::MAX.checked_shr(64 - width).unwrap_or(0)
}
