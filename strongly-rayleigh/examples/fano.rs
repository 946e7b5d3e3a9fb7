//! Your own matroid from an independence test: the Fano plane, which is not strongly Rayleigh.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use strongly_rayleigh::{Enumeration, Error, ExchangeWalk, Oracle};

/// Point i is the vector i + 1 over the field of two elements. Three lie on a line if they sum to zero.
fn independent(points: &[usize]) -> bool {
    points.iter().fold(0, |sum, point| sum ^ (point + 1)) != 0
}

fn main() -> Result<(), Error> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let fano = Oracle::matroid(7, &[0, 1, 3], independent)?;
    let walk = ExchangeWalk::new(&fano).epsilon(1e-4);
    let samples = (0..10_000).map(|_| walk.sample(&mut rng)).collect::<Result<Vec<_>, _>>()?;
    println!("a basis after {} steps: {:?}", walk.step_count()?, samples[0]);

    let law = Enumeration::new(7, 3, |set| if independent(set) { 0.0 } else { f64::NEG_INFINITY })?;
    let noise = law.sampling_noise(samples.len());
    println!("distance {:.3}, against noise of {noise:.3}", law.total_variation(samples));
    Ok(())
}
