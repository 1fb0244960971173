//! One axis of a histogram. A bin includes its lower edge, and the last one its upper edge too.

use crate::analysis::expression::{Observable, Parser};
use crate::error::{Error, Result, invalid};

/// Of a whole histogram.
pub const MAX_BINS: usize = 10_000;
/// A value within this share of an end of the range counts as inside.
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Debug)]
pub struct Binning {
    pub observable: Observable,
    pub edges: Vec<f64>,
    /// Whether it is drawn so.
    pub logarithmic: bool,
}

/// `steps` + 1 values from one end to the other, with equal differences or equal ratios.
pub fn spaced(steps: usize, [low, high]: [f64; 2], logarithmic: bool) -> Vec<f64> {
    let at = |k: f64, n: f64| {
        if logarithmic {
            low * (high / low).powf(k / n)
        } else {
            low + (high - low) * k / n
        }
    };
    (0..steps)
        .map(|k| at(k as f64, steps as f64))
        .chain([high])
        .collect()
}

pub fn refusal(label: &str, message: String) -> Error {
    invalid(format!("histogram of {label}"), message)
}

fn check_count(observable: &Observable, bins: usize) -> Result<()> {
    match bins {
        1..=MAX_BINS => Ok(()),
        _ => Err(refusal(
            &observable.label,
            format!("it has 1 to {MAX_BINS} bins"),
        )),
    }
}

impl Binning {
    /// Bins of equal width, or of equal ratio.
    pub fn even(
        observable: Observable,
        bins: usize,
        range: [f64; 2],
        logarithmic: bool,
    ) -> Result<Self> {
        check_count(&observable, bins)?;
        let edges = spaced(bins, range, logarithmic);
        Self {
            observable,
            edges,
            logarithmic,
        }
        .checked("range")
    }

    pub fn uneven(observable: Observable, edges: Vec<f64>, logarithmic: bool) -> Result<Self> {
        check_count(&observable, edges.len().saturating_sub(1))?;
        Self {
            observable,
            edges,
            logarithmic,
        }
        .checked("edges")
    }

    /// `given` is what the user gave for its edges.
    fn checked(self, given: &str) -> Result<Self> {
        let rises = |pair: &[f64]| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite();
        if self.edges.windows(2).all(rises) && (!self.logarithmic || self.edges[0] > 0.0) {
            return Ok(self);
        }
        let start = if self.logarithmic {
            " from above zero"
        } else {
            ""
        };
        Err(refusal(
            &self.observable.label,
            format!("its {given} must rise{start}"),
        ))
    }

    /// `observable: bins low high` or `observable: [edge, edge, ..]`, and then any `log`.
    pub fn parse(parser: &mut Parser) -> Result<Self> {
        let (observable, dimension) = Observable::parse(parser)?;
        if !parser.eat(":") {
            return Err(parser.error(
                "expected `: BINS LOW HIGH`, and `log` if wanted; or `: [EDGE, EDGE, ..]`",
            ));
        }
        if parser.eat("[") {
            let mut edges = Vec::new();
            while !parser.eat("]") {
                if parser.rest().is_empty() {
                    parser.expect("]")?;
                }
                edges.push(parser.value(dimension)?);
                parser.eat(",");
            }
            return Self::uneven(observable, edges, parser.keyword("log"));
        }
        let not_whole = parser.error("the number of bins comes first, and is a whole number");
        let bins = Some(parser.number()?)
            .filter(|bins| bins.fract() == 0.0)
            .ok_or(not_whole)?;
        if parser.rest().starts_with(',') {
            return Err(parser.error(
                "expected a number; a list of edges stands in brackets, as in [0, 10, 50]",
            ));
        }
        let range = [parser.value(dimension)?, parser.value(dimension)?];
        Self::even(observable, bins as usize, range, parser.keyword("log"))
    }

    pub fn bins(&self) -> usize {
        self.edges.len() - 1
    }

    /// Counting the underflow. The range holds both its ends, within rounding: √s is a natural end, and a peak.
    pub fn bin(&self, x: f64) -> usize {
        let (low, high) = (self.edges[0], self.edges[self.bins()]);
        let bin = self.edges.partition_point(|edge| *edge <= x);
        if (low - ROUNDING * low.abs()..=high + ROUNDING * high.abs()).contains(&x) {
            bin.clamp(1, self.bins())
        } else {
            bin
        }
    }
}
