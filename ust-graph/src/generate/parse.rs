use std::str::FromStr;

use super::{Family, Generator, Weights};
use crate::Error;

const FAMILIES: &str = "FAMILY:SIZE, where the family is complete, gnp, grid, barbell, lollipop, \
                        wheel, clustered, nested, path or cycle";

impl FromStr for Generator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parts = text.split(',').map(str::trim);
        let mut generator = Self::new(family(parts.next().unwrap_or_default())?);
        for option in parts {
            match (option.split_once('='), &mut generator.family) {
                (Some(("weights", law)), _) => generator.weights = law.parse()?,
                (Some(("seed", value)), _) => generator.seed = whole(value)?,
                (Some(("p", value)), Family::Gnp { probability, .. }) => {
                    *probability = real(value)?
                }
                (Some(("bridge", value)), Family::Barbell { bridge, .. }) => *bridge = real(value)?,
                (Some(("path", value)), Family::Lollipop { path, .. }) => *path = whole(value)?,
                (Some(("clusters", value)), Family::Clustered { clusters, .. }) => {
                    *clusters = whole(value)?;
                }
                (Some(("groups", value)), Family::Nested { groups, .. }) => *groups = whole(value)?,
                (Some(("depth", value)), Family::Nested { depth, .. }) => *depth = whole(value)?,
                (Some(("ratio", value)), Family::Nested { ratio, .. }) => *ratio = real(value)?,
                _ => {
                    let expected = "weights=, seed=, or the family's own option: p= for gnp, \
                                    bridge= for barbell, path= for lollipop, clusters= for clustered, \
                                    groups=, depth= and ratio= for nested";
                    return Err(Error::parameter(option, expected));
                }
            }
        }
        generator.check().map(|()| generator)
    }
}

impl FromStr for Weights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match (text, text.strip_prefix("log-uniform:")) {
            ("unit", _) => Ok(Self::Unit),
            ("integer", _) => Ok(Self::Integer),
            ("heavy-tailed", _) => Ok(Self::HeavyTailed),
            _ if let Some(bits) = text.strip_prefix("integer:") => Ok(Self::Bits(
                whole(bits).map_err(|_| Error::parameter(bits, "between 1 and 53 bits"))?,
            )),
            (_, Some(decades)) => Ok(Self::LogUniform(real(decades)?)),
            _ => Err(Error::parameter(
                text,
                "unit, integer, integer:BITS, heavy-tailed or log-uniform:DECADES",
            )),
        }
    }
}

fn family(text: &str) -> Result<Family, Error> {
    let (name, size) = text.split_once(':').ok_or_else(|| Error::parameter(text, FAMILIES))?;
    Ok(match name {
        "complete" => Family::Complete { vertices: whole(size)? },
        "gnp" => Family::Gnp { vertices: whole(size)?, probability: 0.5 },
        "grid" => {
            let (rows, columns) = size.split_once('x').unwrap_or((size, size));
            Family::Grid { rows: whole(rows)?, columns: whole(columns)? }
        }
        "barbell" => Family::Barbell { clique: whole(size)?, bridge: 1.0 },
        "lollipop" => Family::Lollipop { clique: whole(size)?, path: whole(size)? },
        "wheel" => Family::Wheel { vertices: whole(size)? },
        "clustered" => Family::Clustered { vertices: whole(size)?, clusters: 8 },
        "nested" => Family::Nested { vertices: whole(size)?, groups: 2, depth: 5, ratio: 1000.0 },
        "path" => Family::Path { vertices: whole(size)? },
        "cycle" => Family::Cycle { vertices: whole(size)? },
        _ => return Err(Error::parameter(text, FAMILIES)),
    })
}

fn whole<T: FromStr>(text: &str) -> Result<T, Error> {
    text.parse().map_err(|_| Error::parameter(text, "a whole number"))
}

fn real(text: &str) -> Result<f64, Error> {
    text.parse().map_err(|_| Error::parameter(text, "a number"))
}
