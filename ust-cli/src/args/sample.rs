use std::path::PathBuf;

use clap::{Args, ValueEnum};
use ust::{Bundle, Guarantee, Method, Schedule};

use super::{Arcs, Draws, Keep, Source, one_of};
use crate::failure::Failure;

const SCHEDULES: &[(&str, Schedule)] = &[
    ("batched", Schedule::Batched),
    ("paper", Schedule::Paper),
    ("gather-all", Schedule::GatherAll),
    ("wilson", Schedule::Wilson),
    ("auto", Schedule::Auto),
];

const GUARANTEES: &[(&str, Guarantee)] =
    &[("proved", Guarantee::Proved), ("measured", Guarantee::Measured)];

#[derive(Debug, Args)]
pub struct Sample {
    /// How to draw
    #[arg(long, default_value = "auto")]
    method: MethodName,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Trees,
    #[command(flatten)]
    pub draws: Draws,
    /// What the length of bcc or down-up rests on [default: proved, or measured with --steps or
    /// --schedule paper]
    #[arg(long, value_parser = one_of(GUARANTEES))]
    pub guarantee: Option<Guarantee>,
    /// What to span in a disconnected graph
    #[arg(long)]
    pub components: Option<Keep>,
    #[command(flatten)]
    pub conditions: Conditions,
    /// Draw a forest with a tree for each such vertex; repeat the option for each. With --directed,
    /// the one root [default: any vertex]
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    pub root: Vec<String>,
    #[command(flatten)]
    pub arcs: Arcs,
    #[command(flatten)]
    pub clique: Clique,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Best {
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Trees,
    /// What to span in a disconnected graph
    #[arg(long)]
    pub components: Option<Keep>,
    #[command(flatten)]
    pub conditions: Conditions,
    /// Find a forest with a tree for each such vertex; repeat the option for each. With --directed,
    /// the one root [default: any vertex]
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    pub root: Vec<String>,
    #[command(flatten)]
    pub arcs: Arcs,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Conditions {
    /// Force these edges into the tree. An id is a record's number in the file, from 0
    #[arg(long, value_delimiter = ',', value_name = "IDS")]
    pub include: Vec<usize>,
    /// Keep these edges out of the tree
    #[arg(long, value_delimiter = ',', value_name = "IDS")]
    pub exclude: Vec<usize>,
}

impl Conditions {
    pub fn is_empty(&self) -> bool {
        self.include.is_empty() && self.exclude.is_empty()
    }
}

#[derive(Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "With --method bcc")]
pub struct Clique {
    /// The protocol: the paper's walk (batched or paper), gather-all, wilson for an exact tree from
    /// announced stacks, or auto for the cheapest [default: batched]
    #[arg(long, value_parser = one_of(SCHEDULES))]
    schedule: Option<Schedule>,
    /// The protocol for the overestimates [default: refining]
    #[arg(long)]
    estimator: Option<Estimator>,
    /// The spanners in a bundle of --estimator spanner, or `published` for 1600·log²n
    #[arg(long, value_name = "N", value_parser = bundle)]
    bundle: Option<Bundle>,
    /// The bits in a message of one round [default: 4⌈log₂ n⌉]
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u64).range(1..))]
    pub bandwidth: Option<u64>,
    /// What moves the messages. With no --method, it means bcc with --schedule auto [default: threads]
    #[arg(long)]
    pub engine: Option<Engine>,
    /// Write a line of JSON for each exchange
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum MethodName {
    /// Wilson's algorithm, then elimination, then link-cut: fast, and it always ends
    Auto,
    /// Loop-erased random walks; exact
    Wilson,
    /// One covering random walk; exact
    AldousBroder,
    /// From a sparse factorisation; exact, and no slower at awkward weights
    Elimination,
    /// Exchanges one edge at a time; within ε, proved
    LinkCut,
    /// The paper's complement walk, as in bcc but with no ledger; within ε, proved
    DownUp,
    /// On a simulated Broadcast Congested Clique, with a ledger of rounds; within ε, proved
    Bcc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Trees {
    /// A row for each edge: tree, source, target, weight
    Tsv,
    /// The same between commas
    Csv,
    /// The same as a line of JSON
    Jsonl,
    /// A line for each tree: its edge ids, ascending
    Ids,
    /// A Graphviz graph for each tree
    Dot,
    /// A picture of one tree over the graph
    Svg,
    /// Nothing
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Estimator {
    Refining,
    Halving,
    Spanner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    Threads,
    Mpi,
}

impl Sample {
    pub fn method(&self) -> Method {
        match self.method {
            MethodName::Auto if self.asks_only_for_an_engine() => Method::Bcc,
            MethodName::Auto => Method::Auto,
            MethodName::Wilson => Method::Wilson,
            MethodName::AldousBroder => Method::AldousBroder,
            MethodName::Elimination => Method::Elimination,
            MethodName::LinkCut => Method::LinkCut,
            MethodName::DownUp => Method::DownUp,
            MethodName::Bcc => Method::Bcc,
        }
    }

    pub fn schedule(&self) -> Schedule {
        let default =
            if self.asks_only_for_an_engine() { Schedule::Auto } else { Schedule::default() };
        self.clique.schedule.unwrap_or(default)
    }

    fn asks_only_for_an_engine(&self) -> bool {
        self.method == MethodName::Auto && self.clique.engine.is_some()
    }

    /// Refuses options that would have no effect.
    pub fn check(&self) -> Result<(), Failure> {
        let method = self.method();
        let stepless =
            matches!(method, Method::Wilson | Method::AldousBroder | Method::Elimination)
                || matches!(self.schedule(), Schedule::GatherAll | Schedule::Wilson);
        let is_directed = self.arcs.directed.is_some();
        self.arcs.check(&self.root, self.components)?;
        let faults = [
            (is_directed && self.clique.engine.is_some(), "--directed takes no --engine"),
            (
                is_directed && !matches!(method, Method::Auto | Method::Elimination),
                "--directed needs --method auto, which begins with Wilson's algorithm, or elimination",
            ),
            (is_directed && self.draws.steps.is_some(), "--directed takes no --steps"),
            (
                method != Method::Bcc && self.clique != Clique::default(),
                "--schedule, --estimator, --bundle, --bandwidth, --engine and --trace need --method bcc",
            ),
            (
                self.clique.bundle.is_some() && self.clique.estimator != Some(Estimator::Spanner),
                "--bundle needs --estimator spanner",
            ),
            (
                self.draws.steps.is_some() && stepless,
                "--steps needs a method that takes steps: link-cut, down-up, or bcc with a schedule that walks",
            ),
            (
                self.guarantee.is_some() && !matches!(method, Method::Bcc | Method::DownUp),
                "--guarantee needs --method bcc or down-up; the other methods are exact or proved",
            ),
            (
                self.guarantee == Some(Guarantee::Proved) && self.has_fixed_length(),
                "a proved walk finds its own length, so --guarantee proved takes no --steps and no --schedule paper",
            ),
            (
                self.to == Trees::Svg && self.draws.count != 1,
                "--to svg draws one tree, so it takes no --count",
            ),
            (
                self.clique.engine == Some(Engine::Mpi) && self.source.graph.as_os_str() == "-",
                "every rank reads the graph, so --engine mpi needs a file",
            ),
        ];
        faults
            .iter()
            .find(|fault| fault.0)
            .map_or(Ok(()), |fault| Err(Failure::Usage(fault.1.into())))
    }

    fn has_fixed_length(&self) -> bool {
        self.draws.steps.is_some() || self.clique.schedule == Some(Schedule::Paper)
    }

    pub fn is_constrained(&self) -> bool {
        !(self.conditions.is_empty() && self.root.is_empty())
    }
}

impl Clique {
    pub fn estimator(&self) -> ust_distributed::Estimator {
        match self.estimator {
            Some(Estimator::Spanner) => {
                ust_distributed::Estimator::Spanner(self.bundle.unwrap_or_default())
            }
            Some(Estimator::Halving) => ust_distributed::Estimator::Halving,
            Some(Estimator::Refining) | None => ust_distributed::Estimator::Refining,
        }
    }
}

fn bundle(text: &str) -> Result<Bundle, &'static str> {
    // The overestimates' safety factor of 1.5 covers a sparsifier within 1 ± 0.5.
    let published = (text == "published").then_some(Bundle::Published(0.5));
    published
        .or(text.parse().ok().filter(|&size| size > 0).map(Bundle::Size))
        .ok_or("expected a positive whole number, or `published`")
}
