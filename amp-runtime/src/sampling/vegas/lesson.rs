//! What the points of an iteration say of each weight and each grid.
//!
//! A point of weight w counts as a = |w|^γ. It is shared among the steps by their parts r in its
//! density, whichever of them drew it. With γ = 2 the sums are the gradient of the variance.
//! While a few points hold all of that sum, a lower power learns more.

use super::grid::{Evidence, Grid};
use super::{Node, Sampler};
use crate::lanes::table::Bins;
use crate::lanes::{Column, Mask, lanes};
use serde::{Deserialize, Serialize};

/// The powers γ to choose from.
pub const POWERS: [f64; 8] = [0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0];
/// Which of them is 2.
pub const VARIANCE: usize = 4;

/// Σ a and Σ a² of some entries.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Moments {
    pub sum: f64,
    pub squares: f64,
}

impl Moments {
    pub(super) fn add(&mut self, other: Self) {
        self.sum += other.sum;
        self.squares += other.squares;
    }

    pub(super) fn of(entries: &Column) -> Self {
        Self {
            sum: entries.sum(),
            squares: entries.dot(entries),
        }
    }

    /// How many equal entries they are worth.
    pub fn effective(self) -> f64 {
        self.sum * self.sum / self.squares.max(f64::MIN_POSITIVE)
    }
}

/// The entries in the bins of one grid. It stays empty until there is one.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Histogram {
    sums: Vec<f64>,
    squares: f64,
}

impl Histogram {
    pub(super) fn fill(&mut self, count: usize, bins: &Bins, entries: &Column, chosen: Mask) {
        if chosen == 0 {
            return;
        }
        self.sums.resize(count, 0.0);
        let (sums, mut squares) = (&mut self.sums[..], 0.0);
        for i in lanes(chosen) {
            sums[usize::from(bins[i])] += entries[i];
            squares += entries[i] * entries[i];
        }
        self.squares += squares;
    }

    fn add(&mut self, other: &Self) {
        self.sums.resize(self.sums.len().max(other.sums.len()), 0.0);
        let pairs = self.sums.iter_mut().zip(&other.sums);
        pairs.for_each(|(sum, term)| *sum += term);
        self.squares += other.squares;
    }

    /// Of the sum of all entries.
    pub fn error(&self) -> f64 {
        self.squares.sqrt()
    }

    /// For a grid that is drawn from as a whole.
    pub fn evidence(&self, grid: &Grid) -> Option<Evidence> {
        let total: f64 = self.sums.iter().sum();
        (total > 0.0 && self.squares > 0.0).then(|| Evidence {
            observed: self.sums.clone(),
            expected: grid.shares().map(|share| share * total).collect(),
            unit: self.squares / total,
        })
    }
}

/// Of a step or a start.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Worth {
    /// Σ a r
    pub flow: f64,
    /// If it is on trial, Σ w² r (g / g′ - 1), with g′ the density without all that are. Without any
    /// set of them, Σ w² rises by no more than the sum of these.
    pub loss: f64,
    /// If it is on trial, Σ r: the points that it drew.
    pub visits: f64,
    /// Of the angle of a step, or of the energy that a start radiates.
    pub entries: Histogram,
    /// Of the azimuth, or of which beam radiates.
    pub further: Histogram,
}

fn add_worths(ours: &mut [Worth], theirs: &[Worth]) {
    for (ours, theirs) in ours.iter_mut().zip(theirs) {
        ours.flow += theirs.flow;
        ours.loss += theirs.loss;
        ours.visits += theirs.visits;
        ours.entries.add(&theirs.entries);
        ours.further.add(&theirs.further);
    }
}

/// Of a node.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Traffic {
    pub flow: Moments,
    pub steps: Vec<Worth>,
    pub(super) masses: Histogram,
    /// By the bin in which the room ends: the entries, and those over the integral up to there.
    pub(super) ends: Histogram,
    pub(super) enhanced: Histogram,
}

impl Traffic {
    /// A point is expected only in the bins that it had room for (Lynden-Bell's estimator).
    pub fn evidence(&self, grid: &Grid) -> Option<Evidence> {
        let mut evidence = self.masses.evidence(grid)?;
        let shares: Vec<f64> = grid.shares().collect();
        let mut beyond = 0.0;
        for bin in (0..self.ends.sums.len()).rev() {
            let (ending, enhanced) = (self.ends.sums[bin], self.enhanced.sums[bin]);
            evidence.expected[bin] = shares[bin] * beyond + (ending - grid.below(bin) * enhanced);
            beyond += enhanced;
        }
        Some(evidence)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Lesson {
    /// Of |w|^γ, for each of the powers.
    pub moments: [Moments; POWERS.len()],
    /// Those with a weight.
    pub points: f64,
    /// Of the entries.
    pub total: Moments,
    pub starts: Vec<Worth>,

    pub nodes: Vec<Traffic>,
}

impl Lesson {
    pub fn new(sampler: &Sampler) -> Self {
        let traffic = |node: &Node| Traffic {
            steps: vec![Worth::default(); node.steps.len()],
            ..Traffic::default()
        };
        Self {
            moments: Default::default(),
            points: 0.0,
            total: Moments::default(),
            starts: vec![Worth::default(); sampler.starts.len()],

            nodes: sampler.nodes.iter().map(traffic).collect(),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for (ours, theirs) in self.moments.iter_mut().zip(other.moments) {
            ours.add(theirs);
        }
        self.points += other.points;
        self.total.add(other.total);
        add_worths(&mut self.starts, &other.starts);

        for (ours, theirs) in self.nodes.iter_mut().zip(&other.nodes) {
            ours.flow.add(theirs.flow);
            add_worths(&mut ours.steps, &theirs.steps);
            ours.masses.add(&theirs.masses);
            ours.ends.add(&theirs.ends);
            ours.enhanced.add(&theirs.enhanced);
        }
    }
}
