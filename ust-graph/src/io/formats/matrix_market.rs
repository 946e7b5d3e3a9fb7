use super::numbered::{cut_short, vertex, vertex_count};
use crate::io::error::{Error, miscount, shown};
use crate::io::input::Input;
use crate::io::labels::Labels;
use crate::io::labels::vertices::Vertices;
use crate::io::number::{Numbers, whole};
use crate::io::records::Records;

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let banner = Banner::read(input)?;
    let (header, vertices, entries) = size(input, banner)?;
    let mut numbers = Numbers::new(input.options.decimal).weighing(input.options.weighing);
    if banner.symmetric {
        records.declare_triangle();
    }
    if !banner.array && !banner.pattern && !input.options.unweighted {
        records.declare_summands();
    }
    // An array runs down each column, from the diagonal if it is symmetric.
    let mut cells = (0..vertices as u32).flat_map(|column| {
        (if banner.symmetric { column } else { 0 }..vertices as u32).map(move |row| (row, column))
    });
    while let Some((line, text)) = input.text.line()? {
        let mut words =
            text.split_whitespace().take_while(|word| !word.starts_with('%')).peekable();
        while words.peek().is_some() {
            let (row, column) = if banner.array {
                cells.next().ok_or_else(|| miscount(header, "entries", entries, entries + 1))?
            } else {
                (vertex(words.next(), vertices, line)?, vertex(words.next(), vertices, line)?)
            };
            if banner.pattern {
                records.push(row, column, None, line)?;
            } else {
                let value =
                    numbers.parse(words.next().ok_or_else(|| cut_short(line))?, "entry", line)?;
                records.push_entry([row, column], value, input.options.unweighted, line)?;
            }
            if let Some(extra) = words.peek().filter(|_| !banner.array) {
                return Err(Error::invalid(
                    line,
                    format!("{} is more than the banner allows in an entry", shown(extra)),
                ));
            }
        }
    }
    if records.count() != entries {
        return Err(miscount(header, "entries", entries, records.count()));
    }
    Ok(Vertices::new(Labels::numbered(1, vertices)))
}

#[derive(Clone, Copy)]
struct Banner {
    array: bool,
    pattern: bool,
    symmetric: bool,
}

impl Banner {
    fn read(input: &mut Input<'_>) -> Result<Self, Error> {
        let (line, text) = loop {
            match input.text.line()? {
                Some((_, text)) if text.trim().is_empty() => {}
                other => {
                    break other
                        .map_or((1, String::new()), |(line, text)| (line, text.to_lowercase()));
                }
            }
        };
        match Vec::from_iter(text.trim_start_matches(['%', ' ', '\t']).split_whitespace().take(6))[..]
        {
            [
                "matrixmarket",
                "matrix",
                layout @ ("coordinate" | "array"),
                field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
                symmetry @ ("general" | "symmetric"),
            ] if (layout, field) != ("array", "pattern") => Ok(Self {
                array: layout == "array",
                pattern: field == "pattern",
                symmetric: symmetry == "symmetric",
            }),
            _ => Err(Error::invalid(
                line,
                format!(
                    "the banner is {}; expected %%MatrixMarket matrix, then coordinate or array, real, integer or pattern, and general or symmetric",
                    shown(text.trim())
                ),
            )),
        }
    }
}

/// The line of sizes, the number of rows, and the number of entries.
fn size(input: &mut Input<'_>, banner: Banner) -> Result<(u64, usize, usize), Error> {
    while let Some((line, text)) = input.text.line()? {
        let words = Vec::from_iter(
            text.split_whitespace().take_while(|word| !word.starts_with('%')).take(4),
        );
        if words.is_empty() {
            continue;
        }
        if words.len() != if banner.array { 2 } else { 3 } {
            return Err(Error::invalid(
                line,
                "expected the numbers of rows and columns and, unless it is an array, of entries",
            ));
        }
        let rows = vertex_count(words[0], line)?;
        let columns = vertex_count(words[1], line)?;
        if rows != columns {
            return Err(Error::invalid(
                line,
                format!("the matrix is {rows}×{columns}, and a graph's is square"),
            ));
        }
        let cells = if banner.symmetric {
            rows.saturating_mul(rows + 1) / 2
        } else {
            rows.saturating_mul(rows)
        };
        return Ok((
            line,
            rows,
            words.get(2).map_or(Ok(cells), |count| whole(count, "number of entries", line))?,
        ));
    }
    Err(Error::invalid(input.text.last_line(), "the file ends before the size of the matrix"))
}
