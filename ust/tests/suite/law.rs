use law_check::{Law, subsets};
use ust::{AnyGraph, Constraints, Graph, LogGraph, Method, Resistances, Sampler, TreeLaw};

const ENDS: [(usize, usize); 8] = [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (0, 1), (3, 4), (1, 4)];

fn is_tree(ids: &[usize]) -> bool {
    Graph::from_edges(5, ids.iter().map(|&id| (ENDS[id].0, ENDS[id].1, 1.0)))
        .unwrap()
        .components()
        .count()
        == 1
}

#[test]
fn undirected_answers_are_the_enumerated_ones_at_any_scores_and_under_constraints() {
    let mild: [f64; 8] = [0.3, -1.0, 0.8, 0.0, 1.1, -0.4, 0.5, 0.2];
    let wild = [2000.0, 1.0, 0.5, -1e30, 0.0, 1999.0, -3000.0, -3001.0];
    let with = |weight: &dyn Fn(usize) -> f64| {
        Graph::from_edges(5, (0..8).map(|id| (ENDS[id].0, ENDS[id].1, weight(id)))).unwrap()
    };
    let as_logs = |scores: [f64; 8]| AnyGraph::from(LogGraph::new(with(&|_| 1.0), scores).unwrap());
    for (scores, graph) in
        [(mild, with(&|id| mild[id].exp()).into()), (mild, as_logs(mild)), (wild, as_logs(wild))]
    {
        for (included, excluded) in [(None, None), (Some(2), Some(5))] {
            let constraints = Constraints::new().include(included).exclude(excluded);
            let mut trees = subsets(8, 4);
            trees.retain(|ids| {
                is_tree(ids)
                    && included.is_none_or(|id| ids.contains(&id))
                    && excluded.is_none_or(|id| !ids.contains(&id))
            });
            let score = |ids: &[usize]| ids.iter().map(|&id| scores[id]).sum::<f64>();
            let top = trees.iter().map(|ids| score(ids)).fold(f64::MIN, f64::max);
            let ln_count = top + trees.iter().map(|ids| (score(ids) - top).exp()).sum::<f64>().ln();
            let entropy: f64 = trees
                .iter()
                .map(|ids| ln_count - score(ids))
                .map(|surprise| surprise * (-surprise).exp())
                .sum();
            let law = Law::on(trees, score);

            let sampler = Sampler::builder(graph.clone()).constraints(constraints).build().unwrap();
            law.assert_fits("samples", sampler.sample(1, 5000).unwrap().0);
            let found = sampler.law().unwrap();
            assert!((found.ln_count().unwrap() - ln_count).abs() < 1e-9);
            assert!((found.entropy().unwrap() - entropy).abs() < 1e-9);
            assert_eq!(score(&found.best()), top);
            let marginals = found.marginals().unwrap();
            (0..8).for_each(|id| {
                assert!((marginals.probabilities[id] - law.marginal(id)).abs() < 1e-10)
            });
            if let Resistances::Logs(logs) = marginals.resistances {
                assert!(
                    (logs[6] + scores[6] - law.marginal(6).ln()).abs() < 1e-9
                        && logs[3].abs() < 10.0
                );
            }
        }
    }
    let refused =
        Sampler::builder(as_logs(wild)).method(Method::LinkCut).build().unwrap().sample(1, 1);
    assert!(refused.unwrap_err().to_string().contains("600 powers of ten"));
}

#[test]
fn an_exact_count_takes_constraints() {
    let triangle = Graph::from_edges(3, [(0, 1, 2.0), (1, 2, 3.0), (0, 2, 7.0)]).unwrap();
    assert_eq!(
        TreeLaw::undirected(triangle, &Constraints::new().include([2]))
            .unwrap()
            .exact_count()
            .unwrap(),
        "35"
    );
}
