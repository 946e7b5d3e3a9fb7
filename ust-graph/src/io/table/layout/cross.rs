//! Tables of numbers whose rows and columns are not the same vertices: pivots, crosstabs and
//! two-mode tables. Nothing in one says whether equal labels are one vertex, so it is read only on request.

use foldhash::HashSet;

use super::margins::Margins;
use crate::io::Format;
use crate::io::error::{Error, shown};
use crate::io::message::{Message, Setting};
use crate::io::number::is_number;
use crate::io::table::names::{are_twins, is_index, is_unnamed, named_ends};
use crate::io::table::row::Row;
use crate::io::table::sample::counts_up;

pub struct CrossTable {
    /// The columns' labels. Without a header they are numbers from 0.
    pub names: Vec<String>,
    pub has_header: bool,
    pub has_row_labels: bool,
    /// Whether rows and columns get `L` and `R` in front, to keep equal labels apart.
    pub has_prefixes: bool,
    pub margins: Margins,
    /// How the rows' labels and the columns' differ.
    difference: String,
    shares_labels: bool,
}

pub(super) const TWO_MODE: &str = "if its rows and its columns are different vertices";

impl CrossTable {
    /// The rows as a table with a header and a label in each row, if they can be one.
    pub(super) fn labelled(rows: &[Row], margins: &Margins) -> Option<Self> {
        let (header, body) = rows.split_first()?;
        let lacks_corner = !header.iter().all(is_number)
            && body.iter().all(|row| row.written == header.written + 1);
        let has_text_corner = !lacks_corner && !header.get(0).is_some_and(is_number);
        let names = header.iter().skip(usize::from(!lacks_corner));
        let table = Self::new(names.map(str::to_owned).collect(), true, true, body, margins)?;
        let has_numbered_columns = table.names.iter().all(|name| is_number(name));
        let has_text_labels = !body.iter().any(|row| row.get(0).is_some_and(is_number));
        let has_no_corner = lacks_corner || header.get(0).is_some_and(is_unnamed);
        // Otherwise the first column may as well be entries, below a label of its own.
        let is_labelled =
            has_text_labels || has_no_corner || has_text_corner && has_numbered_columns;
        is_labelled.then_some(table)
    }

    /// The rows as a two-mode table, with whatever labels they have.
    pub(super) fn two_mode(rows: &[Row], margins: &Margins, header: Option<bool>) -> Option<Self> {
        let first = rows.first()?;
        let has_text_labels = !rows[1..].iter().any(|row| row.entry(0).is_some_and(is_number));
        let has_names =
            (1..first.len()).any(|column| first.entry(column).is_some_and(|text| !is_number(text)));
        let has_corner = first
            .get(0)
            .is_some_and(|text| !is_number(text) && (text.is_empty() || !has_text_labels));
        let table = if header.unwrap_or(has_names || has_corner) {
            let unlabelled = || {
                Self::new(
                    first.iter().map(str::to_owned).collect(),
                    true,
                    false,
                    &rows[1..],
                    margins,
                )
            };
            Self::labelled(rows, margins).or_else(unlabelled)?
        } else {
            let width = first.written - usize::from(has_text_labels);
            let numbers = (0..width).map(|column| column.to_string()).collect();
            Self::new(numbers, false, has_text_labels, rows, margins)?
        };
        let has_numbers = !table.has_row_labels || table.names.iter().any(|name| is_number(name));
        Some(Self { has_prefixes: table.shares_labels || has_numbers, ..table })
    }

    fn new(
        names: Vec<String>,
        has_header: bool,
        has_row_labels: bool,
        body: &[Row],
        margins: &Margins,
    ) -> Option<Self> {
        let first = usize::from(has_row_labels);
        let holds_entries = |row: &Row| {
            let mut entries = (first..row.len()).filter_map(|column| row.entry(column));
            row.len() <= first + names.len() && entries.all(is_number)
        };
        let labels =
            Vec::from_iter(body.iter().filter_map(|row| row.label(0)).filter(|_| has_row_labels));
        let of_rows = HashSet::from_iter(labels.iter().copied());
        let of_columns = HashSet::from_iter(names.iter().map(String::as_str));
        let are_distinct = of_columns.len() == names.len() && of_rows.len() == first * body.len();
        if body.is_empty() || names.is_empty() || !are_distinct || !body.iter().all(holds_entries) {
            return None;
        }
        let lone_row = labels.iter().find(|label| !of_columns.contains(*label));
        let lone_column = names.iter().find(|name| !of_rows.contains(name.as_str()));
        let differences = [
            lone_row.map(|label| format!("the row {} has no column", shown(label))),
            lone_column.map(|name| format!("the column {} has no row", shown(name))),
        ];
        Some(Self {
            difference: Vec::from_iter(differences.into_iter().flatten()).join(", and "),
            shares_labels: !of_rows.is_disjoint(&of_columns),
            names,
            has_header,
            has_row_labels,
            has_prefixes: false,
            margins: margins.clone(),
        })
    }

    /// Whether reading the rows as edges would leave most of the table unexplained.
    pub(super) fn is_no_edge_list(&self, rows: &[Row]) -> bool {
        let header = &rows[0];
        let corner = header.get(0).filter(|_| header.len() > self.names.len()).unwrap_or_default();
        let has_twins = self.names.windows(2).take(3).any(|pair| are_twins(&pair[0], &pair[1]));
        let has_text_labels = !rows[1..].iter().any(|row| row.get(0).is_some_and(is_number));
        let has_numbered_columns = self.names.iter().all(|name| is_number(name));
        let count = self.names.len();
        if rows.len() < 3 || count < 2 || named_ends(header).is_some() || self.difference.is_empty()
        {
            false
        } else if has_text_labels && self.shares_labels {
            true
        } else if has_text_labels {
            let numbers_edges = has_twins || is_index(corner) && !is_unnamed(corner);
            !numbers_edges && (count > 2 || is_unnamed(corner))
        } else {
            // pandas writes an edge list with an index, and with 0, 1, 2 for its columns' names.
            let has_default_names =
                self.names[0] == "0" && counts_up(self.names.iter().map(String::as_str));
            has_numbered_columns && !(is_unnamed(corner) && has_default_names && count <= 4)
        }
    }

    pub(super) fn refusal(&self, line: u64) -> Error {
        let message =
            Message::new(format!("the table is not a square matrix, since {}", self.difference))
                .case(TWO_MODE, Setting::Format(Format::TwoMode))
                .case(
                    "if equal labels are one vertex, as in a pivot table",
                    Setting::Format(Format::Matrix),
                )
                .case("if each row is an edge, to name its ends", Setting::COLUMNS);
        Error::ambiguous(line, message)
    }

    pub(super) fn describe(&self, is_two_mode: bool) -> String {
        let columns = self.names.len();
        match (is_two_mode, self.has_prefixes) {
            (true, true) => format!(
                "a two-mode table of {columns} columns, with L before the rows' labels and R before the columns'"
            ),
            (true, false) => format!("a two-mode table of {columns} columns"),
            (false, _) => format!(
                "a matrix that is not square, with equal labels as one vertex: {}",
                self.difference
            ),
        }
    }
}
