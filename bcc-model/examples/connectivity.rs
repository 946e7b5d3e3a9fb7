//! Connected components by broadcast: every vertex names a neighbour outside its fragment.

use bcc_model::Network;
use petgraph::unionfind::UnionFind;
use ust_graph::Generator;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = "gnp:1000,p=0.003".parse::<Generator>()?.graph()?;
    let mut network = Network::new(&graph);
    let mut fragments = UnionFind::<usize>::new(1000);
    let mut components = 1000;
    loop {
        let heard = network.broadcast(
            "merge",
            |vertex, message| {
                let mut outside = vertex.id();
                vertex.for_each_link(|link| {
                    if !fragments.equiv(link.source, link.target) {
                        outside = link.target;
                    }
                });
                message.bits(outside as u64, 10);
            },
            |sender, message| Ok((sender, message.bits(10)? as usize)),
        )?;
        match heard.into_iter().filter(|&(u, v)| fragments.union(u, v)).count() {
            0 => break,
            merges => components -= merges,
        }
    }
    assert_eq!(components, graph.components().count());
    println!("{components} components\n{}", network.ledger());
    Ok(())
}
