use super::numbered::{cut_short, vertex, vertex_count};
use crate::io::error::{Error, miscount, shown};
use crate::io::fields;
use crate::io::input::Input;
use crate::io::labels::Labels;
use crate::io::labels::vertices::Vertices;
use crate::io::message::{Message, Setting};
use crate::io::number::{Numbers, whole};
use crate::io::records::Records;

pub fn read(input: &mut Input<'_>, records: &mut Records<'_>) -> Result<Vertices, Error> {
    let options = input.options;
    let mut numbers = Numbers::new(options.decimal).weighing(options.weighing);
    let mut problem = None;
    let mut weighted = None;
    let mut ignored = 0;
    while let Some((line, text)) = input.text.line()? {
        let mut words = text.split_whitespace().peekable();
        let Some(tag) = words
            .next_if(|word| !word.starts_with(|c: char| c.is_ascii_digit()))
            .or(words.peek().map(|_| "e"))
        else {
            continue;
        };
        match (tag, problem) {
            _ if tag.starts_with(['c', 'C']) => {}
            ("p" | "P", None) => {
                let (Some(kind), Some(n), Some(m)) = (words.next(), words.next(), words.next())
                else {
                    return Err(cut_short(line));
                };
                weighted = kind.eq_ignore_ascii_case("sp").then_some(true);
                problem = Some((line, vertex_count(n, line)?, whole(m, "number of edges", line)?));
            }
            ("a" | "A" | "e" | "E", Some((_, vertices, _))) => {
                let source = vertex(words.next(), vertices, line)?;
                let target = vertex(words.next(), vertices, line)?;
                let text = words.next();
                let more = words.next().is_some();
                let weight = match *weighted.get_or_insert(text.is_some()) {
                    _ if options.unweighted => None,
                    _ if more => {
                        return Err(Error::ambiguous(
                            line,
                            Message::new("the arc has several numbers and none is a weight")
                                .either([Setting::UNWEIGHTED]),
                        ));
                    }
                    false if options.default_weight.is_none() => {
                        text.map_or(Ok(None), |_| Err(fields::stray_weight(line)))?
                    }
                    _ => Some(fields::weight(text, &mut numbers, options, line)?),
                };
                records.declare_undirected(tag.eq_ignore_ascii_case("e"));
                records.push(source, target, weight, line)?;
            }
            ("n" | "N" | "v" | "V" | "d" | "x", Some(_)) => ignored += 1,
            (_, None) => {
                return Err(Error::invalid(
                    line,
                    "expected the line `p KIND n m` before any but comments",
                ));
            }
            _ => {
                return Err(Error::invalid(
                    line,
                    format!("no line after the `p` line begins with {}", shown(tag)),
                ));
            }
        }
    }
    let (header, vertices, edges) =
        problem.ok_or_else(|| Error::invalid(None, "the file has no line `p KIND n m`"))?;
    // Some colouring instances count an edge once and list it from both ends.
    if records.count() != edges && records.count() != edges.saturating_mul(2) {
        return Err(miscount(header, "edges", edges, records.count()));
    }
    input.notes.extend(
        (ignored > 0).then(|| format!("lines that describe vertices were ignored: {ignored}")),
    );
    Ok(Vertices {
        mirrored: records.count() != edges,
        ..Vertices::new(Labels::numbered(1, vertices))
    })
}
