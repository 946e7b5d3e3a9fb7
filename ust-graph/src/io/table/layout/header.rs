//! Finds the title and the header of a table of edges or pairs.

use crate::io::message::{Message, Setting};
use crate::io::number::is_number;
use crate::io::options::{Delimiter, Options};
use crate::io::table::names::{is_index, named_ends};
use crate::io::table::row::Row;
use crate::io::table::sample::{Sample, TITLE_LINES};

/// What stands above the data.
#[derive(Default)]
pub(super) struct Top {
    pub title: Vec<Row>,
    pub header: Option<Row>,
}

/// What the rules look at.
struct Evidence<'a> {
    sample: &'a Sample,
    options: &'a Options,
    /// Knows labels from elsewhere.
    is_vertex: &'a dyn Fn(&str) -> bool,
    width: usize,
}

/// Takes the title and the header off the sample.
pub(super) fn take(
    sample: &mut Sample,
    options: &Options,
    is_vertex: &dyn Fn(&str) -> bool,
) -> Top {
    let evidence = Evidence { sample, options, is_vertex, width: sample.width() };
    let (title, has_header) = match (options.header, evidence.header_place()) {
        (Some(false), _) => return Top::default(),
        (_, Some(place)) => (place, true),
        (stated, None) => (evidence.lone_lines(), stated.is_some()),
    };
    let title = sample.rows.drain(..title).collect();
    let header = match sample.rows.pop_front_if(|_| has_header) {
        Some(header) if lacks_row_names(&header, sample.rows.iter()) => Some(header.shifted()),
        Some(header) => Some(header),
        None => commented_header(sample, options),
    };
    Top { title, header }
}

/// `source target weight`, perhaps behind `tree` or `edge`, as this project writes it.
pub(super) fn is_our_own(sample: &Sample) -> bool {
    sample.rows.front().is_some_and(|row| {
        let names = row.iter().skip_while(|name| ["tree", "edge"].contains(name));
        names.take(2).eq(["source", "target"])
    })
}

/// `34 78`, above the edges of a graph of that size.
pub(super) fn holds_counts(row: &Row) -> bool {
    row.iter().all(is_number)
}

/// `a,b,length` under `--weight length`, or `a,b,2020` under `--weight 2020`. A small number in an
/// option is a column's place, and no name.
pub(super) fn is_asked_for(row: &Row, options: &Options) -> bool {
    let is_place = |name: &&String| name.parse().is_ok_and(|place: usize| place <= row.len());
    let mut names = options.columns.iter().chain(&options.weight).filter(|name| !is_place(name));
    names.any(|name| row.iter().any(|field| field.eq_ignore_ascii_case(name)))
}

/// Takes `node,neighbours` off an adjacency list. Other first rows that name no vertex of the rest
/// stay, and get a note.
pub(super) fn take_above_adjacency(
    sample: &mut Sample,
    options: &Options,
) -> (Option<Row>, Option<Message>) {
    const WORDS: [&str; 8] =
        ["node", "vertex", "source", "target", "neighb", "adjacen", "friend", "connect"];
    if let Some(is_stated) = options.header {
        return (sample.rows.pop_front_if(|_| is_stated), None);
    }
    let recurs =
        |name: &str| sample.rows.iter().skip(1).any(|row| row.iter().any(|field| field == name));
    let is_apart =
        |row: &&Row| row.len() > 1 && !row.iter().any(|name| is_number(name) || recurs(name));
    let Some(first) = sample.rows.front().filter(is_apart).filter(|_| sample.rows.len() > 2) else {
        return (None, None);
    };
    let is_known = |name: &str| {
        let name = name.to_lowercase();
        WORDS.iter().any(|word| name.starts_with(word)) && !name.ends_with(char::is_numeric)
    };
    let line = first.line;
    if first.iter().any(is_known) {
        let note = Message::new(format!("line {line} was skipped as a header"));
        (sample.rows.pop_front(), Some(note.case("to read it", Setting::Header(false))))
    } else {
        let note = Message::new(format!("line {line} was read as a vertex"));
        (None, Some(note.case("if it is a header", Setting::Header(true))))
    }
}

/// `left right`, above pairs of a graph that has no such vertices.
pub(super) fn names_no_vertex(row: &Row, is_vertex: &dyn Fn(&str) -> bool) -> bool {
    row.iter().all(|field| !is_vertex(field) && !is_number(field))
}

/// `"V1" "V2"` above `"1" "a" "b"`: R leaves its column of row names out of the header.
fn lacks_row_names<'r>(header: &Row, below: impl Iterator<Item = &'r Row> + Clone) -> bool {
    let is_one_longer = below.clone().all(|row| row.len() == header.len() + 1);
    let is_numbered =
        below.clone().zip(1usize..).all(|(row, n)| row.get(0) == Some(&n.to_string()));
    let is_quoted = header.is_quoted(0) && below.clone().all(|row| row.is_quoted(0));
    below.count() > 0 && is_one_longer && (is_numbered || is_quoted)
}

impl Evidence<'_> {
    /// The header's place in the sample: the first with known names, or else the last candidate.
    fn header_place(&self) -> Option<usize> {
        let is_named = self.sample.rows.front().is_some_and(|row| is_asked_for(row, self.options));
        if self.begins_with_an_index() || is_named && self.text_lines() == 0 {
            return Some(0);
        }
        let candidates = (0..self.text_lines())
            .filter(|&place| self.is_below_a_title(place) && self.is_header(place));
        let candidates = Vec::from_iter(candidates);
        let has_known_names = |&&place: &&usize| named_ends(&self.sample.rows[place]).is_some();
        candidates.iter().find(has_known_names).or(candidates.last()).copied()
    }

    /// `,a,b,score`: no edge begins with an empty field, and pandas' header does.
    fn begins_with_an_index(&self) -> bool {
        let Some(row) = self.sample.rows.front().filter(|row| row.len() == self.width) else {
            return false;
        };
        // In quotes it may be a vertex with no name, unless an index or another blank bears it out.
        let is_no_label =
            !row.is_quoted(0) || row.get(1) == Some("") || self.sample.counts_rows(0, 1);
        self.width > 2 && row.get(0) == Some("") && is_no_label
    }

    /// How many rows at the top hold some text. Only those can be a title or a header.
    fn text_lines(&self) -> usize {
        let is_text = |row: &&Row| !row.iter().all(|field| field.is_empty() || is_number(field));
        self.sample.rows.iter().take(TITLE_LINES).take_while(is_text).count()
    }

    /// How many of those cannot be edges, by their width.
    fn misfit_lines(&self) -> usize {
        let text = self.sample.rows.iter().take(self.text_lines());
        text.take_while(|row| row.len() != self.width || row.len() < 2).count()
    }

    /// `Roads`, alone on its line above rows of edges.
    fn lone_lines(&self) -> usize {
        let misfits = self.sample.rows.iter().take(self.misfit_lines());
        misfits.take_while(|row| row.len() == 1 && self.width >= 2).count()
    }

    /// A title is text that cannot be an edge, or any text above `source,target` whose words are no
    /// vertices.
    fn is_below_a_title(&self, place: usize) -> bool {
        let is_prose = |row: &Row| !self.recurs(place, row.get(0).unwrap_or_default());
        place <= self.misfit_lines()
            || named_ends(&self.sample.rows[place]).is_some()
                && self.sample.rows.range(..place).all(is_prose)
    }

    fn is_header(&self, place: usize) -> bool {
        let row = &self.sample.rows[place];
        let is_above_numbers = self.is_text_above_numbers(place);
        if let Some(ends) = named_ends(row) {
            // `source sink 5` may be an edge between two vertices with those names.
            let has_numbers = row.iter().any(is_number);
            let is_edge = self.is_edge(place, ends) || has_numbers && self.sample.rows.len() == 1;
            return is_above_numbers || says_weight(row) || !is_edge;
        }
        if self.heads_row_names(place) {
            return true;
        }
        let is_no_edge = says_weight(row) || !self.is_edge(place, [0, 1]);
        let is_text = is_above_numbers && is_no_edge || self.is_text_above_numbered_ends(place);
        row.len() >= self.width.max(2) && (is_asked_for(row, self.options) || is_text)
    }

    /// `"V1" "V2"` above `"1" "a" "b"`.
    fn heads_row_names(&self, place: usize) -> bool {
        let row = &self.sample.rows[place];
        row.len() >= 2
            && !row.iter().any(is_number)
            && !self.is_edge(place, [0, 1])
            && lacks_row_names(row, self.sample.rows.range(place + 1..))
    }

    /// `a,b,score` above `x,y,2`.
    fn is_text_above_numbers(&self, place: usize) -> bool {
        let row = &self.sample.rows[place];
        let is_text = row.iter().enumerate().all(|(column, field)| {
            !is_number(field) && (field.is_empty() || row.value(column).is_some())
        });
        is_text && (0..row.len()).any(|column| self.sample.is_numeric(column, place + 1))
    }

    /// `a,b,0` above `1,2,0.5`: both ends are text, and all the others are numbers.
    fn is_text_above_numbered_ends(&self, place: usize) -> bool {
        let row = &self.sample.rows[place];
        let below = self.sample.rows.range(place + 1..);
        let is_numbered = |row: &Row| row.iter().take(2).all(is_number);
        row.len() == self.width
            && !row.iter().take(2).any(is_number)
            && below.len() > 1
            && below.into_iter().all(is_numbered)
    }

    /// `u,v` above `v,w`: one of its ends is a vertex further down.
    fn is_edge(&self, place: usize, ends: [usize; 2]) -> bool {
        ends.iter()
            .any(|&end| self.recurs(place, self.sample.rows[place].get(end).unwrap_or_default()))
    }

    fn recurs(&self, place: usize, name: &str) -> bool {
        let mut below = self.sample.rows.range(place + 1..);
        (self.is_vertex)(name) || below.any(|row| row.iter().any(|field| field == name))
    }
}

fn says_weight(row: &Row) -> bool {
    row.len() > 2 && row.iter().any(|name| name.eq_ignore_ascii_case("weight"))
}

/// `# Columns: from to weight`, among the comments above the table.
fn commented_header(sample: &Sample, options: &Options) -> Option<Row> {
    let wanted = options.weight.as_deref().unwrap_or("weight");
    let width = sample.width();
    for (line, text) in sample.preamble.iter().rev() {
        let text = text.split_once(':').map_or(text.as_str(), |(_, rest)| rest).trim_start();
        for delimiter in [sample.delimiter, Delimiter::Space, Delimiter::Comma] {
            let row = Row::of(text, delimiter, *line);
            let may_be_prose = delimiter == Delimiter::Space && !is_only_names(&row, wanted);
            if row.len() == width && names_columns(&row, wanted) && !may_be_prose {
                return Some(row);
            }
        }
    }
    None
}

fn names_columns(row: &Row, weight: &str) -> bool {
    let has_weight = row.iter().any(|name| name.eq_ignore_ascii_case(weight));
    named_ends(row).is_some() || row.len() > 2 && has_weight && !row.iter().any(is_number)
}

/// `edges from to` is prose: an unknown word pushes the ends from their places.
fn is_only_names(row: &Row, weight: &str) -> bool {
    let weight_column = row.iter().position(|name| name.eq_ignore_ascii_case(weight));
    let Some(ends) = named_ends(row) else { return weight_column > Some(1) };
    let mut before = row.iter().enumerate().take(ends[0].max(ends[1]));
    before.all(|(column, name)| {
        ends.contains(&column) || Some(column) == weight_column || is_index(name)
    })
}
