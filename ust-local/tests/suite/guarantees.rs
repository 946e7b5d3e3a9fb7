//! Every method's law on graphs with several scales, long series and thick bundles.

use law_check::{Awkward, awkward_graphs, seeded};
use proptest::prelude::*;
use ust_local::{Arborescences, Direction, Error, Graph, Method, Root, RowSampler, TreeSampler};

const SAMPLES: u64 = 1500;

fn graph(awkward: &Awkward) -> Graph {
    Graph::from_edges(awkward.vertices, awkward.edges.clone()).unwrap()
}

fn assert_has_the_law(awkward: &Awkward, method: Method) {
    let graph = graph(awkward);
    // A walk that is asked for by name may refuse the graph.
    let options = TreeSampler::builder(&graph).method(method).epsilon(1e-2);
    let is_walk = [Method::Wilson, Method::AldousBroder].contains(&method);
    let sampler = match if is_walk { options.walk_budget(20_000) } else { options }.build() {
        Err(Error::TooSlow { .. }) => return,
        other => other.unwrap(),
    };
    let trees = sampler.sample_batch(1, 0..SAMPLES);
    awkward
        .law()
        .assert_fits(&method.to_string(), trees.iter().map(|tree| awkward.on_core(tree.ids())));
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn auto_is_exact(awkward in awkward_graphs(2500, 100)) {
        assert_has_the_law(&awkward, Method::Auto);
    }

    #[test]
    fn the_other_methods_have_the_law(wide in awkward_graphs(128, 100), mild in awkward_graphs(128, 2)) {
        for method in [Method::Elimination, Method::LinkCut] {
            assert_has_the_law(&wide, method);
        }
        for method in [Method::Wilson, Method::AldousBroder] {
            assert_has_the_law(&mild, method);
        }
    }

    #[test]
    fn rows_are_exact_whenever_they_give_a_tree(awkward in awkward_graphs(2, 2)) {
        let mut sampler = RowSampler::new(graph(&awkward), 1).unwrap().walk_budget(40);
        let trees = std::iter::repeat_with(|| sampler.sample()).flatten().take(SAMPLES as usize);
        let on_core = trees.map(|edges| awkward.on_core(&Vec::from_iter(edges.iter().map(|edge| edge.id))));
        awkward.law().assert_fits("rows", on_core);
    }

    /// With arcs both ways, the directed trees at any one root are the undirected ones.
    #[test]
    fn directed_trees_are_exact(awkward in awkward_graphs(128, 200), root in 0..5usize) {
        let arcs = awkward.edges.iter().flat_map(|&(u, v, weight)| [(u, v, weight), (v, u, weight)]);
        let graph = Graph::from_edges(awkward.vertices, arcs).unwrap();
        let trees = Arborescences::new(&graph, Direction::Away, Root::At(root)).unwrap();
        prop_assert!((trees.ln_count().unwrap() - awkward.ln_count()).abs() < 1e-9 * awkward.vertices as f64);
        for (both, due) in trees.probabilities().unwrap().chunks(2).zip(awkward.probabilities()) {
            prop_assert!(((both[0] + both[1]) / due - 1.0).abs() < 1e-9);
        }
        let samples = trees.walk_budget(2000).sample_batch(1, 0..SAMPLES).unwrap();
        let as_edges = |ids: &[usize]| Vec::from_iter(ids.iter().map(|id| id / 2));
        awkward.law().assert_fits("arcs", samples.iter().map(|tree| awkward.on_core(&as_edges(tree.ids()))));
    }
}

#[test]
fn a_tree_of_another_graph_has_no_root_here() {
    let path =
        |last: usize| Graph::from_edges(last + 1, (0..last).map(|v| (v, v + 1, 1.0))).unwrap();
    let [short, own, long] = [1, 2, 3].map(path);
    let trees_of = |graph| Arborescences::new(graph, Direction::Away, Root::Free).unwrap();
    let root_here =
        |graph| trees_of(&own).try_root_of(&trees_of(graph).sample_batch(1, 0..1).unwrap()[0]);
    assert_eq!(root_here(&own), Ok(0));
    assert!(root_here(&short).is_err() && root_here(&long).is_err());
}
