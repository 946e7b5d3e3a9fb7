//! Rounds against n, ε and the bandwidth. Where they do not vary, ε is 10⁻⁶ and the bandwidth is the default.

use std::fs;
use std::io::ErrorKind;

use plotters::prelude::SeriesLabelPosition;
use rand::RngExt;
use rand_distr::StandardNormal;
use ust::{AnyGraph, Builder, Generator, Kernel, Method, Sampler, Schedule, Seed};

use crate::Outcome;
use crate::plot::{self, Panel};

const SIZES: [usize; 4] = [256, 1024, 4096, 16_384];
const PROTOCOLS: [&str; 5] = ["gathering", "the walk", "stacks", "the paper's schedule", "auto"];
const FAMILIES: [&str; 8] = [
    "complete",
    "clustered",
    "heavy tails",
    "sparse",
    "barbell",
    "nested",
    "wide kernel",
    "narrow kernel",
];

/// The paper's schedule looks at every edge in each of its steps, which takes too long above this.
const PAPER_UP_TO: usize = 4096;

/// Stands in the table where stacks gave no tree, or a protocol was not run.
const NO_TREE: &str = "-";

pub fn study() -> Outcome {
    let mut table = Table::open("rounds.tsv", "graph\tn")?;
    let mut panels = Vec::new();
    for family in FAMILIES {
        let rows = SIZES.map(|n| {
            table.row(family, n, || by_each_protocol(&graph(family, n)?, |builder| builder))
        });
        let places = SIZES.map(|n| (n as f64).log2());
        let mut panel = panel(family, "vertices", places.into_iter().zip(rows), |x| {
            format!("{:.0}", x.exp2())
        })?;
        panel.legend = panels.is_empty().then_some(SeriesLabelPosition::UpperLeft);
        panels.push(panel);
    }
    plot::write("rounds.svg", panels)?;
    against_options()
}

fn against_options() -> Outcome {
    const DECADES: [usize; 5] = [2, 4, 6, 8, 10];
    const BANDWIDTHS: [usize; 5] = [10, 20, 40, 80, 160];
    let graph = graph("complete", 1024)?;
    let mut table = Table::open("options.tsv", "option\tvalue")?;
    let within = |decades: usize| {
        by_each_protocol(&graph, |builder| builder.epsilon(0.1f64.powi(decades as i32)))
    };
    let rows = DECADES
        .map(|decades| (decades as f64, table.row("decades of ε", decades, || within(decades))));
    let mut by_epsilon =
        panel("complete, 1,024 vertices", "ε", rows.into_iter(), |x| format!("1e-{x:.0}"))?;
    by_epsilon.legend = Some(SeriesLabelPosition::UpperLeft);
    let at = |bits: usize| by_each_protocol(&graph, |builder| builder.bandwidth(bits as u64));
    let rows = BANDWIDTHS
        .map(|bits| ((bits as f64 / 10.0).log2(), table.row("bandwidth", bits, || at(bits))));
    let by_bandwidth = panel("the same", "bits in a round", rows.into_iter(), |x| {
        format!("{:.0}", 10.0 * x.exp2())
    })?;
    plot::write("options.svg", vec![by_epsilon, by_bandwidth])
}

fn graph(family: &str, n: usize) -> Outcome<AnyGraph> {
    let name = match family {
        "wide kernel" => return kernel_graph(n, 1.0),
        "narrow kernel" => return kernel_graph(n, 0.4),
        "complete" => format!("complete:{n},weights=integer"),
        "clustered" => format!("clustered:{n}"),
        "heavy tails" => format!("complete:{n},weights=heavy-tailed"),
        "sparse" => format!("gnp:{n},p={},weights=integer", 20.0 / n as f64),
        "barbell" => format!("barbell:{},weights=integer,bridge=1e-6", n / 2),
        _ => format!("nested:{n},weights=integer"),
    };
    let generator = name.parse::<Generator>()?;
    Ok(match generator.computed()? {
        Some(graph) => graph.into(),
        None => generator.graph()?.into(),
    })
}

/// A Gaussian kernel on ten clusters of unit spread in eight dimensions, which have thin cuts at many scales as real
/// points do.
fn kernel_graph(n: usize, bandwidth: f64) -> Outcome<AnyGraph> {
    let mut rng = Seed::new(1).rng();
    let centres = ndarray::Array2::from_shape_simple_fn((10, 8), || {
        2.0 * rng.sample::<f64, _>(StandardNormal)
    });
    let points = ndarray::Array2::from_shape_fn((n, 8), |(point, axis)| {
        centres[(point % 10, axis)] + rng.sample::<f64, _>(StandardNormal)
    });
    Ok(Kernel::Gaussian(bandwidth).graph(points.view())?.into())
}

/// The rounds of each of [`PROTOCOLS`], between tabs.
fn by_each_protocol(graph: &AnyGraph, options: impl Fn(Builder) -> Builder) -> Outcome<String> {
    let run = |schedule| {
        let builder = Sampler::builder(graph.clone()).method(Method::Bcc).schedule(schedule);
        options(builder).build()?.sample(1, 1).map(|(_, summary)| summary.clique)
    };
    let walk = run(Schedule::Batched)?.ok_or("the clique has no ledger")?;
    let mut cells = vec![walk.gather_all_rounds.to_string(), walk.ledger.rounds().to_string()];
    for schedule in [Schedule::Wilson, Schedule::Paper, Schedule::Auto] {
        let is_run = schedule != Schedule::Paper || graph.vertex_count() <= PAPER_UP_TO;
        let cost = match is_run.then(|| run(schedule)) {
            None | Some(Err(ust::Error::Clique(ust_distributed::Error::StacksRanOut))) => None,
            Some(cost) => cost?,
        };
        cells.push(cost.map_or(NO_TREE.to_owned(), |cost| cost.ledger.rounds().to_string()));
    }
    Ok(cells.join("\t"))
}

fn panel(
    title: &str,
    x_label: &'static str,
    rows: impl Iterator<Item = (f64, Outcome<String>)>,
    x_text: fn(&f64) -> String,
) -> Outcome<Panel> {
    let mut lines = Vec::from(PROTOCOLS.map(|name| (name.to_owned(), Vec::new())));
    // The line of `auto` would hide that of the protocol which it takes.
    lines.pop();
    let mut x_ticks = Vec::new();
    for (x, cells) in rows {
        x_ticks.push(x);
        for (line, rounds) in lines.iter_mut().zip(cells?.split('\t')) {
            if rounds != NO_TREE {
                line.1.push((x, rounds.parse()?));
            }
        }
    }
    let remark = if lines[2].1.is_empty() { ": stacks give no tree" } else { "" };
    let title = format!("{title}{remark}");
    Ok(Panel {
        title,
        x_label,
        y_label: "rounds",
        x_ticks,
        x_text,
        y_range: 3.0..20_000.0,
        legend: None,
        lines,
    })
}

/// Each row is kept in a file as soon as it is known, and only the rows that the file lacks are measured.
struct Table {
    name: &'static str,
    text: String,
}

impl Table {
    fn open(name: &'static str, keys: &str) -> Outcome<Self> {
        let text = match fs::read_to_string(plot::path(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                format!("{keys}\t{}\n", PROTOCOLS.join("\t"))
            }
            read => read?,
        };
        Ok(Self { name, text })
    }

    fn row(
        &mut self,
        series: &str,
        value: usize,
        measure: impl FnOnce() -> Outcome<String>,
    ) -> Outcome<String> {
        let key = format!("{series}\t{value}\t");
        let cells = match self.text.lines().find_map(|row| row.strip_prefix(&key)) {
            Some(cells) => cells.to_owned(),
            None => {
                let cells = measure()?;
                self.text += &format!("{key}{cells}\n");
                fs::write(plot::path(self.name), &self.text)?;
                cells
            }
        };
        println!("{key}{cells}");
        Ok(cells)
    }
}
