//! From the options that say which trees count to their law, and why there may be none.

use std::collections::HashMap;

use ust::{AnyGraph, Constraints, Direction, Edge, Graph, Root, RootedForests, TreeLaw};
use ust_local::Error;

use crate::args::{Arcs, Conditions, Keep, Source};
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Vertices};

/// Which trees count.
#[derive(Clone, Copy)]
pub struct Which<'a> {
    pub conditions: &'a Conditions,
    pub arcs: &'a Arcs,
    pub roots: &'a [String],
    pub components: Option<Keep>,
    pub root_weight: Option<f64>,
}

impl Which<'_> {
    /// The graph, and the law of these trees of it.
    pub fn read<'c>(
        self,
        source: &Source,
        console: &'c Console,
    ) -> Result<(AnyGraph, Vertices, TreeLaw<'c>), Failure> {
        self.arcs.check(self.roots, self.components)?;
        let (graph, vertices) = source.for_trees(self.arcs).kept(
            self.components,
            !self.conditions.is_empty(),
            console,
        )?;
        let constraints = self.constraints(&graph, &vertices)?;
        console.stage("computing the edges", None);

        let forests = self.forests(&graph, &vertices)?;
        let law = match self.directed(&vertices)? {
            Some((direction, root)) => {
                TreeLaw::directed(graph.clone(), direction, root, &constraints)
            }
            None => TreeLaw::undirected(
                forests.as_ref().map_or(&graph, RootedForests::with_sink).clone(),
                &constraints,
            ),
        };
        let law = law.map_err(|error| self.explain(error, &vertices))?.ln_unit(vertices.unit.ln);
        console.stage("eliminating", None);
        Ok((graph, vertices, law))
    }

    /// The rooted forests, if those are asked for.
    pub fn forests(
        self,
        graph: &AnyGraph,
        vertices: &Vertices,
    ) -> Result<Option<RootedForests>, Failure> {
        let Some(weight) = self.root_weight else { return Ok(None) };
        // The next ids are those of the sink's edges.
        let mut named = self.conditions.include.iter().chain(&self.conditions.exclude);
        if let Some(id) = named.find(|&&id| id >= graph.id_bound()) {
            return Err(Failure::Input(format!("edge {id} is not in the graph")));
        }
        let weights = vec![weight; graph.vertex_count()];
        Ok(Some(
            RootedForests::in_unit(graph.clone(), &weights, vertices.unit.ln)
                .map_err(input::unstorable)?,
        ))
    }

    pub fn constraints(
        self,
        graph: &AnyGraph,
        vertices: &Vertices,
    ) -> Result<Constraints, Failure> {
        let Conditions { include, exclude } = self.conditions;
        let constraints = Constraints::new().include(include.clone()).exclude(exclude.clone());
        if matches!(graph, AnyGraph::Stored(_) | AnyGraph::Logs(_)) {
            check_not_merged(self.conditions, &*graph.shape()?, self.arcs.directed.is_some())?;
        }
        let is_dropped = |id: &&usize| graph.edge(**id).is_some_and(|edge| edge.weight == 0.0);
        if let Some(id) =
            include.iter().find(is_dropped).filter(|_| self.components == Some(Keep::Largest))
        {
            return Err(Failure::Input(format!(
                "edge {id} is outside the largest component, or has no weight"
            )));
        }
        if self.arcs.directed.is_some() {
            return Ok(constraints);
        }
        let roots = self.roots.iter().map(|label| vertices.find(label));
        let constraints = constraints.roots(roots.collect::<Result<Vec<_>, _>>()?);
        let is_per_component = match self.components {
            // An edge that is excluded from the largest component may not cut it.
            Some(Keep::Largest) => exclude.is_empty(),
            keep => keep.is_some(),
        };
        Ok(if is_per_component { constraints.per_component() } else { constraints })
    }

    pub fn directed(self, vertices: &Vertices) -> Result<Option<(Direction, Root)>, Failure> {
        let Some(direction) = self.arcs.directed else { return Ok(None) };
        let vertex = self.roots.first().map(|label| vertices.find(label)).transpose()?;
        Ok(Some((direction, self.arcs.root(vertex)?)))
    }

    /// Says it with the file's labels and the program's options.
    pub fn explain(self, error: ust::Error, vertices: &Vertices) -> Failure {
        let label = |vertex| format!("{:?}", vertices.label(vertex));
        let is_away = self.arcs.directed == Some(Direction::Away);
        let cannot_join = if is_away { "cannot be reached from" } else { "cannot reach" };
        let cause = match error {
            ust::Error::Tree(Error::Unreachable { vertex, root }) => {
                format!("{} {cannot_join} the root {}", label(vertex), label(root))
            }
            ust::Error::Tree(Error::Loopless { vertex }) => {
                format!("{} {cannot_join} a vertex with a loop", label(vertex))
            }
            ust::Error::Tree(Error::Divided { first, second }) => format!(
                "no {} {} both {} and {}",
                if self.arcs.single_root_edge { "single arc at the root" } else { "vertex" },
                if is_away { "reaches" } else { "is reached from" },
                label(first),
                label(second)
            ),
            other => return explain(other, vertices),
        };
        Failure::Input(format!("there is no directed tree: {cause}"))
    }
}

/// A record that was merged into another keeps its place, with weight zero.
fn check_not_merged(args: &Conditions, graph: &Graph, are_arcs: bool) -> Result<(), Failure> {
    let ends = |Edge { source, target, .. }| {
        if are_arcs { (source, target) } else { (source.min(target), source.max(target)) }
    };
    let named = args.include.iter().chain(&args.exclude).filter_map(|&id| graph.edge(id));
    let absent: HashMap<_, _> =
        named.filter(|edge| edge.weight == 0.0).map(|edge| (ends(edge), edge.id)).collect();
    if !absent.is_empty()
        && let Some((id, edge)) =
            graph.edges().find_map(|edge| Some((absent.get(&ends(edge))?, edge.id)))
    {
        return Err(Failure::Input(format!(
            "record {id} is no edge of its own: it was merged into edge {edge}, or has weight zero beside it"
        )));
    }
    Ok(())
}

fn explain(error: ust::Error, vertices: &Vertices) -> Failure {
    match error {
        ust::Error::Tree(Error::Disconnected { components }) => vertices.disconnected(&components),
        ust::Error::Tree(Error::Rootless { vertex }) => Failure::Input(format!(
            "no root is in the component of {:?}; add a --root there, or give --components",
            vertices.label(vertex)
        )),
        ust::Error::Tree(Error::Elimination(error @ laplacian_sparsify::Error::Memory { .. })) => {
            super::without_advice(&error, "; --method auto needs no factor")
        }
        other => input::unstorable(other),
    }
}
