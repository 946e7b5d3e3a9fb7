use std::path::PathBuf;

use clap::Args;
use ust::{DppKernel, DppMethod};

use super::{Draws, Text, one_of};

#[derive(Debug, Args)]
pub struct Dpp {
    /// A table with a row for each item, or - for standard input. Its numeric columns are X
    pub features: PathBuf,
    /// The number of rows in a sample. They are written by their numbers, from 0
    #[arg(short)]
    pub k: usize,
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
    /// How to draw: by the spectral sampler, or by a walk that comes within ε
    #[arg(long, default_value = "exact", value_parser = one_of(METHODS))]
    pub method: DppMethod,
    #[command(flatten)]
    pub draws: Draws,
    #[command(flatten)]
    pub text: Text,
}

const METHODS: &[(&str, DppMethod)] =
    &[("exact", DppMethod::Exact), ("down-up", DppMethod::DownUp)];
