//! Each route for many points, against the exact law of the near graph.

use ust::ndarray::Array2;
use ust::rand::RngExt;
use ust::{
    AnyGraph, Builder, Circuit, Constraints, Error, Kernel, Method, NearGraph, Sampler, Schedule,
    Seed, TreeLaw,
};

const POINTS: usize = 2100;

fn square() -> Array2<f64> {
    let mut rng = Seed::new(1).rng();
    Array2::from_shape_simple_fn((POINTS, 2), || rng.random())
}

fn gaussian(width: f64, points: &Array2<f64>) -> AnyGraph {
    Kernel::Gaussian(width).graph(points.view()).unwrap().into()
}

/// Holds the trees' mean log-weight to the exact one, and returns their method.
fn mean_weight_fits(graph: &AnyGraph, count: u64, options: impl Fn(Builder) -> Builder) -> Method {
    let near = NearGraph::new(graph).unwrap();
    let scores = Circuit::new(near.graph()).edge_scores().unwrap();
    let due: f64 = scores
        .iter()
        .map(|score| score.probability * near.graph().edge(score.id).unwrap().weight.ln())
        .sum();
    let (trees, summary) =
        options(Sampler::builder(graph.clone())).build().unwrap().sample(1, count).unwrap();
    let ln_weight =
        |tree: &Vec<usize>| tree.iter().map(|&id| graph.edge(id).unwrap().weight.ln()).sum::<f64>();
    let errors = Vec::from_iter(trees.iter().map(|tree| ln_weight(tree) - due));
    // A tree's log-weight was measured to vary by about the root of its size.
    let z = errors.iter().sum::<f64>() / (count as f64 * POINTS as f64).sqrt();
    assert!(z.abs() < 4.5, "{}: z = {z:.1}", summary.method);
    summary.method
}

#[test]
fn each_route_has_the_law_of_a_narrow_kernel() {
    let graph = gaussian(0.008, &square());
    assert!(mean_weight_fits(&graph, 40, |builder| builder) <= Method::Elimination);
    assert_eq!(mean_weight_fits(&graph, 6, |builder| builder.method(Method::Bcc)), Method::Bcc);
    let graph = gaussian(0.013, &square());
    // With no memory for the near graph, walks leave the traps through cells.
    assert_eq!(mean_weight_fits(&graph, 40, |builder| builder.memory_limit(0)), Method::Wilson);
    let stacks = |builder: Builder| builder.method(Method::Bcc).schedule(Schedule::Wilson);
    assert_eq!(mean_weight_fits(&gaussian(0.02, &square()), 20, stacks), Method::Bcc);
}

#[test]
fn three_strays_join_by_the_law_of_their_own_edges() {
    let mut points = square();
    for (stray, place) in [[1.5, 0.5], [1.5, 0.6], [1.51, 0.52]].into_iter().enumerate() {
        points.row_mut(stray).assign(&ust::ndarray::arr1(&place));
    }
    let graph = gaussian(0.07, &points);
    let (trees, summary) = Sampler::new(graph.clone()).unwrap().sample(1, 1000).unwrap();
    assert_eq!(summary.method, Method::Wilson);
    // Beside so thin a cut the rest is one vertex, and one edge crosses it.
    let at_strays = Vec::from_iter((0..3 * POINTS - 6).filter_map(|id| graph.edge(id)));
    let edges =
        Vec::from_iter(at_strays.iter().map(|edge| (edge.source, edge.target.min(3), edge.weight)));
    let (inner, exits): (Vec<_>, Vec<_>) = (0..edges.len()).partition(|&id| edges[id].1 < 3);
    let sets = law_check::subsets(3, 2).into_iter().flat_map(|pair| {
        let inner = &inner;
        exits.iter().map(move |&exit| {
            let mut set = vec![inner[pair[0]], inner[pair[1]], exit];
            set.sort_unstable();
            set
        })
    });
    let law = law_check::Law::on(sets, |set| set.iter().map(|&id| edges[id].2.ln()).sum());
    law.assert_fits("strays", trees.iter().map(|tree| tree[..3].to_vec()));
}

#[test]
fn the_near_graph_answers_as_the_whole_does_under_constraints() {
    let graph = gaussian(0.004, &square());
    let best = TreeLaw::undirected(graph.clone(), &Constraints::new()).unwrap().best();
    let whole = graph.stored().unwrap();
    let long = whole.edges().find(|edge| edge.weight < 1e-200).unwrap().id;
    let constraints = Constraints::new().exclude(best[..40].to_vec()).include([long]).roots([5, 6]);
    let [near, whole] = [graph.clone(), whole.into()]
        .map(|graph| TreeLaw::undirected(graph, &constraints).unwrap());
    assert_eq!(near.best(), whole.best());
    assert!((near.ln_count().unwrap() / whole.ln_count().unwrap() - 1.0).abs() < 1e-12);
    assert!((near.entropy().unwrap() / whole.entropy().unwrap() - 1.0).abs() < 1e-9);

    let sampler = Sampler::builder(graph.clone()).constraints(constraints).build().unwrap();
    let tree = &sampler.sample(1, 1).unwrap().0[0];
    assert!(
        tree.len() == POINTS - 2
            && tree.contains(&long)
            && !best[..40].iter().any(|id| tree.contains(id))
    );
    let clash = Constraints::new().include([best[7]]).exclude([best[7]]);
    let error = TreeLaw::undirected(graph, &clash).unwrap_err();
    assert!(
        matches!(error, Error::Tree(ust::ust_local::Error::Edge { edge, .. }) if edge == best[7])
    );
}
