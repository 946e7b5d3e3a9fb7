//! Vectors over a prime field, as slices of words.

use num_modular::{ModularCoreOps, ModularUnaryOps};

pub(super) trait Field {
    /// Makes a zero vector the unit vector of an axis.
    fn set_axis(&self, vector: &mut [u64], axis: usize);

    fn dot(&self, a: &[u64], b: &[u64]) -> u64;

    /// Divides by a number that is not zero.
    fn divide(&self, vector: &mut [u64], divisor: u64);

    /// Subtracts `multiple` times `other`.
    fn subtract(&self, vector: &mut [u64], multiple: u64, other: &[u64]);
}

/// GF(2), with 64 entries in a word.
pub(super) struct Binary;

impl Field for Binary {
    fn set_axis(&self, vector: &mut [u64], axis: usize) {
        vector[axis / 64] = 1 << (axis % 64);
    }

    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let products = a.iter().zip(b).fold(0, |sum, (a, b)| sum ^ (a & b));
        u64::from(products.count_ones() % 2)
    }

    fn divide(&self, _: &mut [u64], _: u64) {}

    #[inline]
    fn subtract(&self, vector: &mut [u64], multiple: u64, other: &[u64]) {
        // A mask, since a branch on a random bit would be mispredicted half of the time.
        let mask = multiple.wrapping_neg();
        vector.iter_mut().zip(other).for_each(|(word, other)| *word ^= other & mask);
    }
}

/// GF(p) for a prime below 2⁶², with an entry in a word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Modular {
    pub prime: u64,
}

impl Field for Modular {
    fn set_axis(&self, vector: &mut [u64], axis: usize) {
        vector[axis] = 1;
    }

    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        // Products are below 2¹²⁴, so 128 bits hold a residue and this many of them.
        const LAZY_TERMS: usize = 15;
        let prime = u128::from(self.prime);
        let product = |(&a, &b): (&u64, &u64)| u128::from(a) * u128::from(b);
        let terms = if self.prime < 1 << 32 { usize::MAX } else { LAZY_TERMS };
        let mut sum = 0;
        for (a, b) in a.chunks(terms).zip(b.chunks(terms)) {
            sum = (sum + a.iter().zip(b).map(product).sum::<u128>()) % prime;
        }
        sum as u64
    }

    fn divide(&self, vector: &mut [u64], divisor: u64) {
        let inverse = divisor.invm(&self.prime).expect("the modulus is prime");
        vector.iter_mut().for_each(|entry| *entry = entry.mulm(inverse, &self.prime));
    }

    /// By Shoup's multiplication, which takes one division for the whole vector.
    fn subtract(&self, vector: &mut [u64], multiple: u64, other: &[u64]) {
        if multiple == 0 {
            return;
        }
        let prime = self.prime;
        let negated = prime - multiple;
        let ratio = ((u128::from(negated) << 64) / u128::from(prime)) as u64;
        // If the number is below the prime the difference wraps, and is the larger.
        let reduce_once = |number: u64| number.min(number.wrapping_sub(prime));
        for (entry, &other) in vector.iter_mut().zip(other) {
            // This falls short of negated·other/prime by at most 1.
            let quotient = ((u128::from(ratio) * u128::from(other)) >> 64) as u64;
            let product = negated.wrapping_mul(other).wrapping_sub(quotient.wrapping_mul(prime));
            *entry = reduce_once(*entry + reduce_once(product));
        }
    }
}
