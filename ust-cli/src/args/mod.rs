//! The command line. Doc comments here are the help.

#![allow(rustdoc::broken_intra_doc_links, reason = "the help has defaults in brackets")]

mod directed;
mod dpp;
mod electrical;
mod sample;
mod source;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use ust::Named;
use ust_graph::Generator;

pub use self::directed::{Arcs, RootedArcs};
pub use self::dpp::Dpp;
pub use self::electrical::{Currents, Parts, Reduce, Resistance};
pub use self::sample::{Best, Conditions, Engine, Forests, Sample, Trees};
pub use self::source::{Keep, Source, Text, as_flag};
use crate::table::Style;

const FAMILIES: &str = "\
Families:
  complete:N  gnp:N,p=P  grid:RxC  barbell:N,bridge=W  lollipop:N,path=L
  wheel:N  clustered:N,clusters=C  nested:N,groups=G,depth=D,ratio=R  path:N  cycle:N
Each also takes ,seed=S and ,weights=unit|integer|integer:BITS|heavy-tailed|log-uniform:DECADES.

Example:
  ust generate gnp:100,p=0.2,weights=integer --output random.tsv";

/// Random spanning trees, and what is electrical about a graph
///
/// A weight is a conductance: a tree is drawn with probability proportional to the product of its
/// weights.
#[derive(Debug, Parser)]
#[command(
    name = "ust",
    version,
    max_term_width = 100,
    after_help = "Example:\n  ust sample grid:20x20 --to svg --output maze.svg"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Write the results to this file, whole or not at all
    #[arg(long, short, global = true, value_name = "FILE", help_heading = "General")]
    pub output: Option<PathBuf>,
    /// The number of threads, which never changes a result [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "General")]
    pub threads: Option<u16>,
    /// Print no notes, ledger or progress
    #[arg(long, short, global = true, help_heading = "General")]
    pub quiet: bool,
}

impl Cli {
    /// The number of ranks, if an MPI launcher started several and this command does not use them.
    pub fn unshared_ranks(&self) -> Option<usize> {
        let uses_mpi = matches!(&self.command, Command::Sample(args) if args.clique.engine == Some(Engine::Mpi));
        let size = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
            .into_iter()
            .find_map(|name| std::env::var(name).ok());
        size?.parse().ok().filter(|&ranks| ranks > 1 && !uses_mpi)
    }

    /// The form that the output's name suggests, if the default is used in its place.
    pub fn overlooked_form(&self) -> Option<&str> {
        let is_tsv = match &self.command {
            Command::Sample(args) => args.to == Trees::Tsv,
            Command::Best(args) => args.to == Trees::Tsv,
            Command::Marginals(Marginals { to, .. })
            | Command::Currents(Currents { to, .. })
            | Command::Reduce(Reduce { to, .. })
            | Command::Sparsify(Sparsify { to, .. })
            | Command::Fit(Fit { to, .. })
            | Command::Generate(Generate { to, .. }) => *to == Edges::Tsv,
            _ => false,
        };
        let extension = self.output.as_ref()?.extension()?.to_str()?;
        (is_tsv && ["csv", "jsonl", "dot", "svg"].contains(&extension)).then_some(extension)
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Draw random spanning trees
    #[command(
        after_help = "Examples:\n  ust sample roads.csv --weight length --power -1 --count 100 --to ids\n  ust sample complete:1024,weights=integer --method bcc"
    )]
    Sample(Box<Sample>),
    /// The likeliest spanning tree, or several in order
    #[command(
        after_help = "Example:\n  ust best scores.csv --log-weights --directed away --loops-are-roots"
    )]
    Best(Best),
    /// The effective resistance of each edge, and its probability of being in a tree
    #[command(
        after_help = "Example:\n  ust marginals grid:20x20,weights=heavy-tailed --to svg --output edges.svg"
    )]
    Marginals(Marginals),
    /// The effective resistance between vertices
    #[command(
        after_help = "Examples:\n  ust resistance grid:50x50 --between 0 2499\n  ust resistance grid:50x50 --total"
    )]
    Resistance(Resistance),
    /// The currents and potentials of an electrical flow
    #[command(
        after_help = "Example:\n  ust currents grid:20x20 --between 0 399 --to svg --output flow.svg"
    )]
    Currents(Currents),
    /// Kron reduction: the graph on some vertices that has the same resistances among them
    #[command(after_help = "Example:\n  ust reduce grid:10x10 --keep 0,9,90,99")]
    Reduce(Reduce),
    /// The number of spanning trees, each counted by the product of its weights
    #[command(after_help = "Example:\n  ust count complete:20 --exact")]
    Count(Count),
    /// A reweighted subgraph whose Laplacian is certified to lie within 1 ± ε of the graph's
    #[command(
        after_help = "Example:\n  ust sparsify complete:500 --epsilon 0.5 --output sparse.tsv"
    )]
    Sparsify(Sparsify),
    /// The weights whose random tree has given edge probabilities, which are read as the weights
    #[command(
        after_help = "Example:\n  ust marginals grid:9x9,weights=integer | ust fit - --weight probability"
    )]
    Fit(Fit),
    /// The size of a graph, as it is read
    #[command(after_help = "Example:\n  ust info roads.csv --json")]
    Info(Info),
    /// Draw diverse sets of rows from a table of features or a kernel: a DPP
    #[command(after_help = "Example:\n  ust dpp features.csv -k 3 --count 10")]
    Dpp(Dpp),
    /// Write a graph of a named family. Other commands take such a name in place of a file
    #[command(after_help = FAMILIES)]
    Generate(Generate),
    /// Write the completion script for a shell
    #[command(after_help = "Example:\n  ust completions bash --output ust.bash")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("way").args(["directed", "epsilon"]))]
pub struct Marginals {
    #[command(flatten)]
    pub forests: Forests,
    /// With --root-weight, write each vertex's probability of being a root
    #[arg(long, requires = "root_weight")]
    pub of_roots: bool,
    #[command(flatten)]
    pub accuracy: Accuracy,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Edges,
    #[command(flatten)]
    pub conditions: Conditions,
    #[command(flatten)]
    pub rooted: RootedArcs,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Accuracy {
    /// Allow this relative error, for a graph too large for exact elimination. In a count it is that of
    /// the logarithm
    #[arg(long, value_parser = fraction, allow_negative_numbers = true)]
    pub epsilon: Option<f64>,
    /// The seed of the sketch behind --epsilon [default: drawn and reported]
    #[arg(long)]
    pub seed: Option<u64>,
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("rough").args(["epsilon"]).conflicts_with_all(["exact", "entropy", "directed"]))]
pub struct Count {
    /// Give every digit. It needs integer weights and at most 2,048 vertices
    #[arg(long, conflicts_with = "directed")]
    pub exact: bool,
    /// What to count in a disconnected graph
    #[arg(long, conflicts_with = "directed")]
    pub components: Option<Keep>,
    /// Add the entropy of the trees' law, in nats
    #[arg(long)]
    pub entropy: bool,
    /// Write JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub forests: Forests,
    #[command(flatten)]
    pub accuracy: Accuracy,
    #[command(flatten)]
    pub conditions: Conditions,
    #[command(flatten)]
    pub rooted: RootedArcs,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("goal").required(true))]
pub struct Sparsify {
    /// The relative error allowed
    #[arg(long, value_parser = fraction, allow_negative_numbers = true, group = "goal")]
    pub epsilon: Option<f64>,
    /// The most edges to keep; a note gives the accuracy that they reach
    #[arg(long, value_name = "N", group = "goal")]
    pub edges: Option<usize>,
    /// The seed [default: drawn and reported]
    #[arg(long)]
    pub seed: Option<u64>,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Edges,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Info {
    /// Write JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Fit {
    /// The relative error allowed in each marginal
    #[arg(long, default_value = "1e-6", value_parser = fraction, allow_negative_numbers = true)]
    pub tolerance: f64,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Edges,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Draws {
    /// The number of independent samples
    #[arg(long, short = 'n', default_value_t = 1, value_name = "N")]
    pub count: u64,
    /// The seed [default: drawn and reported]
    #[arg(long)]
    pub seed: Option<u64>,
    /// How far a walk may be from the exact law, in total variation
    #[arg(long, default_value = "1e-6", value_parser = fraction, allow_negative_numbers = true)]
    pub epsilon: f64,
    /// The number of steps of a walk, in place of what ε asks for
    #[arg(long, value_name = "T")]
    pub steps: Option<usize>,
    /// Write what ran, its time and its cost as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Generate {
    /// FAMILY:SIZE, and options behind commas
    pub family: Generator,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Edges,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Edges {
    Tsv,
    Csv,
    Jsonl,
    Dot,
    Svg,
}

impl Edges {
    /// None for a picture.
    pub fn style(self) -> Option<Style> {
        match self {
            Self::Tsv => Some(Style::Tsv),
            Self::Csv => Some(Style::Csv),
            Self::Jsonl => Some(Style::Jsonl),
            Self::Dot => Some(Style::Dot),
            Self::Svg => None,
        }
    }
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&value| value > 0.0 && value < 1.0)
        .ok_or("expected a number strictly between 0 and 1")
}

/// A parser for a library's enum, which cannot derive one.
fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let choices =
        T::NAMES.iter().map(|(name, _)| PossibleValue::new(name).hide(name.trim().is_empty()));
    PossibleValuesParser::new(choices).try_map(|name| T::named(&name))
}
