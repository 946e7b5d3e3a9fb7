//! Weights under which every edge of a grid is equally likely to be in a random tree.

use laplacian_sparsify::{Factor, Fit};
use ust_graph::Generator;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let grid = "grid:4x4".parse::<Generator>()?.graph()?;
    let share = (grid.vertex_count() - 1) as f64 / grid.edge_count() as f64;
    let fit = Fit::new(&grid.reweighted(|_| share)?, 1e-9)?;
    let before = Factor::new(&grid)?.edge_probabilities();
    println!("weights that take each probability to {share}, in {} steps", fit.iterations());
    for edge in fit.graph().edges() {
        println!(
            "{}-{}: {:.3}, where it was {:.3}",
            edge.source, edge.target, edge.weight, before[edge.id]
        );
    }
    Ok(())
}
