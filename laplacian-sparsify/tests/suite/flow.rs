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
fn heavy_edges_in_series_carry_the_right_currents_or_are_refused() {
    for decades in [0, 8, 16, 18, 30, 100, 280] {
        let heavy = 10f64.powi(decades);
        let edges =
            [(0, 1, 0.3), (1, 2, heavy), (1, 3, 3.0 * heavy), (3, 2, 6.0 * heavy), (2, 4, 0.7)];
        match Flow::between(&Graph::from_edges(5, edges).unwrap(), 0, 4) {
            Ok(flow) => assert_relative_eq!(
                flow.currents(),
                &[3.0, 1.0, 2.0, 2.0, 3.0].map(|thirds| thirds / 3.0)[..],
                epsilon = 1e-8
            ),
            Err(error) => {
                assert!(decades > 18 && matches!(error, Error::Range { .. }), "{decades}: {error}")
            }
        }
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
    let graph = generated("lollipop:5,path=3,weights=log-uniform:4");
    let mut of_edges = vec![0.0; graph.id_bound()];
    let mut of_vertices = vec![0.0; graph.vertex_count()];
    for pair in law_check::subsets(graph.vertex_count(), 2) {
        let flow = Flow::between(&graph, pair[0], pair[1]).unwrap();
        for edge in graph.edges() {
            let current = flow.currents()[edge.id].abs();
            of_edges[edge.id] += current;
            let others = [edge.source, edge.target].into_iter().filter(|end| !pair.contains(end));
            others.for_each(|end| of_vertices[end] += current / 2.0);
        }
    }
    let found = Betweenness::new(&graph).unwrap();
    assert_relative_eq!(found.of_edges[..], of_edges[..], epsilon = 1e-9);
    assert_relative_eq!(found.of_vertices[..], of_vertices[..], epsilon = 1e-9);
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
}
