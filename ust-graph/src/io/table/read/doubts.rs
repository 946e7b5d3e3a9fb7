//! Doubts about a layout that only the whole file can settle.

use crate::io::error::Error;
use crate::io::labels::interner::Interner;
use crate::io::message::{Message, Setting};
use crate::io::number::is_number;
use crate::io::table::row::Row;
use crate::io::table::rows::{Doubtful, Rows};

/// A first row that was read as an edge may be a header or two counts. Where that is likely it is
/// an error, and where it is only possible, a note.
pub(super) fn check_first_row(
    first: &Row,
    recurs: bool,
    spaced: bool,
    labels: &Interner,
    records: usize,
) -> Result<Option<Message>, Error> {
    let count = |column| first.get(column)?.parse::<usize>().ok();
    let counts = count(0).zip(count(1)).filter(|&(n, m)| {
        let in_range = |name: &str| name.parse().is_ok_and(|vertex: usize| vertex <= n);
        first.len() == 2
            && m + 1 == records
            && labels.names().iter().skip(2).all(|name| in_range(name))
    });
    // pandas heads unnamed columns with their numbers.
    let has_default_names = (0..first.len()).all(|column| count(column) == Some(column));
    let is_all_text = !first.iter().any(is_number);
    let has_text_ends = !first.iter().take(2).any(is_number);
    let is_apart = !recurs && records > 1;
    let is_rest_joined = !spaced && 2 * records > labels.names().len();
    let (guess, likely) = match counts {
        Some((n, m)) => ("the numbers of vertices and edges", m > n || m >= 8),
        None if is_apart && (is_all_text || has_default_names) => ("a header", is_rest_joined),
        // An edge of weight 0 whose ends have no other is no use to anyone.
        None if is_apart && has_text_ends => ("a header", is_rest_joined && count(2) == Some(0)),
        None if has_default_names && !spaced && records > 1 => ("a header", false),
        None => return Ok(None),
    };
    if likely {
        let message = Message::new(format!("the first row may be an edge or {guess}"))
            .case("to skip it", Setting::Header(true))
            .case("if it is an edge", Setting::Header(false));
        return Err(Error::ambiguous(first.line, message));
    }
    let note = Message::new(format!("line {} was read as an edge", first.line));
    Ok(Some(note.case(format!("if it is {guess}"), Setting::Header(true))))
}

/// Lines that begin with a comment mark may be edges, if other labels begin with it too.
pub(super) fn check_comments(rows: &Rows<'_, '_>, labels: &Interner) -> Result<(), Error> {
    match rows.doubtful.filter(|_| rows.input.options.comments.is_none()) {
        Some(Doubtful { first_line: line, mark, .. })
            if labels.names().iter().any(|name| name.starts_with(mark)) =>
        {
            let cause =
                format!("the line may be a comment or an edge, since labels begin with {mark}");
            let marks = [String::new(), mark.to_string()].map(Setting::Comments);
            Err(Error::ambiguous(line, Message::new(cause).either(marks)))
        }
        _ => Ok(()),
    }
}
