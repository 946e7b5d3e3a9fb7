//! Ledgers, reproducibility and errors.

use bcc_model::Model;
use ust_distributed::{
    BccSampler, ComputedGraph, Error, Estimator, Graph, Guarantee, Network, Run, Schedule,
};
use ust_graph::Generator;

const SCHEDULES: [Schedule; 5] =
    [Schedule::Batched, Schedule::Paper, Schedule::GatherAll, Schedule::Wilson, Schedule::Auto];

fn generated(name: &str) -> Graph {
    name.parse::<Generator>().unwrap().graph().unwrap()
}

#[test]
fn a_seed_gives_one_run_on_any_threads_model_or_storage() {
    let computed = ComputedGraph::new(450, |u, v| ((u * 31 + v * 31 + u * v) % 97) as f64);
    let stored = computed.to_graph().unwrap();
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    for schedule in SCHEDULES {
        let one = pool(1).install(|| BccSampler::new(&stored).schedule(schedule).run(5)).unwrap();
        let unicast = Network::new(&computed).model(Model::CongestedClique);
        assert_eq!(
            pool(2).install(|| BccSampler::on(unicast).schedule(schedule).run(5)).unwrap(),
            one
        );
        assert!(one.tree().edges().all(|edge| stored.edge(edge.id) == Some(edge)));
        assert_ne!(BccSampler::new(&stored).schedule(schedule).run(6).unwrap().tree(), one.tree());
    }
}

fn run_by(graph: &Graph, schedule: Schedule) -> Run {
    BccSampler::new(graph).schedule(schedule).run(1).unwrap()
}

#[test]
fn auto_takes_each_protocol_where_it_is_cheapest() {
    for (family, cheapest) in [
        ("grid:30,weights=integer", Schedule::GatherAll),
        ("complete:300", Schedule::GatherAll),
        ("complete:500,weights=integer", Schedule::Wilson),
        ("complete:500,weights=heavy-tailed", Schedule::Wilson),
        ("barbell:8,bridge=1e-9", Schedule::GatherAll),
        ("barbell:150,weights=integer,bridge=1e-9", Schedule::Batched),
        ("nested:300,depth=3,weights=integer", Schedule::Batched),
    ] {
        let graph = generated(family);
        let auto = run_by(&graph, Schedule::Auto);
        let alone = run_by(&graph, cheapest);
        assert_eq!(auto.tree().schedule(), cheapest, "{family}");
        assert_eq!(auto.tree().is_exact(), cheapest != Schedule::Batched, "{family}");
        assert!(auto.tree().is_proved() && auto.tree() == alone.tree(), "{family}");
        let lost = auto.ledger().rounds() - alone.ledger().rounds();
        assert!(lost <= 10, "{family}: {lost} rounds");
    }
}

#[test]
fn a_lost_attempt_is_in_the_ledger() {
    let graph = generated("nested:300,depth=3,weights=integer");
    let [auto, walk] = [Schedule::Auto, Schedule::Batched].map(|schedule| run_by(&graph, schedule));
    let mut stages = auto.ledger().stages().to_vec();
    let lost = Vec::from_iter(stages.drain(1..3));
    assert!(lost.iter().map(|stage| stage.name).eq(["degrees", "arrows"]));
    assert!(lost[1].rounds >= 2 && stages == walk.ledger().stages(), "{}", auto.ledger());
}

#[test]
fn auto_gathers_once_many_trees_have_paid_for_it() {
    let graph = generated("complete:100,weights=integer");
    let mut prepared = BccSampler::new(&graph).schedule(Schedule::Auto).prepare(1).unwrap();
    let mut schedules = Vec::from_iter((0..200).map(|_| prepared.sample().unwrap().schedule()));
    schedules.dedup();
    assert_eq!(schedules, [Schedule::Wilson, Schedule::GatherAll]);
    assert!(prepared.ledger().rounds() <= 2 * prepared.gather_all_rounds().unwrap());
}

#[test]
fn stacks_that_run_out_name_the_cause() {
    let error =
        |graph: &Graph| BccSampler::new(graph).schedule(Schedule::Wilson).run(1).unwrap_err();
    let trapped = generated("barbell:30,bridge=1e-30");
    assert_eq!(error(&trapped), Error::StacksRanOut);
    assert!(error(&trapped).to_string().contains("auto"));
    let apart = trapped.reweighted(|edge| edge.weight.round()).unwrap();
    assert!(error(&apart).to_string().contains("2 components"));
    let by_auto = BccSampler::new(&apart).schedule(Schedule::Auto).run(1);
    assert!(by_auto.unwrap_err().to_string().contains("2 components"));
}

#[test]
fn only_a_walk_that_finds_its_own_length_is_proved() {
    let graph = generated("complete:30,weights=heavy-tailed");
    let sampler = || BccSampler::new(&graph);
    let is_proved = |sampler: BccSampler<'_, Graph>| sampler.run(1).unwrap().tree().is_proved();
    for estimator in
        [Estimator::Refining, Estimator::Halving, Estimator::Spanner(Default::default())]
    {
        assert!(is_proved(sampler().estimator(estimator)));
    }
    assert!(
        is_proved(sampler().epsilon(1e-300)) && is_proved(sampler().schedule(Schedule::GatherAll))
    );
    assert!(!is_proved(sampler().guarantee(Guarantee::Measured)));
    assert!(!is_proved(sampler().steps(99)) && !is_proved(sampler().rate(24.0)));
    assert!(!is_proved(sampler().schedule(Schedule::Paper)));
}

#[test]
fn every_family_is_proved_at_any_range_of_weights() {
    for family in ["complete:270", "grid:17", "barbell:140,bridge=1e-7", "wheel:300", "path:300"] {
        for weights in ["unit", "log-uniform:14", "log-uniform:580"] {
            let graph = generated(&format!("{family},weights={weights}"));
            let mut prepared = BccSampler::new(&graph).prepare(1).unwrap();
            let tree = prepared.sample().unwrap();
            assert!(tree.is_proved() && prepared.rate() == Some(24.0), "{family} {weights}");
            assert!(tree.edges().all(|edge| graph.edge(edge.id).unwrap().weight == edge.weight));
        }
    }
}

#[test]
fn computing_is_billed_to_its_own_stages_and_costs_no_rounds() {
    let graph = generated("wheel:9");
    let mut seen = Vec::new();
    let network =
        Network::new(&graph).observer(|exchange| seen.push((exchange.stage, exchange.rounds)));
    let run = BccSampler::on(network).run(1).unwrap();
    let output = run.ledger().stages().last().unwrap().rounds;
    assert!(seen.ends_with(&[("certificate", 0), ("up-steps", 0), ("output", output)]));
    let stages = run.ledger().stages().iter().map(|stage| stage.name);
    assert!(stages.eq(["census", "start", "refining", "association", "walk", "output"]));
}

#[test]
fn no_steps_give_the_heaviest_tree() {
    let graph = generated("complete:40,weights=heavy-tailed");
    let mut heaviest = graph.maximum_forest();
    heaviest.sort_unstable();
    assert_eq!(BccSampler::new(&graph).steps(0).run(1).unwrap().tree().ids(), heaviest);
}

#[test]
fn the_baseline_figure_is_what_gathering_costs() {
    let graph = generated("gnp:60,p=0.5,weights=integer");
    let [mut walk, mut gather] = [Schedule::Batched, Schedule::GatherAll]
        .map(|schedule| BccSampler::new(&graph).schedule(schedule).prepare(1).unwrap());
    for _ in 0..3 {
        assert!(gather.sample().unwrap().is_exact() && !walk.sample().unwrap().is_exact());
        assert_eq!(walk.gather_all_rounds().unwrap(), gather.ledger().rounds());
    }
}

#[test]
fn a_walk_longer_than_one_block_pays_for_each() {
    let graph = generated("wheel:9");
    let mut exchanges = 0;
    let network =
        Network::new(&graph).observer(|exchange| exchanges += u32::from(exchange.stage == "walk"));
    assert_eq!(BccSampler::on(network).steps(600).run(1).unwrap().tree().edges().len(), 8);
    assert_eq!(exchanges, 3);
}

/// The paper's remark on γ: a path of n vertices that ends in a clique of √n.
#[test]
fn few_copies_overload_the_clique() {
    let clique = 150;
    let graph = generated(&format!("lollipop:{clique},path={}", clique * clique));
    let busiest = |gamma: Option<f64>| {
        let mut busiest = (0, 0);
        let network = Network::new(&graph).observer(|exchange| {
            if exchange.stage == "walk" {
                busiest = busiest.max((exchange.busiest_bits, exchange.busiest_vertex));
            }
        });
        let sampler = BccSampler::on(network).schedule(Schedule::Paper).steps(2);
        gamma.into_iter().fold(sampler, BccSampler::gamma).run(1).unwrap();
        busiest
    };
    let ((few_bits, vertex), (default_bits, _)) = (busiest(Some(1.0)), busiest(None));
    assert!(
        vertex < clique && few_bits > 3 * default_bits,
        "{few_bits} bits against {default_bits}"
    );
}

#[test]
fn trivial_and_bad_inputs() {
    for schedule in SCHEDULES {
        let run = |vertices, edges: &[_]| {
            let graph = Graph::from_edges(vertices, edges.to_vec()).unwrap();
            BccSampler::new(&graph).schedule(schedule).run(1)
        };
        assert_eq!(run(1, &[(0, 0, 1.0)]).unwrap().tree().edges().len(), 0);
        assert_eq!(run(2, &[(0, 1, 0.0), (1, 0, 2.0)]).unwrap().tree().ids(), [1]);
        assert_eq!(run(0, &[]), Err(Error::Tree(ust_local::Error::Empty)));
        assert!(
            run(3, &[(0, 1, 1.0), (1, 2, 0.0)]).unwrap_err().to_string().contains("2 components")
        );
        for weight in [-1.0, f64::NAN] {
            let graph = ComputedGraph::new(3, |_, _| weight);
            let error = BccSampler::new(&graph).schedule(schedule).run(1).unwrap_err();
            assert!(error.to_string().contains(&format!("weight {weight}")), "{error}");
        }
        for epsilon in [0.0, 1.0, f64::NAN] {
            let error = BccSampler::new(&generated("cycle:3"))
                .schedule(schedule)
                .epsilon(epsilon)
                .run(1)
                .unwrap_err();
            assert!(error.to_string().contains("epsilon"), "{error}");
        }
    }
    for gamma in [0.5, f64::NAN, 1e19] {
        let error = BccSampler::new(&generated("cycle:3"))
            .schedule(Schedule::Paper)
            .gamma(gamma)
            .run(1)
            .unwrap_err();
        assert!(error.to_string().contains("gamma"), "{error}");
    }
}

#[test]
fn thin_cuts_take_one_level_and_the_loads_add_up() {
    let place =
        |vertex: usize| [0, 1].map(|axis| ust_graph::Seed::new(axis).index(vertex as u64).unit());
    let kernel = ComputedGraph::new(600, move |u, v| {
        let [a, b] = [place(u), place(v)];
        (-((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)) / 4e-4).exp()
    });
    for graph in [kernel.to_graph().unwrap(), generated("nested:1024,weights=integer:8")] {
        let run = BccSampler::new(&graph).run(1).unwrap();
        let stages = run.ledger().stages();
        let set_up =
            stages.iter().filter(|stage| !["census", "walk", "output"].contains(&stage.name));
        assert!(set_up.map(|stage| stage.rounds).sum::<u64>() <= 17, "{}", run.ledger());
        for stage in stages {
            assert_eq!(
                (stage.loads.len(), stage.loads.iter().sum()),
                (graph.vertex_count(), stage.bits)
            );
            assert!(
                stage.loads.iter().all(|&load| load <= stage.rounds * run.ledger().bandwidth())
            );
        }
    }
}

#[test]
fn a_bound_on_the_weights_is_met() {
    let graph = generated("complete:40,weights=integer:3");
    let weights =
        std::collections::BTreeSet::from_iter(graph.edges().map(|edge| edge.weight.to_string()));
    assert_eq!(Vec::from_iter(weights).concat(), "1234567");
    assert!(
        "complete:4,weights=integer:54"
            .parse::<Generator>()
            .and_then(|generator| generator.graph())
            .is_err()
    );
}
