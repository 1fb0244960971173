//! An upper limit on a cross section, for an exclusion plot.

use super::sweep::Sweep;
use crate::error::{At, Error, Result, invalid};
use crate::input::{SMALL_FILE, number, read_text};
use crate::runs::scan::short;
use std::path::Path;
use std::str::FromStr;

/// In fb.
const UNITS: [(&str, f64); 4] = [("ab", 1e-3), ("fb", 1.0), ("pb", 1e3), ("nb", 1e6)];
/// In GeV.
const ENERGY_UNITS: [(&str, f64); 3] = [("mev", 1e-3), ("gev", 1.0), ("tev", 1e3)];

/// An upper limit on a cross section: a number such as `10fb` or `0.2 pb`, or a table against a scanned parameter.
#[derive(Clone, Debug)]
pub struct Limit {
    pub(super) label: String,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    /// In fb.
    Constant(f64),
    Table {
        /// That of the first column, which may name a parameter.
        heading: String,
        /// The parameter, rising, and the limit in fb.
        rows: Vec<[f64; 2]>,
    },
}

fn positive(text: &str) -> std::result::Result<f64, String> {
    match number(text)? {
        value if value > 0.0 => Ok(value),
        value => Err(format!("a limit is above zero, and {value} is not")),
    }
}

/// What stands before a comment, and the comment. A spreadsheet's error, such as `#VALUE!` or `#N/A`, is none.
fn without_comment(line: &str) -> (&str, &str) {
    let is_comment = |(_, after): &(&str, &str)| {
        let word = after
            .split([',', ';', ' ', '\t'])
            .next()
            .unwrap_or_default();
        !(word == "N/A" || word.ends_with(['!', '?']))
    };
    line.split_once('#')
        .filter(is_comment)
        .unwrap_or((line, ""))
}

/// The columns of a line. A unit in brackets belongs to the word before it.
fn columns(line: &str) -> Vec<String> {
    let joined = line.replace(" [", "[").replace(" (", "(");
    let mut words = Vec::from_iter(joined.split([',', ';', '\t']));
    if words.len() == 1 {
        words = joined.split_whitespace().collect();
    }
    let plain = words
        .iter()
        .map(|word| word.trim().trim_matches('"').to_owned());
    plain.filter(|word| !word.is_empty()).collect()
}

/// The factor of the unit that a heading ends in, as in `limit_pb` or `M [TeV]`.
fn unit_in(heading: &str, units: &[(&str, f64)]) -> Option<f64> {
    let mut words = heading.rsplit(|c: char| !c.is_ascii_alphabetic());
    let last = words.find(|word| !word.is_empty()).unwrap_or_default();
    let unit = units
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(last));
    unit.map(|(_, factor)| *factor)
}

impl Limit {
    /// A table with two columns: a parameter, and the limit in fb. A first line may name the two with their units, as
    /// `mass.x [TeV], limit [pb]` does. If it names no scanned parameter, the table is against the first.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (mut headings, mut remarked, mut rows) = (None, None, Vec::new());
        for (line, text) in (1..).zip(read_text(path, SMALL_FILE)?.lines()) {
            let fail = |message: String| invalid(At(path, line), message);
            let (data, comment) = without_comment(text);
            let are_headings =
                |both: [&String; 2]| rows.is_empty() && both.iter().all(|own| number(own).is_err());
            match (&columns(data)[..], &columns(comment)[..]) {
                // NumPy writes its headings as a comment.
                ([], [x, y])
                    if are_headings([x, y])
                        && unit_in(x, &ENERGY_UNITS).or(unit_in(y, &UNITS)).is_some() =>
                {
                    remarked = Some([x.clone(), y.clone()]);
                }
                ([], _) => {}
                ([x, y], _) if headings.is_none() && are_headings([x, y]) => {
                    headings = Some([x.clone(), y.clone()])
                }
                ([x, y], _) => rows.push([number(x).map_err(fail)?, positive(y).map_err(fail)?]),
                (other, _) => {
                    let count = other.len();
                    return Err(fail(format!(
                        "expected two columns, a parameter and the limit, and found {count}"
                    )));
                }
            }
        }
        let [x, y] = headings.or(remarked).unwrap_or_default();
        if unit_in(&x, &UNITS).or(unit_in(&y, &ENERGY_UNITS)).is_some() {
            return Err(invalid(
                path.display(),
                "the parameter comes first, and the limit second",
            ));
        }
        let factors =
            [unit_in(&x, &ENERGY_UNITS), unit_in(&y, &UNITS)].map(|own| own.unwrap_or(1.0));
        rows.iter_mut()
            .for_each(|row| *row = [0, 1].map(|k| row[k] * factors[k]));
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if rows.len() < 2 || rows.windows(2).any(|pair| pair[0][0] == pair[1][0]) {
            let text =
                "a table of limits has two rows or more, each for another value of the parameter";
            return Err(invalid(path.display(), text));
        }
        let heading = x.split(['[', '(']).next().unwrap_or_default().into();
        Ok(Self {
            label: path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            shape: Shape::Table { heading, rows },
        })
    }

    /// The parameter of a scan that it goes by.
    pub(super) fn key_in<'a>(&self, sweep: &'a Sweep) -> &'a str {
        let named = match &self.shape {
            Shape::Constant(_) => None,
            Shape::Table { heading, .. } => {
                sweep.keys().find(|key| key.eq_ignore_ascii_case(heading))
            }
        };
        named.unwrap_or_else(|| sweep.axes()[0])
    }

    /// The values of that parameter at which it is given.
    pub(super) fn nodes(&self) -> Vec<f64> {
        match &self.shape {
            Shape::Constant(_) => Vec::new(),
            Shape::Table { rows, .. } => rows.iter().map(|[x, _]| *x).collect(),
        }
    }

    /// In fb. Between two rows its logarithm is linear, and outside the table there is none.
    pub(super) fn at(&self, x: f64) -> Option<f64> {
        match &self.shape {
            Shape::Constant(value) => Some(*value),
            Shape::Table { rows, .. } => {
                let pair = rows
                    .windows(2)
                    .find(|pair| (pair[0][0]..=pair[1][0]).contains(&x))?;
                let ([left, low], [right, high]) = (pair[0], pair[1]);
                Some(low * (high / low).powf((x - left) / (right - left)))
            }
        }
    }

    /// Refuses a table that lies beside all points of a scan.
    pub(super) fn check(&self, sweep: &Sweep) -> Result<()> {
        let key = self.key_in(sweep);
        if sweep.rows.iter().any(|row| self.at(row.at(key)).is_some()) {
            return Ok(());
        }
        let nodes = self.nodes();
        let [first, last] = [nodes[0], nodes[nodes.len() - 1]].map(short);
        let text = format!(
            "its table runs from {first} to {last}, and no point has such a value of {key}; a first line can name the parameter"
        );
        Err(invalid(format!("limit `{}`", self.label), text))
    }
}

/// A number in fb, unless it ends in ab, pb or nb.
impl FromStr for Limit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let with_unit =
            |(unit, factor): (&'static str, f64)| Some((lower.strip_suffix(unit)?, unit, factor));
        let (digits, unit, factor) = UNITS
            .into_iter()
            .find_map(with_unit)
            .unwrap_or((&lower, "fb", 1.0));
        let value =
            positive(digits).map_err(|message| invalid(format!("limit `{text}`"), message))?;
        Ok(Self {
            label: format!("limit {} {unit}", short(value)),
            shape: Shape::Constant(value * factor),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_gives_its_unit_and_a_spreadsheets_error_is_no_comment() {
        assert_eq!(columns("m (TeV)  limit_pb"), ["m(TeV)", "limit_pb"]);
        assert_eq!(
            ["limit_pb", "σ [ab]", "limit"].map(|own| unit_in(own, &UNITS)),
            [Some(1e3), Some(1e-3), None]
        );
        assert_eq!(without_comment("1, 2 # 95 % CL"), ("1, 2 ", " 95 % CL"));
        assert_eq!(without_comment("#VALUE!, 2").0, "#VALUE!, 2");
    }
}
