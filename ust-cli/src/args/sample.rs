use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use ust::{AnyGraph, Bundle, Graph, Guarantee, Method, Named, Root, Sampler, Schedule};

use super::{Arcs, Draws, Keep, Source, named};
use crate::failure::Failure;

#[derive(Debug, Args)]
pub struct Sample {
    /// How to draw
    #[arg(long, default_value = "auto", value_parser = methods())]
    method: Method,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Trees,
    #[command(flatten)]
    pub draws: Draws,
    /// What the length of bcc or down-up rests on [default: proved, or measured with --steps or
    /// --schedule paper]
    #[arg(long, value_parser = named::<Guarantee>())]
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
    pub forests: Forests,
    /// With --root-weight, write a row from each vertex to its root, in place of the edges
    #[arg(long, requires = "root_weight")]
    pub of_roots: bool,
    #[command(flatten)]
    pub arcs: Arcs,
    #[command(flatten)]
    pub clique: Clique,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Best {
    /// The number of trees, likeliest first. All are written if there are fewer
    #[arg(long, short = 'n', default_value_t = 1, value_name = "K")]
    pub count: usize,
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

#[derive(Debug, Args)]
pub struct Forests {
    /// Take forests with a root in each tree, where each root multiplies a forest's weight by this
    #[arg(long, value_name = "Q", value_parser = positive, allow_negative_numbers = true, conflicts_with_all = ["directed", "root"])]
    pub root_weight: Option<f64>,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&value: &f64| value > 0.0 && value.is_finite())
        .ok_or("expected a number above 0")
}

impl Conditions {
    pub fn is_empty(&self) -> bool {
        self.include.is_empty() && self.exclude.is_empty()
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "With --method bcc")]
pub struct Clique {
    /// The protocol: the paper's walk (batched or paper), gather-all, wilson for an exact tree from
    /// announced stacks, or auto for the cheapest [default: batched]
    #[arg(long, value_parser = named::<Schedule>())]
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
    /// Write a table of the bits that each vertex sent in each stage
    #[arg(long, value_name = "FILE", conflicts_with = "root_weight")]
    pub loads: Option<PathBuf>,
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let described = |method: Method, help| PossibleValue::new(method.name()).help(help);
    let choices = [
        described(
            Method::Auto,
            "Wilson's algorithm, then elimination, then link-cut: fast, and it always ends",
        ),
        described(Method::Wilson, "Loop-erased random walks; exact"),
        described(Method::AldousBroder, "One covering random walk; exact"),
        described(
            Method::Elimination,
            "From a sparse factorisation; exact, and no slower at awkward weights",
        ),
        described(Method::LinkCut, "Exchanges one edge at a time; within ε, proved"),
        described(
            Method::DownUp,
            "The paper's complement walk, as in bcc but with no ledger; within ε, proved",
        ),
        described(
            Method::Bcc,
            "On a simulated Broadcast Congested Clique, with a ledger of rounds; within ε, proved",
        ),
    ];
    PossibleValuesParser::new(choices).try_map(|name| Method::named(&name))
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
        if self.asks_only_for_an_engine() { Method::Bcc } else { self.method }
    }

    pub fn schedule(&self) -> Schedule {
        let default =
            if self.asks_only_for_an_engine() { Schedule::Auto } else { Schedule::default() };
        self.clique.schedule.unwrap_or(default)
    }

    fn asks_only_for_an_engine(&self) -> bool {
        self.method == Method::Auto && self.clique.engine.is_some()
    }

    /// All that the options say without the graph's labels.
    pub fn builder(&self, graph: AnyGraph) -> ust::Builder {
        let builder = Sampler::builder(graph)
            .method(self.method())
            .epsilon(self.draws.epsilon)
            .steps(self.draws.steps)
            .schedule(self.schedule())
            .estimator(self.clique.estimator())
            .bandwidth(self.clique.bandwidth);
        self.guarantee.into_iter().fold(builder, ust::Builder::guarantee)
    }

    /// Refuses, before the graph is read, what the library would, and then what only the program has.
    pub fn check(&self) -> Result<(), Failure> {
        self.arcs.check(&self.root, self.components)?;
        let mut builder = self.builder(Graph::from_edges(0, [])?.into());
        if let Some(direction) = self.arcs.directed {
            builder = builder.directed(direction, Root::Free);
        }
        builder.build().map_err(|error| Failure::Usage(error.to_string()))?;
        let needs_the_clique = self.clique.engine.is_some()
            || self.clique.trace.is_some()
            || self.clique.loads.is_some();
        let faults = [
            (
                needs_the_clique && self.method() != Method::Bcc,
                "--engine, --trace and --loads need --method bcc",
            ),
            (
                self.clique.bundle.is_some() && self.clique.estimator != Some(Estimator::Spanner),
                "--bundle needs --estimator spanner",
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

    pub fn is_constrained(&self) -> bool {
        !(self.conditions.is_empty() && self.root.is_empty() && self.forests.root_weight.is_none())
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
