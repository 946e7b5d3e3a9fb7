//! Breadth-first search in CONGEST, on a grid whose diameter everyone knows.

use bcc_model::{Model, Network};
use ust_graph::Generator;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = "grid:10x10".parse::<Generator>()?.graph()?;
    let mut network = Network::new(&graph).model(Model::Congest);
    let mut depths = network.private(|vertex| (vertex.id() == 0).then_some(0));
    for depth in 0..18 {
        let inboxes = network.send(
            "flood",
            |vertex, outbox| {
                if *depths.at(vertex) == Some(depth) {
                    vertex.for_each_link(|link| outbox.to(link.target).flag(true));
                }
            },
            |message| message.flag(),
        )?;
        network.update(&mut depths, |vertex, own| {
            if !inboxes.at(vertex).is_empty() {
                own.get_or_insert(depth + 1);
            }
        });
    }
    let (depths, ledger) = network.finish(depths);
    assert!(depths.iter().all(|&(vertex, depth)| depth == Some(vertex / 10 + vertex % 10)));
    println!("every vertex knows its distance from the corner\n{ledger}");
    Ok(())
}
