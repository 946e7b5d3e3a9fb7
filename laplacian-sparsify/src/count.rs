use num_bigint::BigUint;
use rayon::prelude::*;
use ust_graph::Graph;

use crate::{Error, Factor};

/// Primes are below 2²⁸, so 255 products of residues can be summed in 64 bits.
const PRIME_BOUND: u64 = 1 << 28;
const LAZY_TERMS: usize = 255;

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
        let (name, value) = ("the number of vertices", graph.vertex_count() as f64);
        let expected = "at most 2048 for an exact count; the logarithm has no such limit";
        return Err(Error::Parameter { name, value, expected });
    }
    let factor = Factor::new(graph)?;
    let (mut rows, mut size) = (vec![usize::MAX; graph.vertex_count()], 0);
    for (position, vertex) in factor.order().enumerate() {
        if !factor.star(position).neighbours.is_empty() {
            (rows[vertex], size) = (size, size + 1);
        }
    }
    let bits = (factor.ln_tree_count() / std::f64::consts::LN_2) as u64 + 4;
    let mut primes = (1..PRIME_BOUND).rev().step_by(2).filter(|&odd| is_prime(odd));
    let (mut count, mut modulus) = (BigUint::ZERO, BigUint::from(1u8));
    while modulus.bits() < bits {
        let batch =
            Vec::from_iter(primes.by_ref().take((bits - modulus.bits()).div_ceil(28) as usize));
        let residues =
            batch.par_iter().filter_map(|&p| Some((p, determinant(graph, &rows, size, p)?)));
        for (prime, residue) in residues.collect::<Vec<_>>() {
            let reduce = |big: &BigUint| (big % prime).iter_u64_digits().next().unwrap_or(0);
            let gap = (residue + prime - reduce(&count)) * inverse(reduce(&modulus), prime) % prime;
            count += &modulus * gap;
            modulus *= prime;
        }
    }
    Ok(count.to_string())
}

/// About how many operations [`exact_tree_count`] takes on the graph of this factor.
///
/// This is for `ust-cli` only, which pins this crate's version. It may change in any release.
#[doc(hidden)]
pub fn exact_count_operations(factor: &Factor) -> f64 {
    let vertices = factor.order().len();
    if vertices > MOST_VERTICES {
        return 0.0;
    }
    // Each entry of the factor is a pass over the rest of its row.
    let stars = (0..vertices).flat_map(|position| factor.star(position).neighbours);
    let passes: f64 = stars.map(|&row| (vertices - row as usize) as f64).sum();
    let primes = factor.ln_tree_count().max(0.0) / (PRIME_BOUND as f64).ln() + 1.0;
    primes * (passes + 8.0 * (vertices as f64).powi(2))
}

/// The determinant modulo `prime`, or `None` for one of the few primes that divide a pivot.
fn determinant(graph: &Graph, rows: &[usize], size: usize, prime: u64) -> Option<u64> {
    let mut upper = vec![0u32; size * size];
    for edge in graph.edges() {
        let (a, b, weight) = (rows[edge.source], rows[edge.target], edge.weight as u64 % prime);
        for (row, column, term) in
            [(a, a, weight), (b, b, weight), (a.min(b), a.max(b), prime - weight)]
        {
            if column < size {
                let entry = &mut upper[row * size + column];
                *entry = ((u64::from(*entry) + term) % prime) as u32;
            }
        }
    }
    let (mut product, mut inverses) = (1, Vec::with_capacity(size));
    for row in 0..size {
        let (done, rest) = upper.split_at_mut(row * size);
        let mut sums = Vec::from_iter(rest[row..size].iter().map(|&entry| u64::from(entry)));
        let touching = done.chunks_exact(size).zip(&inverses).filter(|(above, _)| above[row] != 0);
        for ((above, inverse), terms) in touching.zip(1..) {
            let multiple = (prime - u64::from(above[row]) * inverse % prime) as u32;
            for (sum, &entry) in sums.iter_mut().zip(&above[row..]) {
                *sum += u64::from(multiple) * u64::from(entry);
            }
            if terms % LAZY_TERMS == 0 {
                sums.iter_mut().for_each(|sum| *sum %= prime);
            }
        }
        rest[row..size].iter_mut().zip(sums).for_each(|(entry, sum)| *entry = (sum % prime) as u32);
        let pivot = Some(u64::from(rest[row])).filter(|&pivot| pivot != 0)?;
        inverses.push(inverse(pivot, prime));
        product = product * pivot % prime;
    }
    Some(product)
}

/// By Fermat's little theorem.
fn inverse(value: u64, prime: u64) -> u64 {
    (0..28).rev().fold(1, |power, bit| {
        power * power % prime * if (prime - 2) >> bit & 1 == 1 { value } else { 1 } % prime
    })
}

fn is_prime(odd: u64) -> bool {
    (3..=odd.isqrt()).step_by(2).all(|divisor| !odd.is_multiple_of(divisor))
}
