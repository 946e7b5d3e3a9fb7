use clap::Args;
use ust::{Direction, Root};

use super::{Keep, named};
use crate::failure::Failure;

#[derive(Debug, Args)]
#[command(next_help_heading = "Directed trees")]
pub struct Arcs {
    /// Read each record as an arc; a tree's arcs point away from its root, or towards it
    #[arg(long, value_parser = named::<Direction>(), conflicts_with = "kernel")]
    pub directed: Option<Direction>,
    /// Allow only one arc at the root, as in dependency parsing
    #[arg(long, requires = "directed")]
    pub single_root_edge: bool,
    /// Take a loop, or a matrix's diagonal entry, for the arc from an added root
    #[arg(long, requires = "directed")]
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
            Some(_) => return self.root(roots.first().map(|_| 0)).map(drop),
            None => return Ok(()),
        };
        Err(Failure::Usage(fault.into()))
    }

    pub fn root(&self, vertex: Option<usize>) -> Result<Root, Failure> {
        Root::of(vertex, self.single_root_edge, self.loops_are_roots)
            .map_err(|fault| Failure::Usage(fault.into()))
    }
}

#[derive(Debug, Args)]
pub struct RootedArcs {
    /// Take forests with a tree for each such vertex; repeat the option for each. With --directed,
    /// the one root [default: any vertex]
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    pub root: Vec<String>,
    #[command(flatten)]
    pub arcs: Arcs,
}
