use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

/// A key from which independent random streams are derived by name and number.
///
/// Keying a stream by its purpose and its vertex or sample, never by a thread, gives one output
/// for any number of threads. The values may change between releases. Not for cryptography.
///
/// ```
/// use ust_graph::Seed;
///
/// let arrows = Seed::new(7).purpose("arrows");
/// assert_eq!(arrows.index(3).unit(), arrows.index(3).unit());
/// assert_ne!(arrows.index(3).unit(), arrows.index(4).unit());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed(u64);

impl Seed {
    /// The root key for a user's seed.
    pub fn new(seed: u64) -> Self {
        Self(0).index(seed)
    }

    /// The key for a named use.
    #[must_use]
    pub fn purpose(self, name: &str) -> Self {
        name.bytes().fold(self.index(!(name.len() as u64)), |key, byte| key.index(byte.into()))
    }

    /// The key for a numbered use.
    #[inline]
    #[must_use]
    pub fn index(self, index: u64) -> Self {
        // The SplitMix64 output function, at this position of the stream that starts at the key.
        let mut x = self.0.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(x ^ (x >> 31))
    }

    /// The key as 64 uniform bits.
    #[inline]
    pub fn bits(self) -> u64 {
        self.0
    }

    /// The key as a uniform number in [0, 1).
    #[inline]
    pub fn unit(self) -> f64 {
        (self.0 >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// A generator that starts from the key.
    pub fn rng(self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.0)
    }
}
