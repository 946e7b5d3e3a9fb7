//! Lengths of zero, which no conductance stands for. One is harmless only if its ends will be one vertex.

use petgraph::unionfind::UnionFind;

use crate::io::error::Error;
use crate::io::labels::Labels;

pub(super) struct Shorts {
    /// The labels that the caller will make one vertex.
    groups: Vec<Vec<String>>,
    /// The ends and the line of each length of zero.
    records: Vec<([u32; 2], u64)>,
}

impl Shorts {
    pub fn new(groups: &[Vec<String>]) -> Self {
        Self { groups: groups.to_vec(), records: Vec::new() }
    }

    /// The labels are known only at the end, so [`Shorts::check`] has the last word.
    pub fn admit(&mut self, ends: [u32; 2], line: u64) -> Result<(), Error> {
        self.records.push((ends, line));
        if self.groups.is_empty() { Err(short_circuit(line)) } else { Ok(()) }
    }

    pub fn check(&self, labels: &Labels) -> Result<(), Error> {
        if self.records.is_empty() {
            return Ok(());
        }
        let mut merged = UnionFind::<usize>::new(labels.count());
        for group in &self.groups {
            let members = Vec::from_iter(group.iter().filter_map(|label| labels.search(label)));
            members.windows(2).for_each(|pair| _ = merged.union(pair[0], pair[1]));
        }
        let is_apart = |[u, v]: [u32; 2]| !merged.equiv(u as usize, v as usize);
        self.records
            .iter()
            .find(|(ends, _)| is_apart(*ends))
            .map_or(Ok(()), |&(_, line)| Err(short_circuit(line)))
    }
}

fn short_circuit(line: u64) -> Error {
    let advice = "short or merge its two ends, give it a small length, or write inf for no edge";
    Error::invalid(
        line,
        format!("a length of zero under a negative power is a short circuit; {advice}"),
    )
}
