//! The times of a k-DPP with 64 features and k = 20.

use ndarray::Array2;
use rand::RngExt;
use rand::distr::Distribution;
use rand_distr::StandardNormal;
use strongly_rayleigh::{ComplementWalk, KDpp};
use ust_graph::Seed;

use crate::{Outcome, timed};

pub fn features(items: usize, dimension: usize) -> Array2<f64> {
    let mut rng = Seed::new(0).rng();
    Array2::from_shape_simple_fn((items, dimension), || rng.sample(StandardNormal))
}

/// Prints seconds as JSON, for the comparison with DPPy.
pub fn study(items: usize) -> Outcome {
    let features = features(items, 64);
    let mut rng = Seed::new(1).rng();
    let (dpp, preparation) = timed(|| KDpp::from_features(features, 20));
    let dpp = dpp?;
    let (_, exact) = timed(|| (0..1000).map(|_| dpp.sample(&mut rng).len()).sum::<usize>());
    let (walk, marginals) = timed(|| ComplementWalk::new(&dpp, &dpp.marginals()));
    let walk = walk?;
    let (walked, walks) = timed(|| (0..100).try_for_each(|_| walk.sample(&mut rng).map(drop)));
    walked?;
    println!(
        r#"{{"prepare": {preparation}, "exact": {}, "prepare_walk": {marginals}, "walk": {}}}"#,
        exact / 1000.0,
        walks / 100.0
    );
    Ok(())
}
