//! Spreads six sensors over a 10 × 10 field, where one corner has one already and the other is a pond.

use ndarray::Array2;
use rand::SeedableRng;
use rand::distr::Distribution;
use rand::rngs::Xoshiro256PlusPlus;
use strongly_rayleigh::{Error, KDpp};

fn main() -> Result<(), Error> {
    let places =
        Array2::from_shape_fn((100, 2), |(site, axis)| [site / 10, site % 10][axis] as f64);
    let dpp = KDpp::gaussian(places.view(), 3.0, 6)?.given(&[0], &[88, 89, 98, 99])?;
    let sites = dpp.sample(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    for row in 0..10usize {
        let mark = |column: usize| if sites.contains(&(10 * row + column)) { " o" } else { " ." };
        println!("{}", String::from_iter((0..10).map(mark)));
    }
    Ok(())
}
