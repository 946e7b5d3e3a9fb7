//! Draws trees of a petgraph graph, and views one without copying the graph.

use petgraph::graph::{EdgeReference, UnGraph};
use petgraph::visit::{Dfs, EdgeFiltered, EdgeRef, Walker};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use ust_local::{Graph, TreeSampler};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut roads = UnGraph::<&str, f64>::default();
    let [mill, ford, farm, quay] =
        ["mill", "ford", "farm", "quay"].map(|name| roads.add_node(name));
    roads.extend_with_edges([
        (mill, ford, 5.0),
        (ford, farm, 1.0),
        (farm, quay, 2.0),
        (quay, mill, 1.0),
        (mill, farm, 0.5),
    ]);

    let graph = Graph::from_petgraph(&roads, |road| *road.weight())?;
    let sampler = TreeSampler::new(&graph)?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..3 {
        let tree = sampler.sample(&mut rng);
        let view =
            EdgeFiltered(&roads, |road: EdgeReference<'_, f64>| tree.contains(road.id().index()));
        let tour = Vec::from_iter(Dfs::new(&view, mill).iter(&view).map(|place| roads[place]));
        println!("roads {:?}, depth first: {}", tree.ids(), tour.join(" "));
    }
    Ok(())
}
