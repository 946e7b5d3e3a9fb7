use clap::Args;
use ust_local::Direction;

use super::{Keep, one_of};
use crate::failure::Failure;

const DIRECTIONS: &[(&str, Direction)] =
    &[("away", Direction::Away), ("towards", Direction::Towards)];

#[derive(Debug, Args)]
#[command(next_help_heading = "Directed trees")]
pub struct Arcs {
    /// Read each record as an arc; a tree's arcs point away from its root, or towards it
    #[arg(long, value_parser = one_of(DIRECTIONS), conflicts_with = "kernel")]
    pub directed: Option<Direction>,
    /// Allow only one arc at the root, as in dependency parsing
    #[arg(long, requires = "directed")]
    pub single_root_edge: bool,
    /// Take a loop, or a matrix's diagonal entry, for the arc from an added root
    #[arg(long, requires = "directed", conflicts_with = "root")]
    pub loops_are_roots: bool,
    /// Read each record as two arcs, one each way
    #[arg(long, requires = "directed")]
    pub both_ways: bool,
}

impl Arcs {
    /// Refuses what does not go with directed trees.
    pub fn check(&self, roots: &[String], components: Option<Keep>) -> Result<(), Failure> {
        let fault = match self.directed {
            Some(_) if roots.len() > 1 => "a directed tree has at most one --root",
            Some(_) if components.is_some() => "--directed takes no --components",
            Some(_) if self.single_root_edge && roots.is_empty() && !self.loops_are_roots => {
                "--single-root-edge needs --root or --loops-are-roots"
            }
            _ => return Ok(()),
        };
        Err(Failure::Usage(fault.into()))
    }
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
