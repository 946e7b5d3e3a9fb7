use law_check::mild_graphs;
use ust::{
    AnyGraph, ComputedGraph, Constraints, Error, Graph, Guarantee, Method, Note, Sampler, Schedule,
};

fn generated(name: &str) -> AnyGraph {
    AnyGraph::generate(&name.parse().unwrap()).unwrap()
}

#[test]
fn every_method_fits_under_constraints() {
    let case = &mild_graphs()[0];
    let law = case.law().given(|tree| tree.contains(&0));
    for name in ["auto", "wilson", "aldous-broder", "elimination", "link-cut", "down-up", "bcc"] {
        let graph = Graph::from_edges(case.vertices, case.edges.clone()).unwrap();
        let method: Method = name.parse().unwrap();
        let builder = Sampler::builder(graph).method(method).guarantee(Guarantee::Measured);
        let sampler = builder.constraints(Constraints::new().include([0])).build().unwrap();
        let (trees, summary) = sampler.sample(1, 3000).unwrap();
        law.assert_fits(name, trees);
        assert_eq!(method.to_string(), name);
        assert_eq!(summary.exact, method <= Method::Elimination, "{name}");
        assert_eq!(summary.clique.is_some(), method == Method::Bcc, "{name}");
        assert_eq!(summary.trees_by_method.values().sum::<u64>(), 3000);
    }
}

#[test]
fn a_tree_does_not_depend_on_how_many_follow() {
    for name in ["grid:9x9", "complete:300,weights=integer", "complete:2100,weights=integer"] {
        let sampler = Sampler::new(generated(name)).unwrap();
        let [few, many] = [2, 9].map(|count| sampler.sample(4, count).unwrap().0);
        assert_eq!(few, many[..2], "{name}");
        assert_ne!(many[0], many[1], "{name}");
    }
}

#[test]
fn a_computed_graph_with_a_thin_cut_is_stored_and_stays_exact() {
    let side = |vertex: usize| vertex < 1030;
    let weight = move |u, v| match (side(u) == side(v), v - u) {
        (true, ..=3) => 1.0,
        (false, 1) => 1e-12,
        _ => 0.0,
    };
    let sampler = Sampler::new(ComputedGraph::new(2060, weight)).unwrap();
    let (trees, summary) = sampler.sample(1, 3).unwrap();
    assert!(summary.exact && trees.iter().all(|tree| tree.len() == 2059));
    assert!(!summary.notes.iter().any(Note::is_warning));
}

#[test]
fn an_epsilon_below_rounding_gets_a_warning() {
    let builder = Sampler::builder(generated("cycle:5")).method(Method::LinkCut).epsilon(1e-300);
    let notes = builder.build().unwrap().sample(1, 1).unwrap().1.notes;
    assert!(matches!(notes[..], [Note::Rounding { .. }]) && notes[0].is_warning());
}

#[test]
fn one_fault_has_one_form_by_every_method() {
    for method in [Method::Auto, Method::Elimination, Method::DownUp, Method::Bcc] {
        let graph = Graph::from_edges(4, [(0, 1, 1.0), (2, 3, 1.0)]).unwrap();
        let outcome = Sampler::builder(graph).method(method).build().unwrap().sample(1, 1);
        let error = outcome.unwrap_err();
        assert!(
            matches!(error, Error::Tree(ust::ust_local::Error::Disconnected { .. })),
            "{method}"
        );
    }
}

#[test]
fn options_with_no_effect_are_refused() {
    let builder = || Sampler::builder(generated("cycle:5"));
    for wrong in [
        builder().method(Method::Wilson).steps(3),
        builder().schedule(Schedule::Auto),
        builder().epsilon(f64::NAN),
    ] {
        assert!(matches!(wrong.build(), Err(Error::Options { .. })));
    }
}
