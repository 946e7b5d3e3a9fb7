//! Rounds against n, at ε = 10⁻⁶ and the default bandwidth.

use std::fs;
use std::io::ErrorKind;

use plotters::prelude::SeriesLabelPosition;
use ust_distributed::{BccSampler, Bundle, Estimator, Incidence, Schedule};
use ust_graph::Generator;

use crate::plot::{self, Panel};
use crate::{Outcome, generated};

const SIZES: [usize; 4] = [256, 1024, 4096, 16_384];
const VARIANTS: [&str; 4] =
    ["gather-all", "batched, halving", "paper, halving", "batched, spanner"];

/// The whole study takes an hour, so each row is kept in `rounds.tsv` as soon as it is known, and
/// only the rows that the file lacks are measured.
pub fn study() -> Outcome {
    let path = plot::path("rounds.tsv");
    let mut table = match fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            format!("graph\tn\t{}\n", VARIANTS.join("\t"))
        }
        read => read?,
    };
    let mut panels = Vec::new();
    for family in ["complete", "clustered", "barbell", "sparse"] {
        let mut lines = Vec::from(VARIANTS.map(|name| (name.to_owned(), Vec::new())));
        for n in SIZES {
            let key = format!("{family}\t{n}\t");
            let cells = match table.lines().find_map(|row| row.strip_prefix(&key)) {
                Some(cells) => cells.to_owned(),
                None => {
                    let cells = measure(family, n)?.map(|count| count.to_string()).join("\t");
                    table += &format!("{key}{cells}\n");
                    fs::write(&path, &table)?;
                    cells
                }
            };
            println!("{key}{cells}");
            for (line, count) in lines.iter_mut().zip(cells.split('\t')) {
                line.1.push(((n as f64).log2(), count.parse()?));
            }
        }
        panels.push(Panel {
            title: family.into(),
            x_label: "vertices",
            y_label: "rounds",
            x_ticks: Vec::from_iter((SIZES[0].ilog2()..=SIZES[3].ilog2()).map(f64::from)),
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
