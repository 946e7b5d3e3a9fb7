//! How fast large walks forget a bad start, at rate 1.

use laplacian_sparsify::Factor;
use plotters::prelude::SeriesLabelPosition;
use strongly_rayleigh::{ComplementWalk, KDpp, Measure, contraction, overlap_decay};
use ust_distributed::SpanningTrees;
use ust_graph::Seed;

use crate::plot::Panel;
use crate::{Outcome, dpp, generated};

const STEPS: usize = 10;

/// Each walk is run until it has followed this many elements of its start.
const ELEMENTS: usize = 200_000;

pub fn study() -> Outcome<Panel> {
    println!(
        "\n| measure, from its least likely elements | largest excess overlap / kρᵗ |\n|---|---|"
    );
    let mut lines = vec![(
        "ρᵗ".to_owned(),
        Vec::from_iter((0..=STEPS).map(|t| (t as f64, contraction(1.0).powi(t as i32)))),
    )];
    for (label, name) in [
        ("complete", "complete:200,weights=heavy-tailed"),
        ("grid", "grid:30x30,weights=log-uniform:4"),
        ("barbell", "barbell:100,bridge=1e-6"),
    ] {
        let graph = generated(name)?;
        let marginals = Factor::new(&graph)?.edge_probabilities();
        let start = graph.reweighted(|edge| 2.0 - marginals[edge.id])?.maximum_forest();
        lines.push(follow(label, SpanningTrees::new(&graph), &marginals, start)?);
    }
    let dpp = KDpp::from_features(dpp::features(20_000, 16), 10)?;
    let marginals = dpp.marginals();
    let mut order = Vec::from_iter(0..20_000);
    order.sort_by(|&a, &b| marginals[a].total_cmp(&marginals[b]));
    lines.push(follow("DPP", dpp, &marginals, order[..10].to_vec())?);
    Ok(Panel {
        title: "large measures from bad starts, λ = 1".into(),
        x_label: "steps t",
        y_label: "excess overlap with the start / k",
        x_ticks: Vec::from_iter((0..=STEPS).step_by(2).map(|t| t as f64)),
        x_text: |x| x.to_string(),
        y_range: 0.001..1.0,
        legend: Some(SeriesLabelPosition::UpperRight),
        lines,
    })
}

fn follow(
    label: &str,
    measure: impl Measure,
    marginals: &[f64],
    mut start: Vec<usize>,
) -> Outcome<(String, Vec<(f64, f64)>)> {
    start.sort_unstable();
    let walk = ComplementWalk::new(measure, marginals)?;
    let mut rng = Seed::new(1).rng();
    let excess = overlap_decay(&start, marginals, STEPS, ELEMENTS / start.len(), |state| {
        walk.step(state, &mut rng)
    })?;
    let shares = Vec::from_iter(
        excess.iter().zip(0..).map(|(excess, t)| (f64::from(t), excess / start.len() as f64)),
    );
    let worst = shares
        .iter()
        .skip(1)
        .map(|&(t, share)| share / contraction(1.0).powf(t))
        .fold(0.0, f64::max);
    println!("| {label} | {worst:.3} |");
    Ok((label.into(), shares.into_iter().take_while(|&(_, share)| share > 0.001).collect()))
}
