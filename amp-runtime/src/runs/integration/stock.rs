//! The first events of a run, which come from the points that measure its cross section.
//!
//! Events are wanted for a luminosity L. A term that has drawn n points then has the maximum n / L,
//! and a point of weight w is an event if its priority w / u, with u uniform, exceeds that. Weights
//! above the maximum are cut down to it. As n grows, less is lost so, and the measuring goes on until
//! that is within the allowed bias. A negative weight counts by its size.
//! So these events keep the bound whatever the precision of the run.

use super::tally::Estimate;
use crate::lanes::{Mask, first_lanes};
use crate::sampling::phase_space::{Points, Row};
use serde::{Deserialize, Serialize};

/// The stock has enough events for the allowed bias to be worth so many, since fewer would say little
/// of the maximum for those that follow. It is held in memory, which sets the second limit.
const BIAS_IN_EVENTS: f64 = 30.0;
const MOST_EVENTS: f64 = 100_000.0;
/// It is aimed this many standard deviations, and this share, above the events that are wanted. The
/// share is for the error of the cross section from training.
const SPARE_DEVIATIONS: f64 = 2.0;
const SPARE_SHARE: f64 = 0.01;
/// What was lost, plus one standard deviation, stays below this part of the allowed bias. The rest
/// is room for weights that were not met.
const BIAS_AIM: f64 = 0.9;
/// Points that can no longer be events are cleared out when the maximum has grown by this factor.
/// A smaller one saves memory, and copies the others more often.
const CLEARING: f64 = 2.0;

/// The unweighted events that a run will go on to make.
#[derive(Clone, Copy)]
pub struct Demand {
    pub events: u64,
    pub max_bias: f64,
}

impl Demand {
    /// Of the stock, in 1/fb, for about this cross section.
    pub fn luminosity(self, sigma: f64) -> f64 {
        let events = (self.events as f64)
            .min(BIAS_IN_EVENTS / self.max_bias)
            .min(MOST_EVENTS);
        (events * (1.0 + SPARE_SHARE) + SPARE_DEVIATIONS * events.sqrt()) / sigma
    }
}

/// Points of one term that may yet be events.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Candidates {
    pub columns: Vec<Points>,
}

/// The lanes whose priority exceeds a maximum.
pub fn above(points: &Points, maximum: f64) -> Mask {
    first_lanes(points.len) & points[Row::Priority].between(maximum, f64::INFINITY)
}

impl Candidates {
    /// Takes those that are events for this maximum.
    pub fn take(&mut self, points: &Points, maximum: f64) {
        let mut chosen = above(points, maximum);
        while chosen != 0 {
            if self.columns.last().is_none_or(Points::is_full) {
                self.columns.push(Points::new(points.momenta().len()));
            }
            let last = self.columns.len() - 1;
            self.columns[last].refill(points, &mut chosen);
        }
    }
}

/// Of one term.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Shelf {
    pub candidates: Candidates,
    /// How many points were drawn, and the sum of their weights.
    pub points: u64,
    sum: f64,
    /// The maximum at the last clearing.
    cleared: f64,
    /// The sizes of the weights above the maximum.
    heavy: Vec<f64>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Stock {
    pub shelves: Vec<Shelf>,
    luminosity: f64,
}

impl Stock {
    pub fn new(terms: usize, luminosity: f64) -> Self {
        Self {
            shelves: vec![Shelf::default(); terms],
            luminosity,
        }
    }

    pub fn maximum(&self, term: usize) -> f64 {
        self.shelves[term].points as f64 / self.luminosity
    }

    /// Adds a batch of this many points, with this sum of weights.
    pub fn add(&mut self, term: usize, points: u64, sum: f64, new: Candidates) {
        self.shelves[term].points += points;
        let (maximum, shelf) = (self.maximum(term), &mut self.shelves[term]);
        shelf.sum += sum;
        for points in &new.columns {
            let sizes = points[Row::Weight][..points.len].iter().map(|w| w.abs());
            shelf.heavy.extend(sizes.filter(|size| *size > maximum));
        }
        shelf.heavy.retain(|weight| *weight > maximum);
        if maximum > CLEARING * shelf.cleared {
            for points in std::mem::take(&mut shelf.candidates.columns) {
                shelf.candidates.take(&points, maximum);
            }
            shelf.cleared = maximum;
        }
        for points in new.columns {
            if points.is_full() {
                // The column that is being filled stays the last.
                let last = shelf.candidates.columns.len().saturating_sub(1);
                shelf.candidates.columns.insert(last, points);
            } else {
                shelf.candidates.take(&points, maximum);
            }
        }
    }

    /// The cross section of its points.
    pub fn sigma(&self) -> f64 {
        let mean = |shelf: &Shelf| shelf.sum / shelf.points.max(1) as f64;
        self.shelves.iter().map(mean).sum()
    }

    /// The share of the cross section that is lost in weights above the maxima.
    pub fn bias(&self) -> Estimate {
        // In events.
        let (mut lost, mut variance) = (0.0, 0.0_f64);
        for (term, shelf) in self.shelves.iter().enumerate() {
            for weight in &shelf.heavy {
                let excess = weight / self.maximum(term) - 1.0;
                lost += excess;
                variance += excess * excess;
            }
        }
        let events = (self.luminosity * self.sigma()).max(f64::MIN_POSITIVE);
        Estimate {
            value: lost / events,
            error: variance.sqrt() / events,
        }
    }

    /// About the share of the points that it needs which it has. It is complete at one.
    pub fn progress(&self, max_bias: f64) -> f64 {
        let bias = self.bias();
        // The loss falls about as the fourth power of the maximum.
        (BIAS_AIM * max_bias / (bias.value + bias.error).max(f64::MIN_POSITIVE))
            .sqrt()
            .sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::WIDTH;
    use crate::lanes::random::{Purpose, Stream};

    #[test]
    fn is_complete_when_the_tail_is_within_the_bias() {
        let demand = Demand {
            events: 5000,
            max_bias: 1e-2,
        };
        let mut stock = Stock::new(1, demand.luminosity(1.0));
        let mut stream = Stream::new(1, Purpose::Choosing { job: 0 }, 0);
        while stock.shelves[0].points == 0 || stock.progress(demand.max_bias) < 1.0 {
            // Weights of mean one, of which the part e^-m lies above a maximum m.
            let (mut points, u) = (Points::new(4), stream.uniform());
            points[Row::Weight].0 = stream.uniform().map(|u| -u.ln());
            points[Row::Priority].0 = std::array::from_fn(|i| points[Row::Weight][i] / u[i]);
            points.len = WIDTH;
            let (sum, columns) = (points[Row::Weight].sum(), vec![points]);
            stock.add(0, WIDTH as u64, sum, Candidates { columns });
        }
        let lost = (-stock.maximum(0)).exp();
        assert!((0.5e-2..1.2e-2).contains(&lost), "{lost}");
        let columns = stock.shelves[0].candidates.columns.iter();
        let events: u32 = columns
            .map(|points| above(points, stock.maximum(0)).count_ones())
            .sum();
        assert!((f64::from(events) - stock.luminosity).abs() < 4.0 * stock.luminosity.sqrt());
    }
}
