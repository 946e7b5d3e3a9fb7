//! The accuracy that each budget of edges buys on a complete graph.

use laplacian_sparsify::Sparsifier;
use ust_graph::Generator;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = "complete:200,weights=integer".parse::<Generator>()?.graph()?;
    for edges in [1000, 2000, 4000, 8000] {
        let bounds = Sparsifier::with_edges(&graph, edges, 1)?.certificate();
        println!(
            "{edges} edges: energies from {:.2} to {:.2} of the graph's",
            bounds.lower, bounds.upper
        );
    }
    Ok(())
}
