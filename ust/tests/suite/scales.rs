//! Weights that lie too far apart for one factor, and the routes that a sampler falls back on.

use law_check::{Law, subsets};
use ust::ndarray::Array2;
use ust::{
    AnyGraph, ComputedGraph, Constraints, Generator, Graph, Kernel, LogGraph, Method, Note,
    Sampler, TreeLaw,
};

/// Each edge of a wheel is near another in weight, and pairs straddle the end of a band.
#[test]
fn bands_give_the_enumerated_law_and_cutting_at_their_ends_would_not() {
    let wheel = "wheel:5".parse::<Generator>().unwrap().graph().unwrap();
    let is_tree = |ids: &[usize]| {
        let edges =
            ids.iter().filter_map(|&id| wheel.edge(id)).map(|edge| (edge.source, edge.target, 1.0));
        Graph::from_edges(5, edges).unwrap().components().count() == 1
    };
    let trees = Vec::from_iter(subsets(8, 4).into_iter().filter(|ids| is_tree(ids)));
    let mut scores = [0.0, -479.5, -480.5, -479.8, -480.2, -1000.0, -1001.0, -1000.5];
    for turn in 0..8 {
        scores.rotate_left(1);
        let score = |ids: &[usize]| ids.iter().map(|&id| scores[id]).sum::<f64>();
        let due = Law::on(trees.clone(), score);
        let floats = wheel.reweighted(|edge| (scores[edge.id] + 500.0).exp()).unwrap();
        for graph in [AnyGraph::from(floats), LogGraph::new(wheel.clone(), scores).unwrap().into()]
        {
            let law = TreeLaw::undirected(graph.clone(), &Constraints::new()).unwrap();
            let found = law.marginals().unwrap().probabilities;
            assert!((0..8).all(|id| (found[id] - due.marginal(id)).abs() < 1e-10), "{found:?}");
            let sampler = Sampler::builder(graph).method(Method::Elimination).build().unwrap();
            due.assert_fits("bands", sampler.prepared().unwrap().sample(turn, 3000).unwrap().0);
        }
        if turn == 7 {
            let cut = scores.map(|score| if score < -480.0 { score - 100.0 } else { score });
            let wrong = Sampler::new(LogGraph::new(wheel.clone(), cut).unwrap()).unwrap();
            due.assert_rejects("bands with no margin", wrong.sample(1, 3000).unwrap().0);
        }
    }
}

#[test]
fn a_large_graph_over_many_bands_agrees_with_its_directed_form() {
    let shape = "grid:14x14,weights=log-uniform:8".parse::<Generator>().unwrap().graph().unwrap();
    let logs = Vec::from_iter(shape.edges().map(|edge| 150.0 * edge.weight.ln()));
    let law = TreeLaw::undirected(
        LogGraph::new(shape.clone(), logs.clone()).unwrap(),
        &Constraints::new(),
    )
    .unwrap();
    let arcs = shape
        .edges()
        .flat_map(|edge| [(edge.source, edge.target, 1.0), (edge.target, edge.source, 1.0)]);
    let of_arcs = Vec::from_iter(logs.iter().flat_map(|&log| [log; 2]));
    let arcs = LogGraph::new(Graph::from_edges(196, arcs).unwrap(), of_arcs).unwrap();
    let due = TreeLaw::directed(arcs, ust::Direction::Away, ust::Root::At(0), &Constraints::new())
        .unwrap();
    assert!((law.ln_count().unwrap() - due.ln_count().unwrap()).abs() < 1e-7);
    assert!((law.entropy().unwrap() - due.entropy().unwrap()).abs() < 1e-7);
    let of_arcs = due.marginals().unwrap().probabilities;
    for (found, pair) in law.marginals().unwrap().probabilities.iter().zip(of_arcs.chunks(2)) {
        assert!((found - pair[0] - pair[1]).abs() <= 1e-9 * found + 1e-300);
    }
}

#[test]
fn an_exclusion_may_cut_a_graph_only_if_components_are_allowed() {
    let path = "path:4".parse::<Generator>().unwrap().graph().unwrap();
    let cut = Constraints::new().exclude([1]);
    assert!(TreeLaw::undirected(path.clone(), &cut).is_err());
    assert_eq!(TreeLaw::undirected(path, &cut.per_component()).unwrap().best(), [0, 2]);
}

#[test]
fn an_exclusion_that_leaves_only_underflowing_weights_is_refused() {
    let points =
        Array2::from_shape_vec((4, 2), vec![0.0, 0.0, 1.0, 0.0, 0.5, 19.0, 1.2, 38.585]).unwrap();
    let graph = Kernel::Gaussian(1.0).graph(points.view()).unwrap();
    let sampler = |excluded| {
        Sampler::builder(graph.clone()).constraints(Constraints::new().exclude([excluded])).build()
    };
    assert!(sampler(0).unwrap().sample(1, 1).is_ok());
    assert!(sampler(5).unwrap().sample(1, 1).unwrap_err().to_string().contains("underflow"));
}

#[test]
fn the_memory_limit_leads_to_each_fallback() {
    let halves = ComputedGraph::new(2100, |u, v| if (u ^ v) & 1 == 0 { 1.0 } else { 1e-14 });
    let barbell = "barbell:12,bridge=1e-14".parse::<Generator>().unwrap().graph().unwrap();
    for (graph, bytes, due) in [
        (AnyGraph::from(halves.clone()), u64::MAX, Method::Wilson),
        (halves.into(), 0, Method::DownUp),
        (barbell.clone().into(), u64::MAX, Method::Elimination),
        (barbell.into(), 0, Method::LinkCut),
    ] {
        let size = graph.vertex_count() - 1;
        let (trees, summary) =
            Sampler::builder(graph).memory_limit(bytes).build().unwrap().sample(1, 2).unwrap();
        assert!(trees.iter().all(|tree| tree.len() == size) && summary.proved);
        assert_eq!((summary.method, summary.notes.iter().any(Note::is_warning)), (due, bytes == 0));
    }
}

#[test]
fn errors_have_kinds() {
    use ust::ErrorKind;
    let kind = |builder: ust::Builder| {
        builder.build().and_then(|sampler| sampler.sample(1, 1)).unwrap_err().kind()
    };
    let on = |vertices| Sampler::builder(ust::Graph::from_edges(vertices, [(0, 1, 1.0)]).unwrap());
    assert_eq!(kind(on(2).epsilon(2.0)), ErrorKind::Options);
    assert_eq!(kind(on(2).constraints(Constraints::new().include([7]))), ErrorKind::Input);
    assert_eq!(kind(on(3)), ErrorKind::NoTree);
    assert_eq!(kind(on(3).method(Method::Bcc)), ErrorKind::NoTree);
    let huge = ComputedGraph::new(1 << 22, |_, _| 1.0);
    assert_eq!(kind(Sampler::builder(huge).method(Method::LinkCut)), ErrorKind::Memory);
}
