//! The prepared solver and Kron reduction.

use approx::assert_relative_eq;
use laplacian_sparsify::ndarray::{Array2, array};
use laplacian_sparsify::{BoundarySolver, Error, Factor, Flow, Graph, reduce};
use law_check::{awkward_graphs, seeded};
use proptest::prelude::*;
use ust_graph::Generator;

fn generated(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

/// (L + diag q)·x
fn currents_of(graph: &Graph, shift: &[f64], potentials: &Array2<f64>) -> Array2<f64> {
    let leak = |(vertex, column)| shift.get(vertex).unwrap_or(&0.0) * potentials[(vertex, column)];
    let mut currents = Array2::from_shape_fn(potentials.dim(), leak);
    for edge in graph.edges() {
        let flow = (&potentials.row(edge.source) - &potentials.row(edge.target)) * edge.weight;
        currents.row_mut(edge.source).scaled_add(1.0, &flow);
        currents.row_mut(edge.target).scaled_add(-1.0, &flow);
    }
    currents
}

#[test]
fn known_potentials_are_found_again_by_a_factor_and_by_iterations() {
    // The large grid is solved in halves.
    for (name, columns) in
        [("grid:30x30,weights=integer", 17), ("grid:170x170", 1), ("gnp:6000,p=0.003", 2)]
    {
        let graph = generated(name);
        let vertices = graph.vertex_count();
        let wave = |(vertex, column): (usize, usize)| ((vertex * (column + 1)) as f64).sin();
        let mut due = Array2::from_shape_fn((vertices, columns), wave);
        due -= &due.mean_axis(ndarray::Axis(0)).unwrap();
        let shift = Vec::from_iter((0..vertices).map(|vertex| (vertex % 3) as f64));
        for (shift, fixed) in [(&[][..], &[][..]), (&shift, &[]), (&[], &[7, 2]), (&shift, &[7, 2])]
        {
            let currents = currents_of(&graph, shift, &due);
            let given = due.select(ndarray::Axis(0), fixed);
            let solver = BoundarySolver::new(&graph, shift, fixed).unwrap();
            let found = solver.solve(Some(currents.view()), Some(given.view())).unwrap();
            let error = (&found - &due).iter().fold(0.0f64, |most, error| most.max(error.abs()));
            assert!(error < 1e-9, "{name}, {fixed:?}: {error}");
        }
    }
}

#[test]
fn each_component_is_held_or_centred_by_itself() {
    let graph = Graph::from_edges(7, [(0, 1, 1.0), (2, 3, 1.0), (4, 5, 0.5)]).unwrap();
    let solver = BoundarySolver::new(&graph, &[0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0], &[0]).unwrap();
    let currents = array![[9.0], [1.0], [0.0], [4.0], [1.0], [-1.0], [0.0]];
    let found = solver.solve(Some(currents.view()), Some(array![[5.0]].view())).unwrap();
    assert_relative_eq!(
        found.as_slice().unwrap(),
        &[5.0, 6.0, 2.0, 6.0, 1.0, -1.0, 0.0][..],
        epsilon = 1e-12
    );
    let unbalanced = solver.solve(Some(currents.mapv(f64::abs).view()), None);
    assert_eq!(unbalanced, Err(Error::Unbalanced { vertex: 4, sum: 2.0 }));
}

#[test]
fn fixed_potentials_and_their_currents_are_right_at_any_span() {
    for decades in [0, 16, 100, 280] {
        let heavy = 10f64.powi(decades);
        let edges = [(0, 1, 1.0), (1, 2, heavy), (2, 3, 3.0), (0, 4, 1.0), (4, 3, 1.0)];
        let flow =
            Flow::with_potentials(&Graph::from_edges(5, edges).unwrap(), &[(0, 4.0), (3, 0.0)])
                .unwrap();
        let current = 4.0 / (4.0 / 3.0 + heavy.recip());
        assert_relative_eq!(
            flow.potentials(),
            &[4.0, 4.0 - current, current / 3.0, 0.0, 2.0][..],
            epsilon = 1e-12
        );
        assert_relative_eq!(
            flow.currents(),
            &[current, current, current, 2.0, 2.0][..],
            epsilon = 1e-9
        );
    }
}

#[test]
fn currents_that_cancel_under_a_tiny_shift_are_right_or_refused() {
    let currents = array![[0.1], [0.2], [-0.3]];
    for shift in [1e-3, 1e-9, 1e-20, 1e-40] {
        let solver = BoundarySolver::new(&generated("path:3"), &[shift; 3], &[]).unwrap();
        // As floats, the currents sum to 2⁻⁵⁵, which leaves by the shifts.
        let mean = 2f64.powi(-55) / (3.0 * shift);
        match solver.solve(Some(currents.view()), None) {
            Ok(found) => assert!(
                (found.mean().unwrap() - mean).abs() < 1e-9 * mean.max(0.3),
                "{shift}: {found}"
            ),
            Err(error) => assert!(error == Error::Cancellation && shift < 1e-9),
        }
    }
}

#[test]
fn bad_input_is_refused() {
    let path = generated("path:3");
    assert_eq!(BoundarySolver::new(&path, &[], &[1, 1]).err(), Some(Error::Repeated { vertex: 1 }));
    assert_eq!(reduce(&path, &[2, 0, 2]).err(), Some(Error::Repeated { vertex: 2 }));
    for shift in [&[1.0][..], &[1.0, -1.0, 1.0], &[1.0, f64::NAN, 1.0]] {
        assert!(matches!(BoundarySolver::new(&path, shift, &[]), Err(Error::Parameter { .. })));
    }
    let solver = BoundarySolver::new(&path, &[], &[0]).unwrap();
    for potentials in [array![[1.0], [2.0]], array![[f64::INFINITY]]] {
        assert!(matches!(
            solver.solve(None, Some(potentials.view())),
            Err(Error::Parameter { .. })
        ));
    }
}

#[test]
fn a_reduction_keeps_each_component_apart() {
    let edges = [(0, 1, 2.0), (1, 2, 2.0), (3, 4, 1.0), (5, 6, 1.0), (6, 7, 3.0), (6, 7, 4.0)];
    let reduced = reduce(&Graph::from_edges(8, edges).unwrap(), &[7, 2, 3, 0, 6]).unwrap();
    let found = Vec::from_iter(
        reduced.edges().map(|edge| (edge.source, edge.target, (edge.weight * 1e9).round())),
    );
    assert_eq!(found, [(0, 4, 7e9), (1, 3, 1e9)]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_reduction_has_the_same_resistances(case in awkward_graphs(256, 200)) {
        let keep = [3, 0, 4];
        let graph = Graph::from_edges(case.vertices, case.edges.iter().copied()).unwrap();
        let reduced = Factor::new(&reduce(&graph, &keep).unwrap()).unwrap();
        let number = |vertex| keep.iter().position(|&kept| kept == vertex);
        for ((u, v), due) in case.resistances() {
            if let (Some(u), Some(v)) = (number(u), number(v)) {
                assert_relative_eq!(reduced.resistance(u, v).unwrap(), due, epsilon = 0.0, max_relative = 1e-10);
            }
        }
    }
}
