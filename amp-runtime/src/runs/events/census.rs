//! What the events of a file hold, counted as they are written.

use super::record::{Event, Particle, Role};
use super::shower;
use crate::runs::integration::{CrossSection, WeightResult};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Something in an event that the next program must be set up for, or will get wrong.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Feature {
    BeamPhoton,
    FinalTau,
    FinalZ,
    FinalW,
    FinalTop,
    ShowerLimit,
    TooLightString,
    TauWithLifetime,
    ColouredParent,
}

/// What one event adds to a census. A worker finds this, and leaves only the sums to the thread that writes.
#[derive(Serialize, Deserialize)]
pub struct Entry {
    weight: f64,
    other_weights: Vec<f64>,
    features: Vec<Feature>,
}

fn feature_of(particle: &Particle) -> Option<Feature> {
    match (particle.role, particle.pdg.unsigned_abs()) {
        (Role::BeamPhoton, _) => Some(Feature::BeamPhoton),
        (Role::Parent, _) if particle.colour != [0, 0] => Some(Feature::ColouredParent),
        (Role::Final, 6) => Some(Feature::FinalTop),
        (Role::Final, 15) => Some(Feature::FinalTau),
        (Role::Final, 23) => Some(Feature::FinalZ),
        (Role::Final, 24) => Some(Feature::FinalW),
        _ => None,
    }
}

impl Entry {
    pub fn new(event: &Event) -> Self {
        let mut features: Vec<Feature> = event.particles.iter().filter_map(feature_of).collect();
        features.sort();
        features.dedup();
        if !shower::limits(event).is_empty() {
            features.push(Feature::ShowerLimit);
        }
        let is_flying_tau = |own: &Particle| own.lifetime > 0.0 && own.pdg.unsigned_abs() == 15;
        if event.particles.iter().any(is_flying_tau) {
            features.push(Feature::TauWithLifetime);
        }
        if !features.contains(&Feature::ColouredParent) && shower::has_only_light_strings(event) {
            features.push(Feature::TooLightString);
        }
        Self {
            weight: event.weight,
            other_weights: event.other_weights.clone(),
            features,
        }
    }
}

/// For a weight v beside the nominal w: Σ v, Σ v² and Σ v w.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct WeightSums {
    pub sum: f64,
    pub squares: f64,
    pub products: f64,
}

impl WeightSums {
    fn add(&mut self, weight: f64, nominal: f64) {
        self.sum += weight;
        self.squares += weight * weight;
        self.products += weight * nominal;
    }
}

/// The cross section with another weight, over the nominal one.
pub struct Ratio {
    pub value: f64,
    pub error: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Census {
    pub events: u64,
    /// The largest size of a nominal weight.
    pub largest_weight: f64,
    pub nominal: WeightSums,
    pub others: Vec<WeightSums>,
    /// The events with each feature.
    pub counts: BTreeMap<Feature, u64>,
}

impl Census {
    pub fn add_weights(&mut self, nominal: f64, others: &[f64]) {
        self.events += 1;
        self.nominal.add(nominal, nominal);
        self.largest_weight = self.largest_weight.max(nominal.abs());
        self.others.resize_with(others.len(), WeightSums::default);
        for (sums, weight) in self.others.iter_mut().zip(others) {
            sums.add(*weight, nominal);
        }
    }

    pub fn add(&mut self, entry: &Entry) {
        self.add_weights(entry.weight, &entry.other_weights);
        for feature in &entry.features {
            *self.counts.entry(*feature).or_default() += 1;
        }
    }

    pub fn count(&self, feature: Feature) -> u64 {
        self.counts.get(&feature).copied().unwrap_or(0)
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.count(feature) > 0
    }

    /// What the events give with each further weight, where the nominal one has this result.
    pub fn weights<'a>(
        &self,
        names: impl Iterator<Item = &'a String>,
        nominal: &CrossSection,
    ) -> Vec<WeightResult> {
        let result = |((name, sums), ratio): ((&String, &WeightSums), Ratio)| WeightResult {
            name: name.clone(),
            sigma_fb: ratio.value * nominal.sigma_fb,
            error_fb: (ratio.error * nominal.sigma_fb).hypot(ratio.value * nominal.error_fb),
            effective_size: sums.sum * sums.sum / sums.squares.max(f64::MIN_POSITIVE),
            histograms: Vec::new(),
        };
        names
            .zip(&self.others)
            .zip(self.ratios())
            .map(result)
            .collect()
    }

    /// For each further weight R = Σ v / Σ w, whose variance is Σ (v - R w)² / (Σ w)².
    pub fn ratios(&self) -> impl Iterator<Item = Ratio> {
        self.others.iter().map(|other| {
            let value = other.sum / self.nominal.sum;
            let scatter =
                other.squares - 2.0 * value * other.products + value * value * self.nominal.squares;
            Ratio {
                value,
                error: scatter.max(0.0).sqrt() / self.nominal.sum,
            }
        })
    }
}
