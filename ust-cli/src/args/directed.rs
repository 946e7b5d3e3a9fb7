use clap::Args;
use ust_local::Direction;

use super::one_of;

const DIRECTIONS: &[(&str, Direction)] =
    &[("away", Direction::Away), ("towards", Direction::Towards)];

#[derive(Debug, Args)]
#[command(next_help_heading = "Directed trees")]
pub struct Arcs {
    /// Read each record as an arc; a tree's arcs point away from its root, or towards it
    #[arg(long, value_parser = one_of(DIRECTIONS), conflicts_with = "kernel")]
    pub directed: Option<Direction>,
    /// Allow only one arc at the root, as in dependency parsing
    #[arg(long, requires_all = ["directed", "root"])]
    pub single_root_edge: bool,
    /// Read each record as two arcs, one each way
    #[arg(long, requires = "directed")]
    pub both_ways: bool,
}

/// For a command whose undirected trees have no root.
#[derive(Debug, Args)]
#[command(next_help_heading = "Directed trees")]
pub struct RootedArcs {
    #[command(flatten)]
    pub arcs: Arcs,
    /// The root [default: any vertex]
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true, requires = "directed")]
    pub root: Option<String>,
}
