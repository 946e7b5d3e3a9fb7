use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use crate::Triple;

/// The resistance between every pair of a connected graph, from the inverse of its grounded
/// Laplacian in rational arithmetic, rounded once at the end.
pub fn exact_resistances(vertices: usize, edges: &[Triple]) -> Vec<Vec<f64>> {
    let n = vertices;
    let mut rows = vec![vec![BigRational::zero(); 2 * n]; n];
    for &(u, v, weight) in edges {
        let weight = BigRational::from_float(weight).expect("a finite weight");
        for (a, b) in [(u, v), (v, u)] {
            rows[a][a] += &weight;
            rows[a][b] -= &weight;
        }
    }
    // A unit conductance to the ground makes the matrix invertible and changes no resistance.
    rows[0][0] += BigRational::one();
    for (i, row) in rows.iter_mut().enumerate() {
        row[n + i] = BigRational::one();
    }
    for i in 0..n {
        let top: Vec<_> = rows[i].iter().map(|x| x / &rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i].clone();
            row.iter_mut().zip(&top).for_each(|(x, y)| *x -= &factor * y);
        }
        rows[i] = top;
    }
    let green = |u: usize, v: usize| &rows[u][n + v];
    let between = |u, v| green(u, u) + green(v, v) - green(u, v) - green(v, u);
    (0..n).map(|u| (0..n).map(|v| between(u, v).to_f64().expect("in range")).collect()).collect()
}

/// The logarithm of the Gram determinant of some integer vectors, found exactly; −∞ if they are
/// dependent.
pub fn ln_gram_determinant(vectors: &[&[i64]]) -> f64 {
    let dot = |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<i64>();
    let row =
        |a: &&[i64]| vectors.iter().map(|b| BigRational::from_integer(dot(a, b).into())).collect();
    ln_determinant(vectors.iter().map(row).collect())
}

/// The same for the kernel exp(−d²/2H²) on points of a line, with entries of 90 digits.
pub fn ln_gaussian_determinant(points: &[f64], width: f64) -> f64 {
    let exact = |x: f64| BigRational::from_float(x).expect("a finite number");
    let entry = |a: f64, b: f64| {
        let gap = (exact(a) - exact(b)) / exact(width);
        exponential(&gap * &gap / exact(2.0)).recip()
    };
    ln_determinant(points.iter().map(|&a| points.iter().map(|&b| entry(a, b)).collect()).collect())
}

/// eˣ for x ≥ 0, by Taylor's series in fixed point.
fn exponential(x: BigRational) -> BigRational {
    let unit = BigRational::from_float(2f64.powi(300)).expect("a finite number").to_integer();
    let mut term = unit.clone();
    let mut sum = unit.clone();
    for order in 1u32.. {
        term = term * x.numer() / x.denom() / order;
        if term.is_zero() {
            break;
        }
        sum += &term;
    }
    BigRational::new(sum, unit)
}

/// Of a positive semidefinite matrix.
fn ln_determinant(mut rows: Vec<Vec<BigRational>>) -> f64 {
    let mut log = 0.0;
    for i in 0..rows.len() {
        let top = rows[i].clone();
        if top[i].is_zero() {
            return f64::NEG_INFINITY;
        }
        log += top[i].to_f64().expect("in range").ln();
        for row in &mut rows[i + 1..] {
            let factor = &row[i] / &top[i];
            row.iter_mut().zip(&top).for_each(|(x, y)| *x -= &factor * y);
        }
    }
    log
}
