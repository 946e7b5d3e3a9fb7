//! Rounds against n, at ε = 10⁻⁶ and the default bandwidth.

use std::fs;
use std::io::ErrorKind;

use plotters::prelude::SeriesLabelPosition;
use ust_distributed::{BccSampler, Error, Incidence, Schedule};
use ust_graph::Generator;

use crate::Outcome;
use crate::plot::{self, Panel};

const SIZES: [usize; 4] = [256, 1024, 4096, 16_384];
const PROTOCOLS: [&str; 4] = ["gathering", "the walk", "stacks", "auto"];
const FAMILIES: [&str; 6] = ["complete", "clustered", "heavy tails", "sparse", "barbell", "nested"];

/// Stands in the table where stacks gave no tree.
const NO_TREE: &str = "-";

/// Each row is kept in `rounds.tsv` as soon as it is known, and only the rows that the file lacks
/// are measured.
pub fn study() -> Outcome {
    let path = plot::path("rounds.tsv");
    let mut table = match fs::read_to_string(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            format!("graph\tn\t{}\n", PROTOCOLS.join("\t"))
        }
        read => read?,
    };
    let mut panels = Vec::new();
    for family in FAMILIES {
        let mut lines = Vec::from(PROTOCOLS.map(|name| (name.to_owned(), Vec::new())));
        for n in SIZES {
            let key = format!("{family}\t{n}\t");
            let cells = match table.lines().find_map(|row| row.strip_prefix(&key)) {
                Some(cells) => cells.to_owned(),
                None => {
                    let cells = measure(family, n)?;
                    table += &format!("{key}{cells}\n");
                    fs::write(&path, &table)?;
                    cells
                }
            };
            println!("{key}{cells}");
            for (line, rounds) in lines.iter_mut().zip(cells.split('\t')) {
                if rounds != NO_TREE {
                    line.1.push(((n as f64).log2(), rounds.parse()?));
                }
            }
        }
        // The line of `auto` would hide that of the protocol which it takes.
        lines.pop();
        let has_no_stacks = lines[2].1.is_empty();
        panels.push(Panel {
            title: format!("{family}{}", if has_no_stacks { ": stacks give no tree" } else { "" }),
            x_label: "vertices",
            y_label: "rounds",
            x_ticks: Vec::from_iter((SIZES[0].ilog2()..=SIZES[3].ilog2()).map(f64::from)),
            x_text: |x| format!("{:.0}", x.exp2()),
            y_range: 5.0..20_000.0,
            legend: (family == "complete").then_some(SeriesLabelPosition::UpperLeft),
            lines,
        });
    }
    plot::write("rounds.svg", panels)
}

fn measure(family: &str, n: usize) -> Outcome<String> {
    let name = match family {
        "complete" => format!("complete:{n},weights=integer"),
        "clustered" => format!("clustered:{n}"),
        "heavy tails" => format!("complete:{n},weights=heavy-tailed"),
        "sparse" => format!("gnp:{n},p={},weights=integer", 20.0 / n as f64),
        "barbell" => format!("barbell:{},weights=integer,bridge=1e-6", n / 2),
        _ => format!("nested:{n},weights=integer"),
    };
    let generator = name.parse::<Generator>()?;
    match generator.computed()? {
        Some(graph) => by_each_protocol(&graph),
        None => by_each_protocol(&generator.graph()?),
    }
}

fn by_each_protocol(graph: &impl Incidence) -> Outcome<String> {
    let mut walk = BccSampler::new(graph).prepare(1)?;
    walk.sample()?;
    let mut cells = vec![walk.gather_all_rounds()?.to_string(), walk.ledger().rounds().to_string()];
    for schedule in [Schedule::Wilson, Schedule::Auto] {
        cells.push(match BccSampler::new(graph).schedule(schedule).run(1) {
            Err(Error::StacksRanOut) => NO_TREE.to_owned(),
            run => run?.ledger().rounds().to_string(),
        });
    }
    Ok(cells.join("\t"))
}
