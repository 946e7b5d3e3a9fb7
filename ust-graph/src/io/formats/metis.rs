use super::numbered::{cut_short, vertex, vertex_count};
use crate::io::error::{Error, miscount, shown};
use crate::io::input::Input;
use crate::io::labels::Labels;
use crate::io::labels::vertices::Vertices;
use crate::io::number::{Numbers, whole};
use crate::io::records::Records;

struct Header {
    line: u64,
    vertices: usize,
    edges: usize,
    /// The numbers before a vertex's neighbours: its size and its weights.
    prefix: usize,
    weighted: bool,
}

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let header = header(input)?;
    let mut numbers = Numbers::new(input.options.decimal).weighing(input.options.weighing);
    let mut rows = 0;
    while let Some((line, text)) = input.text.line()? {
        // An empty line is a vertex with no neighbours, until all have been seen.
        if text.trim_start().starts_with('%')
            || text.trim().is_empty() && (rows >= header.vertices || header.prefix > 0)
        {
            continue;
        }
        if rows == header.vertices {
            return Err(Error::invalid(
                line,
                format!(
                    "the header declares {rows} vertices, and this is one more; an empty line counts as one"
                ),
            ));
        }
        let mut words = text.split_whitespace();
        for _ in 0..header.prefix {
            numbers.parse(words.next().ok_or_else(|| cut_short(line))?, "vertex weight", line)?;
        }
        while let Some(word) = words.next() {
            let target = vertex(Some(word), header.vertices, line)?;
            let weight =
                header.weighted.then(|| words.next().ok_or_else(|| cut_short(line))).transpose()?;
            let weight = weight
                .filter(|_| !input.options.unweighted)
                .map(|text| numbers.parse(text, "weight", line))
                .transpose()?;
            records.push(rows as u32, target, weight, line)?;
        }
        rows += 1;
    }
    // A last vertex with no neighbours is lost with the final newline.
    if rows + usize::from(header.prefix == 0) < header.vertices {
        return Err(miscount(header.line, "vertices", header.vertices, rows));
    }
    // Some programs list a loop once, and some twice.
    let ends = header.edges.saturating_mul(2);
    if ends != records.count() && ends != records.count() + records.loops() {
        return Err(miscount(header.line, "ends of edges", ends, records.count()));
    }
    Ok(Vertices { mirrored: true, ..Vertices::new(Labels::numbered(1, header.vertices)) })
}

fn header(input: &mut Input<'_>) -> Result<Header, Error> {
    while let Some((line, text)) = input.text.line()? {
        let words = Vec::from_iter(
            text.split_whitespace().take_while(|word| !word.starts_with('%')).take(5),
        );
        let (vertices, edges, format, weights) = match words[..] {
            [] => continue,
            [n, m] => (n, m, "0", "1"),
            [n, m, format] => (n, m, format, "1"),
            [n, m, format, weights] => (n, m, format, weights),
            _ => return Err(Error::invalid(line, "expected the header `n m [fmt [ncon]]`")),
        };
        let Some(flags) = u8::from_str_radix(format, 2).ok().filter(|&flags| flags < 8) else {
            return Err(Error::invalid(
                line,
                format!("fmt is {}; expected up to three binary digits", shown(format)),
            ));
        };
        let weights = if flags & 2 == 0 { 0 } else { whole(weights, "ncon", line)?.max(1) };
        let vertices = vertex_count(vertices, line)?;
        let edges = whole(edges, "number of edges", line)?;
        return Ok(Header {
            line,
            vertices,
            edges,
            prefix: weights.saturating_add(usize::from(flags >> 2)),
            weighted: flags & 1 == 1,
        });
    }
    Err(Error::invalid(None, "the file has no header"))
}
