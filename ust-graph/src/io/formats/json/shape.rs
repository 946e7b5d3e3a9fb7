//! Where a JSON file has its nodes and its links.

use serde_json::value::RawValue;

use super::document::{Document, Object};
use crate::io::error::{Error, miscount};

/// A link, and the vertex whose adjacency list has it, if it is in one.
pub(super) type Link<'t> = (Option<u32>, &'t RawValue);

#[derive(Default)]
pub(super) struct Shape<'t> {
    /// With none, the vertices are whatever the links name.
    pub nodes: Option<Vec<&'t RawValue>>,
    pub links: Vec<Link<'t>>,
    pub is_directed: bool,
    pub is_multigraph: bool,
}

impl<'t> Shape<'t> {
    pub fn of(document: &Document<'t>) -> Result<Self, Error> {
        let values = document.values()?;
        match values[..] {
            [root] if is_bare_matrix(root) => {
                let message = "the lists may be a matrix or edges; write a matrix as CSV, and edges as objects";
                Err(Error::ambiguous(document.line(root), message))
            }
            [root] if root.get().starts_with('[') => {
                Self::of_elements(document, document.list(root, "the file")?)
            }
            [root] => match document.link(root)? {
                link if link.ends().is_some() && link.get("nodes").is_none() => {
                    Ok(Self::of_links(values))
                }
                _ => Self::of_graph(document, &document.object(root, "the file")?),
            },
            _ => Ok(Self::of_links(values)),
        }
    }

    /// `{"source": …}` on each line, or in a list.
    fn of_links(links: Vec<&'t RawValue>) -> Self {
        Self { links: links.into_iter().map(|link| (None, link)).collect(), ..Self::default() }
    }

    /// Records of links, or Cytoscape's one list, in which `{"data": {"id": …}}` is a node.
    fn of_elements(document: &Document<'t>, elements: Vec<&'t RawValue>) -> Result<Self, Error> {
        let mut nodes = Vec::new();
        let mut links = Vec::new();
        for element in elements {
            let fields = document.link(element)?;
            let is_node = fields.get("data").is_some() && fields.ends().is_none();
            if is_node { nodes.push(element) } else { links.push(element) }
        }
        Ok(Self { nodes: (!nodes.is_empty()).then_some(nodes), ..Self::of_links(links) })
    }

    /// `{"nodes": …, "links": …}`, perhaps under Cytoscape's `elements`.
    fn of_graph(document: &Document<'t>, root: &Object<'t>) -> Result<Self, Error> {
        let mut shape = match root.get("elements") {
            Some(list) if list.get().starts_with('[') => {
                Self::of_elements(document, document.list(list, "`elements`")?)?
            }
            Some(parts) => Self::of_parts(document, &document.object(parts, "`elements`")?)?,
            None => Self::of_parts(document, root)?,
        };
        // graphology keeps these among its options.
        let options = root
            .get("options")
            .and_then(|options| document.object(options, "").ok())
            .unwrap_or_default();
        // Its graphs are mixed unless they say otherwise, and their edges then arcs unless those do.
        let is_graphology =
            ["type", "multi", "allowSelfLoops"].iter().any(|name| options.get(name).is_some());
        shape.is_directed = root.holds("directed", "true")
            || is_graphology && !options.holds("type", "\"undirected\"");
        let is_multigraph = root.holds("multigraph", "true") || options.holds("multi", "true");
        // An adjacency list has each edge from both ends.
        shape.is_multigraph = is_multigraph && shape.links.iter().all(|link| link.0.is_none());
        Ok(shape)
    }

    fn of_parts(document: &Document<'t>, root: &Object<'t>) -> Result<Self, Error> {
        let nodes = root.get("nodes").map(|nodes| document.list(nodes, "`nodes`")).transpose()?;
        let links = match (root.get("links"), root.get("edges"), root.get("adjacency"), &nodes) {
            (Some(list), None, None, _) | (None, Some(list), None, _) => {
                Self::of_links(document.list(list, "the links")?).links
            }
            (None, None, Some(lists), Some(nodes)) => adjacency(document, lists, nodes.len())?,
            (.., None) => {
                let advice = "from pandas, write it with orient=\"records\"";
                return Err(Error::invalid(
                    None,
                    format!("the JSON has no `nodes`, and is no list of edges; {advice}"),
                ));
            }
            _ => {
                return Err(Error::invalid(
                    None,
                    "the JSON must have exactly one of `links`, `edges` and `adjacency`",
                ));
            }
        };
        Ok(Self { nodes, links, ..Self::default() })
    }
}

fn adjacency<'t>(
    document: &Document<'t>,
    lists: &'t RawValue,
    vertices: usize,
) -> Result<Vec<Link<'t>>, Error> {
    let line = document.line(lists);
    let lists = document.list(lists, "`adjacency`")?;
    if lists.len() != vertices {
        return Err(miscount(line, "nodes with adjacency lists", vertices, lists.len()));
    }
    let mut links = Vec::new();
    for (list, owner) in lists.into_iter().zip(0..) {
        links.extend(
            document.list(list, "a node's adjacency")?.into_iter().map(|link| (Some(owner), link)),
        );
    }
    Ok(links)
}

/// `[[0, 1, 1], [1, 0, 1], [1, 1, 0]]`: a small square of numbers with zeros on its diagonal.
fn is_bare_matrix(root: &RawValue) -> bool {
    let rows =
        (root.get().len() < 1000).then(|| serde_json::from_str::<Vec<Vec<f64>>>(root.get()).ok());
    rows.flatten().is_some_and(|rows| {
        rows.len() > 1
            && rows.iter().enumerate().all(|(i, row)| row.len() == rows.len() && row[i] == 0.0)
    })
}
