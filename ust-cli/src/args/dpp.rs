use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};
use ust::{DppKernel, DppMethod};

use super::{Draws, Text};

#[derive(Debug, Args)]
#[command(group(ArgGroup::new("size").required(true)))]
pub struct Dpp {
    /// A table with a row for each item, or - for standard input. Its numeric columns are X
    pub features: PathBuf,
    /// The number of rows in a sample. They are written by their numbers, from 0
    #[arg(short, group = "size")]
    pub k: Option<usize>,
    /// Draw sets of any size, in place of -k. An empty set is an empty line
    #[arg(long, group = "size")]
    pub any_size: bool,
    /// precomputed if the table is L itself, or gaussian:H for exp(−d²/2H²) between its rows
    /// [default: linear, L = X·Xᵀ]
    #[arg(long)]
    pub kernel: Option<DppKernel>,
    /// Force these rows into every sample; they count towards k
    #[arg(long, value_delimiter = ',', value_name = "ROWS")]
    pub include: Vec<usize>,
    /// Keep these rows out
    #[arg(long, value_delimiter = ',', value_name = "ROWS")]
    pub exclude: Vec<usize>,
    /// How to draw
    #[arg(long, default_value = "auto")]
    pub method: Way,
    #[command(flatten)]
    pub draws: Draws,
    #[command(flatten)]
    pub text: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Way {
    /// Exact, or by a walk if a Gaussian kernel has too many points for that
    Auto,
    /// The spectral sampler
    Exact,
    /// A down-up walk, within ε
    DownUp,
    /// No sample: one set, by the largest gain at each step, with ties to the first row
    Greedy,
}

impl Way {
    /// None for the greedy set.
    pub fn method(self) -> Option<DppMethod> {
        match self {
            Self::Auto => Some(DppMethod::Auto),
            Self::Exact => Some(DppMethod::Exact),
            Self::DownUp => Some(DppMethod::DownUp),
            Self::Greedy => None,
        }
    }
}
