use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};

use super::{Accuracy, Edges, Source};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("question").required(true))]
pub struct Resistance {
    /// The labels of two vertices
    #[arg(long, num_args = 2, value_names = ["U", "V"], action = clap::ArgAction::Set, allow_negative_numbers = true, group = "question")]
    pub between: Vec<String>,
    /// A table with a pair of labels in each row
    #[arg(long, value_name = "FILE", group = "question")]
    pub pairs: Option<PathBuf>,
    /// From this vertex to each other
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true, group = "question")]
    pub from: Option<String>,
    /// Between every two vertices, written as they are found
    #[arg(long, group = "question", conflicts_with = "epsilon")]
    pub all: bool,
    /// For each vertex, the sum over all others: the reciprocal of its current-flow closeness
    #[arg(long, group = "question", conflicts_with = "short")]
    pub sums: bool,
    /// The sum over all pairs: the Kirchhoff index
    #[arg(long, group = "question", conflicts_with = "short")]
    pub total: bool,
    /// Kemeny's constant: a random walk's mean time to a vertex that is drawn by its degree
    #[arg(long, group = "question", conflicts_with = "short")]
    pub kemeny: bool,
    #[command(flatten)]
    pub regions: Regions,
    /// The form of a table
    #[arg(long, default_value = "tsv", conflicts_with_all = ["between", "total", "kemeny"])]
    pub to: Edges,
    #[command(flatten)]
    pub accuracy: Accuracy,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Debug, Args)]
pub struct Regions {
    /// Make these vertices, between commas, act as one; repeat the option for each such group
    #[arg(long, value_name = "LABELS", allow_hyphen_values = true)]
    pub short: Vec<String>,
}

impl Regions {
    /// The labels of each group.
    pub fn groups(&self) -> Vec<Vec<String>> {
        self.short.iter().map(|list| list.split(',').map(str::to_owned).collect()).collect()
    }
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("question").required(true))]
pub struct Currents {
    /// A unit of current from the first of these vertices to the second
    #[arg(long, num_args = 2, value_names = ["U", "V"], action = clap::ArgAction::Set, allow_negative_numbers = true, group = "question")]
    pub between: Vec<String>,
    /// A table with a label and the current that enters there in each row; they must sum to 0
    #[arg(long, value_name = "FILE", group = "question")]
    pub inject: Option<PathBuf>,
    /// A table with a label and the potential at which it is held in each row
    #[arg(long, value_name = "FILE", group = "question")]
    pub fix: Option<PathBuf>,
    /// The current-flow betweenness: the current that passes, summed over all pairs of vertices
    #[arg(long, value_name = "OF", group = "question", conflicts_with_all = ["potentials", "short"])]
    pub betweenness: Option<Parts>,
    /// Write each vertex's potential. V is at 0, or with --inject the mean of each component is
    #[arg(long)]
    pub potentials: bool,
    #[command(flatten)]
    pub regions: Regions,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Edges,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Parts {
    Edges,
    Vertices,
}

#[derive(Debug, Args)]
pub struct Reduce {
    /// The vertices that stay, between commas
    #[arg(
        long,
        required = true,
        value_delimiter = ',',
        value_name = "LABELS",
        allow_hyphen_values = true
    )]
    pub keep: Vec<String>,
    /// The form of the output
    #[arg(long, default_value = "tsv")]
    pub to: Edges,
    #[command(flatten)]
    pub source: Source,
}
