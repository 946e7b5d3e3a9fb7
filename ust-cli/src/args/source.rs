use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use ust_graph::io::{Decimal, Delimiter, Format, Reader, Repeats, Setting};
use ust_graph::{Kernel, Named};

use super::electrical::Regions;
use super::{Arcs, named};

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Reading the graph")]
pub struct Source {
    /// A file, - for standard input, or a family such as grid:10x10 (see `ust generate --help`)
    #[arg(help_heading = None)]
    pub graph: PathBuf,
    /// The format, if its content and name do not tell
    #[arg(long, value_parser = named::<Format>())]
    format: Option<Format>,
    /// The field that holds the weight, or a table's column by its number from 1
    #[arg(long, value_name = "NAME")]
    weight: Option<String>,
    /// Give every edge the weight 1
    #[arg(long)]
    unweighted: bool,
    /// Read and write each weight as its natural logarithm; -inf is no edge
    #[arg(long, conflicts_with = "kernel")]
    pub log_weights: bool,
    /// The weight of edges that lack one
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    default_weight: Option<f64>,
    /// Raise the weights to this power, after merging: -1 for lengths
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = finite)]
    pub power: Option<f64>,
    /// What to make of several records between two vertices [default: pair]
    #[arg(long, value_parser = named::<Repeats>())]
    repeats: Option<Repeats>,
    /// Call the vertices by this field of theirs, such as name
    #[arg(long, value_name = "FIELD", conflicts_with = "kernel")]
    label: Option<String>,
    /// Read points as a complete graph: inverse-distance, or gaussian:H for exp(−d²/2H²)
    #[arg(long, conflicts_with_all = ["weight", "unweighted", "default_weight", "repeats"])]
    pub kernel: Option<Kernel>,
    #[command(flatten)]
    text: Text,
    #[arg(skip)]
    exact: bool,
    #[arg(skip)]
    pub as_arcs: bool,
    #[arg(skip)]
    both_ways: bool,
    #[arg(skip)]
    loops_are_roots: bool,
    #[arg(skip)]
    any_span: bool,
    #[arg(skip)]
    shorted: Vec<Vec<String>>,
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Reading text and tables")]
pub struct Text {
    /// The columns of the two ends, or of the coordinates, by name or by number from 1
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    columns: Vec<String>,
    /// Whether the first row is a header
    #[arg(long, value_parser = PossibleValuesParser::new(["yes", "no"]).map(|answer| answer == "yes"))]
    header: Option<bool>,
    /// What parts the fields
    #[arg(long, value_parser = named::<Delimiter>())]
    delimiter: Option<Delimiter>,
    /// The decimal mark
    #[arg(long, value_parser = named::<Decimal>())]
    decimal: Option<Decimal>,
    /// The characters that begin a comment line [default: #%]
    #[arg(long, value_name = "CHARACTERS")]
    comments: Option<String>,
    /// The encoding, such as windows-1250, if it is not UTF-8 or UTF-16
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Keep {
    /// Only the component with the most vertices
    Largest,
    /// A tree in each component
    All,
}

/// A reader's advice, as the flags above spell it.
pub fn as_flag(setting: &Setting) -> String {
    match setting {
        Setting::Format(format) => format!("--format {format}"),
        Setting::Header(present) => format!("--header {}", if *present { "yes" } else { "no" }),
        Setting::Ends(source, target) => format!("--columns {source},{target}"),
        Setting::Repeats(rule) => format!("--repeats {}", rule.name()),
        Setting::Decimal(mark) => format!("--decimal {}", mark.name()),
        Setting::Comments(marks) => format!("--comments '{marks}'"),
        Setting::Lengths => "--power -1".into(),
        Setting::Kernel => "--kernel inverse-distance or --kernel gaussian:H".into(),
        Setting::Switch(name) | Setting::Any(name) => format!("--{}", name.replace('_', "-")),
        other => other.to_string(),
    }
}

impl Source {
    /// The same, but no weight may be rounded to an integer.
    pub fn exactly(&self) -> Self {
        Self { exact: true, ..self.clone() }
    }

    /// The same for a law on trees, which takes any weights, and arcs if they are asked for.
    pub fn for_trees(&self, arcs: &Arcs) -> Self {
        let Arcs { directed, both_ways, loops_are_roots, .. } = *arcs;
        Self {
            as_arcs: directed.is_some(),
            both_ways,
            loops_are_roots,
            any_span: true,
            ..self.clone()
        }
    }

    /// The same for a circuit in which these regions are shorted.
    pub fn with_shorts(&self, regions: &Regions) -> Self {
        Self { shorted: regions.groups(), ..self.clone() }
    }

    /// The reader for a file's edges.
    pub fn reader(&self) -> Reader {
        let reader = self.options().shorted(self.shorted.clone());
        let reader = if self.any_span { reader.any_span() } else { reader.centred() };
        if self.exact { reader.exact_integers() } else { reader }
    }

    /// Only what the user has set.
    pub fn options(&self) -> Reader {
        let mut reader = self.text.reader();
        if let Some(format) = self.format {
            reader = reader.format(format);
        }
        if let Some(field) = &self.weight {
            reader = reader.weight(field);
        }
        if let Some(weight) = self.default_weight {
            reader = reader.default_weight(weight);
        }
        if let Some(power) = self.power {
            reader = reader.power(power);
        }
        if let Some(repeats) = self.repeats {
            reader = reader.repeats(repeats);
        }
        if let Some(field) = &self.label {
            reader = reader.label(field);
        }
        if self.as_arcs {
            reader = if self.both_ways { reader.both_ways() } else { reader.directed() };
        }
        if self.loops_are_roots {
            reader = reader.loops_are_roots();
        }
        if self.log_weights {
            reader = reader.log_weights();
        }
        if self.unweighted { reader.unweighted() } else { reader }
    }
}

impl Text {
    pub fn reader(&self) -> Reader {
        let mut reader = Reader::new().columns(&self.columns);
        if let Some(present) = self.header {
            reader = reader.header(present);
        }
        if let Some(delimiter) = self.delimiter {
            reader = reader.delimiter(delimiter);
        }
        if let Some(decimal) = self.decimal {
            reader = reader.decimal(decimal);
        }
        if let Some(characters) = &self.comments {
            reader = reader.comments(characters);
        }
        if let Some(name) = &self.encoding {
            reader = reader.encoding(name);
        }
        reader
    }
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a finite number")
}
