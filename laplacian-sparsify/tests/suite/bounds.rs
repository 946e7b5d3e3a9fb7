//! Bounds on resistances and certificates of draws, against exact tables.

use laplacian_sparsify::{Factor, ResistanceBounds};
use rand::RngExt;
use rand_distr::Poisson;
use ust_graph::{Generator, Graph, Seed};

/// Every family, below and above the size at which a sketch takes over.
const FAMILIES: [&str; 13] = [
    "complete:30",
    "grid:7x7",
    "gnp:60,p=0.03",
    "complete:260",
    "gnp:300,p=0.05",
    "gnp:400,p=0.004",
    "grid:17x17",
    "barbell:135,bridge=1e-9",
    "lollipop:60,path=220",
    "wheel:280",
    "clustered:270,clusters=5",
    "path:300",
    "cycle:300",
];

fn draws(graph: &Graph, bounds: &ResistanceBounds, rate: f64, seed: u64) -> Graph {
    let mut rng = Seed::new(seed).rng();
    let copies = |edge: ust_graph::Edge| {
        let resistance = bounds.bound(edge.source, edge.target).unwrap();
        let count =
            Poisson::new(rate * edge.weight * resistance).map_or(0.0, |law| rng.sample(law));
        count / resistance
    };
    graph.reweighted(copies).unwrap()
}

/// The largest ratio of a pair's resistance in `graph` to its bound.
fn largest_ratio(graph: &Graph, bounds: &ResistanceBounds) -> f64 {
    let mut largest = 0.0f64;
    for ((u, v), resistance) in
        Factor::new(graph).unwrap().all_resistances().unwrap().indexed_iter()
    {
        let bound = bounds.bound(u, v).unwrap();
        assert_eq!(bound, bounds.bound(v, u).unwrap());
        if u != v && bound.is_finite() {
            largest = largest.max(resistance / bound);
        }
    }
    largest
}

#[test]
fn bounds_and_certificates_hold_and_are_not_idle_on_every_family() {
    for family in FAMILIES {
        for weights in ["unit", "heavy-tailed", "log-uniform:10", "log-uniform:200"] {
            let name = format!("{family},weights={weights}");
            let graph = name.parse::<Generator>().unwrap().graph().unwrap();
            let bounds = ResistanceBounds::new(&graph, 1e-7, 1).unwrap();
            assert!(largest_ratio(&graph, &bounds) <= 1.0 + 1e-12, "{name}: r is too small");
            let total: f64 =
                graph.edges().map(|e| e.weight * bounds.bound(e.source, e.target).unwrap()).sum();
            assert!(total < 5.5 * graph.vertex_count() as f64, "{name}: Σ w·r = {total}");
            for (rate, useful) in [(2.0, f64::INFINITY), (7.0, f64::INFINITY), (24.0, 0.16)] {
                let drawn = draws(&graph, &bounds, rate, 2);
                let g = bounds.certify(&drawn, 1e-9, 3).unwrap();
                let exact = largest_ratio(&drawn, &bounds);
                assert!(exact <= g && g <= useful, "{name} at rate {rate}: g = {g} for {exact}");
            }
        }
    }
}

/// One weak place among many is what a start that is nearly orthogonal to it could miss.
#[test]
fn a_certificate_finds_one_weak_cut() {
    let graph = "gnp:400,p=0.05".parse::<Generator>().unwrap().graph().unwrap();
    let bounds = ResistanceBounds::new(&graph, 1e-7, 1).unwrap();
    for seed in 0..60 {
        let weak = seed as usize;
        let factor = [0.85, 0.5, 1e-6][seed as usize % 3];
        let is_at_weak = |edge: &ust_graph::Edge| edge.source == weak || edge.target == weak;
        let drawn = graph.reweighted(|edge| if is_at_weak(&edge) { factor } else { 1.0 }).unwrap();
        let g = bounds.certify(&drawn, 1e-30, seed).unwrap();
        assert!((0.999..1.3).contains(&(g * factor)), "g = {g} for a factor of {factor}");
    }
}

#[test]
fn bad_arguments_are_errors_and_a_split_is_infinite() {
    let graph = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0)]).unwrap();
    let bounds = ResistanceBounds::new(&graph, 0.1, 1).unwrap();
    assert_eq!([bounds.bound(0, 3), bounds.bound(3, 3)], [Ok(f64::INFINITY), Ok(0.0)]);
    // As many components as the graph has, but other ones.
    let astray = Graph::from_edges(4, [(0, 1, 9.0), (2, 3, 9.0)]).unwrap();
    assert_eq!(bounds.certify(&astray, 0.1, 1), Ok(f64::INFINITY));
    assert!(bounds.bound(0, 4).is_err() && bounds.certify(&graph, 0.0, 1).is_err());
    assert!(bounds.certify(&Graph::from_edges(3, []).unwrap(), 0.1, 1).is_err());
    assert!(ResistanceBounds::new(&graph, f64::NAN, 1).is_err());
}
