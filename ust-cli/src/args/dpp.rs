use std::path::PathBuf;

use clap::{Args, ValueEnum};
use ust_graph::Kernel;

use super::{Draws, Text};

#[derive(Debug, Args)]
pub struct Dpp {
    /// A table with a row for each item, or - for standard input. Its numeric columns are X
    pub features: PathBuf,
    /// The number of rows in a sample. They are written by their numbers, from 0
    #[arg(short)]
    pub k: usize,
    /// precomputed if the table is L itself, or gaussian:H for exp(−d²/2H²) between its rows
    /// [default: linear, L = X·Xᵀ]
    #[arg(long, value_parser = kernel)]
    pub kernel: Option<DppKernel>,
    /// Force these rows into every sample; they count towards k
    #[arg(long, value_delimiter = ',', value_name = "ROWS")]
    pub include: Vec<usize>,
    /// Keep these rows out
    #[arg(long, value_delimiter = ',', value_name = "ROWS")]
    pub exclude: Vec<usize>,
    /// How to draw
    #[arg(long, default_value = "exact")]
    pub method: DppMethod,
    #[command(flatten)]
    pub draws: Draws,
    #[command(flatten)]
    pub text: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DppMethod {
    /// The spectral sampler
    Exact,
    /// The complement down-up walk, within ε
    DownUp,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DppKernel {
    Linear,
    Precomputed,
    Gaussian(f64),
}

fn kernel(text: &str) -> Result<DppKernel, &'static str> {
    match (text, text.parse()) {
        ("linear", _) => Ok(DppKernel::Linear),
        ("precomputed", _) => Ok(DppKernel::Precomputed),
        (_, Ok(Kernel::Gaussian(width))) => Ok(DppKernel::Gaussian(width)),
        _ => Err("expected linear, precomputed, or gaussian:H with H above 0"),
    }
}
