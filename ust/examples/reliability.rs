//! The chance that a grid stays connected when each of its links fails independently.
//!
//! A subgraph with j of the m links has the probability pʲ(1 − p)^(m − j). So the answer is (1 − p)^m times
//! the total weight of the connected subgraphs, where a link weighs p/(1 − p). Plain simulation could not
//! measure the first of these chances.

use ust::{AnyMatroid, Error, Generator, Sets};

fn main() -> Result<(), Error> {
    let grid = "grid:5x5".parse::<Generator>()?.graph()?;
    let links = grid.edge_count();
    let network = AnyMatroid::graphic(grid, 0.0);
    for survival in [0.2_f64, 0.5, 0.9] {
        let ln_odds = vec![(survival / (1.0 - survival)).ln(); links];
        let count = network.sampler(Sets::Spanning, Some(&ln_odds), 1e-6)?.ln_count(0.05, 1)?;
        let reliability = (count.value + links as f64 * (1.0 - survival).ln()).exp();
        println!(
            "links work with {survival}: connected with {reliability:.2e} ± {:.0}%",
            100.0 * count.error
        );
    }
    Ok(())
}
