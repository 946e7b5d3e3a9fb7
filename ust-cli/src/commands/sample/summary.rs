//! What a run did, for `--report` and for the console.

use std::io::{self, Write};

use crate::input::Vertices;
use serde_json::{Value, json};
use ust::io::cell;
use ust::{CliqueCost, Method, Schedule, Summary};

use crate::report::Report;

pub fn report(summary: &Summary, seed: u64) -> Report {
    let mut report = Report::with_times(summary.preparing, summary.sampling);
    report.set("method", summary.method.to_string());
    report.set("exact", summary.exact);
    report.set("seed", seed);
    if let Some(steps) = summary.steps {
        report.set("steps", steps);
    }
    if let Some(rate) = summary.rate {
        report.set("rate", rate);
    }
    if matches!(summary.method, Method::DownUp | Method::Bcc) {
        report.set("proved", summary.proved);
    } else {
        report.set("trees_by_method", by_name(&summary.trees_by_method));
    }
    if let Some(cost) = &summary.clique {
        add_cost(&mut report, cost);
    }
    report
}

fn add_cost(report: &mut Report, cost: &CliqueCost) {
    let stages = cost.ledger.stages().iter();
    let stages =
        stages.map(|stage| json!({"name": stage.name, "rounds": stage.rounds, "bits": stage.bits}));
    let by_schedule = cost.trees_by_schedule.iter().map(|(schedule, trees)| (schedule, trees));
    report.set("schedule", cost.schedule.to_string());
    report.set("trees_by_schedule", by_name(by_schedule));
    report.set("rounds", cost.ledger.rounds());
    report.set("bits", cost.ledger.bits());
    report.set("bandwidth_bits", cost.ledger.bandwidth());
    report.set("gather_all_rounds", cost.gather_all_rounds);
    report.set("stages", Value::from_iter(stages));
}

fn by_name<'a>(counts: impl IntoIterator<Item = (impl ToString, &'a u64)>) -> Value {
    Value::from_iter(counts.into_iter().map(|(name, &count)| (name.to_string(), count)))
}

/// The ledger beside the baseline, if the run was in the clique.
pub fn ledger(summary: &Summary) -> Option<String> {
    let CliqueCost { ledger, gather_all_rounds, schedule, .. } = summary.clique.as_ref()?;
    let protocol = match summary.steps {
        Some(steps) => format!("the walk, {steps} steps"),
        None if *schedule == Schedule::Wilson => "stacks".into(),
        None => "gathering".into(),
    };
    let guarantee = match summary {
        Summary { exact: true, .. } => "exact",
        Summary { proved: true, .. } => "proved",
        _ => "measured",
    };
    let outcome = format!("{protocol}, {guarantee}, {} bits a round", ledger.bandwidth());
    if *schedule == Schedule::GatherAll {
        return Some(format!("{ledger}\n{outcome}"));
    }
    let verdict = match *gather_all_rounds as f64 / ledger.rounds().max(1) as f64 {
        gain if gain > 1.0 => format!("{gain:.1} times fewer rounds than gathering the graph"),
        _ => "gathering wins on a graph this small or sparse".into(),
    };
    Some(format!("{ledger}\n{:<16}{gather_all_rounds:>10}\n{outcome}: {verdict}", "gather-all"))
}

/// A row for each vertex and stage.
pub fn write_loads(out: &mut impl Write, cost: &CliqueCost, vertices: &Vertices) -> io::Result<()> {
    writeln!(out, "vertex\tstage\tbits")?;
    for (stage, loads) in cost.ledger.stages().iter().zip(&cost.loads) {
        for (vertex, bits) in loads.iter().enumerate() {
            let label = vertices.label(vertex);
            writeln!(out, "{}\t{}\t{bits}", cell(&label), stage.name)?;
        }
    }
    out.flush()
}
