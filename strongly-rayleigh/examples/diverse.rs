//! Twelve points of a grid that keep apart, from a k-DPP with a Gaussian kernel.

use ndarray::Array2;
use rand::SeedableRng;
use rand::distr::Distribution;
use rand::rngs::Xoshiro256PlusPlus;
use strongly_rayleigh::{Error, KDpp};

const SIDE: usize = 16;

fn main() -> Result<(), Error> {
    let kernel = Array2::from_shape_fn((SIDE * SIDE, SIDE * SIDE), |(a, b)| {
        let square = (a / SIDE).abs_diff(b / SIDE).pow(2) + (a % SIDE).abs_diff(b % SIDE).pow(2);
        (-(square as f64) / 40.0).exp()
    });
    let chosen = KDpp::from_kernel(kernel, 12)?.sample(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    for row in 0..SIDE {
        let mark = |column| if chosen.contains(&(row * SIDE + column)) { " ●" } else { " ·" };
        println!("{}", (0..SIDE).map(mark).collect::<String>());
    }
    Ok(())
}
