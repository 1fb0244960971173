//! Histograms: how they are asked for, filled, and normalised.
//!
//! Of N points drawn, a bin holds σ = Σ w / N, with the variance (Σ w² / N - σ²) / (N - 1). It is not
//! divided by its width. A bin includes its lower edge, and the last one its upper edge too.

use crate::analysis::expression::{Cast, Observable, Parser, Reading, View};
use crate::error::{Result, invalid};
use crate::lanes::{Column, Mask, lanes};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::ops::AddAssign;
use std::str::FromStr;

const MAX_BINS: usize = 10_000;
/// A value within this share of an end of the range counts as inside.
const ROUNDING: f64 = 1e-11;

/// A distribution to fill during an integration. It changes neither the points nor the integral.
///
/// As text it is `observable: bins low high`, with `log` after it for logarithmic bins: `E(a): 40 0.1 100 log`.
#[derive(Clone, Debug)]
pub struct Histogram {
    pub(crate) observable: Observable,
    pub(crate) edges: Vec<f64>,
    logarithmic: bool,
}

impl Histogram {
    /// Bins of equal width.
    pub fn linear(observable: Observable, bins: usize, low: f64, high: f64) -> Result<Self> {
        Self::new(observable, bins, [low, high], false)
    }

    /// Bins of equal ratio.
    pub fn logarithmic(observable: Observable, bins: usize, low: f64, high: f64) -> Result<Self> {
        Self::new(observable, bins, [low, high], true)
    }

    /// What tells it from another in stored files.
    pub(crate) fn identity(&self) -> Value {
        json!({"observable": self.observable.label, "edges": self.edges})
    }

    /// Counting the underflow. The range holds both its ends, within rounding: √s is a natural end, and a peak.
    fn bin(&self, x: f64) -> usize {
        let (bins, [low, high]) = (
            self.edges.len() - 1,
            [self.edges[0], self.edges[self.edges.len() - 1]],
        );
        let bin = self.edges.partition_point(|edge| *edge <= x);
        if (low - ROUNDING * low.abs()..=high + ROUNDING * high.abs()).contains(&x) {
            bin.clamp(1, bins)
        } else {
            bin
        }
    }

    fn new(
        observable: Observable,
        bins: usize,
        [low, high]: [f64; 2],
        logarithmic: bool,
    ) -> Result<Self> {
        let fail = |message: String| {
            Err(invalid(
                format!("histogram of {}", observable.label),
                message,
            ))
        };
        if !(1..=MAX_BINS).contains(&bins) {
            return fail(format!("it has 1 to {MAX_BINS} bins"));
        }
        let edges = spaced(bins, [low, high], logarithmic);
        if (logarithmic && low <= 0.0)
            || !edges
                .windows(2)
                .all(|pair| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite())
        {
            return fail(format!(
                "its range must rise{}",
                if logarithmic { " from above zero" } else { "" }
            ));
        }
        Ok(Self {
            observable,
            edges,
            logarithmic,
        })
    }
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

impl FromStr for Histogram {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parser = Parser::new(text)?;
        let (observable, dimension) = Observable::parse(&mut parser)?;
        if !parser.eat(":") {
            return Err(parser.error("expected `: BINS LOW HIGH`, and `log` if wanted"));
        }
        let not_whole = parser.error("the number of bins comes first, and is a whole number");
        let bins = Some(parser.number()?)
            .filter(|bins| bins.fract() == 0.0)
            .ok_or(not_whole)?;
        let range = [parser.value(dimension)?, parser.value(dimension)?];
        let logarithmic = parser.keyword("log");
        parser.finish()?;
        Self::new(observable, bins as usize, range, logarithmic)
    }
}

/// The sums over the entries x of one bin, with their weights w.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct BinSums {
    pub w: f64,
    pub w2: f64,
    pub wx: f64,
    pub wx2: f64,
    pub entries: f64,
}

impl AddAssign for BinSums {
    fn add_assign(&mut self, other: Self) {
        self.w += other.w;
        self.w2 += other.w2;
        self.wx += other.wx;
        self.wx2 += other.wx2;
        self.entries += other.entries;
    }
}

/// For the underflow, each bin, and the overflow.
pub type Sums = Vec<BinSums>;

/// One of the correlated parts of a point, with kinematics of its own. Their weights add before they
/// are squared, so what cancels between them within a bin leaves no error.
#[derive(Clone, Copy)]
pub struct SubEvent<'a> {
    pub view: &'a View,
    pub weights: &'a Column,
    /// The points that have it.
    pub lanes: Mask,
}

/// A histogram for one process.
#[derive(Clone)]
pub struct Filler {
    histogram: Histogram,
    readings: Vec<Reading>,
}

impl Filler {
    pub fn new(histogram: &Histogram, cast: &Cast) -> Self {
        Self {
            histogram: histogram.clone(),
            readings: histogram.observable.readings(cast),
        }
    }

    /// Whether the observable matches nothing in this process.
    pub fn is_idle(&self) -> bool {
        self.readings.is_empty()
    }

    /// Whether the two take their values from the same legs.
    pub fn counts_like(&self, other: &Self) -> bool {
        self.readings == other.readings
    }

    pub fn empty(&self) -> Sums {
        vec![BinSums::default(); self.histogram.edges.len() + 1]
    }

    /// Adds a column of points, each of which is these sub-events.
    pub fn fill(&self, sums: &mut Sums, sub_events: &[SubEvent]) {
        let mut entries = Vec::with_capacity(sub_events.len() * self.readings.len());
        for own in sub_events {
            for reading in &self.readings {
                let (values, present) = reading.evaluate(own.view, own.lanes);
                entries.push((values, own.weights, present & own.lanes));
            }
        }
        let mut hit: Vec<(usize, f64)> = Vec::with_capacity(entries.len());
        for i in lanes(sub_events.iter().fold(0, |any, own| any | own.lanes)) {
            hit.clear();
            for (values, weights, _) in entries.iter().filter(|(.., lanes)| lanes >> i & 1 == 1) {
                let (x, w) = (values[i], weights[i]);
                let bin = self.histogram.bin(x);
                // The entries of one point in one bin are one weight W, whose square grows by (2 W + w) w.
                let earlier = hit.iter().filter(|(other, _)| *other == bin);
                let so_far: f64 = earlier.map(|(_, weight)| weight).sum();
                hit.push((bin, w));
                sums[bin] += BinSums {
                    w,
                    w2: (2.0 * so_far + w) * w,
                    wx: w * x,
                    wx2: w * x * x,
                    entries: 1.0,
                };
            }
        }
    }

    pub fn distribution(&self, sums: &Sums, points: u64) -> Distribution {
        let Histogram {
            observable,
            edges,
            logarithmic,
        } = self.histogram.clone();
        let n = points.max(1) as f64;
        let bin = |sums: &BinSums| {
            let (sigma_fb, error_fb) = mean_and_error(sums.w, sums.w2, n);
            Bin {
                sigma_fb,
                error_fb,
                moments: [sums.wx / n, sums.wx2 / n],
                entries: sums.entries as u64,
            }
        };
        let (underflow, overflow) = (bin(&sums[0]), bin(&sums[sums.len() - 1]));
        let bins = sums[1..sums.len() - 1].iter().map(bin).collect();
        Distribution {
            observable: observable.label,
            unit: observable.unit,
            logarithmic,
            edges,
            bins,
            underflow,
            overflow,
        }
    }
}

/// The mean of `n` weights and its standard error.
pub fn mean_and_error(sum: f64, squares: f64, n: f64) -> (f64, f64) {
    let mean = sum / n.max(1.0);
    (
        mean,
        ((squares / n.max(1.0) - mean * mean).max(0.0) / (n - 1.0).max(1.0)).sqrt(),
    )
}

/// The cross section within one bin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bin {
    /// Not divided by the bin's width.
    pub sigma_fb: f64,
    /// One standard deviation.
    pub error_fb: f64,
    /// ∫ x dσ and ∫ x² dσ.
    pub(crate) moments: [f64; 2],
    /// How many points fell in it.
    pub entries: u64,
}

/// A filled histogram.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distribution {
    /// The label of what was counted.
    pub observable: String,
    /// The unit of the edges.
    pub unit: String,
    /// Whether the bins have equal ratios.
    pub logarithmic: bool,
    /// One more than there are bins.
    pub edges: Vec<f64>,
    /// From low to high.
    pub bins: Vec<Bin>,
    /// Below the first edge.
    pub underflow: Bin,
    /// Above the last edge.
    pub overflow: Bin,
}

impl Distribution {
    /// The same as that of its [`Histogram`].
    pub(crate) fn identity(&self) -> Value {
        json!({"observable": self.observable, "edges": self.edges})
    }

    /// Σ weight × distribution, for independent ones with the same bins.
    pub(crate) fn combine<'a>(parts: impl IntoIterator<Item = (f64, &'a Self)>) -> Option<Self> {
        let mut parts = parts.into_iter().peekable();
        let first = parts.peek()?.1;
        let empty = Bin::default();
        let mut total = Self {
            bins: vec![empty; first.bins.len()],
            underflow: empty,
            overflow: empty,
            ..first.clone()
        };
        for (weight, part) in parts {
            let ours = total
                .bins
                .iter_mut()
                .chain([&mut total.underflow, &mut total.overflow]);
            for (sum, bin) in ours.zip(part.bins.iter().chain([&part.underflow, &part.overflow])) {
                sum.sigma_fb += weight * bin.sigma_fb;
                sum.error_fb = sum.error_fb.hypot(weight * bin.error_fb);
                sum.moments = [0, 1].map(|k| sum.moments[k] + weight * bin.moments[k]);
                sum.entries = sum.entries.saturating_add(bin.entries);
            }
        }
        Some(total)
    }
}
