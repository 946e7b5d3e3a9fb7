use std::fmt;
use std::time::Duration;

/// The cost of one exchange, as an observer of the network sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exchange {
    /// The stage that it belongs to.
    pub stage: &'static str,
    /// The longest message over the bandwidth, rounded up.
    pub rounds: u64,
    /// The total length of the messages. A broadcast counts once.
    pub bits: u64,
    /// The first vertex that wrote a longest message.
    pub busiest_vertex: usize,
    /// The length of that message.
    pub busiest_bits: u64,
    /// The time since the exchange or lap before, with all the computing in between.
    pub elapsed: Duration,
}

impl Exchange {
    pub(crate) fn silent(stage: &'static str, elapsed: Duration) -> Self {
        Self { stage, rounds: 0, bits: 0, busiest_vertex: 0, busiest_bits: 0, elapsed }
    }

    /// One line of a trace: a JSON object with these fields, and `seconds` for the time.
    pub fn to_json(&self) -> String {
        let object = serde_json::json!({
            "stage": self.stage,
            "rounds": self.rounds,
            "bits": self.bits,
            "busiest_vertex": self.busiest_vertex,
            "busiest_bits": self.busiest_bits,
            "seconds": self.elapsed.as_secs_f64(),
        });
        object.to_string()
    }
}

/// The cost of all exchanges under one name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The name.
    pub name: &'static str,
    /// The rounds.
    pub rounds: u64,
    /// The bits.
    pub bits: u64,
    /// By vertex, the bits that it sent. They add up to `bits`.
    pub loads: Vec<u64>,
}

/// Rounds and bits by stage. It displays as a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ledger {
    pub(crate) bandwidth: u64,
    stages: Vec<Stage>,
}

impl Ledger {
    pub(crate) fn new(bandwidth: u64) -> Self {
        Self { bandwidth, stages: Vec::new() }
    }

    /// Enters an exchange, given the bits that each vertex sent in it.
    pub(crate) fn record(&mut self, exchange: &Exchange, loads: Vec<u64>) {
        let &Exchange { stage: name, rounds, bits, .. } = exchange;
        let Some(stage) = self.stages.iter_mut().find(|stage| stage.name == name) else {
            return self.stages.push(Stage { name, rounds, bits, loads });
        };
        stage.rounds += rounds;
        stage.bits += bits;
        stage.loads.iter_mut().zip(loads).for_each(|(sum, load)| *sum += load);
    }

    /// The bits that a channel carries in a round.
    pub fn bandwidth(&self) -> u64 {
        self.bandwidth
    }

    /// The stages, in the order of their first exchanges.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The rounds of all stages.
    pub fn rounds(&self) -> u64 {
        self.stages.iter().map(|stage| stage.rounds).sum()
    }

    /// The bits of all stages.
    pub fn bits(&self) -> u64 {
        self.stages.iter().map(|stage| stage.bits).sum()
    }
}

impl fmt::Display for Ledger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:<16}{:>10}{:>16}", "stage", "rounds", "bits")?;
        for Stage { name, rounds, bits, .. } in &self.stages {
            writeln!(f, "{name:<16}{rounds:>10}{bits:>16}")?;
        }
        write!(f, "{:<16}{:>10}{:>16}", "total", self.rounds(), self.bits())
    }
}
