use num_bigint::BigUint;
use num_modular::{ModularCoreOps, ModularUnaryOps};
use rayon::prelude::*;
use ust_graph::Graph;

use crate::{Error, Factor};

/// Primes are below 2²⁸, so 255 products of residues can be summed in 64 bits.
const PRIME_BOUND: u64 = 1 << 28;
const LAZY_TERMS: usize = 255;

/// A dense graph of this size already takes hours.
const MOST_VERTICES: usize = 2048;

/// Σ ∏ w over the forests with a spanning tree in each component, in decimal digits.
///
/// It takes the determinant of the grounded Laplacian modulo enough primes, at n³/6 operations
/// for every eight digits of the answer, and fewer if the graph is sparse.
///
/// ```
/// let complete = "complete:20".parse::<ust_graph::Generator>()?.graph()?;
/// assert_eq!(laplacian_sparsify::exact_tree_count(&complete)?, "262144000000000000000000");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A weight is not an integer up to 2⁵³, or there are more than 2,048 vertices.
pub fn exact_tree_count(graph: &Graph) -> Result<String, Error> {
    let whole = |weight: f64| weight.fract() == 0.0 && weight <= (1u64 << 53) as f64;
    if let Some(edge) = graph.edges().find(|edge| !whole(edge.weight)) {
        return Err(Error::NotInteger { edge: edge.id, weight: edge.weight });
    }
    if graph.vertex_count() > MOST_VERTICES {
        let name = "the number of vertices";
        let value = graph.vertex_count() as f64;
        let expected = "at most 2048 for an exact count; the logarithm has no such limit";
        return Err(Error::Parameter { name, value, expected });
    }
    let factor = Factor::new(graph)?;
    let laplacian = GroundedLaplacian::new(graph, &factor);
    // The rounded logarithm says how many bits the count has, with a few to spare.
    let bits = (factor.ln_tree_count() / std::f64::consts::LN_2) as u64 + 4;
    let mut primes = (1..PRIME_BOUND).rev().filter(|&number| primal_check::miller_rabin(number));

    // The Chinese remainder theorem, in Garner's form: `count` is right modulo `modulus` throughout.
    let mut count = BigUint::ZERO;
    let mut modulus = BigUint::from(1u8);
    while modulus.bits() < bits {
        let wanted = (bits - modulus.bits()).div_ceil(PRIME_BOUND.ilog2().into());
        let batch = Vec::from_iter(primes.by_ref().take(wanted as usize));
        let residues: Vec<_> =
            batch.par_iter().map(|&prime| laplacian.determinant(prime)).collect();
        for (prime, residue) in batch.into_iter().zip(residues) {
            let Some(residue) = residue else { continue };
            let shortfall = residue.subm(reduced(&count, prime), &prime);
            let inverse = reduced(&modulus, prime).invm(&prime).expect("the primes differ");
            count += &modulus * shortfall.mulm(inverse, &prime);
            modulus *= prime;
        }
    }
    Ok(count.to_string())
}

fn reduced(number: &BigUint, prime: u64) -> u64 {
    (number % prime).iter_u64_digits().next().unwrap_or(0)
}

/// The Laplacian without one vertex of each component. By Kirchhoff's theorem, its determinant is
/// the count.
struct GroundedLaplacian<'g> {
    graph: &'g Graph,
    /// Each vertex's row, in an order that keeps the fill low. A grounded vertex's is out of range.
    rows: Vec<usize>,
    size: usize,
}

impl<'g> GroundedLaplacian<'g> {
    fn new(graph: &'g Graph, factor: &Factor) -> Self {
        let mut rows = vec![usize::MAX; graph.vertex_count()];
        let mut size = 0;
        for (position, vertex) in factor.order().enumerate() {
            if !factor.star(position).neighbours.is_empty() {
                rows[vertex] = size;
                size += 1;
            }
        }
        Self { graph, rows, size }
    }

    /// Its upper triangle modulo `prime`, in a square by rows.
    fn entries(&self, prime: u64) -> Vec<u32> {
        let mut upper = vec![0u32; self.size * self.size];
        for edge in self.graph.edges() {
            let [a, b] = [edge.source, edge.target].map(|end| self.rows[end]);
            let weight = edge.weight as u64 % prime;
            let terms = [(a, a, weight), (b, b, weight), (a.min(b), a.max(b), prime - weight)];
            for (row, column, term) in terms.into_iter().filter(|term| term.1 < self.size) {
                let entry = &mut upper[row * self.size + column];
                *entry = ((u64::from(*entry) + term) % prime) as u32;
            }
        }
        upper
    }

    /// The product of the pivots of an LDLᵀ factorisation modulo `prime`, or `None` for one of the
    /// few primes that divide a pivot.
    fn determinant(&self, prime: u64) -> Option<u64> {
        let size = self.size;
        let mut upper = self.entries(prime);
        let mut product = 1;
        let mut inverse_pivots = Vec::with_capacity(size);
        for row in 0..size {
            let (finished, rest) = upper.split_at_mut(row * size);
            let own = &mut rest[row..size];
            let mut sums = Vec::from_iter(own.iter().copied().map(u64::from));
            // Subtract the multiple of each finished row that clears its entry in this column.
            let above = finished.chunks_exact(size).zip(&inverse_pivots);
            for ((above, inverse), terms) in above.filter(|(above, _)| above[row] != 0).zip(1..) {
                let multiple = (prime - u64::from(above[row]) * inverse % prime) as u32;
                for (sum, &entry) in sums.iter_mut().zip(&above[row..]) {
                    *sum += u64::from(multiple) * u64::from(entry);
                }
                if terms % LAZY_TERMS == 0 {
                    sums.iter_mut().for_each(|sum| *sum %= prime);
                }
            }
            own.iter_mut().zip(sums).for_each(|(entry, sum)| *entry = (sum % prime) as u32);
            let pivot = u64::from(own[0]);
            inverse_pivots.push(pivot.invm(&prime)?);
            product = product * pivot % prime;
        }
        Some(product)
    }
}
