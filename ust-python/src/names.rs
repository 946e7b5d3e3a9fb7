//! The options that Python gives as strings, spelt as on the command line.

use ust::{Direction, DppMethod, Guarantee, Schedule, Sets};
use ust_graph::Metric;
use ust_graph::io::{Decimal, Delimiter, Format, Repeats};

use crate::fault::Fault;

pub struct Choices<T: 'static> {
    option: &'static str,
    names: &'static [(&'static str, T)],
}

impl<T: Copy + PartialEq> Choices<T> {
    pub fn parse(&self, text: &str) -> Result<T, Fault> {
        if let Some(&(_, value)) = self.names.iter().find(|(name, _)| *name == text) {
            return Ok(value);
        }
        let names = Vec::from_iter(self.names.iter().map(|(name, _)| name));
        Err(Fault::input(format_args!("{} is {text:?}; expected one of {names:?}", self.option)))
    }

    pub fn name_of(&self, value: T) -> Option<&'static str> {
        self.names.iter().find(|(_, named)| *named == value).map(|(name, _)| *name)
    }
}

pub const DPP_METHODS: Choices<DppMethod> = Choices {
    option: "method",
    names: &[
        ("auto", DppMethod::Auto),
        ("exact", DppMethod::Exact),
        ("down-up", DppMethod::DownUp),
    ],
};

pub const SETS: Choices<Sets> = Choices {
    option: "sets",
    names: &[
        ("bases", Sets::Bases),
        ("independent", Sets::Independent),
        ("spanning", Sets::Spanning),
    ],
};

pub const SCHEDULES: Choices<Schedule> = Choices {
    option: "schedule",
    names: &[
        ("batched", Schedule::Batched),
        ("paper", Schedule::Paper),
        ("gather-all", Schedule::GatherAll),
        ("wilson", Schedule::Wilson),
        ("auto", Schedule::Auto),
    ],
};

pub const GUARANTEES: Choices<Guarantee> = Choices {
    option: "guarantee",
    names: &[("proved", Guarantee::Proved), ("measured", Guarantee::Measured)],
};

pub const DIRECTIONS: Choices<Direction> = Choices {
    option: "direction",
    names: &[("away", Direction::Away), ("towards", Direction::Towards)],
};

pub const METRICS: Choices<Metric> = Choices {
    option: "metric",
    names: &[("euclidean", Metric::Euclidean), ("att", Metric::Att), ("geo", Metric::Geo)],
};

pub const FORMATS: Choices<Format> = Choices {
    option: "format",
    names: &[
        ("table", Format::Table),
        ("matrix", Format::Matrix),
        ("two-mode", Format::TwoMode),
        ("adjlist", Format::AdjacencyList),
        ("mtx", Format::MatrixMarket),
        ("metis", Format::Metis),
        ("dimacs", Format::Dimacs),
        ("graphml", Format::GraphMl),
        ("gml", Format::Gml),
        ("gexf", Format::Gexf),
        ("pajek", Format::Pajek),
        ("json", Format::Json),
        ("tsplib", Format::Tsplib),
    ],
};

pub const REPEATS: Choices<Repeats> = Choices {
    option: "repeats",
    names: &[("parallel", Repeats::Parallel), ("sum", Repeats::Sum), ("max", Repeats::Max)],
};

pub const DELIMITERS: Choices<Delimiter> = Choices {
    option: "delimiter",
    names: &[
        ("space", Delimiter::Space),
        ("tab", Delimiter::Tab),
        ("comma", Delimiter::Comma),
        ("semicolon", Delimiter::Semicolon),
        ("pipe", Delimiter::Pipe),
        (" ", Delimiter::Space),
        ("\t", Delimiter::Tab),
        (",", Delimiter::Comma),
        (";", Delimiter::Semicolon),
        ("|", Delimiter::Pipe),
    ],
};

pub const DECIMALS: Choices<Decimal> = Choices {
    option: "decimal",
    names: &[
        ("point", Decimal::Point),
        ("comma", Decimal::Comma),
        (".", Decimal::Point),
        (",", Decimal::Comma),
    ],
};
