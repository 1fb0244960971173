//! Running sums of weights.
//!
//! N points give σ = Σ w / N, with the variance (Σ w² / N - σ²) / (N - 1). N counts all points that
//! were drawn, and so those of weight zero too.

use super::scales::unfit;
use crate::analysis::histogram::{Sums, mean_and_error};
use crate::error::{Error, Result, list};
use crate::lanes::{Column, Mask, first_lanes, lanes, lanewise};
use crate::physics::kinematics::{Momentum, lane};
use crate::sampling::phase_space::{Points, Row};
use serde::{Deserialize, Serialize};
use std::ops::AddAssign;

/// A run fails when a larger share of its weights is not finite.
const MAX_FAULT_SHARE: f64 = 1e-5;
/// The square of a weight's square must be finite too.
const MAX_WEIGHT: f64 = 1e70;
/// The largest weights that matter lie about so many standard deviations above the mean.
const TAIL: f64 = 10.0;

/// A number with its standard error.
#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Estimate {
    /// The mean of so many weights.
    pub fn of_weights(sum: f64, squares: f64, points: u64) -> Self {
        let (value, error) = mean_and_error(sum, squares, points as f64);
        Self { value, error }
    }

    pub fn times(self, factor: f64) -> Self {
        Self {
            value: factor * self.value,
            error: factor.abs() * self.error,
        }
    }

    /// The sum with an independent one.
    pub fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            error: self.error.hypot(other.error),
        }
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tally {
    /// All that were drawn.
    pub points: u64,
    /// Those that passed the cuts.
    pub passed: u64,
    /// Those whose weight is not zero.
    pub positive: u64,
    pub sum: f64,
    pub squares: f64,
    /// Σ |w| over the weights below zero.
    pub negative: f64,
    /// Weights that were not finite, and count as zero.
    pub faults: u64,
    /// The first of those, as text since it may hold NaN.
    pub first_fault: Option<String>,
    pub histograms: Vec<Sums>,
    pub spectrum: Spectrum,
    /// One for each further weight.
    pub others: Vec<OtherTally>,
    /// Σ w and Σ w² for each pair of partons of a group, where w has only that pair's part of the luminosity.
    pub pairs: Vec<[f64; 2]>,
}

/// The sums of a further weight, over the points of its tally.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct OtherTally {
    pub sum: f64,
    pub squares: f64,
    pub histograms: Vec<Sums>,
    /// The weights that were not finite.
    pub faults: u64,
}

/// What to tell the user of further weights that were not finite. `names` has that of each.
pub fn faults_of_others<'a>(
    tallies: &[&Tally],
    names: impl Iterator<Item = &'a String>,
) -> Option<String> {
    let faults = |at: usize| -> u64 {
        tallies
            .iter()
            .filter_map(|tally| tally.others.get(at))
            .map(|own| own.faults)
            .sum()
    };
    let faulty = names.enumerate().filter(|(at, _)| faults(*at) > 0);
    let named =
        Vec::from_iter(faulty.map(|(at, name)| format!("`{name}` at {} points", faults(at))));
    (!named.is_empty()).then(|| {
        format!("further weights were not finite, and count as zero there: {}. A scale below the pole of alpha_s can do that", list(&named, "and"))
    })
}

impl OtherTally {
    /// Of `count` points. Zeroes weights that are not finite, and gives the lanes with a weight left.
    pub fn add(&mut self, weights: &mut Column, count: usize) -> Mask {
        let faulty = !weights.between(-MAX_WEIGHT, MAX_WEIGHT);
        lanes(faulty).for_each(|i| weights[i] = 0.0);
        self.faults += u64::from((faulty & first_lanes(count)).count_ones());
        let weights = &*weights;
        self.sum += weights.sum();
        self.squares += lanewise!(|i| weights[i] * weights[i]).sum();
        lanewise!(|i| weights[i].abs()).between(0.0, f64::INFINITY)
    }
}

impl AddAssign<&Self> for OtherTally {
    fn add_assign(&mut self, other: &Self) {
        self.sum += other.sum;
        self.squares += other.squares;
        self.faults += other.faults;
        add_histograms(&mut self.histograms, &other.histograms);
    }
}

impl Tally {
    /// Counts the points, zeroes weights that are not finite, and gives the lanes with a weight left.
    pub fn add(&mut self, points: &mut Points) -> Mask {
        let faulty =
            first_lanes(points.len) & !points[Row::Weight].between(-MAX_WEIGHT, MAX_WEIGHT);
        for i in lanes(faulty) {
            let point = || {
                let cause =
                    unfit(points, 1 << i).map_or("", |_| ", where a scale is zero or not finite");
                format!(
                    "{:?}{cause}",
                    points
                        .momenta()
                        .iter()
                        .map(|p| lane(p, i))
                        .collect::<Vec<Momentum>>()
                )
            };
            self.first_fault.get_or_insert_with(point);
            points[Row::Weight][i] = 0.0;
        }
        let weights = &points[Row::Weight];
        let positive = weights.between(0.0, f64::INFINITY);
        let negative = weights.between(f64::NEG_INFINITY, 0.0);
        self.negative -= lanes(negative).map(|i| weights[i]).sum::<f64>();
        self.faults += u64::from(faulty.count_ones());
        self.passed += points.len as u64;
        self.positive += u64::from((positive | negative).count_ones());
        self.sum += weights.sum();
        self.squares += lanewise!(|i| weights[i] * weights[i]).sum();
        positive | negative
    }

    /// Shares out these weights by the `parts` of their luminosity.
    pub fn add_pairs(&mut self, weights: &Column, parts: &[Column], total: &Column) {
        self.pairs.resize(parts.len(), [0.0; 2]);
        let unit = lanewise!(|i| if weights[i] == 0.0 {
            0.0
        } else {
            weights[i] / total[i]
        });
        for ([sum, squares], part) in self.pairs.iter_mut().zip(parts) {
            let own = lanewise!(|i| if unit[i] == 0.0 {
                0.0
            } else {
                unit[i] * part[i]
            });
            *sum += own.sum();
            *squares += lanewise!(|i| own[i] * own[i]).sum();
        }
    }

    /// The cross section of one of those pairs.
    pub fn estimate_of_pair(&self, pair: usize) -> Estimate {
        let [sum, squares] = self.pairs.get(pair).copied().unwrap_or_default();
        Estimate::of_weights(sum, squares, self.points)
    }

    pub fn merge(&mut self, other: Self) {
        self.points += other.points;
        self.passed += other.passed;
        self.positive += other.positive;
        self.sum += other.sum;
        self.squares += other.squares;
        self.negative += other.negative;
        self.faults += other.faults;
        self.first_fault = self.first_fault.take().or(other.first_fault);
        add_histograms(&mut self.histograms, &other.histograms);
        self.others.resize_with(
            self.others.len().max(other.others.len()),
            OtherTally::default,
        );
        self.others
            .iter_mut()
            .zip(&other.others)
            .for_each(|(ours, theirs)| *ours += theirs);
        self.pairs
            .resize(self.pairs.len().max(other.pairs.len()), [0.0; 2]);
        for (ours, theirs) in self
            .pairs
            .as_flattened_mut()
            .iter_mut()
            .zip(other.pairs.as_flattened())
        {
            *ours += theirs;
        }
        add_rows(&mut self.spectrum.0, &other.spectrum.0);
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::of_weights(self.sum, self.squares, self.points)
    }

    /// The same points with the further weight at this position, as far as a result needs them.
    pub fn with_other_weight(&self, at: usize) -> Self {
        let OtherTally {
            sum,
            squares,
            histograms,
            ..
        } = self.others.get(at).cloned().unwrap_or_default();
        Self {
            points: self.points,
            sum,
            squares,
            histograms,
            ..Self::default()
        }
    }

    /// Σ |w|
    pub fn size(&self) -> f64 {
        (self.sum + 2.0 * self.negative).abs()
    }

    /// The bias of its events, if their weights exceeded the maximum by this in all.
    pub fn bias(&self, excess: f64) -> f64 {
        excess / self.size().max(f64::MIN_POSITIVE)
    }

    /// The mean of |w|, which is the cross section unless the weights have both signs.
    pub fn mean_size(&self) -> f64 {
        self.size() / self.points.max(1) as f64
    }

    /// The part of that mean that cancels between the signs.
    pub fn cancelled(&self) -> f64 {
        2.0 * self.negative.min(self.sum + self.negative).max(0.0) / self.points.max(1) as f64
    }

    /// The standard deviation of one weight.
    pub fn deviation(&self) -> f64 {
        self.estimate().error * (self.points as f64).sqrt()
    }

    /// A guess at the maximum that unweighting will need.
    pub fn large_weight(&self) -> f64 {
        self.mean_size() + TAIL * self.deviation()
    }

    /// Zeroes and counts those of an event's further weights that are not finite.
    pub fn mend(&mut self, weights: &mut [f64]) {
        let count = weights.len();
        for (at, weight) in weights
            .iter_mut()
            .enumerate()
            .filter(|(_, own)| !own.is_finite())
        {
            *weight = 0.0;
            self.others.resize_with(count, OtherTally::default);
            self.others[at].faults += 1;
        }
    }

    /// What to tell the user of weights that were not finite.
    pub fn fault_report(&self) -> Option<String> {
        self.first_fault.as_ref().map(|point| {
            format!(
                "{} of {} weights were not finite, the first at the momenta {point}",
                self.faults, self.points
            )
        })
    }

    /// A single fault early in a run is not yet a share.
    pub fn check_faults(&self) -> Result<()> {
        match self
            .fault_report()
            .filter(|_| self.faults as f64 > 2.0 + MAX_FAULT_SHARE * self.points as f64)
        {
            Some(report) => Err(Error::Numerical(format!(
                "{report}; the limit is a share of {MAX_FAULT_SHARE:e}"
            ))),
            None => Ok(()),
        }
    }
}

fn add_histograms(ours: &mut Vec<Sums>, theirs: &[Sums]) {
    ours.resize(ours.len().max(theirs.len()), Vec::new());
    ours.iter_mut()
        .zip(theirs)
        .for_each(|(ours, theirs)| add_rows(ours, theirs));
}

fn add_rows<T: AddAssign + Copy + Default>(ours: &mut Vec<T>, theirs: &[T]) {
    ours.resize(ours.len().max(theirs.len()), T::default());
    for (sum, term) in ours.iter_mut().zip(theirs) {
        *sum += *term;
    }
}

/// The number, the sum and the squares of some weights.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Band {
    pub count: f64,
    pub sum: f64,
    pub squares: f64,
}

impl AddAssign for Band {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
    }
}

impl Band {
    /// Σ (w - maximum), and a margin for its error √Σ (w - maximum)².
    fn most_lost(self, maximum: f64) -> f64 {
        let Self {
            count,
            sum,
            squares,
        } = self;
        let variance = squares - 2.0 * maximum * sum + count * maximum * maximum;
        sum - count * maximum + LOSS_DEVIATIONS * variance.max(0.0).sqrt()
    }
}

/// The weights above a scale, in steps of a sixteenth of an octave.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Spectrum(pub Vec<Band>);

/// What a maximum loses counts with so many standard deviations more. Fewer give a lower maximum,
/// and so more events, which break their bound more often.
const LOSS_DEVIATIONS: f64 = 2.0;
/// The exponent and the top four bits of a weight are its step.
const STEP_SHIFT: u32 = 48;

impl Spectrum {
    pub fn add(&mut self, points: &Points, scale: f64) {
        let signed = &points[Row::Weight];
        let weights = lanewise!(|i| signed[i].abs());
        for w in lanes(weights.between(scale, f64::INFINITY)).map(|i| weights[i]) {
            let step = ((w.to_bits() >> STEP_SHIFT) - (scale.to_bits() >> STEP_SHIFT)) as usize;
            self.0.resize(self.0.len().max(step + 1), Band::default());
            self.0[step] += Band {
                count: 1.0,
                sum: w,
                squares: w * w,
            };
        }
    }

    /// The least maximum for which Σ (w - maximum) over larger weights, plus two standard deviations of that sum,
    /// stays below `allowed`.
    pub fn maximum(&self, scale: f64, allowed: f64) -> f64 {
        let edge = |step: usize| {
            f64::from_bits(((scale.to_bits() >> STEP_SHIFT) + step as u64) << STEP_SHIFT)
        };
        let mut above = Band::default();
        for (step, band) in self.0.iter().enumerate().rev() {
            above += *band;
            if above.most_lost(edge(step)) > allowed {
                return edge(step + 1);
            }
        }
        edge(1)
    }
}
