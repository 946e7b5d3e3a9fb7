//! On the Congested Clique, a matrix held by rows is transposed in one round.

use bcc_model::{Model, Network};
use ust_graph::Graph;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let machines = Graph::from_edges(16, [])?;
    let mut network = Network::new(&machines).model(Model::CongestedClique);
    let rows = network.private(|vertex| Vec::from_iter((0..16).map(|j| 100 * vertex.id() + j)));
    let columns = network.send(
        "transpose",
        |vertex, outbox| {
            for (column, &entry) in rows.at(vertex).iter().enumerate() {
                outbox.to(column).bits(entry as u64, 16);
            }
        },
        |message| message.bits(16),
    )?;
    let (columns, ledger) = network.finish(columns);
    assert_eq!(columns[3].1[5], (5, 503));
    println!("vertex 3 holds {:?}\n{ledger}", columns[3].1);
    Ok(())
}
