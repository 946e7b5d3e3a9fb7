//! Rounds against n, at ε = 10⁻⁶ and the default bandwidth.

use std::fs;
use std::io::ErrorKind;

use plotters::prelude::SeriesLabelPosition;
use ust_distributed::{BccSampler, Bundle, Estimator, Guarantee, Incidence, Schedule};
use ust_graph::Generator;

use crate::plot::{self, Panel};
use crate::{Outcome, generated};

const SIZES: [usize; 4] = [256, 1024, 4096, 16_384];
const VARIANTS: [&str; 6] = ["gather-all", "proved", "measured", "halving", "paper", "spanner"];

/// Beyond this size the spanner takes minutes for a row, and soon an hour.
const SPANNER_UP_TO: usize = 1024;

/// Each row is kept in `rounds.tsv` as soon as it is known, and only the rows that the file lacks
/// are measured.
pub fn study() -> Outcome {
    let path = plot::path("rounds.tsv");
    let mut table = match fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            format!("graph\tn\t{}\n", VARIANTS.join("\t"))
        }
        read => read?,
    };
    let mut panels = Vec::new();
    for family in ["complete", "clustered", "barbell", "thin cuts", "nested scales", "sparse"] {
        let mut lines = Vec::from(VARIANTS.map(|name| (name.to_owned(), Vec::new())));
        // Thin cuts trap the up-steps' walks, and eliminating the largest graphs instead takes long.
        let sizes = if ["barbell", "thin cuts", "nested scales"].contains(&family) {
            &SIZES[..3]
        } else {
            &SIZES
        };
        for &n in sizes {
            let key = format!("{family}\t{n}\t");
            let cells = match table.lines().find_map(|row| row.strip_prefix(&key)) {
                Some(cells) => cells.to_owned(),
                None => {
                    let cells =
                        Vec::from_iter(measure(family, n)?.iter().map(u64::to_string)).join("\t");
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
            legend: (family == "sparse").then_some(SeriesLabelPosition::UpperRight),
            lines,
        });
    }
    plot::write("rounds.svg", panels)
}

fn measure(family: &str, n: usize) -> Outcome<Vec<u64>> {
    let computed = |name: String| {
        Ok::<_, Box<dyn std::error::Error + Send + Sync>>(
            name.parse::<Generator>()?.computed()?.ok_or("not a dense family")?,
        )
    };
    let complete = format!("complete:{n},weights=integer");
    match family {
        "complete" => variants(&computed(complete)?),
        "clustered" => variants(&computed(format!("clustered:{n}"))?),
        "thin cuts" => variants(&computed(complete)?.reweighted(|edge| {
            edge.weight * if edge.source % 64 == edge.target % 64 { 1.0 } else { 1e-6 }
        })),
        "nested scales" => variants(&computed(complete)?.reweighted(move |edge| {
            // Groups within groups, five deep, each scale a thousand times weaker.
            let splits = [2, 4, 8, 16, 32].map(|groups| n / groups);
            let cuts = splits.iter().filter(|&size| edge.source / size != edge.target / size);
            edge.weight * 1e-3f64.powi(cuts.count() as i32)
        })),
        "barbell" => variants(&computed(complete)?.reweighted(move |edge| {
            match (edge.source, edge.target) {
                (low, high) if (low < n / 2) == (high < n / 2) => edge.weight,
                (low, high) => f64::from(u8::from(low + 1 == high)),
            }
        })),
        _ => variants(&generated(&format!("gnp:{n},p={},weights=integer", 20.0 / n as f64))?),
    }
}

fn variants(graph: &impl Incidence) -> Outcome<Vec<u64>> {
    let sampler = || BccSampler::new(graph).per_component();
    let mut batched = sampler().prepare(1)?;
    batched.sample()?;
    let mut rounds = vec![batched.gather_all_rounds()?, batched.ledger().rounds()];
    let mut others = vec![
        sampler().guarantee(Guarantee::Measured),
        sampler().estimator(Estimator::Halving),
        sampler().schedule(Schedule::Paper),
    ];
    if graph.vertex_count() <= SPANNER_UP_TO {
        others.push(sampler().estimator(Estimator::Spanner(Bundle::default())));
    }
    for sampler in others {
        rounds.push(sampler.run(1)?.ledger().rounds());
    }
    Ok(rounds)
}
