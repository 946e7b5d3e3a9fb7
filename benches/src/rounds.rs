//! Rounds against n, at ε = 10⁻⁶ and the default bandwidth.

use plotters::prelude::SeriesLabelPosition;
use ust_distributed::{BccSampler, Bundle, Estimator, Incidence, Schedule};
use ust_graph::Generator;

use crate::plot::{self, Panel};
use crate::{Outcome, generated};

const VARIANTS: [&str; 4] =
    ["gather-all", "batched, halving", "paper, halving", "batched, spanner"];

pub fn study(largest: usize) -> Outcome {
    let sizes =
        Vec::from_iter((4..=7).map(|power| 1 << (2 * power)).filter(|&n| n <= largest.max(1024)));
    println!(
        "| graph | n | {} |\n|---|---|{}",
        VARIANTS.join(" | "),
        "---|".repeat(VARIANTS.len())
    );
    let mut panels = Vec::new();
    for family in ["complete", "clustered", "barbell", "sparse"] {
        let mut lines = Vec::from(VARIANTS.map(|name| (name.to_owned(), Vec::new())));
        for &n in &sizes {
            let rounds = measure(family, n)?;
            println!("| {family} | {n} | {} |", rounds.map(|count| count.to_string()).join(" | "));
            lines
                .iter_mut()
                .zip(rounds)
                .for_each(|(line, count)| line.1.push(((n as f64).log2(), count as f64)));
        }
        panels.push(Panel {
            title: family.into(),
            x_label: "vertices",
            y_label: "rounds",
            x_ticks: Vec::from_iter((8..=sizes[sizes.len() - 1].ilog2()).map(f64::from)),
            x_text: |x| format!("{:.0}", x.exp2()),
            y_range: 5.0..20_000.0,
            legend: panels.is_empty().then_some(SeriesLabelPosition::LowerRight),
            lines,
        });
    }
    plot::write("rounds.svg", panels)
}

fn measure(family: &str, n: usize) -> Outcome<[u64; 4]> {
    let computed = |name: String| {
        Ok::<_, Box<dyn std::error::Error + Send + Sync>>(
            name.parse::<Generator>()?.computed()?.ok_or("not a dense family")?,
        )
    };
    let complete = format!("complete:{n},weights=integer");
    match family {
        "complete" => variants(&computed(complete)?),
        "clustered" => variants(&computed(format!("clustered:{n}"))?),
        "barbell" => variants(&computed(complete)?.reweighted(move |edge| {
            match (edge.source, edge.target) {
                (low, high) if (low < n / 2) == (high < n / 2) => edge.weight,
                (low, high) => f64::from(u8::from(low + 1 == high)),
            }
        })),
        _ => variants(&generated(&format!("gnp:{n},p={},weights=integer", 20.0 / n as f64))?),
    }
}

fn variants(graph: &impl Incidence) -> Outcome<[u64; 4]> {
    let sampler = || BccSampler::new(graph).per_component();
    let mut batched = sampler().prepare(1)?;
    batched.sample()?;
    Ok([
        batched.gather_all_rounds()?,
        batched.ledger().rounds(),
        sampler().schedule(Schedule::Paper).run(1)?.ledger().rounds(),
        sampler().estimator(Estimator::Spanner(Bundle::default())).run(1)?.ledger().rounds(),
    ])
}
