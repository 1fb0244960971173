//! How far a run has come, which is what saved grids and checkpoints keep.

use super::integrand::Integrand;
use super::tally::{Estimate, Tally};
use crate::runs::events::Census;
use crate::sampling::vegas::Sampler;
use serde::{Deserialize, Serialize};

/// How far the sampler of one term has come.
#[derive(Clone, Serialize, Deserialize)]
pub struct Training {
    pub sampler: Sampler,
    pub iterations: u32,
    pub points: u64,
    /// The weights of the last iteration.
    pub last: Tally,
    /// The least share of the points for which a part has grids of its own.
    pub finest: f64,
    pub finished: bool,
}

impl Training {
    pub fn new(sampler: Sampler) -> Self {
        Self {
            sampler,
            iterations: 0,
            points: 0,
            last: Tally::default(),
            finest: 1.0,
            finished: false,
        }
    }

    /// Weights below this never set the maximum for unweighting.
    pub fn weight_scale(&self) -> f64 {
        self.last.mean_size().max(f64::MIN_POSITIVE)
    }
}

/// How far the integration of one set-up has come.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Stage {
    /// One for each term, as are the tallies.
    pub training: Vec<Training>,
    pub tallies: Vec<Tally>,
    pub batches: u64,
    pub measured: bool,
    /// What was measured of each term with another sampler, which is gone.
    pub inherited: Vec<Tally>,
    /// The JSON of a finished point of a scan over parameters. Its sums are then gone, and so are its samplers
    /// unless a later point may start from them.
    pub result: Option<String>,
}

impl Stage {
    /// All that was measured of each term.
    pub fn totals(&self) -> Vec<Tally> {
        let mut totals = self.tallies.clone();
        for (total, inherited) in totals.iter_mut().zip(&self.inherited) {
            total.merge(inherited.clone());
        }
        totals
    }

    pub fn points(&self) -> u64 {
        let tallies = self.tallies.iter().chain(&self.inherited);
        tallies.map(|tally| tally.points).sum()
    }

    /// The cross section of one term.
    pub fn estimate_of(&self, term: usize) -> Estimate {
        let (mut sum, mut squares, mut points) = (0.0, 0.0, 0);
        for tally in self
            .tallies
            .get(term)
            .into_iter()
            .chain(self.inherited.get(term))
        {
            sum += tally.sum;
            squares += tally.squares;
            points += tally.points;
        }
        Estimate::of_weights(sum, squares, points)
    }

    /// That of one integrand alone. Those that are equal outright share what the first of them measured.
    pub fn share_of(&self, integrands: &[Integrand], term: usize) -> Estimate {
        let first = integrands[term].sampled_by().unwrap_or(term);
        let Estimate { value, error } = self.estimate_of(first);
        let count = integrands[first].multiplicity() as f64;
        Estimate {
            value: value / count,
            error: error / count,
        }
    }

    /// The sum of those over the regions of the set-up's term at this position.
    pub fn share_of_origin(&self, integrands: &[Integrand], origin: usize) -> Estimate {
        let regions = (0..integrands.len()).filter(|term| integrands[*term].origin == origin);
        let shares = regions.map(|term| self.share_of(integrands, term));
        shares.reduce(Estimate::plus).unwrap_or_default()
    }

    /// The same as [`Self::estimate`] for the further weight at this position, without what was inherited.
    pub fn estimate_of_weight(&self, at: usize) -> Estimate {
        let of_term = |tally: &Tally| {
            let own = tally.others.get(at)?;
            Some(Estimate::of_weights(own.sum, own.squares, tally.points))
        };
        self.tallies
            .iter()
            .filter_map(of_term)
            .fold(Estimate::default(), Estimate::plus)
    }

    /// The sum of the terms.
    pub fn estimate(&self) -> Estimate {
        let terms = (0..self.tallies.len()).map(|term| self.estimate_of(term));
        terms.fold(Estimate::default(), Estimate::plus)
    }
}

/// How far an event file has come.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Written {
    pub batches: u64,
    pub events: u64,
    /// The size of the file.
    pub bytes: u64,
    /// The size and checksum of its events, before compression.
    pub text: (u64, u32),
    pub tally: Tally,
    /// Σ (w - maximum) over the weights above the maximum.
    pub excess: f64,
    /// Events that were accepted, whether or not the file still needed them.
    pub accepted: u64,
    pub census: Census,
    /// Its text before the events.
    pub head: String,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct State {
    /// One for each set-up of a scan.
    pub stages: Vec<Stage>,
    pub written: Option<Written>,
}

impl State {
    /// Before anything is done for so many set-ups.
    pub fn new(setups: usize) -> Self {
        Self {
            stages: vec![Stage::default(); setups],
            written: None,
        }
    }
}
