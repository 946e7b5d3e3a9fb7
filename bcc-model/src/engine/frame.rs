use crate::Writer;

/// What can travel between processes as words. The framing belongs to the engine, not to the
/// model, so the ledger does not count it and no protocol sees it.
pub(crate) trait Wire: Sized {
    fn put(self, frame: &mut Vec<u64>);

    /// Takes one from the front of `frame`, or `None` if the frame is cut short.
    fn take(frame: &mut &[u64]) -> Option<Self>;
}

impl Wire for u64 {
    fn put(self, frame: &mut Vec<u64>) {
        frame.push(self);
    }

    fn take(frame: &mut &[u64]) -> Option<Self> {
        frame.split_off_first().copied()
    }
}

impl Wire for f64 {
    fn put(self, frame: &mut Vec<u64>) {
        frame.push(self.to_bits());
    }

    fn take(frame: &mut &[u64]) -> Option<Self> {
        u64::take(frame).map(f64::from_bits)
    }
}

/// Stands in the place of a length, before the text of a fault.
const FAULT: u64 = u64::MAX;

impl Wire for Writer {
    fn put(self, frame: &mut Vec<u64>) {
        if let Some(fault) = self.fault {
            frame.push(FAULT);
            Vec::from_iter(fault.chars().map(u64::from)).put(frame);
        } else {
            frame.push(self.length);
            frame.extend(self.words);
        }
    }

    fn take(frame: &mut &[u64]) -> Option<Self> {
        let length = u64::take(frame)?;
        if length == FAULT {
            let letters = Vec::<u64>::take(frame)?.into_iter().map(|x| char::from_u32(x as u32));
            return Some(Self { fault: Some(letters.collect::<Option<_>>()?), ..Self::default() });
        }
        let words = frame.split_off(..length.div_ceil(64) as usize)?.to_vec();
        Some(Self { words, length, fault: None })
    }
}

impl Wire for (usize, Writer) {
    fn put(self, frame: &mut Vec<u64>) {
        frame.push(self.0 as u64);
        self.1.put(frame);
    }

    fn take(frame: &mut &[u64]) -> Option<Self> {
        Some((u64::take(frame)? as usize, Writer::take(frame)?))
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(self, frame: &mut Vec<u64>) {
        frame.push(self.len() as u64);
        self.into_iter().for_each(|item| item.put(frame));
    }

    fn take(frame: &mut &[u64]) -> Option<Self> {
        (0..u64::take(frame)?).map(|_| T::take(frame)).collect()
    }
}
