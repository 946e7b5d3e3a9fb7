use super::Table;
use super::row::Row;
use crate::io::error::shown;
use crate::io::number::is_number;
use crate::io::reader::Input;
use crate::io::{Error, Labels};

pub fn pairs(input: &mut Input<'_>, labels: &Labels) -> Result<Vec<(usize, usize)>, Error> {
    let mut table = Table::open(input)?;
    let is_vertex = |label: &str| labels.find(label).is_some();
    let mut header = table.take_header(is_vertex);
    let is_header = |row: &mut Row| row.iter().all(|field| !is_vertex(field) && !is_number(field));
    if header.is_none() && table.input.options.header.is_none() && table.sample.len() > 1 {
        header = table.sample.pop_front_if(is_header);
    }
    let (ends, _) = table.ends(header.as_ref(), None)?;
    let width = table.width();
    table.input.notes.extend(
        (width > 2 && header.is_none())
            .then(|| format!("the pairs were taken from the first two of {width} columns")),
    );
    let (mut pairs, mut row) = (Vec::new(), Row::default());
    while table.next(&mut row)? {
        let [u, v] = ends.map(|column| {
            let label = row
                .label(column)
                .ok_or_else(|| Error::invalid(row.line, "the row has no pair of vertices"))?;
            labels.find(label).ok_or_else(|| {
                Error::invalid(row.line, format!("the graph has no vertex {}", shown(label)))
            })
        });
        pairs.push((u?, v?));
    }
    table.note_comments();
    Ok(pairs)
}
