use law_check::{harsh_graphs, mild_graphs, tree_law};
use ust_graph::{Graph, Seed};

use super::{SchurComplement, Traps};

const SAMPLES: usize = 20_000;

fn trees(traps: &Traps) -> Vec<Vec<usize>> {
    let mut rng = Seed::new(1).rng();
    let mut trees = vec![Vec::new(); SAMPLES];
    trees.iter_mut().for_each(|ids| traps.sample(10_000, &mut rng).unwrap().write_ids(ids));
    trees
}

#[test]
fn any_vertices_can_be_eliminated_and_put_back() {
    let light = harsh_graphs().into_iter().filter(|case| !case.name.starts_with("weak"));
    for case in mild_graphs().into_iter().chain(light) {
        let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
        for order in [&[0][..], &[2, 0], &[1, 3, 0]] {
            let mut mesh = SchurComplement::new(&graph, u64::MAX).unwrap();
            let stars =
                (0..).zip(order).map(|(star, &vertex)| mesh.eliminate(vertex, star)).collect();
            case.law()
                .assert_fits(case.name, trees(&Traps::of(&graph, &mesh, stars, true).unwrap()));
        }
    }
}

#[test]
fn traps_are_found_and_all_but_one_vertex_of_each_goes() {
    let ring = (0..8).map(|v| (v, (v + 1) % 8, 1.0 + v as f64));
    let heavy =
        [(0, 4, 1e12), (4, 8, 2e12), (8, 0, 3e12), (2, 6, 1e40), (6, 2, 2e40), (9, 10, 1.0)];
    let edges = Vec::from_iter(ring.chain(heavy));
    let traps =
        Traps::new(&Graph::from_edges(11, edges.clone()).unwrap(), 100.0, 1e4, u64::MAX, false)
            .unwrap();
    assert!((1..=3).contains(&traps.stars.len()), "{:?}", traps.stars);
    tree_law(11, &edges).assert_fits("traps", trees(&traps));
}

#[test]
fn equal_weights_have_no_traps() {
    let graph = "grid:20".parse::<ust_graph::Generator>().unwrap().graph().unwrap();
    assert!(Traps::new(&graph, 1.0, 1e9, u64::MAX, true).is_none());
}
