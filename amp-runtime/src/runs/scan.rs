//! The points of a scan over parameters, and the lists and ranges that give them.

use super::setup::Setup;
use crate::analysis::binning::spaced;
use crate::error::{Error, Result, invalid};
use crate::input::{count, number};
use crate::message;
use std::str::FromStr;

/// Of a scan, with its energies.
const MAX_POINTS: usize = 10_000;
/// In steps. A range keeps its last value if it misses that by no more.
const ROUNDING: f64 = 1e-9;

type Parsed<T> = std::result::Result<T, String>;

/// A number. An energy is in GeV, unless it ends in TeV.
pub fn in_gev(text: &str) -> Parsed<f64> {
    let lower = text.trim().to_lowercase();
    lower.strip_suffix("tev").map_or_else(
        || number(lower.trim_end_matches("gev")),
        |value| Ok(1e3 * number(value)?),
    )
}

/// The values of FIRST:LAST:STEP or FIRST:LAST:logN, all of which lie above `floor`.
fn range([first, last, step]: [&str; 3], floor: f64) -> Parsed<Vec<f64>> {
    let (first, last) = (in_gev(first)?, in_gev(last)?);
    let logarithmic = step.trim().strip_prefix("log");
    let steps = match logarithmic {
        Some(points) => count(points)?.max(2) as f64 - 1.0,
        None => ((last - first) / in_gev(step)? + ROUNDING).floor(),
    };
    if !(0.0..MAX_POINTS as f64).contains(&steps) || first > last || first <= floor {
        return Err(format!(
            "a range rises from FIRST to LAST in at most {MAX_POINTS} steps"
        ));
    }
    let last = match logarithmic {
        Some(_) if first <= 0.0 => return Err("a range of equal ratios starts above zero".into()),
        Some(_) => last,
        None => first + steps * in_gev(step)?,
    };
    // 160.3, and not 160.30000000000001; and 0 where a range passes through it.
    let rounded = |x: f64| match first < 0.0 && x.abs() < ROUNDING * (last - first) / steps.max(1.0)
    {
        true => 0.0,
        false => format!("{x:.11e}").parse().unwrap_or(x),
    };
    let values = spaced(steps as usize, [first, last], logarithmic.is_some());
    Ok(values.into_iter().map(rounded).collect())
}

/// Values and ranges, with commas between them. A range starts above `floor`. `noun` is what they are.
pub fn list_of(noun: &str, text: &str, floor: f64) -> Parsed<Vec<f64>> {
    let mut all = Vec::new();
    for item in text.split(',') {
        match item.replace("..", ":").split(':').collect::<Vec<_>>()[..] {
            [value] => all.push(in_gev(value)?),
            [first, last, step] => all.extend(range([first, last, step], floor)?),
            _ => {
                return Err(
                    "a range is FIRST:LAST:STEP, or FIRST:LAST:logN for N points of equal ratio"
                        .into(),
                );
            }
        }
        if all.len() > MAX_POINTS {
            return Err(format!("a scan has at most {MAX_POINTS} {noun}"));
        }
    }
    Ok(all)
}

/// A number in few characters, and in all its digits.
pub fn short(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-4..1e7 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// As in `mass.x=10, g=0.1`.
pub fn text_of(point: &[(String, f64)]) -> String {
    let one = |(key, value): &(String, f64)| format!("{key}={}", short(*value));
    Vec::from_iter(point.iter().map(one)).join(", ")
}

/// Says at which point of a scan something failed.
pub fn locate(point: &[(String, f64)], error: Error) -> Error {
    let place = format!("at {}", text_of(point));
    match error {
        _ if point.is_empty() => error,
        Error::Numerical(message) => Error::Numerical(format!("{place}, {message}")),
        Error::Invalid { .. } | Error::Divergent { .. } => {
            invalid(place, message!(error.to_message()))
        }
        other => other,
    }
}

/// The points of a scan, each with a value for the same parameters.
///
/// Its text is a key with values and ranges, such as `mass.h=100,120:130:2` or `g=1e-3:1:log10`. Keys that move in
/// step have `;` between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Scan {
    points: Vec<Vec<(String, f64)>>,
}

/// One point, at which nothing changes.
impl Default for Scan {
    fn default() -> Self {
        Self {
            points: vec![Vec::new()],
        }
    }
}

/// Refuses a scan with so many points.
pub fn check_size(points: usize) -> Result<()> {
    if (1..=MAX_POINTS).contains(&points) {
        return Ok(());
    }
    let text = format!("it has from 1 to {MAX_POINTS} points, and this would have {points}");
    Err(invalid("scan", text))
}

impl Scan {
    /// Exactly these, in this order. Each has the same keys, which are those of [`Parameters::set`](crate::physics::parameters::Parameters::set).
    pub fn of_points(points: Vec<Vec<(String, f64)>>) -> Result<Self> {
        check_size(points.len())?;
        let keys = |point: &[(String, f64)]| Vec::from_iter(point.iter().map(|own| own.0.clone()));
        let first = keys(&points[0]);
        if let Some(twice) = (0..first.len()).find(|at| first[..*at].contains(&first[*at])) {
            let text = format!("`{}` is scanned twice", first[twice]);
            return Err(invalid("scan", text));
        }
        match points.iter().find(|point| keys(point) != first) {
            Some(other) => Err(invalid(
                "scan",
                format!("the point {} has other keys than the first", text_of(other)),
            )),
            None => Ok(Self { points }),
        }
    }

    /// The grid of each point of this with each of the other, which varies faster.
    pub fn times(&self, other: &Self) -> Result<Self> {
        check_size(self.points.len() * other.points.len())?;
        let row = |ours: &Vec<(String, f64)>| {
            Vec::from_iter(
                other
                    .points
                    .iter()
                    .map(|theirs| [&ours[..], theirs].concat()),
            )
        };
        Self::of_points(self.points.iter().flat_map(row).collect())
    }

    /// Each key with its value, for [`Setup::at`].
    pub fn points(&self) -> &[Vec<(String, f64)>] {
        &self.points
    }
}

impl FromStr for Scan {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let fail = |message: String| invalid(format!("scan `{text}`"), message);
        let mut points: Vec<Vec<(String, f64)>> = Vec::new();
        for part in text.split(';') {
            let split = part.split_once('=').map(|(key, list)| (key.trim(), list));
            let Some((key, list)) = split.filter(|own| !own.0.is_empty() && !own.1.contains('='))
            else {
                return Err(fail(
                    "expected KEY=VALUES, such as mass.h=120:130:2, and `;` between keys that move in step".into(),
                ));
            };
            if key.replace('-', "_").eq_ignore_ascii_case("sqrt_s") {
                return Err(fail(
                    "the energy is no parameter, and takes its list where it is given".into(),
                ));
            }
            let values = list_of("points", list, f64::NEG_INFINITY).map_err(fail)?;
            if points.is_empty() {
                points.resize(values.len(), Vec::new());
            }
            if values.len() != points.len() {
                return Err(fail(format!(
                    "keys in step need as many values each, and `{key}` has {} for {} points",
                    values.len(),
                    points.len()
                )));
            }
            for (point, value) in points.iter_mut().zip(values) {
                point.push((key.to_owned(), value));
            }
        }
        Self::of_points(points)
    }
}

impl Setup {
    /// The same at a point of a scan, which its result will name. What is derived from these parameters follows, and so do
    /// `auto` widths. Further weights keep the parameters that they have.
    pub fn at(&self, point: &[(String, f64)]) -> Result<Self> {
        let mut setup = self.clone();
        for (key, value) in point {
            setup.parameters.set(key, *value)?;
            setup.point.retain(|(earlier, _)| earlier != key);
            setup.point.push((key.clone(), *value));
        }
        Ok(setup)
    }
}

/// A point is an object in JSON.
pub mod as_object {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};
    use serde_json::{Map, Value};

    pub fn serialize<S: Serializer>(point: &[(String, f64)], to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(point.iter().map(|(key, value)| (key, value)))
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Vec<(String, f64)>, D::Error> {
        let entry = |(key, value): (String, Value)| match value.as_f64() {
            Some(value) => Ok((key, value)),
            None => Err(D::Error::custom(format!("`{key}` of a point is no number"))),
        };
        Map::deserialize(from)?.into_iter().map(entry).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(scan: &Scan) -> Vec<String> {
        scan.points().iter().map(|point| text_of(point)).collect()
    }

    #[test]
    fn keys_move_in_step_and_scans_multiply() {
        let in_step: Scan = "m=1TeV,2TeV; w=1e-6:1:log2".parse().unwrap();
        let grid = in_step.times(&"g=0,1".parse().unwrap()).unwrap();
        assert_eq!(
            points(&grid)[1..3],
            ["m=1000, w=1e-6, g=1", "m=2000, w=1, g=0"]
        );
        assert!(grid.times(&"w=3".parse().unwrap()).is_err());
    }

    #[test]
    fn a_range_passes_through_zero_itself() {
        let scan = "c=-0.3:0.1:0.1".parse().unwrap();
        assert_eq!(
            points(&scan),
            ["c=-0.3", "c=-0.2", "c=-0.1", "c=0", "c=0.1"]
        );
    }
}
