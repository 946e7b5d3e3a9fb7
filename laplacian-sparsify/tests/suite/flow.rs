//! Currents, betweenness, and totals by a sketch.

use approx::assert_relative_eq;
use laplacian_sparsify::{Betweenness, Error, Factor, Flow, Graph, Sketcher, kemeny_constant};
use ust_graph::Generator;

fn generated(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

#[test]
fn a_unit_flow_drops_by_the_resistance_and_obeys_ohm() {
    for name in ["grid:12x12,weights=integer", "gnp:4000,p=0.004"] {
        let graph = generated(name);
        let flow = Flow::between(&graph, 3, 100).unwrap();
        let drop = |u: usize, v: usize| flow.potentials()[u] - flow.potentials()[v];
        let resistance = laplacian_sparsify::resistances(&graph, &[(3, 100)]).unwrap()[0];
        assert_relative_eq!(drop(3, 100), resistance, max_relative = 1e-9);
        for edge in graph.edges() {
            assert_relative_eq!(
                flow.currents()[edge.id],
                edge.weight * drop(edge.source, edge.target),
                epsilon = 1e-9
            );
        }
    }
}

#[test]
fn heavy_edges_in_series_carry_the_right_currents() {
    for decades in [0, 8, 16, 18, 30, 100, 280] {
        let heavy = 10f64.powi(decades);
        let edges =
            [(0, 1, 0.3), (1, 2, heavy), (1, 3, 3.0 * heavy), (3, 2, 6.0 * heavy), (2, 4, 0.7)];
        let flow = Flow::between(&Graph::from_edges(5, edges).unwrap(), 0, 4).unwrap();
        let due = [3.0, 1.0, 2.0, 2.0, 3.0].map(|thirds| thirds / 3.0);
        assert_relative_eq!(flow.currents(), &due[..], epsilon = 1e-12);
    }
}

#[test]
fn a_vertex_that_hangs_by_light_edges_has_the_mean_potential_of_its_neighbours() {
    // The expander is solved by iterations.
    for core in [generated("path:2"), generated("gnp:4000,p=0.004")] {
        for light in [1e-13, 1e-16, 1e-200] {
            let hanging = core.vertex_count();
            let edges = core.edges().map(|edge| (edge.source, edge.target, 2.0));
            let edges = edges.chain([(hanging, 0, light), (hanging, 1, 3.0 * light)]);
            let flow =
                Flow::between(&Graph::from_edges(hanging + 1, edges).unwrap(), 0, 1).unwrap();
            let potentials = flow.checked_potentials().unwrap();
            assert_relative_eq!(potentials[hanging], potentials[0] / 4.0, max_relative = 1e-8);
        }
    }
}

#[test]
fn potentials_that_rounding_would_decide_are_refused_and_their_currents_stand() {
    let edges = [(0, 1, 1.0), (1, 2, 1e-30), (2, 3, 1.0), (3, 4, 1.0)];
    let graph = Graph::from_edges(5, edges).unwrap();
    let flow = Flow::new(&graph, &[1.0, -1.0, 0.1, 0.2, -0.3]).unwrap();
    assert_eq!(flow.checked_potentials(), Err(Error::Cancellation));
    assert_relative_eq!(flow.currents(), &[1.0, 0.0, 0.1, 0.3][..], epsilon = 1e-12);
}

#[test]
fn areas_that_balance_exactly_may_have_a_weak_tie() {
    for tie in [1e-5, 1e-12, 1e-18] {
        let graph = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, tie), (2, 3, 1.0)]).unwrap();
        let flow = Flow::new(&graph, &[1.0, -1.0, 1.0, -1.0]).unwrap();
        assert_relative_eq!(flow.potentials(), &[1.0, 0.0, 0.0, -1.0][..], epsilon = 1e-9);
    }
    let whole = Flow::new(&generated("path:3"), &[1e9, -1e9, 100.0]);
    assert_eq!(whole, Err(Error::Unbalanced { vertex: 0, sum: 100.0 }));
}

#[test]
fn an_expander_whose_heaviest_tree_is_a_path_has_potentials() {
    const SIZE: usize = 30_000;
    let ring = (0..SIZE).map(|vertex| (vertex, (vertex + 1) % SIZE, 1.0));
    let chords = (0..2 * SIZE)
        .map(|id| (id / 2, ust_graph::Seed::new(1).index(id as u64).bits() as usize % SIZE, 1.0));
    let graph = Graph::from_edges(SIZE, ring.chain(chords)).unwrap();
    let wave = (0..SIZE).map(|vertex| (vertex as f64 * std::f64::consts::TAU / 3.0).sin());
    let flow = Flow::new(&graph, &Vec::from_iter(wave)).unwrap();
    let potentials = flow.checked_potentials().unwrap();
    for edge in graph.edges() {
        let drop = potentials[edge.source] - potentials[edge.target];
        assert_relative_eq!(flow.currents()[edge.id], drop, epsilon = 1e-9);
    }
}

#[test]
fn injections_may_cancel_at_a_vertex_or_have_single_precision() {
    let path = generated("path:3");
    let cancelling = Flow::from_sources(&path, [(1, 0.1), (1, 0.2), (1, -0.3)]).unwrap();
    assert_relative_eq!(cancelling.currents(), &[0.0; 2][..], epsilon = 1e-15);
    assert_eq!(cancelling.imbalance(), None);
    let single = Flow::new(&path, &[0.1f32, 0.2, -0.3].map(f64::from)).unwrap();
    assert_relative_eq!(single.currents(), &[0.1, 0.3][..], epsilon = 1e-7);
    assert!(single.imbalance().is_some());
}

#[test]
fn answers_at_the_edge_of_the_floats_are_right_or_refused() {
    let path = Graph::from_edges(3, [(0, 1, 1e-308), (1, 2, 1e-308)]).unwrap();
    let overflow = Err(Error::Overflow { what: "a resistance" });
    assert_eq!(laplacian_sparsify::resistances(&path, &[(0, 2)]), overflow);
    assert_eq!(Sketcher::new(0.01).resistances(&path, &[(0, 2)]), overflow);
    assert!(Flow::between(&path, 0, 2).unwrap().checked_potentials().is_err());
    let subnormal = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1e-320)]).unwrap();
    for score in Sketcher::new(0.2).edge_scores(&subnormal).unwrap() {
        assert_relative_eq!(score.probability, 1.0, epsilon = 0.2);
    }
}

#[test]
fn injections_must_balance_on_each_component() {
    let graph = Graph::from_edges(4, [(0, 1, 1.0), (2, 3, 1.0)]).unwrap();
    assert_eq!(
        Flow::between(&graph, 2, 1).unwrap_err(),
        Error::Unbalanced { vertex: 0, sum: -1.0 }
    );
    assert_eq!(Flow::new(&graph, &[0.0; 4]).unwrap().currents(), [0.0; 2]);
    assert!(Flow::new(&graph, &[f64::NAN; 4]).is_err() && Flow::new(&graph, &[0.0; 3]).is_err());
}

#[test]
fn betweenness_is_the_sum_of_the_flows_of_all_pairs() {
    // The first is served by its inverse, the last by solves, and the second by both.
    [
        "lollipop:5,path=3,weights=log-uniform:2",
        "grid:5x5,weights=log-uniform:7",
        "path:20,weights=integer",
    ]
    .map(generated)
    .iter()
    .for_each(assert_betweenness);
}

#[test]
fn betweenness_is_right_behind_light_edges() {
    for decades in [14, 30, 250] {
        assert_betweenness(&generated(&format!("grid:4x4,weights=log-uniform:{decades}")));
        let light = 10f64.powi(-decades);
        let ring =
            [(0, 1, 1.0), (1, 2, 1.0), (2, 3, light), (3, 4, 1.0), (4, 0, light), (5, 6, 1.0)];
        let found = Betweenness::new(&Graph::from_edges(7, ring).unwrap()).unwrap();
        assert_relative_eq!(found.of_vertices[3..], [1.5, 1.5, 0.0, 0.0][..], epsilon = 1e-9);
    }
}

fn assert_betweenness(graph: &Graph) {
    let mut of_edges = vec![0.0; graph.id_bound()];
    let mut of_vertices = vec![0.0; graph.vertex_count()];
    for pair in law_check::subsets(graph.vertex_count(), 2) {
        let flow = Flow::between(graph, pair[0], pair[1]).unwrap();
        for edge in graph.edges() {
            let current = flow.currents()[edge.id].abs();
            of_edges[edge.id] += current;
            let others = [edge.source, edge.target].into_iter().filter(|end| !pair.contains(end));
            others.for_each(|end| of_vertices[end] += current / 2.0);
        }
    }
    let found = Betweenness::new(graph).unwrap();
    assert_relative_eq!(found.of_edges[..], of_edges[..], epsilon = 1e-9, max_relative = 1e-8);
    assert_relative_eq!(
        found.of_vertices[..],
        of_vertices[..],
        epsilon = 1e-9,
        max_relative = 1e-8
    );
}

/// The graph is just too large for the sketcher to prefer its factor.
#[test]
fn totals_by_a_sketch_are_within_epsilon() {
    let expander = generated("gnp:5200,p=0.003,weights=heavy-tailed");
    let graph = expander
        .reweighted(|edge| {
            edge.weight * if (edge.source ^ edge.target) & 1 == 0 { 1.0 } else { 1e-4 }
        })
        .unwrap();
    let factor = Factor::new(&graph).unwrap();
    let sketcher = Sketcher::new(0.2).seed(1);
    let assert_near = |found: f64, due: f64, epsilon: f64| {
        assert!(found != due && (found / due - 1.0).abs() <= epsilon, "{found} for {due}")
    };
    assert_near(sketcher.kirchhoff_index(&graph).unwrap(), factor.kirchhoff_index(), 0.2);
    assert_near(sketcher.kemeny_constant(&graph).unwrap(), kemeny_constant(&graph).unwrap(), 0.2);
    for (found, due) in
        sketcher.resistance_sums(&graph).unwrap().into_iter().zip(factor.resistance_sums())
    {
        assert_near(found, due, 0.2);
    }
    let shift = 2000.0 - factor.ln_tree_count();
    assert_near(Sketcher::new(0.01).ln_tree_count(&graph, shift).unwrap(), 2000.0, 0.01);
    assert!(Sketcher::new(0.3).ln_tree_count(&graph, -factor.ln_tree_count()).is_err());
}
